"""What each node and edge is, at one moment."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from nx_pigas import Color
from pigas_tui.state.network import Node


class Look(NamedTuple):
    """Glyphs differ, so that color is never needed."""

    glyph: str
    meaning: str


LOOKS = {
    "damped": Look("■", "damped"),
    "critical": Look("▣", "critical damper"),
    "suggested": Look("✚", "suggested"),
    "still": Look("●", "always at rest"),
    "resting": Look("◇", "at rest in this motion"),
    "open": Look("○", "open"),
    "red": Look("▲", "red"),
    "blue": Look("▼", "blue"),
}


@dataclass(frozen=True)
class Frame:
    """The `actors` of the step stand out. `is_still` says who is proven to come to rest."""

    names: Mapping[Node, str] = field(default_factory=dict)
    damped: Collection[Node] = ()
    colors: Mapping[Node, Color] = field(default_factory=dict)
    is_still: Callable[[Node], bool] = lambda node: False
    restless: Collection[Node] = ()
    suggested: Collection[Node] = ()
    critical: Collection[Node | frozenset[Node]] = ()
    removed: Collection[frozenset[Node]] = ()
    chords: Collection[frozenset[Node]] = ()
    chord_nodes: Collection[Node] = ()
    actors: Sequence[Node] = ()

    def kind(self, node: Node) -> str:
        """The key of a node's look and ink."""
        if node in self.damped:
            return "critical" if node in self.critical else "damped"
        if node in self.suggested:
            return "suggested"
        if (color := self.colors.get(node)) is Color.BLACK:
            return "still" if self.is_still(node) else "resting"
        return color or "open"

    def edge_kind(self, u: Node, v: Node) -> str:
        """The key of an edge's ink."""
        pair = frozenset((u, v))
        if u in self.actors and v in self.actors:
            return "active"
        if pair in self.critical:
            return "critical"
        return "removed" if pair in self.removed else "chord" if pair in self.chords else "edge"
