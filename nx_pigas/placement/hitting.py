"""Placement as a hitting set, whose rows are found lazily.

A row is a set of nodes that can oscillate by itself (for zero forcing, a fort), so every
valid set of dampers meets it. The cheapest set that meets the rows known so far is a lower
bound. If it is valid it is optimal; if not, mending it turns up new rows.
"""

from __future__ import annotations

import math
import random
from collections import Counter
from collections.abc import Iterable
from itertools import count

from nx_pigas.core.closure import closure
from nx_pigas.core.pieces import cut_piece, unset
from nx_pigas.placement.cover import Cover
from nx_pigas.placement.highs import cheapest_hitting_set
from nx_pigas.placement.task import Task, Work

_LARGEST_GROWN = 40
_LARGEST_SHRUNK = 300


class Hitting:
    """The rows of one task."""

    def __init__(self, task: Task) -> None:
        self.task = task
        self.rows: dict[tuple[int, ...], None] = {}  # a set with an order
        self.latest_row: tuple[int, ...] = ()
        self.frequency: Counter[int] = Counter()
        self.packed: set[int] = set()
        self.packed_price = 0.0
        self.rng = random.Random(0)

    def run(self) -> Work:
        """Raise the bound and offer sets, for ever."""
        task = self.task
        cover = Cover(task)
        for turn in count():
            black = bytes(cover.forcing.black)
            covered: set[int] = set()
            for seed in unset(black):
                if seed not in covered:
                    yield self.record(self._grow(seed, black))
                    covered.update(self.latest_row)
            if turn or not self.rows:
                yield from self._mend(cover)
                yield from cover.prune()
            chosen, bound, work = cheapest_hitting_set(
                list(self.rows), task.costs, turn, task.deadline
            )
            task.raise_bound(bound)
            yield work
            cover = Cover(task, chosen)

    def _mend(self, cover: Cover) -> Work:
        costs, black = self.task.costs, cover.forcing.black

        def hit(row: Iterable[int]) -> None:
            sites = (v for v in row if costs[v] < math.inf)
            cover.add(min(sites, key=lambda v: costs[v] / (1 + self.frequency[v])))

        for row in list(self.rows):
            if not any(black[v] for v in row):
                hit(row)
        while loose := cover.loose_nodes():
            if len(loose) > _LARGEST_SHRUNK:
                self.rows[tuple(sorted(loose))] = None
                cover.fill()
            else:
                yield self.record(loose)
                hit(self.latest_row)
            yield 2 * len(black)

    def _grow(self, seed: int, black: bytes) -> list[int]:
        """A small fort around a white node, or nothing if it gets large."""
        neighbors = self.task.piece.neighbors
        fort: set[int] = set()
        inside: Counter[int] = Counter()  # how many neighbors in the fort each node has

        def loose_ends(v: int) -> float:
            others = [inside[u] for u in neighbors[v] if u not in fort]
            return others.count(0) - others.count(1) - (inside[v] == 1) + 2 * self.rng.random()

        node, ends = seed, list[int]()
        while len(fort) < _LARGEST_GROWN:
            fort.add(node)
            inside.update(neighbors[node])
            ends = [
                v
                for v in dict.fromkeys([*ends, *neighbors[node]])
                if inside[v] == 1 and v not in fort
            ]
            if not ends:
                return sorted(fort)
            options = (v for v in (ends[0], *neighbors[ends[0]]) if not black[v] and v not in fort)
            node = min(options, key=loose_ends)
        return []

    def record(self, fort: list[int]) -> int:
        """Add a minimal row within a fort, if it holds one. Returns the work."""
        if not fort:
            return 1000
        neighbors = self.task.piece.neighbors
        rim = sorted({v for node in fort for v in neighbors[node]}.difference(fort))
        piece, nodes = cut_piece(neighbors, fort, rim)

        def row_within(whites: Iterable[int]) -> list[int]:
            flags = bytearray(b"\1" * len(nodes))
            for v in whites:
                flags[v] = 0
            return self.task.loose_nodes(piece.neighbors, closure(piece.neighbors, flags))

        row, tries = row_within(piece.undamped), 1
        for node in self.rng.sample(row, len(row)):
            if node in row:
                row = row_within(v for v in row if v != node) or row
                tries += 1
        if row:
            self.latest_row = tuple(sorted(nodes[v] for v in row))
            if self.latest_row not in self.rows:
                self.rows[self.latest_row] = None
                self.frequency.update(self.latest_row)
                self._pack(self.latest_row)
        return 100 + tries * (20 + 2 * len(nodes))

    def _pack(self, row: tuple[int, ...]) -> None:
        """Disjoint rows need a damper each, which gives a bound long before HiGHS does."""
        if self.packed.isdisjoint(row):
            self.packed.update(row)
            self.packed_price += min(self.task.costs[v] for v in row)
            self.task.raise_bound(self.packed_price * (1 - 1e-9))
