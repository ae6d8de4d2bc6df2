"""One piece to mend, with the best set and the best bound so far.

Costs are whole numbers of any size, so that no bound rests on rounding.
"""

from __future__ import annotations

import statistics
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

from nx_pigas.core.deadline import Deadline
from nx_pigas.core.pieces import Piece, find_regions
from nx_pigas.solvers.engine import Engine

Cost: TypeAlias = int | None
"""None where no damper may go."""

Survive: TypeAlias = Literal["damper", "edge", "any"]

Work: TypeAlias = Iterator[int]
"""A search that often pauses to say roughly how many microseconds it spent.

Counting work, not time, keeps the outcome the same from run to run.
"""


class Standing(NamedTuple):
    """Dampers that are enough for a whole graph, their cost, and a bound."""

    dampers: list[int]
    lower: int
    upper: int
    is_minimal: bool


class TooFewSites(Exception):
    """No allowed site brings these `nodes` to rest, perhaps after the `loss` of a node or edge."""

    def __init__(self, nodes: Iterable[int], loss: Sequence[int] | None = None) -> None:
        self.nodes = sorted(nodes)
        self.loss = loss


def usual_cost(costs: Iterable[Cost]) -> int:
    """The median of the costs above 0."""
    return statistics.median_low(list(filter(None, costs)) or [1])


@dataclass
class Task:
    """`costs` has an entry for each undamped node. `best` starts as all allowed sites.

    A task may be on behalf of another, which it `serves`: that one is offered each set too.
    """

    piece: Piece
    costs: list[Cost]
    zero_forcing: bool
    deadline: Deadline
    lower: int = 0
    is_minimal: bool = False
    serves: Task | None = None
    sites: dict[int, int] = field(init=False)
    best: list[int] = field(init=False)
    upper: int = field(init=False)
    first: list[int] = field(default_factory=list)  # the first set, before any was spared
    has_helper: bool = False  # whether compiled annealing has begun to deliver sets

    def __post_init__(self) -> None:
        self.sites = {v: cost for v, cost in enumerate(self.costs) if cost is not None}
        self.best = list(self.sites)
        self.upper = sum(self.sites.values())

    @property
    def solved(self) -> bool:
        return self.lower >= self.upper

    @cached_property
    def even_cost(self) -> int:
        """The cost of every allowed site, if they have the same; else 0."""
        prices = set(self.sites.values())
        return prices.pop() if len(prices) == 1 else 0

    @cached_property
    def usual_cost(self) -> int:
        return usual_cost(self.costs)

    @cached_property
    def masks(self) -> list[int]:
        """For each node, its undamped neighbors as bits."""
        size = len(self.costs)
        return [sum(1 << v for v in row if v < size) for row in self.piece.neighbors]

    def raise_bound(self, bound: int) -> None:
        self.lower = max(self.lower, bound)

    def price(self, dampers: Iterable[int]) -> int:
        return sum(map(self.sites.__getitem__, dampers))

    def flags(self, dampers: Iterable[int]) -> bytearray:
        """The piece's own dampers, and these."""
        flags = bytearray(len(self.costs)) + b"\1" * len(self.piece.damped)
        for v in dampers:
            flags[v] = 1
        return flags

    def offer(self, dampers: Iterable[int], is_minimal: bool = False) -> None:
        """Keep a valid set if it is the cheapest so far, or as cheap and with none to spare."""
        dampers = sorted(dampers)
        price = self.price(dampers)
        if price < self.upper or (price == self.upper and is_minimal):
            self.best = dampers
            self.upper = price
            self.is_minimal = is_minimal
            if self.serves:
                self.serves.offer(dampers)

    def settle(self, dampers: list[int]) -> None:
        """Take a set that is proven to be the cheapest."""
        self.offer(dampers, is_minimal=all(map(self.sites.__getitem__, dampers)))
        self.lower = self.upper

    def loose_nodes(self, black: bytearray, starts: Iterable[int] | None = None) -> list[int]:
        """After zero forcing, some nodes of which one needs a damper; none if all is well."""
        regions = find_regions(self.piece.neighbors, black, starts)
        if self.zero_forcing:
            return regions[0].whites if regions else []
        return list(Engine(self.piece.neighbors, self.deadline).first_coloring(regions))
