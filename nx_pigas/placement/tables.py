"""The tables of the elimination: what part of a graph can do, as seen from its boundary.

In a partial coloring each boundary node is in one *state*: black, having seen no color, red,
blue or both (0 to 3, as bits), or else red (4) or blue (5). A table has a row for each way to
place dampers inside the part: the price, and which combinations of states can occur.

Zero forcing needs one color only, which may show as red or as blue on each edge: a black node
can then be balanced exactly when it has no colored neighbor or at least two.
"""

from __future__ import annotations

import math
from collections.abc import Generator
from dataclasses import dataclass
from itertools import product
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

_Counts: TypeAlias = NDArray[np.float32]
_Flags: TypeAlias = NDArray[np.bool_]
Witness: TypeAlias = "tuple[Witness | int, ...]"

_BLACK_STATES = range(4)
_BALANCED = (0, 3)
_SAMPLE_BITS = 256


@dataclass(frozen=True)
class Table:
    """`possible` has an axis for the rows, and one for each node of the `scope`."""

    scope: tuple[int, ...]
    prices: NDArray[np.float64]
    possible: _Flags
    witnesses: list[Witness]


class Algebra:
    """Makes and joins tables. The nodes are numbered in the order of their elimination."""

    def __init__(self, costs: list[float], damped: list[bool], zero_forcing: bool) -> None:
        self.costs, self.damped, self.zero_forcing = costs, damped, zero_forcing
        self.states = 5 if zero_forcing else 6
        # What two parts show a node is united. Summing over subsets turns that into a product.
        self.to_sums = self._matrix([[i & j == j for j in _BLACK_STATES] for i in _BLACK_STATES])
        self.from_sums = np.linalg.inv(self.to_sums).round().astype(np.float32)
        self.completes = self._matrix(
            [[i | j in _BALANCED for j in _BLACK_STATES] for i in _BLACK_STATES]
        )

    def _matrix(self, black: list[list[bool]]) -> _Counts:
        matrix = np.eye(self.states, dtype=np.float32)
        matrix[:4, :4] = black
        return matrix

    def node(self, v: int) -> Table:
        """The table of a node without edges."""
        possible = np.zeros((1, self.states), bool)
        possible[0, 0], possible[0, 4:] = True, not self.damped[v]
        return Table((v,), np.zeros(1), possible, [()])

    def edge(self, u: int, v: int) -> Table:
        """The table of an edge."""
        possible = np.zeros((self.states, self.states), bool)
        possible[0, 0] = possible[4:, 4:] = True
        for color, seen in [(4, 1), (4 if self.zero_forcing else 5, 2)]:
            possible[color, seen] = possible[seen, color] = True
        possible[4:, :] &= not self.damped[u]
        possible[:, 4:] &= not self.damped[v]
        return Table((u, v), np.zeros(1), possible[None], [()])

    def join(self, a: Table, b: Table, eliminate: bool) -> Generator[int, None, Table]:
        """The table of two parts together; if asked, without the first node, which both have."""
        gone = [min(a.scope)] if eliminate else []
        shared = [v for v in a.scope if v in b.scope and v not in gone]
        only_a, only_b = ([v for v in t.scope if v not in shared + gone] for t in (a, b))
        # For each state of the shared nodes, a product of matrices sums over the node that goes.
        left = self._stacked(a, [shared, only_a, gone], shared + gone)
        right = self._stacked(b, [shared, gone, only_b], shared + gone)
        scope = (*shared, *only_a, *only_b)
        options = self._fates(*gone) if eliminate else [(np.ones(1, np.float32), 0.0, ())]
        quiet: Any = (slice(None), *np.ix_(*[_BALANCED] * len(scope)))
        found: dict[bytes, tuple[float, Witness]] = {}
        step = max(1, 2**18 // self.states ** len(scope))
        for i, start in product(range(len(left)), range(0, len(right), step)):
            for weights, cost, damper in options:
                sums = (left[i] * weights) @ right[start : start + step]
                sums = sums.reshape(len(sums), *[self.states] * len(scope))
                counts = self._along(sums, self.from_sums, list(range(len(shared))))
                # A second coloring that leaves the boundary quiet oscillates whatever is outside.
                alive = np.flatnonzero(counts[quiet].reshape(len(counts), -1).sum(axis=1) < 1.5)
                packed = _packed(counts[alive] > 0.5)
                for j, bits in zip((start + alive).tolist(), map(bytes, packed), strict=True):
                    price = a.prices[i] + b.prices[j] + cost
                    if bits not in found or price < found[bits][0]:
                        found[bits] = price, (a.witnesses[i], b.witnesses[j], *damper)
            yield 100 + 2 * len(sums) + sums.size // 100
        return (yield from self._undominated(scope, found))

    def _fates(self, v: int) -> list[tuple[_Counts, float, Witness]]:
        """Without a damper and with one: the weight of each of a node's sums, and the price."""
        still = self.from_sums[list(_BALANCED)].sum(axis=0)
        fates: list[tuple[_Counts, float, Witness]] = [
            (still + self.from_sums[4:].sum(axis=0), 0.0, ())
        ]
        return [*fates, (still, self.costs[v], (v,))] if self.costs[v] < math.inf else fates

    def _stacked(self, table: Table, groups: list[list[int]], summed: list[int]) -> _Counts:
        """A table with one axis for each group of nodes, and sums over subsets for some."""
        axes = [table.scope.index(v) for v in summed]
        sums = self._along(table.possible.astype(np.float32), self.to_sums, axes)
        order = [1 + table.scope.index(v) for group in groups for v in group]
        sizes = [self.states ** len(group) for group in groups]
        return np.ascontiguousarray(sums.transpose(0, *order)).reshape(len(sums), *sizes)

    def _along(self, tensors: _Counts, matrix: _Counts, axes: list[int]) -> _Counts:
        """Apply a matrix along some of the nodes' axes."""
        shape = tensors.shape
        for axis in axes:
            inner = math.prod(shape[axis + 2 :])
            if inner <= self.states:  # many tiny products are slow
                wide = np.kron(matrix.T, np.eye(inner, dtype=np.float32))
                tensors = tensors.reshape(-1, self.states * inner) @ wide
            else:
                tensors = matrix @ tensors.reshape(-1, self.states, inner)
        return tensors.reshape(shape)

    def _unpacked(self, rows: list[bytes], width: int) -> _Flags:
        packed = np.frombuffer(b"".join(rows), np.uint8).reshape(len(rows), -1)
        bits = np.unpackbits(packed, axis=1, count=self.states**width)
        return bits.view(bool).reshape(len(rows), *[self.states] * width)

    def _undominated(
        self, scope: tuple[int, ...], found: dict[bytes, tuple[float, Witness]]
    ) -> Generator[int, None, Table]:
        """Drop each row that another beats, perhaps with dampers on some of the boundary.

        A row is as good as another if it completes no more of the outside's partial colorings.
        """
        width, size = len(scope), self.states ** len(scope)
        sample = np.random.default_rng(0).integers(size, size=_SAMPLE_BITS)
        keys, step = list(found), max(1, 2**20 // size)
        candidates = []
        for start in range(0, len(keys), step):
            chunk = keys[start : start + step]
            counts = self._unpacked(chunk, width).astype(np.float32)
            completed = self._along(counts, self.completes, list(range(width))) > 0.5
            for key, bits, hint in zip(chunk, *_signatures(completed, sample), strict=True):
                candidates.append((found[key][0], bits.bit_count(), key, bits, hint))
            yield 100 + counts.size // 100
        candidates.sort(key=lambda candidate: candidate[:2])

        extras, masks = self._boundary_dampers(scope)
        mask_bits, mask_hints = _signatures(masks, sample)
        # The rivals are the kept rows with each choice of dampers. Hints rule most out at once.
        rivals: list[int] = []
        prices = np.empty(len(candidates) * len(extras))
        hints = np.empty((_SAMPLE_BITS // 64, len(prices)), np.uint64)
        kept = []
        for price, _, key, bits, hint in candidates:
            count = len(rivals)
            differs = (hints[:, :count] & ~hint[:, None]).any(axis=0)
            close = np.flatnonzero(~differs & (prices[:count] <= price)).tolist()
            if not any(rivals[i] | bits == bits for i in close):
                kept.append(key)
                rivals += [bits & mask for mask in mask_bits]
                prices[count : len(rivals)] = price + extras
                hints[:, count : len(rivals)] = (hint & mask_hints).T
            yield 15 + count // 150
        kept_prices = np.array([found[key][0] for key in kept])
        return Table(scope, kept_prices, self._unpacked(kept, width), [found[k][1] for k in kept])

    def _boundary_dampers(self, scope: tuple[int, ...]) -> tuple[NDArray[np.float64], _Flags]:
        """For each choice of dampers on the boundary, its price and the states that it allows."""
        choices = list(product(*[(0, 1) if self.costs[v] < math.inf else (0,) for v in scope]))
        masks = np.ones((len(choices), *[self.states] * len(scope)), bool)
        for row, choice in enumerate(choices):
            for axis in np.flatnonzero(choice):
                np.moveaxis(masks[row], axis, 0)[4:] = False
        extras = [
            sum(self.costs[v] for v, c in zip(scope, choice, strict=True) if c)
            for choice in choices
        ]
        return np.array(extras, float), masks


def _packed(flags: _Flags) -> NDArray[np.uint8]:
    return np.packbits(flags.reshape(len(flags), math.prod(flags.shape[1:])), axis=1)


def _signatures(flags: _Flags, sample: NDArray[np.int64]) -> tuple[list[int], NDArray[np.uint64]]:
    """Each row as one integer, and a few of its bits as a hint."""
    hints = _packed(flags.reshape(len(flags), -1)[:, sample])
    return [int.from_bytes(row) for row in _packed(flags)], np.ascontiguousarray(hints).view(
        np.uint64
    )
