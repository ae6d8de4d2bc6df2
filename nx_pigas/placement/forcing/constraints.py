"""What a set of dampers is to survive, and the demands on it that are known so far."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from nx_pigas.core.graphs import Adjacency
from nx_pigas.placement.task import Survive, usual_cost

_WIDEST_RATIO = 10**6


@dataclass(frozen=True)
class Goal:
    """A graph, its dampers in place, the cost of each allowed site, and what may be lost."""

    neighbors: Adjacency
    damped: bytes
    sites: dict[int, int]
    zero_forcing: bool
    survive: Survive | None

    @property
    def loses_dampers(self) -> bool:
        return self.survive in ("damper", "any")

    @property
    def loses_edges(self) -> bool:
        return self.survive in ("edge", "any")

    @cached_property
    def dearness(self) -> dict[int, float]:
        """Each cost over the usual one, roughly: as a float, and above 0."""
        usual = usual_cost(self.sites.values())
        return {
            site: max(min(cost, _WIDEST_RATIO * usual) / usual, 1 / _WIDEST_RATIO)
            for site, cost in self.sites.items()
        }

    def price(self, dampers: Iterable[int]) -> int:
        return sum(map(self.sites.__getitem__, dampers))


class Demand(NamedTuple):
    """At least so many of these sites must get a damper."""

    sites: tuple[int, ...]
    dampers: int


class Demands:
    """A list of demands that only grows."""

    def __init__(self, goal: Goal) -> None:
        self.goal = goal
        self.all: list[Demand] = []
        self.by_site: dict[int, list[int]] = {site: [] for site in goal.sites}  # places in `all`
        self._known: set[Demand] = set()

    def add(self, loose: list[int], needs_lost_edge: bool) -> None:
        """Nodes that are loose in the whole graph need two dampers, if one may be lost."""
        goal = self.goal
        count = 2 if goal.loses_dampers and not needs_lost_edge else 1
        count -= sum(goal.damped[v] for v in loose)
        demand = Demand(tuple(sorted(v for v in loose if v in goal.sites)), count)
        if demand not in self._known:
            self._known.add(demand)
            for site in demand.sites:
                self.by_site[site].append(len(self.all))
            self.all.append(demand)

    def packing_bound(self) -> int:
        """What some demands that share no site cost."""
        taken: set[int] = set()
        bound = 0
        for sites, count in sorted(self.all, key=lambda demand: len(demand.sites) / demand.dampers):
            if taken.isdisjoint(sites):
                taken.update(sites)
                bound += sum(sorted(map(self.goal.sites.__getitem__, sites))[:count])
        return bound
