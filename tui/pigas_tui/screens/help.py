"""A primer on the rules, and the keys."""

from __future__ import annotations

from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll
from textual.content import Content
from textual.widgets import Static

from pigas_tui.keys import KEYS
from pigas_tui.screens.dialogs import Dialog
from pigas_tui.widgets.file_tree import BADGES

_PRIMER = """\
[b $text-primary]The question[/]
Nodes are masses, edges are springs, and some nodes have a damper ■. Does the network settle \
whatever the masses and springs are? Then it is [b]PI-GAS[/].

[b $text-primary]The rules[/]
In a motion that never dies, [b]black[/] nodes ■ ● stand still while [b]red[/] ▲ and [b]blue[/] ▼ \
nodes swing against each other. [b]White[/] ○ is not decided yet.
 1. Dampers are black, or they would drain the motion.
 2. Pulls on a black node cancel: it has both colors beside it, or neither.
So when a black node has one white neighbour left, it [b]forces[/] that neighbour's color. When \
forcing stalls, we guess colors for a few [b]chord nodes[/], and back up on a conflict. \
If all must be black, the network is PI-GAS.
"""
_MOUSE = (
    "Click selects a node, and a double or right click toggles its damper. Drag to pan, "
    "scroll to zoom, and click a step to jump to it. Tab moves between the panes."
)


class Help(Dialog[None]):
    """Its keys come from the same table as the bindings."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("question_mark,q", "dismiss", "Close")]

    def compose(self) -> ComposeResult:
        with self.box("Help", "↑ ↓ scroll, Esc closes"), VerticalScroll():
            yield Static(_PRIMER)
            for heading, bindings in KEYS.items():
                rows = (
                    Content.assemble((f" {self._spell(b):8}", "b"), b.tooltip, "\n")
                    for b in bindings
                )
                yield Static(Content.assemble((f"{heading}\n", "b $text-primary"), *rows))
            badges = ", ".join(f"{glyph} {meaning}" for glyph, _, meaning in BADGES.values())
            yield Static(
                f"[b $text-primary]Mouse[/]\n{_MOUSE}\n\n[b $text-primary]Badges[/]\n{badges}"
            )

    def _spell(self, binding: Binding) -> str:
        return self.app.get_key_display(next(iter(Binding.make_bindings([binding]))))
