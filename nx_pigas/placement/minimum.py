"""The cheapest dampers to add."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from contextlib import closing, suppress
from dataclasses import dataclass, field

from nx_pigas.core.closure import closure
from nx_pigas.core.deadline import Deadline
from nx_pigas.core.markup import card, counted_list
from nx_pigas.core.pieces import cut_piece, find_regions, unset
from nx_pigas.core.problem import Damped, Graph, Node, Problem
from nx_pigas.core.text import listed
from nx_pigas.exceptions import InputError, OutOfTime
from nx_pigas.placement.costs import Costs, Prices
from nx_pigas.placement.cover import SMALL, Cover
from nx_pigas.placement.exhaustive import exhaust, is_tiny
from nx_pigas.placement.task import Cost, Task
from nx_pigas.solvers.engine import Engine

_GRACE = 1.0  # seconds past the timeout and a twentieth of it, to drop dampers that can be spared
_FEW = 9  # undamped nodes, for which looking for shortcuts takes longer than the answer


@dataclass(frozen=True)
class Placement:
    """Dampers to add, and how good they are.

    Attributes
    ----------
    nodes : set
        Where to add dampers. The set is always enough.
    lower_bound : int or float
        No set that is enough costs less.
    optimal : bool
        Whether `cost` is proven to be the least.
    cost : int or float
        The cost of `nodes`; their number, unless costs were given.
    minimal : bool
        Whether it is known that no damper can be spared. It is, unless time ran out first.
    """

    nodes: set[Node]
    lower_bound: float
    optimal: bool
    cost: float
    minimal: bool = field(default=True, repr=False)

    def _repr_html_(self) -> str:
        proof = (
            "proven to be the least" if self.optimal else f"the least is {self.lower_bound} or more"
        )
        rows = {"Add": counted_list(self.nodes), "Cost": f"{self.cost}; {proof}"}
        return card("Dampers to add", rows)


def minimum_damping_set(
    G: Graph,
    damped: Damped = (),
    *,
    candidates: Damped | None = None,
    cost: Costs | None = None,
    timeout: float | None = None,
) -> Placement:
    """Find the cheapest dampers to add so that the network is PI-GAS.

    Parameters
    ----------
    G : nx.Graph
        The network.
    damped : iterable of nodes, mapping of node to flag, or str
        The dampers in place, as for `is_pigas`. **By default none**: pass ``"damped"`` to
        start from those that the graph marks.
    candidates : iterable of nodes, mapping of node to flag, or str, optional
        The allowed sites; by default all nodes.
    cost : mapping or str, optional
        Each site's cost, 0 or more, or the node attribute that holds it. The default is 1.
    timeout : float, optional
        Seconds, after which the best set so far is returned, at most a tenth and 2 s late.
        Without one the search goes on to a proof, which may be out of reach.

    Returns
    -------
    Placement
        The set, and a bound that no set can beat.

    Raises
    ------
    InputError
        If the allowed sites cannot suffice. It names nodes that would still oscillate.
    OutOfTime
        If even checking that the allowed sites suffice is too hard for the time given.

    Examples
    --------
    >>> placement = nx_pigas.minimum_damping_set(nx.hypercube_graph(3))
    >>> len(placement.nodes), placement.optimal
    (3, True)
    """
    found = improving_placements(G, damped, candidates=candidates, cost=cost, timeout=timeout)
    return deque(found, maxlen=1)[0]


def minimum_zero_forcing_set(
    G: Graph,
    damped: Damped = (),
    *,
    candidates: Damped | None = None,
    cost: Costs | None = None,
    timeout: float | None = None,
) -> Placement:
    """Find the cheapest nodes to add so that zero forcing reaches all of `G`.

    With the defaults, their number is the zero forcing number. The errors are those of
    `minimum_damping_set`, whose optimum never costs more.

    Parameters
    ----------
    G : nx.Graph
        The network.
    damped : iterable of nodes, mapping of node to flag, or str
        The dampers in place, as for `is_pigas`. **By default none**: pass ``"damped"`` to
        start from those that the graph marks.
    candidates : iterable of nodes, mapping of node to flag, or str, optional
        The allowed sites; by default all nodes.
    cost : mapping or str, optional
        Each site's cost, 0 or more, or the node attribute that holds it. The default is 1.
    timeout : float, optional
        Seconds, after which the best set so far is returned, at most a tenth and 2 s late.
        Without one the search goes on to a proof, which may be out of reach.

    Returns
    -------
    Placement
        The set, and a bound that no set can beat.

    Examples
    --------
    >>> len(nx_pigas.minimum_zero_forcing_set(nx.hypercube_graph(3)).nodes)
    4
    """
    found = improving_placements(
        G, damped, candidates=candidates, cost=cost, timeout=timeout, zero_forcing=True
    )
    return deque(found, maxlen=1)[0]


def improving_placements(
    G: Graph,
    damped: Damped = (),
    *,
    candidates: Damped | None = None,
    cost: Costs | None = None,
    timeout: float | None = None,
    zero_forcing: bool = False,
) -> Iterator[Placement]:
    """Yield a `Placement` each time the set or the bound gets better; stop when you like.

    The last is the answer of `minimum_damping_set`, or with `zero_forcing` that of
    `minimum_zero_forcing_set`.

    Parameters
    ----------
    G : nx.Graph
        The network.
    damped : iterable of nodes, mapping of node to flag, or str
        The dampers in place, as for `is_pigas`. **By default none**: pass ``"damped"`` to
        start from those that the graph marks.
    candidates : iterable of nodes, mapping of node to flag, or str, optional
        The allowed sites; by default all nodes.
    cost : mapping or str, optional
        Each site's cost, 0 or more, or the node attribute that holds it. The default is 1.
    timeout : float, optional
        Seconds, after which the best set so far is returned, at most a tenth and 2 s late.
        Without one the search goes on to a proof, which may be out of reach.
    zero_forcing : bool
        Whether to look for a zero forcing set.

    Yields
    ------
    Placement
        On a large graph, those before the last may not be `minimal`.

    Examples
    --------
    >>> *_, last = nx_pigas.improving_placements(nx.petersen_graph())
    >>> last.cost, last.lower_bound
    (5, 5)
    """
    deadline = Deadline(timeout)
    grace = Deadline(deadline.remaining * 1.05 + _GRACE)
    problem = Problem.of(G, damped)
    prices = Prices(G, problem, candidates, cost)
    _require_enough(problem, prices.costs, zero_forcing, grace)
    given = bytearray(problem.damped)
    settled = _needed_twins(problem, prices.costs) if given.count(0) > _FEW else []
    for v in settled:
        given[v] = 1
    parts = []
    for region in find_regions(problem.neighbors, closure(problem.neighbors, given)):
        piece, nodes = cut_piece(problem.neighbors, region.whites, region.blacks)
        task = Task(piece, [prices.costs[v] for v in region.whites], zero_forcing, grace)
        _start(task)
        if task.solved and task.is_minimal:
            settled += [nodes[v] for v in task.best]
        else:
            parts.append((task, nodes))
    tasks, sunk = [task for task, _ in parts], sum(prices.costs[v] or 0 for v in settled)

    def snapshot() -> Placement:
        chosen = [*settled, *(nodes[v] for task, nodes in parts for v in task.best)]
        lower, upper = (
            sunk + sum(task.lower for task in tasks),
            sunk + sum(task.upper for task in tasks),
        )
        is_minimal = all(task.is_minimal for task in tasks)
        return Placement(set(problem.named(chosen)), *prices.reported(lower, upper), is_minimal)

    yield (last := snapshot())
    if not (last.optimal or deadline.expired):
        from nx_pigas.placement.search import improve

        work = 0
        for more in improve([task for task in tasks if not task.solved], deadline):
            if (work := work + more) > 3 * len(given) + 20 * len(tasks):  # a snapshot is work too
                if (placement := snapshot()) != last and not placement.optimal:
                    yield (last := placement)
                work = 0
    for task in tasks:
        _prune(task)
    if tasks and (placement := snapshot()) != last:
        yield placement


def _needed_twins(problem: Problem, costs: list[Cost]) -> list[int]:
    """Two nodes with the same neighbors swing against each other, so damp all but the dearest."""
    classes: dict[tuple[int, ...], list[int]] = {}
    for v in sorted(unset(problem.damped), key=lambda v: (costs[v] is None, costs[v])):
        if row := problem.neighbors[v]:
            for key in (sorted(row), sorted((v, *row))):  # apart, or joined by an edge
                classes.setdefault(tuple(key), []).append(v)
    return [v for members in classes.values() for v in members[:-1]]


def _start(task: Task) -> None:
    """Give a task its first set and a first bound in about linear time, even past the deadline."""
    if is_tiny(task) and (len(task.costs) <= _FEW or not task.deadline.expired):
        exhaust(task)
        return
    cover = Cover(task)
    cover.fill()
    task.first = list(cover.dampers)
    task.offer(task.first)
    with suppress(OutOfTime):
        piece = task.piece
        if task.zero_forcing or not piece.damped or Cover(task).loose_nodes():
            task.raise_bound(min(task.sites.values()))
        else:
            task.settle([])
    if len(task.costs) <= SMALL:
        _prune(task, cover)


def _prune(task: Task, cover: Cover | None = None) -> None:
    if not (task.is_minimal or task.deadline.expired):
        with suppress(OutOfTime), closing((cover or Cover(task, task.best)).prune()) as steps:
            for _ in steps:
                task.deadline.check()


def _require_enough(
    problem: Problem, costs: list[Cost], zero_forcing: bool, deadline: Deadline
) -> None:
    if None not in costs:
        return
    everywhere = bytes(d or c is not None for d, c in zip(problem.damped, costs, strict=True))
    regions = find_regions(problem.neighbors, closure(problem.neighbors, everywhere))
    if zero_forcing:
        fate, loose = "stay white", [v for region in regions for v in region.whites]
    else:
        engine = Engine(problem.neighbors, deadline)
        fate, loose = "can oscillate", list(engine.first_coloring(regions))
    if loose:
        names = listed([repr(node) for node in problem.named(sorted(loose))])
        raise InputError(f"even with a damper on every allowed site, these nodes {fate}: {names}")
