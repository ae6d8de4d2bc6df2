"""The reduced problem that a solver gets."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from nx_pigas.core.problem import Adjacency


@dataclass(frozen=True)
class Piece:
    """A connected damping graph on the nodes 0 to n - 1 where zero forcing is stuck.

    It has a damped node, no edge joins two of them, and each has at least two neighbors.
    The task is a balanced coloring in which some target is red or blue.

    Attributes
    ----------
    neighbors : tuple of tuples of int
        The neighbors of each node.
    undamped, damped : range
        The nodes that may take any color, which come first, and those that must be black.
    targets : range
        The first few undamped nodes; all of them when the question is the verdict.
    """

    neighbors: tuple[tuple[int, ...], ...]
    undamped: range
    damped: range
    targets: range

    @property
    def cycles(self) -> int:
        """The number of independent cycles."""
        return sum(map(len, self.neighbors)) // 2 - len(self.neighbors) + 1


def cut_piece(
    neighbors: Adjacency, targets: Sequence[int], blacks: Sequence[int], others: Sequence[int] = ()
) -> tuple[Piece, list[int]]:
    """Renumber a part of a graph; also return the old index of each node of the piece."""
    whites = [*targets, *others]
    nodes = [*whites, *blacks]
    index = {v: i for i, v in enumerate(nodes)}
    size = len(whites)
    rows = [(*[index[u] for u in neighbors[v] if u in index],) for v in whites]
    rows += [(*[i for u in neighbors[v] if (i := index.get(u, size)) < size],) for v in blacks]
    return Piece(tuple(rows), range(size), range(size, len(nodes)), range(len(targets))), nodes
