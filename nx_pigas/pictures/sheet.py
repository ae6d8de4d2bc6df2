"""A picture laid out on paper, for SVG or matplotlib to draw. Lengths are points, and y is up."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from nx_pigas.core.graphs import Node
from nx_pigas.core.parameters import Array
from nx_pigas.pictures.labels import LINE_HEIGHT, Labeller, text_width
from nx_pigas.pictures.marks import EDGE_MARKS, NODE_MARKS, EdgeMark, NodeMark
from nx_pigas.pictures.picture import Picture
from nx_pigas.pictures.spacing import fitted, spread

LEGEND_FONT = 8.0
LEGEND_ROW = 1.6 * LEGEND_FONT
SAMPLE_WIDTH = 2.8 * LEGEND_FONT  # of a legend's mark, with the space after it

_ROOM_PER_NODE = 46  # the side of the square in which a node and a short name are legible
_WIDTHS = (380, 960)  # from a journal's text width to a wide page
_ASPECTS = (0.2, 1.2)  # height over width
_SMALLEST_MARK = 1.6
_LARGEST_MARK = 11.0
_LARGEST_MARK_IN_A_CROWD = 0.8 * _LARGEST_MARK
_SMALLEST_FONT = 6.0
_LARGEST_FONT = 9.0
_LINE_WIDTHS = (0.3, 0.9)
_WIDEST_GAP = 3 * _LARGEST_MARK  # nodes that are this far apart are left where they are
_MARK_RADIUS = 0.62  # of its size: how far the corners of a square or a triangle reach

# Within those limits, sizes follow a node's *room*: the side of its share of the sheet.
_FONTS_PER_ROOM = 6.5
_MARKS_PER_ROOM = 4.4
_TROUBLE_MARKS_PER_ROOM = 5  # in a crowd, where each kind of trouble has the sheet to itself
_LINES_PER_ROOM = 60
_GAP_IN_ROOMS = 0.62  # more would flatten the layout into an even lattice

_CROWDED = 16  # with less room than this for each node, only the trouble is named
_FADED = 0.3  # how much of a calm mark's ink is left in a crowd
_MOST_LABELS = 1000
_MOST_LABELS_IN_A_CROWD = 60
_LONGEST_NAME = 28
_RIM = "+ after a name: it has edges that are not drawn"


class Entry(NamedTuple):
    """A row of the legend. A remark has no `mark`."""

    mark: NodeMark | EdgeMark | None
    name: str
    meaning: str = ""

    @property
    def text(self) -> str:
        return f"{self.name}: {self.meaning}" if self.meaning else self.name


class Label(NamedTuple):
    """A name, and the way from its node to its middle."""

    node: int
    text: str
    offset: tuple[float, float]


def paper_size(picture: Picture) -> tuple[float, float]:
    """A width and a height at which the picture is legible, with its legend."""
    across, down = np.ptp(np.array(list(picture.positions.values()), float), axis=0)
    aspect = np.clip(down / across, *_ASPECTS) if across else 1.0
    typical_name = np.median([text_width(text) for text in _texts(picture)])
    area_per_node = _ROOM_PER_NODE * max(_ROOM_PER_NODE, 2 * typical_name * _LARGEST_FONT)
    area = area_per_node * len(picture.positions)
    width = float(np.clip(math.sqrt(area / aspect), *_WIDTHS))
    height = float(min(width * aspect, 2 * area / width + _ROOM_PER_NODE))
    return width, height + Footer(picture, width).height


class Footer:
    """The legend, in as many `columns` as fit, and below it the lines of the caption."""

    def __init__(self, picture: Picture, width: float) -> None:
        marking = picture.marking
        node_kinds = set(map(marking.kind, picture.positions))
        edge_kinds = {marking.edge_kind(u, v) for u, v in picture.edges}
        marks: list[NodeMark | EdgeMark] = []
        marks += [mark for kind, mark in NODE_MARKS.items() if kind in node_kinds]
        marks += [mark for kind, mark in EDGE_MARKS.items() if kind in edge_kinds]
        self.entries = [Entry(mark, mark.name, mark.meaning) for mark in marks]
        if picture.rim:
            self.entries.append(Entry(None, _RIM))
        self.columns = [self.entries]
        for count in range(2, len(self.entries) + 1):
            rows = math.ceil(len(self.entries) / count)
            columns = [self.entries[i : i + rows] for i in range(0, len(self.entries), rows)]
            if sum(map(column_width, columns)) <= width:
                self.columns = columns
        self.caption = list(_wrapped(picture.caption, width / LEGEND_FONT - 2))
        self.caption_height = len(self.caption) * LEGEND_ROW
        self.height = (len(self.columns[0]) + 1) * LEGEND_ROW + self.caption_height


def column_width(entries: list[Entry]) -> float:
    """The room that a column of the legend takes."""
    return SAMPLE_WIDTH + LEGEND_FONT * (max(text_width(entry.text) for entry in entries) + 1)


class Sheet:
    """The graph above its footer. Unless `may_move`, the layout is only scaled, by `scale`."""

    def __init__(
        self, picture: Picture, width: float, height: float, may_move: bool = True
    ) -> None:
        self.width = width
        self.height = height
        self.footer = Footer(picture, width)
        self.nodes = list(picture.positions)
        index = {node: i for i, node in enumerate(self.nodes)}
        self.marks = [NODE_MARKS[picture.marking.kind(node)] for node in self.nodes]
        self.ends = np.array([(index[u], index[v]) for u, v in picture.edges], np.intp)
        self.ends = self.ends.reshape(-1, 2)
        self.edge_kinds = [picture.marking.edge_kind(u, v) for u, v in picture.edges]

        graph_height = max(height - self.footer.height, height / 3)
        box = width, graph_height
        room = math.sqrt(width * graph_height / len(self.nodes))
        self.is_crowded = room < _CROWDED
        self.font_size = float(np.clip(room / _FONTS_PER_ROOM, _SMALLEST_FONT, _LARGEST_FONT))
        self.sizes = self._sizes(width * graph_height)
        self.line_width = float(np.clip(room / _LINES_PER_ROOM, *_LINE_WIDTHS))

        texts = _texts(picture)
        widest = max(map(text_width, texts)) * self.font_size
        margins = np.minimum([widest / 2 + 12, 2.5 * self.font_size], np.array(box) / 5)
        side_margin, top_margin = margins
        inner = width - 2 * side_margin, graph_height - 2 * top_margin
        points = np.array([picture.positions[node] for node in self.nodes], float)
        points, self.scale = fitted(points, *inner)
        if may_move:
            points = spread(points, self.ends, inner, min(_GAP_IN_ROOMS * room, _WIDEST_GAP))
        points = points + margins
        self.labels = self._labels(texts, points, box)
        self.points = points + np.array([0, height - graph_height])

    def ink(self, mark: NodeMark | EdgeMark, color: str) -> str:
        """A mark's color. Calm ones are pale in a crowd: translucent, they would pile up dark."""
        return _pale(color) if self.is_crowded and mark.is_calm else color

    def from_bottom_to_top(self) -> list[int]:
        """The nodes in the order to draw them: the calm first, and the rarest marks last."""
        counts = Counter(mark.name for mark in self.marks)
        ranks = [(not mark.is_calm, -counts[mark.name]) for mark in self.marks]
        return sorted(range(len(ranks)), key=ranks.__getitem__)

    def _sizes(self, area: float) -> Array:
        """In a crowd, a mark of trouble is as large as the number of its like allows."""
        room = math.sqrt(area / len(self.nodes))
        everyday = np.clip(room / _MARKS_PER_ROOM, _SMALLEST_MARK, _LARGEST_MARK)
        sizes = np.full(len(self.nodes), everyday)
        if self.is_crowded:
            # All that can swing count together, or the rarer color would seem the worse.
            topics = ["swings" if mark.may_swing else mark.name for mark in self.marks]
            counts = Counter(topics)
            for i, mark in enumerate(self.marks):
                if not mark.is_calm:
                    rare = math.sqrt(area / counts[topics[i]]) / _TROUBLE_MARKS_PER_ROOM
                    sizes[i] = max(everyday, min(rare, _LARGEST_MARK_IN_A_CROWD))
        return sizes

    def _labels(self, texts: list[str], points: Array, box: tuple[float, float]) -> list[Label]:
        wanted = self.from_bottom_to_top()[::-1][:_MOST_LABELS]
        obstacles = np.arange(len(points))
        if self.is_crowded:  # a label may lie on faded marks, since those have no names
            wanted = [i for i in wanted if not self.marks[i].is_calm]
            if len(wanted) > _MOST_LABELS_IN_A_CROWD:
                return []
            obstacles = np.array(wanted, np.intp)
        ends = self.ends[:0] if self.is_crowded else self.ends
        labeller = Labeller(points[obstacles], _MARK_RADIUS * self.sizes[obstacles], ends, box)
        place_of = {node: place for place, node in enumerate(obstacles.tolist())}
        labels = []
        for i in wanted:
            size = text_width(texts[i]) * self.font_size, LINE_HEIGHT * self.font_size
            middle = labeller.place(place_of[i], *size)
            if middle is not None:
                x, y = (middle - points[i]).tolist()
                labels.append(Label(i, texts[i], (x, y)))
        return sorted(labels)


@cache
def _pale(color: str) -> str:
    channels = bytes.fromhex(color.removeprefix("#"))
    return "#" + bytes(round(255 - _FADED * (255 - channel)) for channel in channels).hex()


def _texts(picture: Picture) -> list[str]:
    def text(node: Node) -> str:
        name = picture.marking.names[node]
        if len(name) > _LONGEST_NAME:  # the end of a name often tells it from its kin
            name = f"{name[: _LONGEST_NAME // 2]}…{name[1 - _LONGEST_NAME // 2 :]}"
        return f"{name}+" if node in picture.rim else name

    return list(map(text, picture.positions))


def _wrapped(text: str, width: float) -> Iterator[str]:
    line = ""
    for word in text.split():
        if line and text_width(f"{line} {word}") > width:
            yield line
            line = ""
        line = f"{line} {word}".lstrip()
    if line:
        yield line
