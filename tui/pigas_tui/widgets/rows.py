"""Lists of any length, which render only the rows in view."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

from rich.segment import Segment
from textual import events
from textual.binding import Binding, BindingType
from textual.geometry import Region, Size
from textual.message import Message
from textual.scroll_view import ScrollView
from textual.strip import Strip


class Rows(ScrollView, can_focus=True):
    """Its owner moves the `current` row, when asked by a `Jump`."""

    COMPONENT_CLASSES: ClassVar[set[str]] = {"rows--current", "rows--ahead"}
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "move(-1)", show=False),
        Binding("down", "move(1)", show=False),
        Binding("pageup", "move(-20)", show=False),
        Binding("pagedown", "move(20)", show=False),
    ]

    @dataclass
    class Jump(Message):
        """The user wants this row."""

        row: int
        is_click: bool

    def __init__(self, *, id: str | None = None) -> None:
        super().__init__(id=id)
        self.current = 0
        self._text_of: Callable[[int], str] = str

    def show(self, count: int, text_of: Callable[[int], str], current: int) -> None:
        """Show so many rows, scrolled to the current one."""
        self._text_of, self.current = text_of, current
        self.virtual_size = Size(0, count)
        around = Region(0, max(0, current - 1), 1, 3)
        self.scroll_to_region(around, animate=False, force=True, immediate=True)
        self.refresh()

    def render_line(self, y: int) -> Strip:
        row, style = y + self.scroll_offset.y, self.rich_style
        if row >= self.virtual_size.height:
            return Strip.blank(self.size.width, style)
        if row >= self.current:
            style += self.get_component_rich_style(
                "rows--current" if row == self.current else "rows--ahead"
            )
        text = ("▸" if row == self.current else " ") + self._text_of(row)
        return Strip([Segment(text, style)]).adjust_cell_length(self.size.width, style)

    def on_click(self, event: events.Click) -> None:
        offset = event.get_content_offset(self)
        if (
            offset is not None
            and (row := offset.y + self.scroll_offset.y) < self.virtual_size.height
        ):
            self.post_message(self.Jump(row, is_click=True))

    def action_move(self, rows: int) -> None:
        self.post_message(self.Jump(self.current + rows, is_click=False))
