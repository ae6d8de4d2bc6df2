"""Meet the known demands as cheaply as can be, find those that this set fails, and go round."""

from __future__ import annotations

import random
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import accumulate

from nx_pigas.core.closure import closure
from nx_pigas.core.deadline import Deadline
from nx_pigas.core.problem import Problem
from nx_pigas.exceptions import OutOfTime
from nx_pigas.placement.bounds.eigenvalues import Textbook
from nx_pigas.placement.exact.fort_cover import IntegerCovering, LinearCovering
from nx_pigas.placement.forcing.constraints import Demands, Goal
from nx_pigas.placement.forcing.damper_set import Screen, Setting
from nx_pigas.placement.sets import pruning as moves
from nx_pigas.placement.task import Cost, Standing, Survive, TooFewSites

_FIRST_PATIENCE = 100  # see `Setting`; it grows whenever a round learns nothing
_LEISURE = 0.3  # of the time, for a first set from no dampers
_PLENTY = 0.4  # of the sites, to start from after that
_LEAST_PATIENCE = 6
_LEAST_GAIN = 1000  # rounds of the linear program go on while they gain one part in so many
_POLISHING = 6  # times the work of a round, if the gap were the whole cost
_TEXTBOOK_WORK = 1_000_000  # microseconds


def surviving_repairs(
    problem: Problem,
    costs: list[Cost],
    zero_forcing: bool,
    survive: Survive,
    deadline: Deadline,
    grace: Deadline,
) -> Iterator[Standing]:
    """Yield how things stand after each round. Only the last may be proven to be the best."""
    sites = {v: cost for v, cost in enumerate(costs) if cost is not None and not problem.damped[v]}
    search = _Search(Goal(problem.neighbors, problem.damped, sites, zero_forcing, survive))
    _require_enough(search.demands, grace)
    with suppress(OutOfTime):
        search.start(grace)
        for _ in search.rounds(deadline):
            if search.lower >= search.upper:
                break
            yield search.standing()
    with suppress(OutOfTime):
        search.finish(grace)
    yield search.standing()


def _require_enough(demands: Demands, deadline: Deadline) -> None:
    goal = demands.goal
    is_everywhere = len(goal.sites) == goal.damped.count(0)
    if is_everywhere and all(goal.neighbors):  # then a neighbor forces any node that is lost
        return
    try:
        moves.mend(Screen(demands, goal.sites, Setting(deadline, [0.0] * len(goal.neighbors))))
    except moves.Unmendable as failure:
        raise TooFewSites(failure.nodes, failure.loss) from None


class _Search:
    """The best set so far, which starts as all allowed sites, and the best bound."""

    def __init__(self, goal: Goal) -> None:
        self.goal = goal
        self.demands = Demands(goal)
        self.best = list(goal.sites)
        self.upper = goal.price(self.best)
        self.lower = 0
        self.is_minimal = not self.best
        self._liking = [0.0] * len(goal.neighbors)
        self._patience = _FIRST_PATIENCE
        self._rng = random.Random(0)
        self._polished: Screen | None = None

    def standing(self) -> Standing:
        return Standing(self.best, self.lower, self.upper, self.is_minimal)

    def start(self, deadline: Deadline) -> None:
        """Find a first set; if that takes long, from so many dampers that each loss is quick."""
        try:
            screen = self._screen([], Deadline(deadline.remaining * _LEISURE))
            moves.mend(screen)
        except OutOfTime:
            plenty = [v for v in self.goal.sites if self._rng.random() < _PLENTY]
            screen = Screen(self.demands, plenty, Setting(deadline, self._liking, _LEAST_PATIENCE))
            moves.mend(screen)
        finally:
            self.lower = self.demands.packing_bound()
        self._offer(screen.dampers)

    def rounds(self, deadline: Deadline) -> Iterator[None]:
        """For ever, with a pause after each gain."""
        yield
        self._prune(self._screen(self.best, deadline))
        yield
        self._bound_by_textbook(deadline)
        yield
        linear = LinearCovering(self.demands, self.upper)
        most_nodes = 1
        work = 0
        while True:
            yield from self._linear_rounds(linear, deadline)
            known = len(self.demands.all)
            integer = IntegerCovering(self.demands, self.best, most_nodes)
            with integer.solving(deadline), suppress(OutOfTime):  # its bound counts even so
                self._polish(work, deadline)
            work = integer.work
            self.lower = max(self.lower, integer.bound)
            yield
            self._liking = integer.liking
            self._complete((v for v in self.goal.sites if self._liking[v] > 0.5), deadline)
            if not integer.is_finished:
                most_nodes *= 2
            if len(self.demands.all) == known:
                self._patience *= 4
            yield

    def finish(self, deadline: Deadline) -> None:
        """Make sure that no damper can be spared."""
        if not self.is_minimal:
            self._prune(Screen(self.demands, self.best, Setting(deadline, self._liking)))

    def _linear_rounds(self, linear: LinearCovering, deadline: Deadline) -> Iterator[None]:
        while True:
            deadline.check()
            before = self.lower
            bound, self._liking = linear.solve(deadline)
            self.lower = max(self.lower, bound)
            yield
            rounded = [v for v in self.goal.sites if self._liking[v] > self._rng.uniform(0.1, 0.9)]
            self._complete(rounded, deadline)
            yield
            if _LEAST_GAIN * (self.lower - before) <= before:
                return

    def _screen(self, dampers: Iterable[int], deadline: Deadline) -> Screen:
        setting = Setting(deadline, self._liking, self._patience, self._rng)
        return Screen(self.demands, dampers, setting)

    def _complete(self, dampers: Iterable[int], deadline: Deadline) -> None:
        """Make a surviving set of a program's solution."""
        screen = self._screen(dampers, deadline)
        moves.mend(screen)
        self._prune(screen)
        # The wider the gap, the less the programs know, and the more it pays to polish instead.
        effort = _POLISHING * screen.forcing.work
        self._polish(effort * (self.upper - self.lower) // max(1, self.upper), deadline)

    def _prune(self, screen: Screen) -> None:
        """Offer a surviving set without the dampers that it can spare, as far as time allows."""
        screen.has_assumed = False
        try:
            moves.prune(screen)
            self._offer(screen.dampers, is_minimal=not screen.has_assumed)
        finally:
            self._offer(screen.dampers)

    def _polish(self, work: int, deadline: Deadline) -> None:
        """Swap dampers of the best set, going on from where the last swaps led."""
        if self._polished is None or self.goal.price(self._polished.dampers) > self.upper:
            self._polished = self._screen(self.best, deadline)
        screen = self._polished
        end = screen.forcing.work + work
        while screen.forcing.work < end and self.lower < self.upper:
            deadline.check()
            moves.swap(screen)
            self._offer(screen.dampers)

    def _offer(self, dampers: Iterable[int], is_minimal: bool = False) -> None:
        dampers = list(dampers)
        price = self.goal.price(dampers)
        if price < self.upper or (price == self.upper and is_minimal):
            self.best = dampers
            self.upper = price
            self.is_minimal = is_minimal

    def _bound_by_textbook(self, deadline: Deadline) -> None:
        """What a set needs with nothing lost, it still needs without one of its dampers."""
        goal = self.goal
        enough = bytearray(goal.damped)
        for v in self.best:
            enough[v] = 1
        is_forcing = 0 not in closure(goal.neighbors, enough)
        book = Textbook(
            goal.neighbors, goal.damped, bytes(enough) if is_forcing else None, goal.zero_forcing
        )
        least = list(accumulate(sorted(goal.sites.values()), initial=0))
        for work in accumulate(book.run()):
            if deadline.expired or work > _TEXTBOOK_WORK:
                break
        needed = book.needed + 1 if book.needed and goal.loses_dampers else book.needed
        self.lower = max(self.lower, least[needed])
