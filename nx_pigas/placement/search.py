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

_TURN, _LEAD = 5000, 2_000_000  # units of work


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
    its own besides. On large or dense pieces, where time decides the set, they get more of it.
    """
    size, has_wavefront = len(task.costs), forcing is not None and suits_wavefront(forcing)
    is_sparse = task.piece.cycles <= 0.6 * size + 4 and min(map(len, task.piece.neighbors)) < 3
    is_tangled = size > 40 and not is_sparse  # good sets are hard to come by
    if forcing and has_wavefront and is_sparse:
        yield wavefront(forcing), 1 if size < 64 else 8, forcing
    elif forcing and has_wavefront:  # it ends soon or never, and gives PI-GAS no bound
        lead = _LEAD if task.zero_forcing and size <= 96 else _LEAD // 10
        yield _leading(wavefront(forcing), lead), 1 if task.zero_forcing else 8, forcing
    yield narrow_down(task, algebra(task.zero_forcing), forcing), 1 + has_wavefront, task
    if forcing:
        weight = 8 if 1000 < size < LARGEST_MENDED else 2  # there eliminations give better sets
        is_favoured = not task.zero_forcing and (size > 1000 or is_tangled)
        yield anneal(forcing), weight // 2 if is_favoured else weight, forcing
    if not (task.zero_forcing and has_wavefront) and suits_branching(task):
        yield branch(task), 8 if is_sparse else 2 if is_tangled else 1, task
    if not task.zero_forcing and (size <= SMALL or not forcing):
        yield anneal(task), 2 if is_tangled else 16, task


def _leading(search: Work, lead: int) -> Work:
    """The search, with so much of its first work counted at a twentieth."""
    for work in search:
        yield work // 20 if (lead := lead - work) > 0 else work
