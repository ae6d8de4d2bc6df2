"""The cheapest way to meet the demands that are known, which no surviving set can beat.

HiGHS works in floating point. So the bound of the linear program is worked out again in integers,
and the integer program has only small whole numbers in it.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager

from nx_pigas.core.deadline import Deadline
from nx_pigas.placement.exact.highs import Program
from nx_pigas.placement.forcing.constraints import Demands

_SMALL = 2**14  # the largest cost in the integer program
_BASE = 2**8  # of the digits in which it is told of larger ones
_FINE = 2**30  # the duals are rounded to so many parts
_MARGIN = 0.01  # off the integer program's bound before it is rounded up, for HiGHS's tolerances


class _Covering:
    """A column for each site. No cost counts as more than `upper`, that of the best set."""

    def __init__(self, demands: Demands, upper: int) -> None:
        self.demands = demands
        self.columns = {site: column for column, site in enumerate(demands.goal.sites)}
        costs = [min(cost, upper) for cost in demands.goal.sites.values()]
        self.step = math.gcd(*costs)  # a cheaper set is cheaper by at least this
        self.costs = [cost // self.step for cost in costs]
        self.rows = 0

    def add_new_demands(self, program: Program) -> None:
        fresh = self.demands.all[self.rows :]
        rows = [([self.columns[v] for v in sites], count) for sites, count in fresh]
        program.add_rows(rows, at_least=True)
        self.rows += len(fresh)

    def by_node(self, values: list[float]) -> list[float]:
        liking = [0.0] * len(self.demands.goal.neighbors)
        for site, value in zip(self.columns, values, strict=False):
            liking[site] = min(1.0, max(0.0, value))
        return liking


class LinearCovering(_Covering):
    """With fractions of dampers."""

    def __init__(self, demands: Demands, upper: int) -> None:
        super().__init__(demands, upper)
        self._unit = max(self.costs) // _SMALL + 1
        self._program = Program([cost / self._unit for cost in self.costs], most=1)

    def solve(self, deadline: Deadline) -> tuple[int, list[float]]:
        """A bound, and each node's fraction of a damper."""
        self.add_new_demands(self._program)
        self._program.limit_time(deadline.remaining)
        self._program.run()
        # Any prices on the demands give a bound: what they bring in, less each site's overcharge.
        income = 0
        charges = [0] * len(self.costs)
        for (sites, count), dual in zip(self.demands.all, self._program.duals, strict=False):
            if 0 < dual < math.inf:
                price = int(dual * _FINE) * self._unit
                income += count * price
                for site in sites:
                    charges[self.columns[site]] += price
        pairs = zip(charges, self.costs, strict=True)
        overcharge = sum(max(0, charge - cost * _FINE) for charge, cost in pairs)
        rounded_up = -((overcharge - income) // _FINE)
        return self.step * rounded_up, self.by_node(self._program.values)


class IntegerCovering(_Covering):
    """With whole dampers, starting from the `best` set. It stops after `most_nodes` branchings."""

    def __init__(self, demands: Demands, best: list[int], most_nodes: int) -> None:
        self._upper = demands.goal.price(best)
        super().__init__(demands, self._upper)
        self._unit = max(self.costs) // _SMALL + 1
        coarse = [cost // self._unit for cost in self.costs]
        self._program = Program(coarse, most=1, mip_rel_gap=0.0, mip_max_nodes=most_nodes)
        self.add_new_demands(self._program)
        if self._unit > 1:
            self._limit_cost((self._upper - 1) // self.step)
        self._program.require_integers()
        if self._unit == 1:
            chosen = set(best)
            self._program.suggest([float(site in chosen) for site in self.columns])

    def _limit_cost(self, most: int) -> None:
        """Coarse costs cannot tell the best from the rest. So ask for less, digit by digit.

        It is written addition: each place's digits and carry must fit the digit of `most`, with
        what is carried on to the next place.
        """
        costs = self.costs
        carry = None
        while most or any(costs):
            weights = {column: cost % _BASE for column, cost in enumerate(costs) if cost % _BASE}
            if carry is not None:
                weights[carry] = 1
            digit = most % _BASE
            costs = [cost // _BASE for cost in costs]
            most //= _BASE
            if most or any(costs):
                carry = self._program.add_column(most=len(costs))
                weights[carry] = -_BASE
            self._program.add_limit(weights, digit)

    @contextmanager
    def solving(self, deadline: Deadline) -> Iterator[None]:
        """It is solved on another core while the block runs."""
        self._program.limit_time(deadline.remaining)
        with self._program.running():
            yield

    @property
    def is_finished(self) -> bool:
        return self._program.outcome in ("kOptimal", "kInfeasible")

    @property
    def bound(self) -> int:
        if self._program.outcome == "kInfeasible":  # nothing is cheaper than the best set
            return self._upper if self._unit > 1 else 0
        coarse = self._program.integer_bound
        if not math.isfinite(coarse):
            return 0
        return min(self._upper, self.step * self._unit * math.ceil(coarse - _MARGIN))

    @property
    def liking(self) -> list[float]:
        return self.by_node(self._program.values)

    @property
    def work(self) -> int:
        """Roughly, in microseconds."""
        return self._program.iterations * (100 + self.rows // 10)
