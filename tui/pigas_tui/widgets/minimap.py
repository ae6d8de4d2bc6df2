"""A small map of the whole graph, with where the view is and what can oscillate."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection
from itertools import starmap

from textual.geometry import Region

from pigas_tui.state.network import Node, Point, Positions
from pigas_tui.state.scene import bounds_of
from pigas_tui.widgets.braille import DOTS, Canvas
from pigas_tui.widgets.inks import Inks


class Minimap:
    """A dot for each node, in a frame of `width` by `height` cells."""

    def __init__(self, positions: Positions, width: int, height: int) -> None:
        self.positions, self.width, self.height = positions, width, height
        self._bounds = bounds_of(positions.values())
        self._dots: dict[tuple[int, int], int] = defaultdict(int)
        for x, y in set(map(self._dot, positions.values())):
            self._dots[x >> 1, y >> 2] |= DOTS[y & 3][x & 1]
        self._restless: Collection[Node] = ()
        self._restless_cells: set[tuple[int, int]] = set()

    def corner(self, canvas: Canvas, *ranks: Collection[tuple[int, int]]) -> Region:
        """The corner that hides the fewest cells of the first rank, and then of the next."""
        corners = [
            Region(x, y, self.width, self.height)
            for y in (0, canvas.height - self.height)
            for x in (canvas.width - self.width, 0)
        ]

        def hidden(corner: Region) -> list[int]:
            return [sum(starmap(corner.grow((0, 3, 0, 3)).contains, cells)) for cells in ranks]

        return min(corners, key=hidden)

    def draw(
        self, canvas: Canvas, at: Region, here: Point, restless: Collection[Node], inks: Inks
    ) -> None:
        """Write the map as text, so that nothing is drawn over it."""
        if restless is not self._restless:
            self._restless = restless
            self._restless_cells = {self._cell(self.positions[node]) for node in restless}
        inner = self.width - 2
        rows = [f"╭{' map '.center(inner, '─')}╮", *[f"│{' ' * inner}│"] * (self.height - 2)]
        for y, row in enumerate([*rows, f"╰{'─' * inner}╯"]):
            canvas.write(at.x, at.y + y, row, inks["edge"])
        for (x, y), bits in self._dots.items():
            ink = "resting" if (x, y) in self._restless_cells else "edge"
            canvas.write(at.x + 1 + x, at.y + 1 + y, chr(0x2800 + bits), inks[ink])
        x, y = self._cell(here)
        canvas.write(at.x + 1 + x, at.y + 1 + y, "◎", inks["selected"])

    def node_at(self, column: int, row: int) -> Node:
        """The node nearest to a cell, counted from the corner of the frame."""
        dot = 2 * column - 1.5, 4 * row - 2.5
        return min(self.positions, key=lambda v: math.dist(self._dot(self.positions[v]), dot))

    def _cell(self, point: Point) -> tuple[int, int]:
        x, y = self._dot(point)
        return x >> 1, y >> 2

    def _dot(self, point: Point) -> tuple[int, int]:
        x0, y0, across, down = self._bounds
        x, y = 0.5 + (point[0] - x0) / (across or 1), 0.5 - (point[1] - y0) / (down or 1)
        return (
            int(min(max(x, 0), 0.999) * 2 * (self.width - 2)),
            int(min(max(y, 0), 0.999) * 4 * (self.height - 2)),
        )
