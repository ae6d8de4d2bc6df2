"""Annealing a zero forcing set: swap dampers at random, and ever more rarely at a loss."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import count
from typing import TypeAlias

from nx_pigas.core.graphs import Adjacency
from nx_pigas.placement.forcing.incremental import chains_from
from nx_pigas.placement.sets import swaps as hot_loops
from nx_pigas.placement.sets.greedy import SMALL
from nx_pigas.placement.sets.swaps import BARRED, BEST_COST, BEST_SIZE, Chains, Walk
from nx_pigas.placement.task import Task, Work

Loop: TypeAlias = Callable[[Chains, Walk, float, int], None]
"""`hot_loops.anneal`, compiled or not."""

# In dampers. When hot, one swap in 50 may add a damper, and when cold one in 20,000.
_HOT = 0.25
_COLD = 0.1
_LUKEWARM = 0.11  # for a large set without the compiler, which has no time to undo much harm
_FIRST_COOLING = 300  # edges looked at, for each node
_EDGES_IN_A_STEP = 3000  # without the compiler: a millisecond or two
_EDGES_IN_A_MICROSECOND = 2


@dataclass(frozen=True)
class Start:
    """What annealing needs of a task. It can be sent to another process."""

    neighbors: Adjacency
    damped: bytes  # both those in place and `dampers`
    dampers: list[int]
    costs: list[int]
    usual_cost: int

    @classmethod
    def of(cls, task: Task) -> Start:
        costs = [BARRED if cost is None else cost for cost in task.costs]
        flags = bytes(task.flags(task.best))
        return cls(task.piece.neighbors, flags, task.best, costs, task.usual_cost)

    def state(self) -> tuple[Chains, Walk]:
        room = [0] * len(self.costs)
        size = len(self.dampers)
        cost = sum(self.costs[v] for v in self.dampers)
        cheapest = min(cost for cost in self.costs if cost != BARRED)
        seed = 1
        counters = [size, cost, size, cost, cheapest, self.usual_cost, seed]
        sites = [0] * hot_loops.ROOM_FOR_SITES
        walk = Walk(self.costs, self.dampers + room, self.dampers + room, counters, sites)
        return chains_from(self.neighbors, self.damped), walk


def cool(
    chains: Chains, walk: Walk, loop: Loop, step: int, hot: float = _HOT
) -> Iterator[list[int] | None]:
    """After each `step` of work, yield the set if it is the cheapest so far.

    Each cooling takes twice as long as the one before. So it needs no clock and no deadline, and
    gives the same sets each time.
    """
    record = walk.counters[BEST_COST]
    for cooling in count():
        steps = max(2, _FIRST_COOLING * len(walk.costs) * 2**cooling // step)
        for done in range(steps):
            loop(chains, walk, hot * (_COLD / hot) ** (done / (steps - 1)), step)
            if walk.counters[BEST_COST] < record:
                record = walk.counters[BEST_COST]
                yield list(map(int, walk.best[: walk.counters[BEST_SIZE]]))
            else:
                yield None


def anneal(task: Task) -> Work:
    """Improve the task's set for ever, in this process."""
    hot = _HOT if len(task.costs) <= SMALL else _LUKEWARM
    while task.best:
        record = task.upper
        sets = cool(*Start.of(task).state(), hot_loops.anneal, _EDGES_IN_A_STEP, hot)
        yield len(task.piece.neighbors)
        while task.upper == record:  # else another search has done better, so start from there
            dampers = next(sets)
            if dampers is not None:
                task.offer(dampers)
                record = task.upper
            yield _EDGES_IN_A_STEP // _EDGES_IN_A_MICROSECOND
