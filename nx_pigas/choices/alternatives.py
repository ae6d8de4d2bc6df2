"""Why a damper stands where it does, and where else it could."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from nx_pigas.core.deadline import Deadline
from nx_pigas.core.graphs import Graph, Node
from nx_pigas.core.node_sets import Damped, mark
from nx_pigas.core.problem import Problem
from nx_pigas.exceptions import InputError
from nx_pigas.outages import Screening
from nx_pigas.placement.forcing.separation import Separator
from nx_pigas.placement.task import Survive, Task
from nx_pigas.solvers.engine import Engine


@dataclass(frozen=True)
class Reason:
    """What a damper is for. Its lists are in the order of the graph.

    Attributes
    ----------
    oscillating : list
        The nodes that could oscillate without it, or for zero forcing stay white. If there are
        none, the guarantee does not need it.
    loss : tuple
        The damper, or the two ends of the edge, after whose loss they could; else empty.
    alternatives : list
        The free sites that could each take its place, while the other dampers stay.
    """

    oscillating: list[Node]
    loss: tuple[Node, ...]
    alternatives: list[Node]


def damper_alternatives(
    G: Graph, damped: Damped, nodes: Damped | None = None, *, timeout: float | None = None
) -> dict[Node, set[Node]]:
    """For each damper, find the free sites that could take its place and keep PI-GAS.

    Each is for moving one damper while the others stay. Two such moves may not go together.

    Parameters
    ----------
    G : nx.Graph
        The network.
    damped : iterable of nodes, mapping of node to flag, or str
        All the dampers, as for `is_pigas`.
    nodes : iterable of nodes, mapping of node to flag, or str, optional
        The dampers to ask about; by default all.
    timeout : float, optional
        Seconds, after which `OutOfTime` is raised.

    Returns
    -------
    dict
        For each of `nodes` a set of sites. For a damper that is not needed, it has all free sites.

    Raises
    ------
    NotPigas
        If the network is not PI-GAS to begin with.
    InputError
        If one of `nodes` has no damper.

    Examples
    --------
    >>> nx_pigas.damper_alternatives(nx.path_graph(4), [0])
    {0: {3}}
    """
    screening = Screening(G, damped, None, timeout)
    problem = screening.problem
    asked = problem.damped if nodes is None else _dampers(G, problem, nodes)
    critical = screening.critical_dampers(asked)
    free = [v for v, flag in enumerate(problem.damped) if not flag]
    current = _separator(problem, asked, free, False, None, screening.deadline)
    return {
        node: set(problem.named(_alternatives(current, v) if node in critical else free))
        for v, node in enumerate(problem.nodes)
        if asked[v]
    }


def explain_dampers(
    G: Graph,
    damped: Damped,
    nodes: Damped,
    *,
    candidates: Damped | None = None,
    zero_forcing: bool = False,
    survive: Survive | None = None,
    timeout: float | None = None,
) -> dict[Node, Reason]:
    """The `Reason` for each of `nodes`, among dampers that a placement with these options gave."""
    problem = Problem.of(G, damped)
    asked = _dampers(G, problem, nodes)
    allowed = None if candidates is None else mark(G, problem.index, candidates, "candidate")
    free = [v for v, flag in enumerate(problem.damped) if not flag and (not allowed or allowed[v])]
    current = _separator(problem, asked, free, zero_forcing, survive, Deadline(timeout))
    reasons = {}
    for damper in list(current.dampers):
        loss, moving = _without(current, damper)
        sites = _alternatives(current, damper) if moving else free
        reasons[problem.nodes[damper]] = Reason(
            problem.named(sorted(moving)), tuple(problem.named(loss)), problem.named(sites)
        )
    return reasons


def _dampers(G: Graph, problem: Problem, nodes: Damped) -> bytes:
    flags = mark(G, problem.index, nodes, "asked")
    for node, is_asked, is_damped in zip(problem.nodes, flags, problem.damped, strict=True):
        if is_asked and not is_damped:
            raise InputError(f"node {node!r} has no damper, so nothing can take its place")
    return flags


def _separator(
    problem: Problem,
    asked: bytes,
    free: list[int],
    zero_forcing: bool,
    survive: Survive | None,
    deadline: Deadline,
) -> Separator:
    """One in which the dampers that are `asked` about can be moved to the `free` sites."""
    movable = [v for v, flag in enumerate(asked) if flag]
    fixed = bytes(flag and not asked[v] for v, flag in enumerate(problem.damped))
    task = Task(problem.neighbors, fixed, dict.fromkeys(movable + free, 1), zero_forcing, survive)
    return Separator.afresh(task, movable, deadline)


def _without(current: Separator, damper: int) -> tuple[tuple[int, ...], Iterable[int]]:
    """A loss that the set would fail without a damper, and all the nodes that could move then."""
    current.remove(damper)
    loss, moving = current.gap_at(damper) or ((), [])
    if moving:
        with current.without(loss):
            region = current.region(damper)
            engine = Engine(current.neighbors, current.deadline)
            moving = (
                region.whites if current.task.zero_forcing else list(engine.widest_coloring(region))
            )
    current.add(damper)
    return loss, moving


def _alternatives(current: Separator, damper: int) -> list[int]:
    """A stand-in lies in every fort that the damper leaves. Each miss shows another such fort."""
    current.remove(damper)
    _, fort = current.gap_at(damper) or ((), [])
    untried = {v for v in fort if v != damper and current.is_open(v)}
    found = []
    for site in sorted(untried):
        if site in untried:
            current.add(site)
            gap = current.gap_at(damper)
            current.remove(site)
            if gap:
                untried.intersection_update(gap[1])
            else:
                found.append(site)
    current.add(damper)
    return found
