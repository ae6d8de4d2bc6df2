"""A set of added dampers, put through one loss after another."""

from __future__ import annotations

import math
import random
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TypeAlias

from nx_pigas.core.deadline import Deadline
from nx_pigas.core.pieces import find_regions
from nx_pigas.placement.forcing.constraints import Demand, Demands
from nx_pigas.placement.forcing.forts import colored_within, grow_fort, shrink_colored, shrink_fort
from nx_pigas.placement.forcing.incremental import IncrementalForcing
from nx_pigas.placement.sets.swaps import NOBODY
from nx_pigas.solvers.engine import Engine

Loss: TypeAlias = tuple[int, ...]
"""A damper, the two ends of an edge, or nothing."""

_FORTS = 2  # grown at each gap, so that each round of the programs learns more
_AVERSION = 3  # loose ends that a growing fort accepts, to keep off a node that is liked
_WORK_PER_FORT_NODE = 40
_STALE = 40  # times the nodes: the work after which the chains are made short again


@dataclass
class Setting:
    """How to screen. `liking` says for each node how much a damper is wanted there, up to 1.

    `patience` limits the size of a fort, and the losses that are tried before a damper is spared.
    Past it we assume the worst, which may cost a damper but never lets a bad set pass.
    """

    deadline: Deadline
    liking: Sequence[float]
    patience: float = math.inf
    rng: random.Random = field(default_factory=lambda: random.Random(0))


class Screen:
    """Finds the gaps in a set of dampers, and records each as a demand."""

    def __init__(self, demands: Demands, dampers: Iterable[int], setting: Setting) -> None:
        self.demands = demands
        self.goal = demands.goal
        self.setting = setting
        self.dampers = dict.fromkeys(dampers)  # a set with an order
        self.damped = bytearray(self.goal.damped)
        for node in self.dampers:
            self.damped[node] = 1
        self.forcing = IncrementalForcing(self.goal.neighbors, self.damped)
        self.neighbors = self.forcing.neighbors
        self.black = self.forcing.black
        self.has_assumed = False  # the worst, for want of patience
        self._surplus: list[int] = []  # of dampers, for each demand so far
        self._fresh_at = 0

    def add(self, node: int) -> None:
        self.dampers[node] = None
        self._mark(node, 1)
        self.forcing.add_damper(node)

    def remove(self, node: int) -> None:
        del self.dampers[node]
        self._mark(node, 0)
        self.forcing.remove_damper(node)

    def _mark(self, node: int, flag: int) -> None:
        change = flag - self.damped[node]
        self.damped[node] = flag
        for place in self.demands.by_site[node]:
            if place < len(self._surplus):
                self._surplus[place] += change

    def tight_demands(self, node: int) -> list[Demand]:
        """Those that would be unmet without the damper on this node."""
        known = self.demands.all
        for sites, count in known[len(self._surplus) :]:
            self._surplus.append(sum(map(self.damped.__getitem__, sites)) - count)
        places = self.demands.by_site[node]
        self.forcing.work += 30 + len(places) // 4
        return [known[place] for place in places if self._surplus[place] <= 0]

    def matters(self, u: int, v: int) -> bool:
        """Between black nodes, an edge that carries no force only ever stood in the way."""
        forced = self.forcing.chains.forced
        return forced[u] == v or forced[v] == u or not (self.black[u] and self.black[v])

    @contextmanager
    def without(self, loss: Loss) -> Iterator[list[int]]:
        """Lose something for a while. It gives the nodes that relied on that, the farthest last.

        After an exception the screen is of no further use, apart from `dampers`.
        """
        self.setting.deadline.check()
        if self.forcing.work > self._fresh_at + _STALE * len(self.black):
            self.forcing.shorten_chains(self.damped)
            self._fresh_at = self.forcing.work
        self.forcing.work += 20
        relying = []
        if len(loss) == 1:
            relying = self.forcing.remove_damper(*loss)
        elif len(loss) == 2:
            relying = self.forcing.remove_edge(*loss)
        yield relying
        if len(loss) == 1:
            self.forcing.add_damper(*loss)
        elif len(loss) == 2:
            self.forcing.add_edge(*loss)

    def gap(self, loss: Loss, suspect: int, cleared: set[int]) -> list[int]:
        """Within `without(loss)`: few nodes in a suspect's region, of which one needs a damper.

        If there are none, the region's nodes join those that are `cleared`.
        """
        if self.black[suspect] or suspect in cleared:
            return []
        deadline = self.setting.deadline
        patience = self.setting.patience
        forts, unfinished = self._forts(suspect)
        if self.goal.zero_forcing:
            found = forts
        else:
            found = list(filter(None, (colored_within(self.neighbors, f, deadline) for f in forts)))
        if not found and any(self.is_open(v) for v in unfinished):
            self.has_assumed = True
            return unfinished
        if not found:
            (region,) = find_regions(self.neighbors, self.black, [suspect])
            self.forcing.work += _WORK_PER_FORT_NODE * len(region.whites)
            if len(region.whites) > patience and self.is_open(suspect):
                self.has_assumed = True
                return [suspect]
            if self.goal.zero_forcing:
                found = [shrink_fort(self.neighbors, region.whites, deadline)]
            elif colored := list(Engine(self.neighbors, deadline).first_coloring([region])):
                found = [shrink_colored(self.neighbors, colored, deadline)]
            else:
                cleared.update(region.whites)
                return []
        for nodes in found:
            self.demands.add(nodes, needs_lost_edge=len(loss) == 2)
        return min(found, key=len)

    def is_open(self, node: int) -> bool:
        """Whether a damper can be added there."""
        return node in self.goal.sites and not self.damped[node]

    def _forts(self, suspect: int) -> tuple[list[list[int]], list[int]]:
        """Minimal forts near a white node; and the start of one that grew past our patience."""
        liking = self.setting.liking
        patience = self.setting.patience
        forts: list[list[int]] = []
        for _ in range(_FORTS):
            self.setting.deadline.check()
            fort = grow_fort(
                self.neighbors,
                self.black,
                suspect,
                self.setting.rng,
                weight=lambda v: _AVERSION * liking[v],
                most=patience,
            )
            self.forcing.work += _WORK_PER_FORT_NODE * len(fort)
            if len(fort) >= patience:
                return forts, fort[:5]
            fort.sort(key=lambda v: (-liking[v], v))
            fort = shrink_fort(self.neighbors, fort, self.setting.deadline)
            if fort not in forts:
                forts.append(fort)
        return forts, []

    def gap_at(self, node: int) -> tuple[Loss, list[int]] | None:
        """A loss that the set now fails, with its gap. It survived all until it lost this node."""
        if loose := self.gap((), node, set()):
            return (), loose
        for tried, loss in enumerate(self._supports(node) if self.goal.survive else ()):
            if tried >= self.setting.patience:
                self.has_assumed = True
                return loss, [node]
            with self.without(loss):
                loose = self.gap(loss, node, set())
            if loose:
                return loss, loose
        return None

    def _supports(self, node: int) -> list[Loss]:
        """The losses that could set a node loose, nearest first: all that its region rests on."""
        goal = self.goal
        neighbors = self.neighbors
        forcer = self.forcing.chains.forcer
        losses: list[Loss] = []
        queue = [node]
        if not self.black[node]:
            (region,) = find_regions(neighbors, self.black, [node])
            if goal.loses_edges:
                losses += [
                    (u, v) for u in region.whites for v in neighbors[u] if self.black[v] or u < v
                ]
            queue = list(dict.fromkeys(v for u in region.blacks for v in (u, *neighbors[u])))
        reached = set(queue)
        for v in queue:
            source = forcer[v]
            if source != NOBODY:
                if goal.loses_edges:
                    losses.append((source, v))
                fresh = [u for u in (source, *neighbors[source]) if u not in reached]
                reached.update(fresh)
                queue += fresh
            elif self.damped[v] and goal.loses_dampers:
                losses.append((v,))
            if len(losses) > self.setting.patience:
                break
        self.forcing.work += 2 * len(queue)
        return losses
