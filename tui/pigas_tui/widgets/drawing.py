"""Drawing a scene in one state of the trace."""

from __future__ import annotations

from rich.cells import cell_len, set_cell_size

from pigas_tui.state.frame import LOOKS, Frame
from pigas_tui.state.network import Node
from pigas_tui.state.scene import Scene
from pigas_tui.widgets.braille import Canvas
from pigas_tui.widgets.inks import Inks

Cells = dict[Node, tuple[int, int]]
_LONGEST_LABEL = 14
_LINES = {  # the layer, the dashes and whether it is thick
    "removed": (0, "#   ", False),
    "edge": (1, "#", False),
    "chord": (2, "### ", False),
    "still": (3, "#", False),
    "critical": (4, "#", True),
    "active": (5, "#", True),
}


def draw(
    canvas: Canvas, scene: Scene, cells: Cells, frame: Frame, selected: Node | None, inks: Inks
) -> set[str]:
    """Edges, glyphs, then as many labels as fit, those that matter first. Returns the kinds."""
    _draw_edges(canvas, scene, cells, frame, selected, inks)
    special = {} if selected is None else {selected: "selected"}
    special |= zip(reversed(frame.actors), ("effect", "cause"), strict=False)
    kinds = {
        v: frame.kind(v)
        for v, cell in reversed(cells.items())
        if canvas.crowding(*cell, 1) is not None
    }
    in_view = sorted(
        kinds,
        key=lambda v: (v in special, v in frame.chord_nodes, kinds[v] not in ("damped", "still")),
    )
    for node in in_view:
        if node in frame.chord_nodes:
            canvas.write(cells[node][0] - 1, cells[node][1], "[ ]", inks["chord"])
    for node in in_view:
        canvas.write(*cells[node], LOOKS[kinds[node]].glyph, inks[kinds[node]])
    # Where labels would bury the edges, the others wait until the user zooms in.
    area = canvas.width * canvas.height
    room = area // 6 if area > 12 * len(in_view) else 0
    for node in reversed(in_view):
        name = frame.names[node]
        if cell_len(name) > _LONGEST_LABEL * (2 if node in special else 1):
            name = set_cell_size(name, _LONGEST_LABEL - 1).rstrip() + "…"
        if node in scene.rim:
            name += "+"
        room -= cell_len(name)
        if room < 0 and node not in special:
            break
        gap = 1 + (node in frame.chord_nodes)
        if place := _place(canvas, cells[node], cell_len(name), gap, node in special):
            tint = "label" if kinds[node] in ("damped", "still", "open") else kinds[node]
            canvas.write(*place, name, inks[special.get(node, tint)])
    return set(kinds.values())


def _draw_edges(
    canvas: Canvas, scene: Scene, cells: Cells, frame: Frame, selected: Node | None, inks: Inks
) -> None:
    lines, near = [], {selected, *frame.actors[:1]}
    for u, v in scene.edges:
        if canvas.may_show(cells[u], cells[v]):
            ink = frame.edge_kind(u, v)
            if ink == "edge" and (u in near or v in near):
                ink = "still"
            lines.append((_LINES[ink], ink, cells[u], cells[v]))
    for (_, pattern, is_thick), ink, (x0, y0), (x1, y1) in sorted(lines):
        offsets = [(0, 0), (-1, 0), (0, -1), (-1, -1)] if is_thick else [(0, 0)]
        for dx, dy in offsets:
            start, end = (
                (2 * x0 + 1.5 + dx, 4 * y0 + 2.5 + dy),
                (2 * x1 + 1.5 + dx, 4 * y1 + 2.5 + dy),
            )
            canvas.line(start, end, inks[ink], pattern)


def _place(
    canvas: Canvas, cell: tuple[int, int], width: int, gap: int, must: bool
) -> tuple[int, int] | None:
    """The place beside a node that hides the least, and runs into no other label."""
    x, y = cell
    middle = x - (width - 1) // 2
    # Each place, with the cells before and after it that should be free of text too.
    places = [
        (x + gap + 1, y, 1, 1),
        (x - gap - width, y, 1, 1),
        (middle, y - 1, 1, 1),
        (middle, y + 1, 1, 1),
        (x + gap, y, 0, 1),
        (x - gap - width + 1, y, 1, 0),
        (x + 1, y - 1, 1, 1),
        (x - width, y + 1, 1, 1),
    ]
    options = []
    for rank, (column, row, before, after) in enumerate(places):
        if (hidden := canvas.crowding(column - before, row, width + before + after)) is not None:
            # With something right beyond it, the label might seem to belong to that.
            beyond = (
                (column, 2 * row - y, width)
                if row != y
                else (column - 2 if column < x else column + width, y, 2)
            )
            options.append(
                (hidden + rank / 3 + 3 * (canvas.crowding(*beyond) is None), column, row)
            )
    if options:
        return min(options)[1:]
    return (max(0, min(x + gap, canvas.width - width)), y) if must else None
