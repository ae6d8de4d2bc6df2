"""A set of dampers that is filled up, pruned and shaken, with its closure kept up to date."""

from __future__ import annotations

import heapq
import math
import random
from collections.abc import Generator, Iterable

from nx_pigas.placement.forcing.forts import colored_within, grow_fort
from nx_pigas.placement.forcing.incremental import IncrementalForcing
from nx_pigas.placement.task import Task, Work

SMALL = 400
"""Undamped nodes, up to which pruning and checks for PI-GAS are cheap."""

_NEARBY = 60  # nodes in a fort that is quicker to color than its whole region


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

    def loose_nodes(self, suspect: int) -> list[int]:
        """Nodes in a suspect's region, of which one needs a damper; none if all is well."""
        if self.forcing.black[suspect]:
            return []
        loose = self.task.loose_nodes(self.forcing.black, [suspect])
        self.forcing.work += 120 + 12 * len(loose)
        return loose

    def spent(self) -> int:
        """The work since the last call."""
        work = 60 + self.forcing.work
        self.forcing.work = 0
        return work

    def fill(self) -> None:
        """Add dampers until zero forcing is through, each time where it is closest to going on."""
        neighbors = self.task.piece.neighbors
        costs = self.task.sites
        black = self.forcing.black
        white_degree = self.forcing.white_degree
        stuck = [(white_degree[v], v) for v in range(len(black)) if black[v] and white_degree[v]]
        heapq.heapify(stuck)
        seeds = sorted(costs, key=lambda v: (-costs[v], -len(neighbors[v]), -v))
        options: dict[int, list[int]] = {}  # sorted once, or a hub would cost its degree squared
        while stuck or seeds:
            if stuck:
                count, source = heapq.heappop(stuck)
                if count != white_degree[source]:
                    continue
                if source not in options:
                    around = (v for v in neighbors[source] if v in costs)
                    options[source] = sorted(around, key=lambda v: (costs[v], white_degree[v]))
                    options[source].reverse()
                sites = options[source]
            else:
                sites = [seeds.pop()]
            while sites and black[sites[-1]]:
                sites.pop()
            if sites:
                gained = self.add(sites.pop())
                for v in {u for node in gained for u in (node, *neighbors[node])}:
                    if black[v] and white_degree[v]:
                        heapq.heappush(stuck, (white_degree[v], v))

    def prune(self) -> Generator[int, None, None]:
        """Remove each damper that a valid set can spare, dearest first, and offer the rest."""
        task = self.task
        rng = random.Random(0)
        on_trial: list[int] = []
        try:
            for node in sorted(self.dampers, key=task.sites.__getitem__)[::-1]:
                on_trial = [node]
                self.remove(node)
                if self._is_loose(node, rng):
                    self.add(node)
                on_trial = []
                yield self.spent()
            task.offer(self.dampers, is_minimal=True)
        finally:
            task.offer({*self.dampers, *on_trial})

    def _is_loose(self, node: int, rng: random.Random) -> bool:
        task = self.task
        black = self.forcing.black
        if black[node] or task.zero_forcing:
            return not black[node]
        if len(task.costs) > SMALL:
            fort = grow_fort(task.piece.neighbors, black, node, rng, most=_NEARBY)
            if len(fort) < _NEARBY and colored_within(task.piece.neighbors, fort, task.deadline):
                return True
        return bool(self.loose_nodes(node))


def shake(task: Task) -> Work:
    """Anneal a set for PI-GAS. It is slow, but reaches sets that zero forcing does not complete."""
    rng = random.Random(0)
    while task.best:
        cover = Cover(task, task.best)
        record = task.upper
        # A larger set tolerates fewer losses each, or it would never be at its best all at once.
        coldness = 1 + 1.4 * math.log(len(task.best))
        while task.upper == record and cover.dampers:  # else another search has done better
            node = rng.choice(list(cover.dampers))
            rise = task.usual_cost * int(1024 * rng.expovariate(coldness)) // 1024
            _swap(cover, node, task.sites[node] + rise, rng)
            task.offer(cover.dampers)
            record = task.upper
            yield cover.spent()


def _swap(cover: Cover, node: int, budget: int, rng: random.Random) -> None:
    """Replace a damper by others within a budget, or else leave it."""
    costs = cover.task.sites
    added: list[int] = []
    cover.remove(node)
    # The set was valid, so any coloring now moves `node`, and lies in its region.
    while loose := cover.loose_nodes(node):
        sites = [v for v in loose if v in costs and costs[v] <= budget and v != node]
        if not sites:
            cover.add(node)
            for site in added:
                cover.remove(site)
            return
        added.append(rng.choice(sites))
        cover.add(added[-1])
        budget -= costs[added[-1]]
