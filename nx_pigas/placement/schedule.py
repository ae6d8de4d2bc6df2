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
from nx_pigas.placement.searches import SEARCHES, is_meshed
from nx_pigas.placement.sets.pruning import prune_until
from nx_pigas.placement.task import SMALL

# In counted microseconds.
_TURN = 5000
_LONGEST_TURN = 30_000  # a search may yield more to stand back, but that much time has not passed
_BEFORE_HELPERS = 200_000  # many pieces are settled by then
_BEFORE_WAITING = 1_200_000  # by then a first elimination has shown whether a piece is a mesh
_AFTER_MESHES = 1_500_000  # then a helper that is for meshes leaves its core to the exact searches

_SLOWER_BESIDE_HELPER = 6  # a search gets so much less time once its compiled form delivers
_TIGHT_MESH_GAP = 4  # on a tight mesh, more than one part in so many of the cost is unproven
_WAITING_ON_MESHES = 40  # there the helpers gain all, so we mostly leave them the cores
_LARGEST_EXACT_MESH = 2000  # undamped nodes; a smaller piece may look meshed, and soon be solved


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
    helpers: dict[str, Helper] = {}
    spent = meshed_at = 0
    with suppress(OutOfTime), ExitStack() as ending:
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
            work = min(work, _LONGEST_TURN)
            spent += work
            if large and spent > _BEFORE_HELPERS:
                helpers = _start_helpers(large, deadline, note, ending)
                large = []
            if is_meshed(incumbent):
                meshed_at = spent
            is_waiting = spent > _BEFORE_WAITING and _needs_only_helpers(incumbent)
            for name, helper in helpers.items():
                helper.keep_pace(work * _WAITING_ON_MESHES if is_waiting else work, deadline)
                if SEARCHES[name].is_for_meshes and spent > meshed_at + _AFTER_MESHES:
                    helper.close()
            yield work


def _needs_only_helpers(incumbent: Incumbent) -> bool:
    """Constraint generation has a wide gap at first on any grid, so there that says nothing."""
    task = incumbent.task
    if task.survive or task.size <= _LARGEST_EXACT_MESH:
        return False
    is_far = incumbent.has_wide_gap(_TIGHT_MESH_GAP)
    return is_far or (task.size >= LARGEST_MENDED and is_meshed(incumbent))


def _queue(incumbents: list[Incumbent]) -> list[_Runner]:
    queue: list[_Runner] = []
    for incumbent in incumbents:
        for name, search in SEARCHES.items():
            if search.run and (share := search.share(incumbent.task)):
                steps = search.run(incumbent)
                queue.append(_Runner(_TURN / share, len(queue), name, share, incumbent, steps))
    heapq.heapify(queue)
    return queue


def _start_helpers(
    incumbents: list[Incumbent], deadline: Deadline, note: Callable[[str], None], ending: ExitStack
) -> dict[str, Helper]:
    helpers = {}
    for name, search in SEARCHES.items():
        if search.compiled:
            helper = Helper(partial(note, f"compiled {name}"))
            helpers[name] = ending.enter_context(closing(helper))
            helper.start(
                search.compiled, [each for each in incumbents if not each.solved], deadline
            )
    return helpers
