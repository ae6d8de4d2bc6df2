"""Splitting what zero forcing leaves into parts that can be colored independently."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import compress
from typing import NamedTuple

from nx_pigas.core.problem import Adjacency

_INVERT = bytes.maketrans(b"\0\1", b"\1\0")


class Region(NamedTuple):
    """A component of the graph once the edges between black nodes are gone.

    It keeps the indices of the whole graph; a solver gets it renumbered, as a `Piece`.
    """

    whites: list[int]
    blacks: list[int]
    cycles: int


def unset(flags: bytes | bytearray) -> Iterable[int]:
    """The indices whose flag is 0."""
    return compress(range(len(flags)), flags.translate(_INVERT))


def find_regions(
    neighbors: Adjacency, black: bytes | bytearray, starts: Iterable[int] | None = None
) -> list[Region]:
    """The regions that hold the white nodes `starts` (default: all), smallest first."""
    regions = []
    reached = bytearray(len(black))
    for start in unset(black) if starts is None else starts:
        if reached[start]:
            continue
        reached[start] = 1
        queue, whites, blacks, edge_ends = [start], [], [], 0
        for node in queue:
            row = neighbors[node]
            if black[node]:
                blacks.append(node)
                row = [v for v in row if not black[v]]
            else:
                whites.append(node)
            edge_ends += len(row)
            for v in row:
                if not reached[v]:
                    reached[v] = 1
                    queue.append(v)
        regions.append(Region(whites, blacks, edge_ends // 2 - len(queue) + 1))
    return sorted(regions, key=lambda region: len(region.whites))
