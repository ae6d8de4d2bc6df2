"""The one loop, which shares the time between the pieces and the searches that suit each."""

from __future__ import annotations

import heapq
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass, field
from functools import partial

from nx_pigas.core.deadline import Deadline
from nx_pigas.exceptions import OutOfTime
from nx_pigas.placement.compiled.helper import Helper
from nx_pigas.placement.exact.decomposition.widening import LARGEST_MENDED
from nx_pigas.placement.incumbent import Incumbent, Work
from nx_pigas.placement.searches import SEARCHES
from nx_pigas.placement.sets.pruning import prune_until
from nx_pigas.placement.task import SMALL

_TURN = 5000  # counted microseconds
_SLOWER_BESIDE_HELPER = 6  # a search gets so much less time once its compiled form delivers
_PACE_ON_MESHES = 40  # there the helpers gain all, so we mostly leave them the cores
_PACE_IF_SURVIVING = 0.3  # only constraint generation can end that search, so it should not wait
_LARGEST_EXACT_MESH = 2000  # undamped nodes; a smaller piece may look meshed, and soon be solved
_MESHED_GAP = 4  # on a mesh, more than one part in so many of the cost is unproven


@dataclass(order=True)
class _Runner:
    """A search on one piece. The one that has had the least for its share goes next."""

    due: float
    rank: int
    name: str = field(compare=False)
    share: float = field(compare=False)
    incumbent: Incumbent = field(compare=False)
    steps: Work = field(compare=False)

    def take_turn(self, deadline: Deadline) -> int:
        """Returns the work. Less than a whole turn means that the search is over."""
        work = 0
        with suppress(StopIteration):
            while work < _TURN and not self.incumbent.solved:
                deadline.check()
                work += next(self.steps)
        return work


def improve(
    incumbents: list[Incumbent], deadline: Deadline, note: Callable[[str], None]
) -> Iterator[int]:
    """Search until all are solved or the time is up, and yield the work of each turn.

    `note` is called with the name of each search that may have gained.
    """
    queue = _queue(incumbents)
    large = [incumbent for incumbent in incumbents if incumbent.task.size > SMALL]
    with suppress(OutOfTime), ExitStack() as ending:
        helpers = {}
        for name, search in SEARCHES.items():
            if search.compiled:
                helper = Helper(search.compiled, large, deadline, partial(note, f"compiled {name}"))
                helpers[name] = ending.enter_context(closing(helper))
        while queue:
            runner = heapq.heappop(queue)
            incumbent = runner.incumbent
            before = incumbent.dampers
            try:
                work = runner.take_turn(deadline)
            finally:
                note(runner.name)
            if work >= _TURN:
                is_relieved = runner.name in helpers and helpers[runner.name].has_delivered
                runner.due += work / runner.share * (_SLOWER_BESIDE_HELPER if is_relieved else 1)
                heapq.heappush(queue, runner)
            if incumbent.dampers is not before and incumbent.task.size <= SMALL:
                prune_until(incumbent, deadline)
                note("pruning")
            for helper in helpers.values():
                helper.keep_pace(int(work * _pace(incumbent)) if helper.has_delivered else work)
            yield work


def _pace(incumbent: Incumbent) -> float:
    """How much of a helper's work we wait for, for each unit of ours on this piece."""
    task = incumbent.task
    if task.survive:
        return _PACE_IF_SURVIVING
    is_far = task.size > _LARGEST_EXACT_MESH and incumbent.has_wide_gap(_MESHED_GAP)
    return _PACE_ON_MESHES if is_far or task.size >= LARGEST_MENDED else 1


def _queue(incumbents: list[Incumbent]) -> list[_Runner]:
    queue: list[_Runner] = []
    for incumbent in incumbents:
        for name, search in SEARCHES.items():
            if search.run and (share := search.share(incumbent.task)):
                steps = search.run(incumbent)
                queue.append(_Runner(_TURN / share, len(queue), name, share, incumbent, steps))
    heapq.heapify(queue)
    return queue
