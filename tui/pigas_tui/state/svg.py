"""The picture as SVG, in shapes and on white paper."""

from __future__ import annotations

import math
from xml.etree import ElementTree

from pigas_tui.state.frame import LOOKS, Frame
from pigas_tui.state.network import Point
from pigas_tui.state.scene import Scene

_SQUARE = "M-7 -7h14v14h-14z"
_DISC = "M-7 0a7 7 0 1 0 14 0a7 7 0 1 0 -14 0z"
_SHAPES = {  # outline, fill, stroke
    "damped": (_SQUARE, "#111", "#111"),
    "critical": (f"{_SQUARE}M-3 -3v6h6v-6z", "#d2590b", "#d2590b"),
    "suggested": ("M-3 -8h6v5h5v6h-5v5h-6v-5h-5v-6h5z", "#0b7a35", "#0b7a35"),
    "still": (_DISC, "#111", "#111"),
    "resting": ("M0 -9l9 9l-9 9l-9 -9z", "white", "#a85a00"),
    "open": (_DISC, "white", "#111"),
    "red": ("M0 -9l9 16h-18z", "#c81e1e", "#c81e1e"),
    "blue": ("M0 9l9 -16h-18z", "#1552c4", "#1552c4"),
}
_STROKES = {  # color, width, dashes
    "edge": ("#777", 1.2, "none"),
    "removed": ("#bbb", 1.2, "1 4"),
    "chord": ("#8a2be2", 1.5, "6 4"),
    "active": ("#a85a00", 3.5, "none"),
    "critical": ("#d2590b", 3.5, "none"),
}
_MARGIN, _ROW = 40, 22


def picture(scene: Scene, frame: Frame, caption: str) -> bytes:
    """Draw a scene, above a caption and the meaning of its shapes."""
    x0, y0, across, down = scene.bounds
    scale = max(400, 95 * math.sqrt(len(scene.positions))) / (max(across, down) or 1)
    longest = max(len(frame.names[node]) for node in scene.positions)
    width = max(across * scale + 2 * _MARGIN + 16 * longest, 7 * len(caption) + _MARGIN)
    bottom = down * scale + 2 * _MARGIN
    present = set(map(frame.kind, scene.positions))
    kinds = [kind for kind in LOOKS if kind in present]
    size = f"0 0 {width:.0f} {bottom + _ROW * (len(kinds) + 1):.0f}"
    root = ElementTree.Element("svg", xmlns="http://www.w3.org/2000/svg", viewBox=size)
    root.set("style", "font-family:sans-serif;font-size:12px")

    def add(tag: str, text: str | None = None, **attributes: object) -> None:
        spelt = {key.replace("_", "-"): str(value) for key, value in attributes.items()}
        ElementTree.SubElement(root, tag, spelt).text = text

    def mark(kind: str, point: Point, label: str, rise: int) -> None:
        outline, fill, stroke = _SHAPES[kind]
        x, y = point
        add(
            "path",
            d=outline,
            fill=fill,
            stroke=stroke,
            stroke_width=1.5,
            transform=f"translate{point}",
        )
        add("text", label, x=round(x + 11, 1), y=round(y - rise, 1))

    points = {
        node: (round(width / 2 + (x - x0) * scale, 1), round(bottom / 2 - (y - y0) * scale, 1))
        for node, (x, y) in scene.positions.items()
    }
    add("rect", width="100%", height="100%", fill="white")
    for u, v in scene.edges:
        color, thickness, dashes = _STROKES[frame.edge_kind(u, v)]
        line = "M{} {}L{} {}".format(*points[u], *points[v])
        add("path", d=line, stroke=color, stroke_width=thickness, stroke_dasharray=dashes)
    for node, point in points.items():
        name = frame.names[node]
        mark(frame.kind(node), point, f"{name}+" if node in scene.rim else name, 6)
    add("text", caption, x=12, y=round(bottom))
    for row, kind in enumerate(kinds, 1):
        mark(kind, (20, round(bottom) + row * _ROW), LOOKS[kind].meaning, -4)
    document: bytes = ElementTree.tostring(root, "utf-8", xml_declaration=True)
    return document
