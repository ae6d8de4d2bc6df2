"""The footer."""

from __future__ import annotations

from textual.content import Content
from textual.style import Style
from textual.widget import Widget

from pigas_tui.keys import FOOTER, FOOTER_END, spell


class KeyBar(Widget):
    """As many keys as fit, the most useful first. A click presses one."""

    def on_mount(self) -> None:
        self.auto_links = False

    def render(self) -> Content:
        entries = [
            Content.assemble(
                (f" {spell(self.app, binding)}", "b $footer-key-foreground"),
                f" {binding.description} ",
            ).stylize(
                Style.from_meta({"@click": f"app.simulate_key({binding.key.split(',')[0]!r})"})
            )
            for binding in [*FOOTER, *FOOTER_END]
        ]
        first = entries[: len(FOOTER)]
        last = entries[len(FOOTER) :]
        while (gap := self.size.width - sum(e.cell_length for e in first + last)) < 0 and first:
            first.pop()
        return Content.assemble(*first, " " * gap, *last)
