"""A set of dampers that is mended, pruned and shaken, with its closure kept up to date."""

from __future__ import annotations

import heapq
import math
import random
from collections.abc import Iterable

from nx_pigas.core.incremental_forcing import IncrementalForcing
from nx_pigas.placement.task import Task, Work

_MICROSECONDS_PER_NODE = 5


class Cover:
    """Dampers added to a task's piece."""

    def __init__(self, task: Task, dampers: Iterable[int] = ()) -> None:
        self.task = task
        self.dampers = dict.fromkeys(dampers)  # a set with an order
        self.forcing = IncrementalForcing(task.piece.neighbors, task.flags(self.dampers))

    def add(self, node: int) -> list[int]:
        """Add a damper, and return the nodes that turn black."""
        self.dampers[node] = None
        return self.forcing.add_damper(node)

    def remove(self, node: int) -> None:
        """Remove a damper."""
        del self.dampers[node]
        self.forcing.remove_damper(node)

    def loose_nodes(self, suspects: Iterable[int] | None = None) -> list[int]:
        """Nodes, in the regions of `suspects`, of which one needs a damper."""
        black = self.forcing.black
        starts = None if suspects is None else [v for v in suspects if not black[v]]
        loose = self.task.loose_nodes(self.task.piece.neighbors, black, starts)
        self.forcing.work += len(loose)
        return loose

    def spent(self) -> int:
        """The work since the last call."""
        work, self.forcing.work = self.forcing.work, 0
        return 30 + _MICROSECONDS_PER_NODE * work

    def fill(self) -> None:
        """Add dampers until the set is valid, each time where forcing is closest to going on."""
        neighbors, costs = self.task.piece.neighbors, self.task.costs
        black, white_degree = self.forcing.black, self.forcing.white_degree
        heap = [(white_degree[v], v) for v in range(len(black)) if black[v] and white_degree[v]]
        heapq.heapify(heap)
        seeds = sorted(range(len(costs)), key=lambda v: (-costs[v], -len(neighbors[v]), -v))
        while heap or seeds:
            if heap:
                count, source = heapq.heappop(heap)
                sites = neighbors[source] if count == white_degree[source] else ()
            else:
                sites = (seeds.pop(),)
            sites = tuple(v for v in sites if not black[v] and costs[v] < math.inf)
            if sites:
                gained = self.add(min(sites, key=lambda v: (costs[v], white_degree[v])))
                for v in {u for node in gained for u in (node, *neighbors[node])}:
                    if black[v] and white_degree[v]:
                        heapq.heappush(heap, (white_degree[v], v))

    def prune(self) -> Work:
        """Remove each damper that a valid set can spare, dearest first, and offer the rest."""
        for node in sorted(self.dampers, key=self.task.costs.__getitem__)[::-1]:
            self.remove(node)
            if self.loose_nodes([node]):
                self.add(node)
            yield self.spent()
        self.task.offer(self.dampers)


def anneal(task: Task) -> Work:
    """Swap a damper for whatever mends the gap, now and then at a loss, for ever."""
    rng, costs = random.Random(0), task.costs
    while True:
        cover, start = Cover(task, task.best), task.upper
        total = task.upper
        # A larger set tolerates fewer losses each, or it would never be at its best all at once.
        temperature = total / len(task.best) / (1.5 + math.log(len(task.best)))
        while task.upper == start and cover.dampers:
            node = rng.choice(list(cover.dampers))
            budget = costs[node] - temperature * math.log(1 - rng.random())
            added: list[int] = []
            cover.remove(node)
            # The set was valid, so any coloring now moves `node`, and lies in its region.
            while loose := cover.loose_nodes([node]):
                left = budget - task.price(added)
                if not (sites := [v for v in loose if costs[v] <= left and v != node]):
                    cover.add(node)
                    for v in added:
                        cover.remove(v)
                    break
                added.append(rng.choice(sites))
                cover.add(added[-1])
            else:
                total += task.price(added) - costs[node]
            yield cover.spent()
            if total < task.upper * (1 - 1e-9):
                yield from cover.prune()
                total = task.price(cover.dampers)
