"""One piece to mend, with the best set and the best bound so far."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeAlias

from nx_pigas.core.deadline import Deadline
from nx_pigas.core.pieces import Piece, find_regions
from nx_pigas.core.problem import Adjacency
from nx_pigas.solvers.engine import Engine

Work: TypeAlias = Iterator[int]
"""A search that often pauses to say roughly how many microseconds it spent.

Counting work, not time, keeps the outcome the same from run to run.
"""


def are_whole(costs: Iterable[float]) -> bool:
    """Whether every allowed site costs a whole number."""
    return all(cost == math.inf or cost.is_integer() for cost in costs)


@dataclass
class Task:
    """`costs` has an entry for each undamped node, infinite where no damper may go."""

    piece: Piece
    costs: list[float]
    zero_forcing: bool
    deadline: Deadline
    best: list[int] = field(default_factory=list)
    upper: float = math.inf
    lower: float = 0

    @property
    def solved(self) -> bool:
        return self.lower >= self.upper * (1 - 1e-12)

    def raise_bound(self, bound: float) -> None:
        """Take a lower bound that has some slack for rounding; whole costs make it whole."""
        self.lower = max(self.lower, math.ceil(bound) if self._whole else bound)

    @cached_property
    def _whole(self) -> bool:
        return are_whole(self.costs)

    def price(self, dampers: Iterable[int]) -> float:
        return math.fsum(self.costs[v] for v in dampers)

    def flags(self, dampers: Iterable[int]) -> bytearray:
        """The piece's own dampers, and these."""
        flags = bytearray(len(self.piece.undamped)) + b"\1" * len(self.piece.damped)
        for v in dampers:
            flags[v] = 1
        return flags

    def offer(self, dampers: Iterable[int]) -> None:
        """Keep a set that is valid and has none to spare, if it is the cheapest so far."""
        dampers = sorted(dampers)
        if (price := self.price(dampers)) < self.upper:
            self.best, self.upper = dampers, price

    def loose_nodes(
        self, neighbors: Adjacency, black: bytearray, starts: Iterable[int] | None = None
    ) -> list[int]:
        """After zero forcing, some nodes of which one needs a damper; none if all is well."""
        regions = find_regions(neighbors, black, starts)
        if self.zero_forcing:
            return regions[0].whites if regions else []
        return list(Engine(neighbors, self.deadline).first_coloring(regions))
