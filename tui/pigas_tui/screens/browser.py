"""The main screen: its panes, and what each key does."""

from __future__ import annotations

import os
from dataclasses import replace
from pathlib import Path
from typing import ClassVar

from textual import work
from textual.app import ComposeResult
from textual.binding import BindingType
from textual.containers import Horizontal, Vertical
from textual.screen import Screen
from textual.widgets import Footer, Input, Tree

from nx_pigas.frontend import DamperChoice, ReadOptions, printable
from pigas_tui import keys
from pigas_tui.jobs import tasks
from pigas_tui.jobs.remote import JobFailed, Remote
from pigas_tui.screens import saving
from pigas_tui.screens.dialogs import ChooseSolver, FindNode
from pigas_tui.screens.help import Help
from pigas_tui.screens.workbench import Workbench
from pigas_tui.widgets.file_tree import FileTree
from pigas_tui.widgets.step_list import StepList


class Browser(Screen[None]):
    """Files and steps on the left, the open graph on the right."""

    BINDINGS: ClassVar[list[BindingType]] = [*keys.BINDINGS]
    AUTO_FOCUS = "FileTree"

    def __init__(self, path: Path, settings: tasks.Settings, remote: Remote) -> None:
        super().__init__()
        self.settings = settings
        self._saved: set[str] = set()
        self._filter = Input(placeholder="/ filter", compact=True, id="filter")
        self.files = FileTree(path, self._settings_for)
        self.bench = Workbench(remote, self._settings_for)
        self.player, self.view = self.bench.player, self.bench.player.view

    def compose(self) -> ComposeResult:
        with Horizontal():
            with Vertical(id="sidebar"):
                with Vertical(id="files") as pane:
                    pane.border_title = "Files"
                    yield self._filter
                    yield self.files
                yield self.player.step_list
            yield self.bench
        yield self.player.caption
        yield self.bench.verdict
        yield Footer(compact=True)

    def _settings_for(self, path: Path) -> tasks.Settings:
        if os.path.abspath(path) in self._saved:  # it reopens as saved, whatever the options say
            return replace(self.settings, reading=ReadOptions(), dampers=DamperChoice())
        return self.settings

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return not (self._filter.has_focus and action in ("step", "start", "end", "play"))

    def on_file_tree_listed(self) -> None:
        if first := self.files.first_file():
            self.files.point_at(first)
            self._open(first)
        else:
            reason = f"There are no graph files under {self.files.path}. Try: pigas-tui --demo"
            self.bench.refuse(self.files.path, reason)

    def on_tree_node_highlighted(self, event: Tree.NodeHighlighted[Path]) -> None:
        path = event.node.data
        if (
            path
            and event.node is self.files.cursor_node
            and self.bench.place
            and path != self.bench.place[0]
        ):
            self._open(path)

    def on_input_changed(self, event: Input.Changed) -> None:
        self.files.filter(event.value)
        self.files.point_at(self.bench.place[0] if self.bench.place else None)

    def on_input_submitted(self) -> None:
        self.files.focus()
        is_shown = self.bench.place and self.files.shows(self.bench.place[0])
        if not is_shown and (first := self.files.first_file()):
            self.files.point_at(first)
            self._open(first)

    def on_step_list_jump(self, event: StepList.Jump) -> None:
        self.player.play(False)
        self.player.go_to(event.position)

    @work(group="questions")
    async def _open(self, path: Path, position: int = 0) -> None:
        if not await saving.may_drop(self.app, self.bench.document):
            self.files.point_at(self.bench.place[0] if self.bench.place else None)
        elif trouble := self.files.troubles.get(path):
            self.bench.refuse(path, f"{path}: {trouble}")
        else:
            self.bench.open(path, position)

    def action_file(self, change: int) -> None:
        self.files.focus()
        (self.files.action_cursor_down if change > 0 else self.files.action_cursor_up)()

    def action_graph(self, change: int) -> None:
        document, place = self.bench.document, self.bench.place
        if place and (place[1] > 0 if change < 0 else document and document.loaded.has_next):
            self._open(place[0], place[1] + change)

    def action_filter(self) -> None:
        self.query_one("#sidebar").display = True
        self._filter.focus()

    def action_sidebar(self) -> None:
        self.query_one("#sidebar").display ^= True
        self.view.focus()

    def action_info(self) -> None:
        self.notify(self.bench.describe(), markup=False, timeout=10)

    def action_help(self) -> None:
        self.app.push_screen(Help())

    def action_step(self, change: int) -> None:
        self.player.play(False)
        self.player.move(change)

    def action_start(self) -> None:
        self.player.play(False)
        self.player.go_to(0)

    def action_end(self) -> None:
        self.player.play(False)
        self.player.go_to_end()

    def action_play(self) -> None:
        self.player.toggle_play()

    def action_result(self) -> None:
        self.player.toggle_result()

    def action_motion(self) -> None:
        self.bench.plot()

    def action_zoom(self, factor: float) -> None:
        self.view.zoom_by(factor)

    def action_pan(self, columns: int, rows: int) -> None:
        self.view.pan(columns, rows)

    @work(group="questions")
    async def action_find(self) -> None:
        if document := self.bench.document:
            node = await self.app.push_screen_wait(FindNode(document.loaded.names))
            if node is not None:
                self.view.reveal(node)

    def action_next_node(self, change: int) -> None:
        if self.bench.document:
            nodes, selected = list(self.bench.document.loaded.graph), self.view.selected
            position = min(0, change) if selected is None else nodes.index(selected) + change
            self.view.reveal(nodes[position % len(nodes)])

    def action_clear(self) -> None:
        if self._filter.has_focus:
            self._filter.clear()
            self.files.focus()
            return
        self.view.select(None)
        self.bench.drop_suggestion()

    def action_toggle_damper(self) -> None:
        if self.view.selected is None:
            self.notify("Select a node first: click it, or press n or f.")
        else:
            self.bench.toggle({self.view.selected})

    def action_undo(self) -> None:
        self.bench.undo()

    def action_suggest(self) -> None:
        self.bench.suggest()

    def action_accept(self) -> None:
        if self.bench.document and self.bench.document.suggestion:
            self.bench.toggle(self.bench.document.suggestion.nodes)
        else:
            self.notify("Press p for a suggestion first.")

    @work(group="solvers", exclusive=True)
    async def action_solver(self) -> None:
        remote = Remote()  # its own, since the usual one may be stuck in a slow solver
        try:
            solvers = await remote.run(tasks.solvers)
        except JobFailed as error:
            self.notify(
                printable(error), title="No list of solvers", severity="error", markup=False
            )
            return
        finally:
            remote.stop()
        if name := await self.app.push_screen_wait(ChooseSolver(solvers, self.settings.solver)):
            self.settings = replace(self.settings, solver=name)
            self.bench.solve_again()
            self.files.judge(again=True)

    @work(group="questions")
    async def action_save(self) -> None:
        if self.bench.document and (path := await saving.save(self.app, self.bench.document)):
            self._saved.add(os.path.abspath(path))
            self.files.note_saved(path)
            self.bench.update_titles()
