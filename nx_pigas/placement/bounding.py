"""Ever wider eliminations, with ever fewer hubs deleted, until there are none."""

from __future__ import annotations

import math
from collections.abc import Generator, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain, count, islice, repeat

from nx_pigas.placement.cover import SMALL, Cover, anneal
from nx_pigas.placement.elimination import eliminate, hub_price
from nx_pigas.placement.ordering import Plan, plan
from nx_pigas.placement.tables import Algebra, TooWide
from nx_pigas.placement.task import Task, Work

LARGEST_MENDED = 25_000  # nodes
_WIDEST = 6
_RELAXED = range(100, LARGEST_MENDED)  # the sizes at which the linear program pays
_ROUNDS = 4  # of that program, before each of the first eliminations
_SWEEPS = 10  # swaps tried for each damper of a set that an elimination gives
_CHEAP = 3e6  # a plan's effort: a few tenths of a second


def narrow_down(task: Task, algebra: Algebra, forcing: Task | None) -> Work:
    """Raise the bound until the task is settled. Sets that turn up are offered to `forcing`."""
    neighbors, size = task.piece.neighbors, len(task.piece.neighbors)
    exact, spent, seeds, weighing = Plan(math.inf, [], []), 0.0, count(), _losses(task)
    is_narrow = size <= 4 * SMALL
    for width in chain([2, 3], repeat(4, min(4, 1 + 2000 // size)), repeat(5, 8), repeat(_WIDEST)):
        # Orders differ a hundredfold in effort, so look on for a good one while that pays.
        for tries in range(30 if is_narrow else 0):
            exact = min(exact, (yield from plan(neighbors, _WIDEST, next(seeds))))
            is_narrow = exact.effort < math.inf or tries < 2
            if not is_narrow or exact.effort < 300 * size * tries + 1e5:
                break
        if exact.effort < _CHEAP + 10 * spent:
            chosen, exact = exact, Plan(math.inf, [], [])
        else:
            losses = yield from next(weighing)
            chosen = yield from plan(neighbors, width, next(seeds), losses)
        spent += chosen.effort + 1000 * size
        with suppress(TooWide):
            dampers = yield from eliminate(task, chosen, algebra)
            if not chosen.hubs:
                task.settle(dampers)
            elif forcing and size < LARGEST_MENDED:
                yield from _mend(forcing, dampers)


def _mend(forcing: Task, dampers: list[int]) -> Work:
    """Make a set of the optimum without the hubs; a little annealing lets the hubs force."""
    trial = replace(forcing)
    cover = Cover(trial, (v for v in dampers if v in trial.sites))
    cover.fill()
    yield from cover.prune()
    for work in islice(anneal(trial), _SWEEPS * len(trial.best)):
        if trial.upper < forcing.upper:
            forcing.offer(trial.best)
        yield work


def _losses(task: Task) -> Iterator[Generator[int, None, list[float]]]:
    """Ever better guesses at what deleting each node costs the bound, each after some work."""
    size, usual = len(task.piece.neighbors), task.usual_cost
    prices = [min(hub_price(task, v), 30 * usual) / usual for v in range(size)]

    def guess(rounds: int) -> Generator[int, None, list[float]]:
        for _ in range(rounds):
            if relaxation and relaxation.pending:
                yield from relaxation.tighten()
        duals = relaxation.duals if relaxation else [0.0] * size
        return [max(0, price - dual) for price, dual in zip(prices, duals, strict=True)]

    relaxation = None
    yield guess(0)
    if size in _RELAXED:
        from nx_pigas.placement.relaxation import Relaxation

        relaxation = Relaxation(task)
    yield from map(guess, chain([_ROUNDS, _ROUNDS], repeat(_ROUNDS if size < 4000 else 0)))
