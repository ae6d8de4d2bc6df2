"""The dampers and edges whose single loss ends PI-GAS."""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import Executor
from functools import partial
from itertools import compress

from nx_pigas.core.batches import map_batches
from nx_pigas.core.incremental_forcing import IncrementalForcing
from nx_pigas.core.pieces import find_regions
from nx_pigas.core.problem import Adjacency, Damped, Edge, Graph, Node, Problem
from nx_pigas.exceptions import InputError
from nx_pigas.solvers.engine import Engine

_Outage = tuple[int, ...]  # a damper, or the two ends of an edge
_BATCHES = 32  # few, since each carries the graph


class NotPigas(InputError):
    """The network has no PI-GAS to lose."""


def critical_dampers(
    G: Graph, damped: Damped = "damped", *, executor: Executor | None = None
) -> set[Node]:
    """Return the dampers whose single loss ends PI-GAS.

    Parameters
    ----------
    G, damped
        As for `is_pigas`.
    executor : concurrent.futures.Executor, optional
        Where to run the cases. What it fails to run is run here.

    Raises
    ------
    InputError
        If the network is not PI-GAS to begin with.

    Examples
    --------
    >>> nx_pigas.critical_dampers(nx.path_graph(5), [0, 2])
    {0}
    """
    problem, _ = _intact(G, damped)
    cases = [(v,) for v in compress(range(len(problem.nodes)), problem.damped)]
    return {problem.nodes[case[0]] for case in _screen(problem, cases, executor)}


def critical_edges(
    G: Graph, damped: Damped = "damped", *, executor: Executor | None = None
) -> set[Edge]:
    """Return the edges whose single loss ends PI-GAS. Parallel edges fail together.

    A network that splits is still PI-GAS if each part is. The parameters and errors are
    those of `critical_dampers`.

    Examples
    --------
    >>> sorted(nx_pigas.critical_edges(nx.path_graph(4), [0, 1]))
    [(1, 2), (2, 3)]
    """
    problem, forcing = _intact(G, damped)
    black = forcing.black
    # Between black nodes, an edge that carried no force only ever stood in the way.
    cases = [
        (u, v)
        for u, row in enumerate(problem.neighbors)
        for v in row
        if u < v and (forcing.relies_on(u, v) or not (black[u] and black[v]))
    ]
    return {(problem.nodes[u], problem.nodes[v]) for u, v in _screen(problem, cases, executor)}


def _intact(G: Graph, damped: Damped) -> tuple[Problem, IncrementalForcing]:
    problem = Problem.of(G, damped)
    forcing = IncrementalForcing(problem.neighbors, problem.damped)
    if Engine(problem.neighbors).first_coloring(find_regions(problem.neighbors, forcing.black)):
        raise NotPigas("the network is not PI-GAS even with nothing lost")
    return problem, forcing


def _screen(problem: Problem, cases: Sequence[_Outage], executor: Executor | None) -> list[_Outage]:
    size = max(8, -(-len(cases) // (_BATCHES if executor else 1)))
    batches = (list(cases[start : start + size]) for start in range(0, len(cases), size))
    work = partial(_critical_among, problem.neighbors, problem.damped)
    return list(map_batches(work, batches, executor, lambda batch, _: work(batch)))


def _critical_among(neighbors: Adjacency, damped: bytes, cases: list[_Outage]) -> list[_Outage]:
    forcing = IncrementalForcing(neighbors, damped)
    engine = Engine(forcing.neighbors)
    region_of = {v: r for r in find_regions(neighbors, forcing.black) for v in r.whites}

    def oscillates(suspects: list[int]) -> bool:
        starts = [v for v in suspects if not forcing.black[v]]
        return bool(engine.first_coloring(find_regions(forcing.neighbors, forcing.black, starts)))

    critical = []
    for case in cases:
        if len(case) == 1:
            fails = oscillates(forcing.remove_damper(*case))
            forcing.add_damper(*case)
        else:
            touched = [v for end in case if end in region_of for v in region_of[end].whites]
            with forcing.without_edge(*case) as lost:
                fails = oscillates(lost + touched)
        if fails:
            critical.append(case)
    return critical
