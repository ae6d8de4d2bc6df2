"""The open graph and the work on it: reading, solving, suggesting and simulating."""

from __future__ import annotations

from collections.abc import Awaitable, Callable
from pathlib import Path

from textual import work
from textual.app import ComposeResult
from textual.containers import Vertical
from textual.content import Content
from textual.widgets import Static

from nx_pigas import Placement
from nx_pigas.frontend import NOTES, counted, printable
from pigas_tui.jobs import tasks
from pigas_tui.jobs.remote import JobFailed, Remote
from pigas_tui.screens.motion import MotionScreen
from pigas_tui.state.document import Document
from pigas_tui.widgets.graph_view import GraphView
from pigas_tui.widgets.player import Player
from pigas_tui.widgets.verdict_bar import VerdictBar

_INVITATION = (
    "Select a node with a click, n or f, and press d to give it one. Or press p for a suggestion."
)


class Workbench(Vertical):
    """One job runs at a time, and a new one cancels it, so no result can come late."""

    def __init__(self, remote: Remote, settings_for: Callable[[Path], tasks.Settings]) -> None:
        super().__init__()
        self.player, self.verdict = Player(), VerdictBar()
        self.document: Document | None = None
        self.place: tuple[Path, int] | None = None  # the file, and which of its graphs
        self._message = Static(id="message")
        self._remote, self._settings_for = remote, settings_for

    def compose(self) -> ComposeResult:
        yield self._message
        yield self.player

    def on_unmount(self) -> None:
        self._remote.stop()

    def open(self, path: Path, position: int = 0) -> None:
        """Read a graph, and show it."""

        async def read() -> None:
            try:
                loaded = await self._remote.run(
                    tasks.load, path, position, self._settings_for(path)
                )
            except JobFailed as error:
                self.refuse(path, str(error), position)
                return
            self._show(Document(path, position, loaded))
            await self._solve()

        self.place = path, position
        self._show(None)
        self.verdict.busy("Reading")
        self._start(read)

    def refuse(self, path: Path, reason: str, position: int = 0) -> None:
        """Show why there is nothing to show."""
        self.workers.cancel_group(self, "job")
        self.place = path, position
        self._show(None, reason)
        self.verdict.say("trouble", "! Nothing to show", "")

    def toggle(self, nodes: set[tasks.Node]) -> None:
        """Add or remove dampers, and solve again."""
        if self.document:
            self.document.toggle(nodes)
            self._changed()

    def undo(self) -> None:
        """Take back the last change, if there is one."""
        if self.document and len(self.document.history) > 1:
            self.document.undo()
            self._changed()

    def solve_again(self) -> None:
        """Drop the verdict, as after a change of solver."""
        if self.document:
            self.document.analysis = None
            self.update_titles()
            self.drop_suggestion()

    def drop_suggestion(self) -> None:
        """Stop suggesting or simulating, and go back to the verdict."""
        if self.document:
            self.document.suggestion = None
            self.player.update_picture()
            self._start(self._solve)

    def suggest(self) -> None:
        """Look for the fewest dampers to add, showing the best so far."""
        if not (document := self.document):
            return

        def show(placement: Placement, is_final: bool = False) -> None:
            is_new = document.suggestion is None
            document.suggestion = placement if placement.nodes else None
            if placement.nodes:
                self.verdict.show_suggestion(placement, document.loaded.names, is_final)
                self.player.update_picture()
                if is_new:
                    self.player.view.look_at(
                        [next(v for v in document.loaded.graph if v in placement.nodes)]
                    )

        async def search() -> None:
            self.verdict.busy("Looking for dampers")
            show(
                await self._remote.run(tasks.suggest, *self._question(document), progress=show),
                True,
            )
            if document.suggestion is None:
                self.notify("No damper is needed.")
                await self._solve()

        self._start(search)

    def plot(self) -> None:
        """Simulate, and show the velocities."""

        async def simulate() -> None:
            if not (document := self.document):
                return
            document.suggestion = None
            self.player.update_picture()
            await self._solve()
            if document.analysis is not None and document.damped:
                self.verdict.busy("Simulating")
                motions = await self._remote.run(
                    tasks.motions, document.loaded.pickled, document.analysis
                )
                await self._solve()
                self.app.push_screen(MotionScreen(motions))

        self._start(simulate)

    def describe(self) -> str:
        """The counts, where the dampers came from, and what reading changed."""
        if not (document := self.document):
            return "No graph is open."
        G, source = document.loaded.graph, document.loaded.source
        lines = [
            str(document.path),
            f"{counted(len(G), 'node')}, {counted(G.number_of_edges(), 'edge')}",
            counted(len(document.loaded.damped), "damper") + f" ({source})" * bool(source),
        ]
        return "\n".join(map(printable, [*lines, *G.graph[NOTES]]))

    def update_titles(self) -> None:
        """Name the file, its state and the selection on the frame of the picture."""
        title = printable(self.place[0].name or self.place[0]) if self.place else ""
        facts = []
        if document := self.document:
            G, selected = document.loaded.graph, self.player.view.selected
            if document.is_one_of_many:
                last = "" if document.loaded.has_next else ", the last"
                title += f" · graph {document.position + 1}{last} · [ ] moves"
            title += " · unsaved" * document.is_changed
            facts = [counted(len(G), "node"), f"{len(document.damped):,} damped"]
            if "generators" in document.loaded.source and len(document.history) == 1:
                facts[1] = f"{counted(len(document.damped), 'generator')} damped"
            facts += [f"i: {counted(len(G.graph[NOTES]), 'note')}"] * bool(G.graph[NOTES])
            if selected is not None:
                verb = "removes its" if selected in document.damped else "adds a"
                facts = [f"node {document.loaded.names[selected]}", f"d {verb} damper"]
            facts += filter(None, [self._settings_for(document.path).solver])
        self.border_title = Content(title)
        self.border_subtitle = Content(printable(" · ".join(facts)))

    def on_graph_view_selected(self, event: GraphView.Selected) -> None:
        if event.toggle and self.player.view.selected is not None:
            self.toggle({self.player.view.selected})
        self.update_titles()

    def _show(self, document: Document | None, message: str = "") -> None:
        self.document = document
        self._message.update(Content(printable(message)))
        self._message.display, self.player.display = bool(message), not message
        self.player.open(document)
        self.update_titles()

    def _changed(self) -> None:
        self.player.restart()
        self.update_titles()
        self.verdict.busy("Solving")
        self._start(self._solve)

    def _question(self, document: Document) -> tuple[object, ...]:
        return document.loaded.pickled, document.damped, self._settings_for(document.path)

    @work(group="job", exclusive=True)
    async def _start(self, job: Callable[[], Awaitable[None]]) -> None:
        try:
            await job()
        except JobFailed as error:
            self.verdict.say("trouble", "! No answer", str(error))

    async def _solve(self) -> None:
        if not (document := self.document):
            return
        if not document.damped:
            self.verdict.say("hint", "○ No dampers yet", document.loaded.trouble or _INVITATION)
            return
        if document.analysis is None:
            self.verdict.busy("Solving")
            document.analysis = await self._remote.run(tasks.solve, *self._question(document))
            self.player.update_picture()
        self.verdict.show_verdict(document.analysis)
