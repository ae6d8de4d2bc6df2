"""Looking for cheap dampers that give the guarantee and, by the `Spectrum`, the rate.

It is a local search with constraints that are generated as they fail. Dampers are swapped and
dropped while the known forts and `Needs` stay met, which is quick. Only a set that would be the
cheapest so far gets its eigenvalues taken, and its slow motions become further needs.
"""

from __future__ import annotations

import heapq
import math
from collections.abc import Collection, Iterator
from typing import TypeAlias

import numpy as np

from nx_pigas.core.deadline import Deadline
from nx_pigas.core.parameters import Mask
from nx_pigas.placement.forcing.constraints import FortPool
from nx_pigas.placement.forcing.damper_set import USUAL_MAX_FORT_SIZE
from nx_pigas.placement.forcing.separation import Separator
from nx_pigas.placement.sets.greedy import mend
from nx_pigas.placement.task import Task
from nx_pigas.rate.needs import Needs
from nx_pigas.rate.spectrum import Spectrum

Sites: TypeAlias = frozenset[int]

_MOST_IDLE_ROUNDS = 3  # of adding dampers, in which the slowest rate does not rise
_MOST_IDLE_SWEEPS = 150  # in each of which every damper is tried once, with no cheaper set found
_KICKS = 0.005  # dampers added at random before a sweep, for each that is there; 0.1 does harm
_FEWEST_KICKS = 0.25  # in a sweep, on average
_NEAR_MISS = 0.8  # of the rate: the estimate from bands may be this far off
# In the `Spectrum`'s work, of which some 3e7 take a second.
_LEAST_WORK = 20_000
_WORK_FOR_ALL_SETS = 1e8
_WORK_FOR_CLIMBING = 2e8


class RateSearch:
    """`best` is the cheapest set that seems to reach the rate, and `closest` else the fastest."""

    def __init__(self, task: Task, spectrum: Spectrum, rate: float, first: Collection[int]) -> None:
        self.task = task
        self.spectrum = spectrum
        self.rate = rate
        self.deadline = Deadline()
        self.best: Sites | None = None
        self.closest = self._start = frozenset(first)
        self._least_price = task.price(first)
        self._closest_rate = -math.inf
        self._rates: dict[Sites, float] = {}
        self._rejected: set[Sites] = set()
        self._forts = FortPool(task)
        self._needs = Needs(self._flags(task.sites), rate)
        self._costs = np.array([task.relative_costs.get(v, 1) for v in range(len(task.neighbors))])
        self._rng = task.random()

    def find_a_set(self) -> None:
        """Until there is a `best`, or nothing is left to try. It may raise `OutOfTime`."""
        if self._reaches(self._start):
            return
        if 2 ** len(self.task.sites) <= _WORK_FOR_ALL_SETS / self._work:
            self._try_all_sets()
            return
        self._add_until_fast(self._start)
        if self.best is None:
            self._reaches(frozenset(self.task.sites))
        if self.best is None:
            self._climb()

    def improve(self) -> None:
        """Make the `best` cheaper until that seems hopeless. It may raise `OutOfTime`."""
        assert self.best is not None
        current = self._separator(self.best)
        idle_sweeps = 0
        while idle_sweeps < _MOST_IDLE_SWEEPS and self.task.price(self.best) > self._least_price:
            before = self.best
            self._sweep(current)
            sites = frozenset(current.dampers)
            if self._is_cheaper(sites) and not self._reaches(sites):
                for site in self._needs.greedy_cover(self._flags(sites), self._costs):
                    current.add(site)
            idle_sweeps = idle_sweeps + 1 if self.best is before else 0

    def prune(self) -> bool:
        """Drop what neither the guarantee nor the rate needs. Returns whether that is certain."""
        before = None
        while self.best is not None and self.best is not before:  # a loss can raise the rate
            before = self.best
            current = self._separator(self.best, math.inf)
            for site in sorted(self.best, key=lambda v: (-self.task.sites[v], v)):
                if not current.tight_constraints(site):
                    current.remove(site)
                    if current.gap_at(site) or not self._reaches(frozenset(current.dampers)):
                        current.add(site)
        best = self.best or frozenset()
        rates = [self._rates.get(best - {site}, 0) for site in best]
        return self.spectrum.is_exact or max(rates, default=0) < _NEAR_MISS * self.rate

    def reject_best(self) -> None:
        """Go on from the best set, which the true eigenvalues have shown to be too slow."""
        assert self.best is not None
        if self.spectrum.is_exact:  # then it is a matter of rounding
            self._rejected.add(self.best)
        self.spectrum.sharpen()
        self._rates.clear()
        self._start = self.best
        self.best = None

    @property
    def _work(self) -> int:
        return max(_LEAST_WORK, self.spectrum.work)

    def _flags(self, sites: Collection[int]) -> Mask:
        flags = np.zeros(len(self.task.neighbors), bool)
        flags[list(sites)] = True
        return flags

    def _is_cheaper(self, sites: Sites) -> bool:
        if self.best is None:
            return True
        return self.task.price(sites) < self.task.price(self.best) or sites < self.best

    def _reaches(self, sites: Sites) -> bool:
        """For a set that gives the guarantee. We learn from it, and keep it if it is the best."""
        if sites not in self._rates:
            motions = self.spectrum.slow_motions(sites, self.rate, self.deadline)
            self._rates[sites] = 0 if sites in self._rejected else motions[0].rate
            if self._rates[sites] < self.rate:
                self._needs.learn(motions, self._flags(sites))
            else:
                self._needs.forget_those_unmet_by(self._flags(sites))
        rate = self._rates[sites]
        if rate > self._closest_rate:
            self.closest = sites
            self._closest_rate = rate
        if rate >= self.rate and self._is_cheaper(sites):
            self.best = sites
        return rate >= self.rate

    def _add_until_fast(self, sites: Sites) -> None:
        """Add dampers where the slow motions move most."""
        idle_rounds = 0
        fastest = -math.inf
        while idle_rounds < _MOST_IDLE_ROUNDS and not self._reaches(sites):
            idle_rounds = 0 if self._rates[sites] > fastest else idle_rounds + 1
            fastest = max(fastest, self._rates[sites])
            more = self._needs.greedy_cover(self._flags(sites), self._costs)
            if not more:
                return
            sites = sites.union(more)

    def _separator(
        self, sites: Collection[int], max_fort_size: float = USUAL_MAX_FORT_SIZE
    ) -> Separator:
        return Separator(self._forts, sorted(sites), self.deadline, max_fort_size, self._rng)

    def _has_guarantee(self, sites: Sites) -> bool:
        if any(sum(v in sites for v in fort) < count for fort, count in self._forts.all):
            return False
        current = self._separator(sites, math.inf)
        sum(mend(current))
        return len(current.dampers) == len(sites)

    def _sweep(self, current: Separator) -> None:
        """Add a few dampers at random, and then try to drop or move each."""
        rng = self._rng
        order = rng.sample(list(current.dampers), len(current.dampers))
        free = [v for v in self.task.sites if current.is_open(v)]
        kicks = rng.sample(
            free, min(len(free), int(max(_KICKS * len(order), _FEWEST_KICKS) + rng.random()))
        )
        for site in kicks:
            current.add(site)
        for site in order + kicks:
            self.deadline.check()
            self._move(current, site)

    def _move(self, current: Separator, old: int) -> None:
        for_guarantee = current.stand_ins(old)
        for_rate = self._needs.stand_ins(old, self._flags(current.dampers))
        limits = []
        if for_guarantee is not None:
            limits.append(set(for_guarantee))
        if for_rate is not None:
            limits.append(set(np.flatnonzero(for_rate).tolist()))
        new = []
        if limits:
            costs = self.task.sites
            shared = sorted(set.intersection(*limits))
            options = [v for v in shared if current.is_open(v) and costs[v] <= costs[old]]
            if not options:
                return
            new = [self._rng.choice(options)]
        for site in new:
            current.add(site)
        current.remove(old)
        if current.gap_at(old):
            current.add(old)
            for site in new:
                current.remove(site)

    def _try_all_sets(self) -> None:
        for sites in _by_rising_price(self.task.sites):
            self.deadline.check()
            if self._has_guarantee(sites) and self._reaches(sites):
                return

    def _climb(self) -> None:
        """A damper that is too strong pins its node, so try taking some away as well."""
        tries = int(_WORK_FOR_CLIMBING // self._work)
        start = None
        while start != self.closest:
            start = self.closest
            for site in self.task.sites:
                tries -= 1
                changed = self.closest ^ {site}
                is_valid = site in changed or self._has_guarantee(changed)
                if tries < 0 or (is_valid and self._reaches(changed)):
                    return


def _by_rising_price(costs: dict[int, int]) -> Iterator[Sites]:
    """All sets of sites, and of those with one price the smaller first."""
    sites = list(costs)
    queue: list[tuple[int, int, tuple[int, ...]]] = [(0, 0, ())]
    while queue:
        price, size, places = heapq.heappop(queue)
        yield frozenset(sites[place] for place in places)
        for place in range(places[-1] + 1 if places else 0, len(sites)):
            heapq.heappush(queue, (price + costs[sites[place]], size + 1, (*places, place)))
