"""The cheapest dampers to add."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any, TypeAlias

import networkx as nx

from nx_pigas.core.closure import closure
from nx_pigas.core.deadline import Deadline
from nx_pigas.core.pieces import cut_piece, find_regions, unset
from nx_pigas.core.problem import Damped, Graph, Node, Problem, mark, node_values
from nx_pigas.core.text import listed
from nx_pigas.exceptions import InputError
from nx_pigas.placement.cover import Cover
from nx_pigas.placement.task import Task, are_whole
from nx_pigas.solvers.engine import Engine

Costs: TypeAlias = str | Mapping[Any, float]
_GRACE = 5.0  # seconds past the timeout that one solver call may take, for the first set


@dataclass(frozen=True)
class Placement:
    """Dampers to add, and how good they are.

    Attributes
    ----------
    nodes : set
        Where to add dampers. The set is enough, and none of them can be spared.
    lower_bound : int or float
        No set that is enough costs less.
    optimal : bool
        Whether `cost` is proven to be the least.
    cost : int or float
        The cost of `nodes`; their number, unless costs were given.
    """

    nodes: set[Node]
    lower_bound: float
    optimal: bool
    cost: float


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
    damped
        The dampers in place, as for `is_pigas`; by default none.
    candidates : optional
        The allowed sites, given as `damped` is; by default all nodes.
    cost : mapping or str, optional
        Each site's cost, 0 or more, or the node attribute that holds it. The default is 1.
    timeout : float, optional
        Seconds, after which the best set so far is returned. The first set is always finished,
        which takes seconds on 10,000 nodes. Without a timeout the search goes on to a proof,
        which may be out of reach beyond a few hundred nodes.

    Raises
    ------
    InputError
        If the allowed sites cannot suffice. It names nodes that would still oscillate.
    OutOfTime
        If even checking the first set is too hard for the time given.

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

    With the defaults, their number is the zero forcing number. The parameters and errors are
    those of `minimum_damping_set`, whose optimum never costs more.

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

    Examples
    --------
    >>> *_, last = nx_pigas.improving_placements(nx.petersen_graph())
    >>> last.cost, last.lower_bound
    (5, 5)
    """
    deadline = Deadline(timeout)
    problem = Problem.of(G, damped)
    costs = _costs(G, problem, candidates, cost)
    whole = are_whole(costs)
    _require_enough(problem, costs, zero_forcing, _patient(deadline))
    twins = _needed_twins(problem, costs)
    given, sunk = bytearray(problem.damped), math.fsum(costs[v] for v in twins)
    for v in twins:
        given[v] = 1
    parts = []
    for region in find_regions(problem.neighbors, closure(problem.neighbors, given)):
        piece, nodes = cut_piece(problem.neighbors, region.whites, region.blacks)
        task = Task(piece, [costs[v] for v in region.whites], zero_forcing, deadline)
        _start(task)
        parts.append((task, nodes))

    def snapshot() -> Placement:
        chosen = set(
            problem.named([*twins, *(nodes[v] for task, nodes in parts for v in task.best)])
        )
        total = math.fsum([sunk, *(task.upper for task, _ in parts)])
        bounds = [sunk, *(task.upper if task.solved else task.lower for task, _ in parts)]
        optimal = all(task.solved for task, _ in parts)
        if whole:
            return Placement(chosen, round(sum(bounds)), optimal, round(total))
        return Placement(chosen, math.fsum(bounds), optimal, total)

    yield (last := snapshot())
    if not last.optimal:
        from nx_pigas.placement.search import improve

        for _ in improve([task for task, _ in parts], deadline):
            if (placement := snapshot()) != last:
                yield (last := placement)


def _needed_twins(problem: Problem, costs: list[float]) -> list[int]:
    """Two nodes with the same neighbors swing against each other, so damp all but the dearest."""
    classes: dict[frozenset[int], list[int]] = {}
    for v in sorted(unset(problem.damped), key=costs.__getitem__):
        if row := problem.neighbors[v]:
            for key in (frozenset(row), frozenset((v, *row))):  # apart, or joined by an edge
                classes.setdefault(key, []).append(v)
    return [v for members in classes.values() for v in members[:-1]]


def _patient(deadline: Deadline) -> Deadline:
    return Deadline(deadline.remaining + _GRACE)


def _start(task: Task) -> None:
    """Give a task its first set, even past the deadline."""
    deadline = task.deadline
    task.deadline = _patient(deadline)
    cover = Cover(task)
    if loose := cover.loose_nodes():
        task.lower = min(task.costs[v] for v in loose)
        cover.fill()
    for _ in cover.prune():
        task.deadline = _patient(deadline)


def _costs(
    G: Graph, problem: Problem, candidates: Damped | None, cost: Costs | None
) -> list[float]:
    if isinstance(cost, str):
        cost = node_values(G, cost)
    if not isinstance(cost, Mapping | None):
        raise InputError("cost must be a mapping of node to number, or an attribute name")
    costs = [1.0] * len(problem.nodes)
    for node, price in (cost or {}).items():
        if node not in problem.index:
            raise nx.NodeNotFound(f"node {node!r} has a cost, but is not in the graph")
        if not (isinstance(price, Real) and float(price) >= 0):
            raise InputError(f"node {node!r} has the cost {price!r}; expected a number, 0 or more")
        costs[problem.index[node]] = float(price)
    if candidates is None:
        return costs
    allowed = mark(G, problem.index, candidates, "candidate")
    return [price if flag else math.inf for price, flag in zip(costs, allowed, strict=True)]


def _require_enough(
    problem: Problem, costs: list[float], zero_forcing: bool, deadline: Deadline
) -> None:
    everywhere = bytes(d or c < math.inf for d, c in zip(problem.damped, costs, strict=True))
    regions = find_regions(problem.neighbors, closure(problem.neighbors, everywhere))
    if zero_forcing:
        fate, loose = "stay white", [v for region in regions for v in region.whites]
    else:
        fate, loose = (
            "can oscillate",
            list(Engine(problem.neighbors, deadline).first_coloring(regions)),
        )
    if loose:
        names = listed([repr(node) for node in problem.named(sorted(loose))])
        raise InputError(f"even with a damper on every allowed site, these nodes {fate}: {names}")
