"""Every least set of dampers, by branching on forts with the exact search as the oracle."""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from itertools import chain, combinations, islice
from typing import NamedTuple, TypeAlias

from nx_pigas.core.closure import closure
from nx_pigas.core.deadline import Deadline
from nx_pigas.core.graphs import Graph, Node
from nx_pigas.core.node_sets import LEFT_OUT, Damped, unless_left_out
from nx_pigas.core.problem import Problem
from nx_pigas.exceptions import InputError, OutOfTime
from nx_pigas.placement.costs import Costs, Prices
from nx_pigas.placement.forcing.forts import shrink_colored, shrink_fort
from nx_pigas.placement.minimum import too_few_sites
from nx_pigas.placement.repair import repairs, require_enough
from nx_pigas.placement.task import Task, TooFewSites

_Sets: TypeAlias = Iterator[Sequence[int]]
_BLIND = 5  # dampers: so few are quicker to try out than to ask the oracle about


def all_minimum_damping_sets(
    G: Graph,
    damped: Damped = LEFT_OUT,
    *,
    candidates: Damped | None = None,
    cost: Costs | None = None,
    zero_forcing: bool = False,
    timeout: float | None = None,
) -> Iterator[set[Node]]:
    """Yield every cheapest set of dampers to add, lazily and once each.

    There may be very many: their number multiplies over the places that need dampers.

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
        A site that costs nothing may be in a set that does not need it.
    zero_forcing : bool
        Whether to list zero forcing sets, and not those for PI-GAS.
    timeout : float, optional
        Seconds from the call, after which asking for another set raises `OutOfTime`.

    Returns
    -------
    iterator of set
        The sets. It ends without an error only once all are listed.

    Raises
    ------
    InputError
        If the allowed sites cannot suffice.

    Examples
    --------
    >>> sorted(map(sorted, nx_pigas.all_minimum_damping_sets(nx.cycle_graph(4))))
    [[0, 1], [0, 3], [1, 2], [2, 3]]
    """
    deadline = Deadline(timeout)
    problem = Problem.of(G, damped if zero_forcing else unless_left_out(G, damped))
    sites = Prices(G, problem, candidates, cost).sites(problem.damped)
    task = Task(problem.neighbors, problem.damped, sites, zero_forcing)
    try:
        require_enough(task, deadline)
    except TooFewSites as failure:
        raise InputError(too_few_sites(G, problem, failure, zero_forcing)) from None
    factors = [_renamed(_least_sets(piece, deadline), nodes) for piece, nodes in task.pieces()]
    black = closure(problem.neighbors, problem.damped)
    needless = [v for v, price in sites.items() if price == 0 and black[v]]
    factors.append(_subsets(needless))
    return (set(problem.named(sites)) for sites in _product(factors, deadline))


def _renamed(sets: _Sets, nodes: list[int]) -> _Sets:
    return ([nodes[v] for v in sites] for sites in sets)


def _subsets(sites: list[int]) -> _Sets:
    return chain.from_iterable(combinations(sites, size) for size in range(len(sites) + 1))


def _product(factors: list[_Sets], deadline: Deadline) -> _Sets:
    """One set of each factor, joined. Unlike `itertools.product`, it draws them only as needed."""
    drawn = [[next(factor)] for factor in factors]
    places = [0] * len(factors)
    while True:
        yield [v for sets, place in zip(drawn, places, strict=True) for v in sets[place]]
        for digit, factor in enumerate(factors):
            places[digit] += 1
            if places[digit] == len(drawn[digit]):
                drawn[digit] += islice(factor, 1)
            if places[digit] < len(drawn[digit]):
                break
            places[digit] = 0
        else:
            return
        deadline.check()


class _Branch(NamedTuple):
    """The sets with all of `chosen` and none of `barred`. The `witness` is one, if it is known."""

    chosen: tuple[int, ...]
    barred: frozenset[int]
    witness: frozenset[int] | None


def _least_sets(task: Task, deadline: Deadline) -> _Sets:
    """Some site of a fort needs a damper. Each branch bars the earlier ones, so no set recurs."""
    first = _completion(task, _Branch((), frozenset(), None), None, deadline)
    assert first is not None
    least = task.price(first)
    forts = _Forts(task, deadline)
    stack = [_Branch((), frozenset(), first)]
    while stack:
        deadline.check()
        branch = chosen, barred, witness = stack.pop()
        budget = least - task.price(chosen)
        unhit = forts.unhit(branch)
        if not unhit:
            free = [v for v, cost in task.sites.items() if not cost and v not in {*chosen, *barred}]
            yield from ((*chosen, *more) for more in _subsets(free))
            continue
        if not unhit[0] or _packing_bound(task, unhit) > budget:
            continue
        if witness is None and budget > _BLIND * task.usual_cost:
            witness = _completion(task, branch, budget, deadline)
            if witness is None:
                continue
        fits_last = budget < 2 * forts.cheapest
        options = frozenset.intersection(*unhit) if fits_last else unhit[0]
        sites = sorted(v for v in options if task.sites[v] <= budget)
        sites.sort(key=lambda v: v not in (witness or ()))
        for place in reversed(range(len(sites))):
            is_witnessed = place == 0 and sites[0] in (witness or ())
            more = barred.union(sites[:place])
            stack.append(_Branch((*chosen, sites[place]), more, witness if is_witnessed else None))


class _Forts:
    """The sites of each fort that has been found."""

    def __init__(self, task: Task, deadline: Deadline) -> None:
        self.task = task
        self.deadline = deadline
        self.cheapest = min(task.sites.values(), default=0)
        self._known: list[frozenset[int]] = []
        self._rng = random.Random(0)

    def unhit(self, branch: _Branch) -> list[frozenset[int]]:
        """The sites left to some forts that lack a damper, the fewest first; none if none does."""
        unhit = [fort for fort in self._known if fort.isdisjoint(branch.chosen)]
        if not unhit and (fort := self._find(branch.chosen)):
            unhit = [frozenset(self.task.sites.keys() & fort)]
            self._known += unhit
        return sorted((fort - branch.barred for fort in unhit), key=len)

    def _find(self, chosen: Sequence[int]) -> list[int]:
        task = self.task
        fort = task.unhit_fort(chosen, self.deadline)
        self._rng.shuffle(fort)
        shrink = shrink_fort if task.zero_forcing else shrink_colored
        return shrink(task.neighbors, fort, self.deadline) if fort else []


def _packing_bound(task: Task, forts: list[frozenset[int]]) -> int:
    """Forts with no site in common need a damper each."""
    taken: set[int] = set()
    bound = 0
    for fort in forts:
        if taken.isdisjoint(fort):
            taken |= fort
            bound += min(map(task.sites.__getitem__, fort))
    return bound


def _completion(
    task: Task, branch: _Branch, budget: int | None, deadline: Deadline
) -> frozenset[int] | None:
    """A set of the branch that adds no more than `budget`, or without one the least; else None."""
    taken = branch.barred.union(branch.chosen)
    sites = {v: cost for v, cost in task.sites.items() if v not in taken}
    rest = replace(task, damped=bytes(task.flags(branch.chosen)), sites=sites)
    standings = repairs(rest, deadline, deadline)
    with suppress(TooFewSites), closing(standings):
        for dampers, lower, upper, _ in standings:
            if upper <= (lower if budget is None else budget):
                return frozenset([*branch.chosen, *dampers])
            if budget is not None and lower > budget:
                return None
        raise OutOfTime("time ran out before the list of sets was complete")
    return None
