"""Sharing the time between the pieces, and between the searches that suit each."""

from __future__ import annotations

import heapq
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache

from nx_pigas.core.closure import closure
from nx_pigas.core.deadline import Deadline
from nx_pigas.exceptions import OutOfTime
from nx_pigas.placement.bounding import LARGEST_MENDED, narrow_down
from nx_pigas.placement.branching import branch, suits_branching
from nx_pigas.placement.cover import SMALL, Cover, anneal
from nx_pigas.placement.tables import Algebra
from nx_pigas.placement.task import Task, Work
from nx_pigas.placement.wavefront import suits_wavefront, wavefront

_TURN = 5000  # units of work


def improve(tasks: list[Task], deadline: Deadline) -> Iterator[int]:
    """Work on the tasks until all are solved or the time is up; tell the work of each turn."""
    algebra = cache(Algebra)
    queue: list[tuple[int, int, int, Work, Task, Task, Task | None]] = []
    for task in tasks:
        forcing = _forcing_task(task)
        for search, weight, owner in _searches(task, forcing, algebra):
            queue.append((_TURN * (weight - 1), len(queue), weight, search, owner, task, forcing))
    heapq.heapify(queue)
    while queue:
        spent, rank, weight, search, owner, task, forcing = heapq.heappop(queue)
        work, before = 0, task.best
        try:
            while work < _TURN and not (task.solved or owner.solved):
                deadline.check()
                work += next(search)
        except OutOfTime:
            return
        except StopIteration:
            pass
        else:
            if work >= _TURN:
                heapq.heappush(
                    queue, (spent + weight * work, rank, weight, search, owner, task, forcing)
                )
        finally:
            if forcing and forcing.upper < task.upper:
                task.offer(forcing.best)
        if task.best is not before and not task.is_minimal and len(task.costs) <= SMALL:
            try:
                work += sum(Cover(task, task.best).prune())
            except OutOfTime:
                return
        yield work


def _forcing_task(task: Task) -> Task | None:
    """The same piece for zero forcing, if the allowed sites suffice for that."""
    if task.zero_forcing:
        return task
    if 0 in closure(task.piece.neighbors, task.flags(task.sites)):
        return None
    forcing = replace(task, zero_forcing=True, lower=0)
    forcing.offer(task.first)
    return forcing


def _searches(
    task: Task, forcing: Task | None, algebra: Callable[[bool], Algebra]
) -> Iterator[tuple[Work, int, Task]]:
    """Each search; how much less of the time it gets than the first; and the task that it is on.

    A zero forcing set is enough for PI-GAS, so PI-GAS gets the same searches for such sets, and
    its own besides. On large pieces, where time decides the set, it gives them more of the time.
    """
    has_wavefront = forcing is not None and suits_wavefront(forcing)
    is_sparse = (
        task.piece.cycles <= 0.6 * len(task.costs) + 4 and min(map(len, task.piece.neighbors)) < 3
    )
    aside = 40 if has_wavefront and not is_sparse else 1
    if forcing and has_wavefront:
        yield wavefront(forcing), 1 if len(task.costs) < 64 or not is_sparse else 8, forcing
    yield (
        narrow_down(task, algebra(task.zero_forcing), forcing),
        max(aside, 1 + has_wavefront),
        task,
    )
    if forcing:
        # On middling pieces, eliminations give the better sets.
        weight = 8 if 1000 < len(task.costs) < LARGEST_MENDED else 2
        is_favoured = not task.zero_forcing and len(task.costs) > 1000
        yield anneal(forcing), max(aside, weight // 2 if is_favoured else weight), forcing
    if not (task.zero_forcing and has_wavefront) and suits_branching(task):
        yield branch(task), max(8, aside // 4), task
    if not task.zero_forcing and (len(task.costs) <= SMALL or not forcing):
        yield anneal(task), max(aside, 16), task
