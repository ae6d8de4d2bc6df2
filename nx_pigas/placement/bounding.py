"""Ever wider eliminations, with ever fewer hubs deleted, until there are none."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain, count, islice, repeat

from nx_pigas.placement.annealing import anneal
from nx_pigas.placement.cover import Cover
from nx_pigas.placement.elimination import eliminate, hub_price
from nx_pigas.placement.ordering import TOO_WIDE, Plan, plan
from nx_pigas.placement.relaxation import DEAREST, Relaxation
from nx_pigas.placement.tables import Algebra, TooWide
from nx_pigas.placement.task import Task, Work

_WIDEST = 6  # nodes on a table's boundary; each one more costs some twenty times as much

# Sizes of pieces, in nodes.
_LARGEST_EXACT = 1600  # beyond it, an order without hubs is not worth looking for
_RELAXED = range(100, 25_000)  # where the linear program pays
_LARGEST_TIGHTENED = 4000  # beyond it, the program is tightened only at first
_LARGEST_MENDED = 25_000

_ROUNDS = 4  # of the linear program, before an elimination
_MOST_ORDERS = 30  # tried in one look for a cheap order without hubs
_NODES_FOR_A_STEP = 8  # a set from an elimination gets a step of annealing for so many nodes

# Efforts, in microseconds.
_CHEAP = 3e6  # a guess that in practice takes a few tenths of a second
_PLANNING_PER_NODE = 300
_ELIMINATING_PER_NODE = 1000


def narrow_down(task: Task, algebra: Algebra, forcing: Task | None) -> Work:
    """Raise the bound until the task is settled. Sets that turn up are offered to `forcing`."""
    neighbors = task.piece.neighbors
    size = len(neighbors)
    seeds = count()
    losses = _Losses(task)
    exact = TOO_WIDE
    may_be_narrow = size <= _LARGEST_EXACT
    spent = 0.0
    for width in _widths(size):
        if may_be_narrow:
            exact = yield from _order_without_hubs(task, exact, seeds)
            may_be_narrow = exact is not TOO_WIDE
        # It is due once the bounds from hubs have taken a tenth of what it would.
        if exact.effort < _CHEAP + 10 * spent:
            chosen = exact
            exact = TOO_WIDE
        else:
            guesses = yield from losses.guess()
            chosen = yield from plan(neighbors, width, next(seeds), guesses)
        spent += chosen.effort + _ELIMINATING_PER_NODE * size
        with suppress(TooWide):
            dampers = yield from eliminate(task, chosen, algebra)
            if not chosen.hubs:
                task.settle(dampers)
            elif forcing and size < _LARGEST_MENDED:
                yield from _mend(forcing, dampers)


def _widths(size: int) -> Iterator[int]:
    """Narrow eliminations are quick, so a small piece tries several orders before it widens."""
    return chain([2, 3], repeat(4, min(4, 1 + 2000 // size)), repeat(5, 8), repeat(_WIDEST))


def _order_without_hubs(task: Task, best: Plan, seeds: Iterator[int]) -> Generator[int, None, Plan]:
    """Orders differ a hundredfold in effort, so look on for a good one while that pays."""
    neighbors = task.piece.neighbors
    for tries in range(_MOST_ORDERS):
        found = yield from plan(neighbors, _WIDEST, next(seeds))
        if found.effort < best.effort:
            best = found
        is_hopeless = best is TOO_WIDE and tries >= 2
        if is_hopeless or best.effort < _PLANNING_PER_NODE * len(neighbors) * tries + _CHEAP / 30:
            break
    return best


def _mend(forcing: Task, dampers: list[int]) -> Work:
    """Make a set of the optimum without the hubs; a little annealing lets the hubs force."""
    trial = replace(forcing, serves=forcing)
    cover = Cover(trial, (v for v in dampers if v in trial.sites))
    cover.fill()
    yield from cover.prune()
    yield from islice(anneal(trial), 2 + len(trial.costs) // _NODES_FOR_A_STEP)


class _Losses:
    """Ever better guesses at what deleting each node costs the bound, in usual costs."""

    def __init__(self, task: Task) -> None:
        self._task = task
        self._size = len(task.piece.neighbors)
        usual = task.usual_cost
        self._prices = [min(hub_price(task, v), DEAREST * usual) / usual for v in range(self._size)]
        self._relaxation: Relaxation | None = None
        self._guesses = 0

    def guess(self) -> Generator[int, None, list[float]]:
        self._guesses += 1
        if self._guesses == 1 or self._size not in _RELAXED:
            return self._prices
        relaxation = self._relaxation = self._relaxation or Relaxation(self._task)
        if self._guesses <= 3 or self._size < _LARGEST_TIGHTENED:
            for _ in range(_ROUNDS):
                if relaxation.pending:
                    yield from relaxation.tighten()
        pairs = zip(self._prices, relaxation.duals, strict=True)
        return [max(0, price - dual) for price, dual in pairs]
