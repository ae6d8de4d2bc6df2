"""Playing the trace of the open graph: the picture, the sentence and the list keep in step."""

from __future__ import annotations

import re

from rich.text import Text
from textual import work
from textual.app import ComposeResult
from textual.containers import Vertical
from textual.widgets import Static

from nx_pigas import Color
from nx_pigas.frontend import counted, listed
from nx_pigas.steps import Verdict
from pigas_tui import narration
from pigas_tui.jobs.remote import in_thread
from pigas_tui.state.document import Document
from pigas_tui.state.timeline import Timeline
from pigas_tui.widgets.drawing import Frame
from pigas_tui.widgets.graph_view import GraphView
from pigas_tui.widgets.inks import inks_for
from pigas_tui.widgets.step_list import StepList

_AHEAD, _CHUNK, _LEAP = 60, 4000, 200_000  # steps
_PACE = 0.7  # seconds


class Player(Vertical):
    """Owns the timeline. With `shows_result`, the final coloring stands in for the step."""

    def __init__(self) -> None:
        super().__init__()
        self.view, self.step_list, self.caption = GraphView(), StepList(), Static(id="caption")
        self.document: Document | None = None
        self.timeline: Timeline | None = None
        self.shows_result = self.is_playing = False
        self._target = 0

    def compose(self) -> ComposeResult:
        yield self.view  # the screen finds room for the list and the caption

    def on_mount(self) -> None:
        self._timer = self.set_interval(_PACE, self._tick, pause=True)
        self.app.theme_changed_signal.subscribe(self, lambda _: self.update_picture())

    def open(self, document: Document | None) -> None:
        """Show another graph, at step 0."""
        self.document, self.shows_result = document, False
        if document:
            self.view.open(document.loaded.graph, document.loaded.positions)
        else:
            self.view.open(None)
        self.restart()

    def restart(self) -> None:
        """Start the trace afresh, since the dampers have changed."""
        self.workers.cancel_group(self, "trace")
        self.play(False)
        document, self._target = self.document, 0
        self.timeline = Timeline(document.loaded.graph, document.damped) if document else None
        self._catch_up()

    def go_to(self, position: int) -> None:
        """Show a step, drawing more of the trace if need be."""
        self._target, self.shows_result = max(0, position), False
        self._catch_up(follow=True)

    def move(self, steps: int) -> None:
        """Step forward or back."""
        if timeline := self.timeline:
            # Keys may come faster than steps are drawn, but going back ends a long leap.
            is_near = steps > 0 and self._target - timeline.position < _AHEAD
            self.go_to((self._target if is_near else timeline.position) + steps)

    def go_to_end(self) -> None:
        """Go to the verdict; in an enormous search, a long way towards it."""
        if self.timeline:
            self.go_to(len(self.timeline.steps) + _LEAP)

    def play(self, on: bool) -> None:
        """Play or pause."""
        self.is_playing = on
        (self._timer.reset if on else self._timer.pause)()

    def toggle_play(self) -> None:
        """Play, from the start if at the end; or pause."""
        self.play(not self.is_playing)
        if self.is_playing and self._is_at_end():
            self.go_to(0)
        else:
            self.move(int(self.is_playing))

    def toggle_result(self) -> None:
        """Switch between the step and the final coloring."""
        self.play(False)
        self.shows_result = not self.shows_result
        self.update_picture(follow=True)

    def _is_at_end(self) -> bool:
        timeline = self.timeline
        return not timeline or (timeline.is_complete and timeline.position == len(timeline.steps))

    def _tick(self) -> None:
        if self._is_at_end():
            self.play(False)
            self.update_picture()
        else:
            self.move(1)

    def _catch_up(self, follow: bool = False) -> None:
        if timeline := self.timeline:
            timeline.seek(self._target)
            if timeline.is_complete:
                self._target = timeline.position
            elif len(timeline.steps) < self._target + _AHEAD // 2:
                self._draw_steps()
        self.update_picture(follow)

    @work(group="trace", exclusive=True)
    async def _draw_steps(self) -> None:
        timeline = self.timeline
        assert timeline is not None
        total = min(self._target + _AHEAD, len(timeline.steps) + _CHUNK)
        await in_thread(lambda: timeline.draw_steps(total))
        self._catch_up(follow=timeline.position != self._target)

    def update_picture(self, follow: bool = False) -> None:
        """Draw the current state; with `follow`, bring it into view."""
        document, timeline = self.document, self.timeline
        self.step_list.show(timeline, document.loaded.names if document else {})
        if not document or not timeline:
            self._say("", "")
            return
        names, suggested = (
            document.loaded.names,
            document.suggestion.nodes if document.suggestion else (),
        )
        if self.shows_result:
            self._show_result(document, follow)
            return
        step = timeline.step
        frame = Frame(
            names,
            document.damped,
            timeline.colors,
            timeline.removed_edges,
            *timeline.chords,
            narration.actors(step),
            suggested,
        )
        if isinstance(step, Verdict):  # the scaffolding comes down
            frame = Frame(names, document.damped, timeline.colors, suggested=suggested)
        self.view.show(frame, narration.scene_of(step) if follow else ())
        for upcoming in timeline.steps[timeline.position : timeline.position + 1]:
            self.view.expect(narration.scene_of(upcoming))
        total = f"{len(timeline.steps):,}" + ("" if timeline.is_complete else "+")
        state = (
            " · searching…" if self._target > timeline.position else " · playing" * self.is_playing
        )
        self._say(f"Step {timeline.position:,} of {total}{state}", narration.sentence(step, names))

    def _show_result(self, document: Document, follow: bool) -> None:
        names, analysis = document.loaded.names, document.analysis
        colors = dict.fromkeys(document.damped, Color.BLACK)
        text = "There is no verdict yet."
        if analysis is not None:
            colors = analysis.coloring or dict.fromkeys(names, Color.BLACK)
            text = "Every node comes to rest, whatever the masses and springs are."
        if moving := [v for v, color in colors.items() if color is not Color.BLACK]:
            some = listed([names[v] for v in moving], 7)
            count = counted(len(moving), "node")
            text = f"One way to swing for ever, red against blue, moves {count}: {some}."
        suggested = document.suggestion.nodes if document.suggestion else ()
        self.view.show(Frame(names, document.damped, colors, suggested=suggested), moving[:follow])
        if follow:
            self.view.fit()
        self._say("Final coloring · v goes back", text)

    def _say(self, heading: str, sentence: str) -> None:
        text, inks = Text(sentence), inks_for(self.caption)
        for match in re.finditer(r"\b(red|blue)\b", sentence):
            text.stylize(inks[match[0]], *match.span())
        self.caption.border_title = heading
        self.caption.update(text, layout=False)
