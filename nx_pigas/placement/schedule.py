"""Sharing the time between the pieces, and between the searches that suit each."""

from __future__ import annotations

import heapq
from collections.abc import Iterator
from contextlib import closing, suppress
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import accumulate

from nx_pigas.core.closure import closure
from nx_pigas.core.deadline import Deadline
from nx_pigas.exceptions import OutOfTime
from nx_pigas.placement.bounds.eigenvalues import Textbook
from nx_pigas.placement.compiled import helper
from nx_pigas.placement.exact.branching import branch
from nx_pigas.placement.exact.decomposition.tables import Algebra
from nx_pigas.placement.exact.decomposition.widening import narrow_down
from nx_pigas.placement.exact.wavefront import wavefront
from nx_pigas.placement.searches import shares_for
from nx_pigas.placement.sets.annealing import anneal
from nx_pigas.placement.sets.greedy import SMALL, Cover, shake
from nx_pigas.placement.task import Task, Work

# In counted microseconds.
_TURN = 5000
_BEFORE_HELPER = 200_000  # many pieces are settled by then


@dataclass(order=True)
class _Runner:
    """A search in the queue. The one that has had the least for its share goes next."""

    due: float
    rank: int
    name: str = field(compare=False)  # of its share
    search: Work = field(compare=False)
    task: Task = field(compare=False)
    subject: Task = field(compare=False)  # the task, or its twin for zero forcing
    can_force: bool = field(compare=False)

    @property
    def share(self) -> float:
        """It changes once the helper delivers."""
        return float(getattr(shares_for(self.task, self.can_force), self.name))

    def take_turn(self, deadline: Deadline) -> int:
        """Returns the work. Less than a whole turn means that the search is over."""
        work = 0
        with suppress(StopIteration):
            while work < _TURN and not (self.task.solved or self.subject.solved):
                deadline.check()
                work += next(self.search)
        self.due += work / self.share
        return work


def improve(tasks: list[Task], deadline: Deadline) -> Iterator[int]:
    """Work on the tasks until all are solved or the time is up; tell the work of each turn."""
    twins = list(map(_forcing_twin, tasks))
    queue = _queue(tasks, twins)
    for_helper = [twin for twin in twins if twin and len(twin.costs) > SMALL]
    spent = 0
    with suppress(OutOfTime), closing(helper.Helper()) as assistant:
        while queue:
            runner = heapq.heappop(queue)
            task = runner.task
            before = task.best
            work = runner.take_turn(deadline)
            if work >= _TURN:
                heapq.heappush(queue, runner)
            spent += work
            if for_helper and spent > _BEFORE_HELPER:
                assistant.start(for_helper, deadline.remaining)
                for_helper = []
            assistant.keep_pace(work, deadline)
            task.has_helper = assistant.has_delivered
            if task.best is not before and not task.is_minimal and len(task.costs) <= SMALL:
                work += sum(Cover(task, task.best).prune())
            yield work


def _forcing_twin(task: Task) -> Task | None:
    """The same piece for zero forcing, if the allowed sites suffice for that."""
    if task.zero_forcing:
        return task
    if 0 in closure(task.piece.neighbors, task.flags(task.sites)):
        return None
    twin = replace(task, zero_forcing=True, lower=0, serves=task)
    twin.offer(task.first)
    return twin


def _queue(tasks: list[Task], twins: list[Task | None]) -> list[_Runner]:
    algebra = cache(Algebra)  # one for all pieces, since the same joins recur
    queue: list[_Runner] = []
    for task, twin in zip(tasks, twins, strict=True):
        searches = [
            ("textbook", task, _by_textbook(task, twin)),
            ("elimination", task, narrow_down(task, algebra(task.zero_forcing), twin)),
            ("branching", task, branch(task)),
            ("shaking", task, shake(task)),
        ]
        if twin:
            searches += [("wavefront", twin, wavefront(twin)), ("annealing", twin, anneal(twin))]
        for name, subject, search in searches:
            runner = _Runner(0, len(queue), name, search, task, subject, twin is not None)
            if runner.share:
                runner.due = _TURN / runner.share
                queue.append(runner)
    heapq.heapify(queue)
    return queue


def _by_textbook(task: Task, twin: Task | None) -> Work:
    enough = bytes(twin.flags(twin.best)) if twin else None
    book = Textbook(task.piece.neighbors, bytes(task.flags(())), enough, task.zero_forcing)
    least = list(accumulate(sorted(task.sites.values()), initial=0))
    for work in book.run():
        task.raise_bound(least[book.needed])
        yield work
    task.raise_bound(least[book.needed])
