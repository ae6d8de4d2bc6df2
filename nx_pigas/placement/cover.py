"""A set of dampers that is mended, pruned and shaken, with its closure kept up to date."""

from __future__ import annotations

import heapq
import math
import random
import statistics
from collections.abc import Generator, Iterable

from nx_pigas.core.problem import Adjacency
from nx_pigas.placement.incremental_forcing import IncrementalForcing
from nx_pigas.placement.task import Task, Work

SMALL = 400  # undamped nodes, up to which pruning and checks for PI-GAS are cheap
_MICROSECONDS_PER_NODE = 3
_NEAREST = (5, 10, 20, 30, 0)  # loose nodes among which a swap picks; 0 is all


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

    def loose_nodes(self, suspects: Iterable[int] | None = None, enough: int = 0) -> list[int]:
        """Nodes, in the regions of `suspects`, of which one needs a damper; or `enough` of them."""
        black, neighbors = self.forcing.black, self.task.piece.neighbors
        starts = None if suspects is None else [v for v in suspects if not black[v]]
        if starts and enough and self.task.zero_forcing:
            return _nearest_whites(neighbors, black, starts[0], enough)
        loose = self.task.loose_nodes(neighbors, black, starts)
        self.forcing.work += len(loose) if self.task.zero_forcing else 40 + 4 * len(loose)
        return loose

    def spent(self) -> int:
        """The work since the last call."""
        work, self.forcing.work = self.forcing.work, 0
        return 60 + _MICROSECONDS_PER_NODE * work

    def fill(self) -> None:
        """Add dampers until the set is valid, each time where forcing is closest to going on."""
        neighbors, costs = self.task.piece.neighbors, self.task.sites
        black, white_degree = self.forcing.black, self.forcing.white_degree
        heap = [(white_degree[v], v) for v in range(len(black)) if black[v] and white_degree[v]]
        heapq.heapify(heap)
        seeds = sorted(costs, key=lambda v: (-costs[v], -len(neighbors[v]), -v))
        while heap or seeds:
            if heap:
                count, source = heapq.heappop(heap)
                sites = neighbors[source] if count == white_degree[source] else ()
            else:
                sites = (seeds.pop(),)
            sites = tuple(v for v in sites if not black[v] and v in costs)
            if sites:
                gained = self.add(min(sites, key=lambda v: (costs[v], white_degree[v])))
                for v in {u for node in gained for u in (node, *neighbors[node])}:
                    if black[v] and white_degree[v]:
                        heapq.heappush(heap, (white_degree[v], v))

    def prune(self) -> Generator[int, None, None]:
        """Remove each damper that a valid set can spare, dearest first, and offer the rest."""
        task, spared = self.task, list[int]()
        try:
            for node in sorted(self.dampers, key=task.sites.__getitem__)[::-1]:
                spared = [node]  # until it is known to be
                self.remove(node)
                if not self.forcing.black[node] and (task.zero_forcing or self.loose_nodes(spared)):
                    self.add(node)
                spared = []
                yield self.spent()
            task.offer(self.dampers, is_minimal=True)
        finally:
            task.offer({*self.dampers, *spared})


def _nearest_whites(neighbors: Adjacency, black: bytearray, start: int, count: int) -> list[int]:
    queue, reached, whites = [start], {start}, []
    for node in queue:
        if not black[node]:
            whites.append(node)
            if len(whites) == count:
                break
        fresh = [v for v in neighbors[node] if v not in reached and not (black[node] and black[v])]
        reached.update(fresh)
        queue += fresh
    return whites


def anneal(task: Task) -> Work:
    """Swap a damper for whatever mends the gap, now and then at a loss, for ever."""
    rng, costs = random.Random(0), task.sites
    # A damper that more forces hang on takes longer to try, so it is tried less often.
    reach = max(30, 600_000 / len(costs))
    while task.best:
        cover, record, pool = Cover(task, task.best), task.upper, list(task.best)
        total, usual = record, statistics.median_high(map(costs.__getitem__, pool))
        # A larger set tolerates fewer losses each, or it would never be at its best all at once.
        coldness, since_offer = 1 + 1.4 * math.log(len(pool)), 0
        while task.upper == record and pool:  # else another search has done better
            node = pool[at := rng.randrange(len(pool))]
            if not cover.forcing.carries_more_than(node, reach / (rng.random() + 1e-3)):
                allowance = usual * int(-1024 * math.log(1 - rng.random()) / coldness) // 1024
                pool[at : at + 1] = added = _swap(cover, node, costs[node] + allowance, rng)
                total += task.price(added) - costs[node]
            since_offer += 1
            if total < record and since_offer > len(pool) // 200:  # an offer copies the set
                task.offer(pool)
                record, since_offer = total, 0
            yield cover.spent()


def _swap(cover: Cover, node: int, budget: int, rng: random.Random) -> list[int]:
    """Replace a damper within a budget, and return what stands in its place: perhaps itself."""
    costs, added = cover.task.sites, list[int]()
    cover.remove(node)
    # The set was valid, so any coloring now moves `node`, and lies in its region.
    while loose := cover.loose_nodes([node], rng.choice(_NEAREST)):
        if not (sites := [v for v in loose if v in costs and costs[v] <= budget and v != node]):
            cover.add(node)
            for v in added:
                cover.remove(v)
            return [node]
        added.append(rng.choice(sites))
        cover.add(added[-1])
        budget -= costs[added[-1]]
    return added
