"""The list of steps, however long."""

from __future__ import annotations

from collections.abc import Mapping
from typing import ClassVar

from rich.segment import Segment
from textual import events
from textual.binding import Binding, BindingType
from textual.geometry import Region, Size
from textual.message import Message
from textual.scroll_view import ScrollView
from textual.strip import Strip

from pigas_tui.jobs.tasks import Node
from pigas_tui.narration import title
from pigas_tui.state.timeline import Timeline


class StepList(ScrollView, can_focus=True):
    """Renders only the rows in view."""

    COMPONENT_CLASSES: ClassVar[set[str]] = {"step-list--current", "step-list--ahead"}
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "move(-1)", show=False),
        Binding("down", "move(1)", show=False),
        Binding("pageup", "move(-20)", show=False),
        Binding("pagedown", "move(20)", show=False),
    ]

    class Jump(Message):
        """The user wants this step."""

        def __init__(self, position: int) -> None:
            super().__init__()
            self.position = position

    def __init__(self) -> None:
        super().__init__()
        self.border_title = "Steps"
        self._timeline: Timeline | None = None
        self._names: Mapping[Node, str] = {}

    def show(self, timeline: Timeline | None, names: Mapping[Node, str]) -> None:
        """Catch up with a timeline."""
        self._timeline, self._names = timeline, names
        rows = len(timeline.steps) + 1 + (not timeline.is_complete) if timeline else 0
        self.virtual_size = Size(0, rows)
        if timeline:
            around = Region(0, max(0, timeline.position - 1), 1, 3)
            self.scroll_to_region(around, animate=False, force=True, immediate=True)
        self.refresh()

    def render_line(self, y: int) -> Strip:
        timeline, row, style = self._timeline, y + self.scroll_offset.y, self.rich_style
        if timeline is None or row >= self.virtual_size.height:
            return Strip.blank(self.size.width, style)
        if row >= timeline.position:
            style += self.get_component_rich_style(
                "step-list--current" if row == timeline.position else "step-list--ahead"
            )
        text = "  …"
        if row <= len(timeline.steps):
            mark, digits = "▸" if row == timeline.position else " ", len(str(len(timeline.steps)))
            step = timeline.steps[row - 1] if row else None
            text = f"{mark}{row:{digits}}. {title(step, self._names)}"
        return Strip([Segment(text, style)]).adjust_cell_length(self.size.width, style)

    def on_click(self, event: events.Click) -> None:
        if offset := event.get_content_offset(self):
            self.post_message(self.Jump(offset.y + self.scroll_offset.y))

    def action_move(self, rows: int) -> None:
        if self._timeline:
            self.post_message(self.Jump(self._timeline.position + rows))
