"""Sharing the time between the pieces and the ways to improve each."""

from __future__ import annotations

import heapq
from collections.abc import Iterator

from nx_pigas.core.deadline import Deadline
from nx_pigas.exceptions import OutOfTime
from nx_pigas.placement.branching import branch
from nx_pigas.placement.cover import anneal
from nx_pigas.placement.elimination import eliminate
from nx_pigas.placement.hitting import Hitting
from nx_pigas.placement.task import Task, Work

_TURN = 20_000  # units of work


def improve(tasks: list[Task], deadline: Deadline) -> Iterator[None]:
    """Work on the tasks until all are solved or the time is up; pause after each gain."""
    queue: list[tuple[int, int, int, Work, Task]] = []
    for task in tasks:
        task.deadline = deadline
        # The first two end in a proof or give up early, so they get more of the time.
        searches = (
            (eliminate(task), 1),
            (branch(task), 2),
            (Hitting(task).run(), 4),
            (anneal(task), 8),
        )
        for search, weight in searches:
            queue.append((0, len(queue), weight, search, task))
    while queue:
        spent, rank, weight, search, task = heapq.heappop(queue)
        before, work = (task.lower, task.upper), 0
        try:
            while work < _TURN and not task.solved:
                deadline.check()
                work += next(search)
        except OutOfTime:
            return
        except StopIteration:
            pass
        else:
            if not task.solved:
                heapq.heappush(queue, (spent + weight * work, rank, weight, search, task))
        if (task.lower, task.upper) != before:
            yield
