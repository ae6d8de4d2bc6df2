"""The zero forcing number as a shortest path over closed sets, after Brimkov, Fast and Hicks.

A move makes one node force: of it and its neighbors, all the white ones but one get a damper.
The sets that cost k come from those that cost less, so each finished k is a lower bound.
"""

from __future__ import annotations

from collections.abc import Generator, Iterator

import numpy as np
from numpy.typing import NDArray

from nx_pigas.placement.closed_sets import Closer, Sets, as_mask, as_sets, distinct, merged, shared
from nx_pigas.placement.task import Task, Work

MOST_BYTES = 2**27  # of sets kept; sorting them takes up to four times that
_BEAM = 2**14  # sets kept of each cost, once memory has run out
_CHUNK = 2**19  # moves looked at in one go


def wavefront(task: Task) -> Work:
    """Settle the task; or, past the limit on memory, keep the bound and look for a good set.

    It takes a task for zero forcing, with even costs and fewer than 256 undamped nodes.
    """
    yield from _Wavefront(task).run()


class _Wavefront:
    def __init__(self, task: Task) -> None:
        self.task, self.close = task, Closer(task.piece, task.masks)
        self.reach, words = self.close.around | self.close.own, self.close.words
        self.barred = sum(1 << v for v, cost in enumerate(task.costs) if cost is None)
        self.known = self.sets = as_sets([(1 << len(task.costs)) - 1], words)
        self.costs = np.zeros(1, np.uint8)  # of `sets`, which has the likeliest first
        self.is_exact = True

    def run(self) -> Work:
        unit = self.task.even_cost
        for cost in range(1, -(-self.task.upper // unit)):
            if self.is_exact:
                self.task.raise_bound(cost * unit)
            if cost * unit >= self.task.upper:
                return
            if (found := (yield from self._level(cost))) is None:
                return
            order = np.argsort(np.bitwise_count(found).sum(axis=1, dtype=np.uint8), kind="stable")
            self.sets = np.concatenate(
                [found[order[: None if self.is_exact else _BEAM]], self.sets]
            )
            self.costs = np.append(
                np.full(len(self.sets) - len(self.costs), cost, np.uint8), self.costs
            )
            if self.is_exact:
                self.known = merged(self.known, found)
            yield 100 + len(self.known) // 50
        if self.is_exact:
            self.task.raise_bound(self.task.upper)

    def _level(self, cost: int) -> Generator[int, None, Sets | None]:
        """The new sets of this cost; None once one is all black."""
        found, size = [self.sets[:0]], 0
        for parents, nodes, closed in self._moves(self.sets, self.costs, cost):
            if not (is_left := closed.any(axis=1)).all():
                at = is_left.argmin()
                self._offer(int(parents[at]), int(nodes[at]))
                return None
            if (cost + 1) * self.task.even_cost < self.task.upper:  # else they lead nowhere
                found.append(distinct(closed))
                size += found[-1].nbytes
            if size + self.sets.nbytes > MOST_BYTES or (
                size > MOST_BYTES / 64 and not self.is_exact
            ):
                found = [distinct(np.concatenate(found), self.known)]
                size = found[0].nbytes
                if not self.is_exact or size + self.sets.nbytes > MOST_BYTES * 3 // 4:
                    self.is_exact = False
                    break
            yield 500 + len(closed) * len(self.reach) // 300
        return distinct(np.concatenate(found), self.known)

    def _moves(
        self, sets: Sets, costs: NDArray[np.uint8], total: int
    ) -> Iterator[tuple[NDArray[np.intp], NDArray[np.intp], Sets]]:
        """The moves that bring a set's cost to `total`: the set, the node, and the closure."""
        reach, start, step = self.reach, 0, 2**14 // len(self.reach) + 1
        barred = as_sets([self.barred], self.close.words)
        while start < len(sets):
            white = sets[start : start + step]
            due = shared(white, reach) == (total + 1 - costs[start : start + step, None])
            if self.barred:  # only the node that is forced may be barred
                due &= shared(white & barred, reach) + shared(white & barred, self.close.own) < 2
            rows, nodes = np.divmod(np.flatnonzero(due), len(reach))
            yield start + rows, nodes, self.close(white[rows] & ~reach[nodes])
            start, step = start + step, min(4 * step, _CHUNK // len(reach) + 1)

    def _offer(self, position: int, node: int) -> None:
        """Walk back from the last move to the start, and offer the dampers on the way."""
        dampers: list[int] = []
        while True:
            white, cost = self.sets[position], int(self.costs[position])
            around = as_mask(white & self.close.around[node])
            forced = around & self.barred or around & -around
            chosen = as_mask(white & self.reach[node]) ^ forced
            dampers += [v for v in range(chosen.bit_length()) if chosen >> v & 1]
            if not cost:
                (self.task.settle if self.is_exact else self.task.offer)(dampers)
                return
            earlier = np.flatnonzero((self.costs < cost) & (self.sets & white == white).all(axis=1))
            for rows, nodes, closed in self._moves(self.sets[earlier], self.costs[earlier], cost):
                if len(hits := np.flatnonzero((closed == white).all(axis=1))):
                    position, node = int(earlier[rows[hits[0]]]), int(nodes[hits[0]])
                    break
