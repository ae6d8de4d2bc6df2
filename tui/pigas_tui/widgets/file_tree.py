"""The graph files under a folder, each with its verdict as a badge."""

from __future__ import annotations

import os
from collections.abc import Callable
from itertools import islice
from pathlib import Path

from rich.style import Style
from rich.text import Text
from textual import work
from textual.color import Color
from textual.message import Message
from textual.widgets import Tree
from textual.widgets.tree import TreeNode

from nx_pigas.frontend import find_graph_files, printable
from pigas_tui.jobs import tasks
from pigas_tui.jobs.remote import JobFailed, Remote, in_thread

BADGES: dict[tasks.Badge, tuple[str, str, str]] = {
    "yes": ("✓", "text-success", "PI-GAS"),
    "no": ("✗", "text-error", "not PI-GAS"),
    "undamped": ("○", "foreground", "no dampers"),
    "undecided": ("?", "text-warning", "undecided"),
    "broken": ("!", "text-warning", "cannot be read or solved"),
    "waiting": ("·", "foreground", "waiting"),
}


class FileTree(Tree[Path]):
    """`troubles` holds the reason for each entry that cannot be opened."""

    class Listed(Message):
        """The first files are known, or that there are none."""

    def __init__(self, path: Path, settings_for: Callable[[Path], tasks.Settings]) -> None:
        super().__init__("files")
        self.show_root, self.guide_depth = False, 2
        self.path = path
        self.folder = path if os.path.isdir(path) else path.parent
        self.badges: dict[Path, tasks.Badge] = {}
        self.troubles: dict[Path, str] = {}
        self._settings_for = settings_for
        self._entries: dict[Path, TreeNode[Path]] = {}
        self._filter = ""
        self._remote = Remote()

    def on_mount(self) -> None:
        self.run_worker(self._scan())

    def on_unmount(self) -> None:
        self._remote.stop()

    async def _scan(self) -> None:
        files = (
            find_graph_files(self.path) if self.path == self.folder else iter([(self.path, None)])
        )
        is_first = True
        while (found := await in_thread(lambda: list(islice(files, 2000)))) or is_first:
            for path, trouble in found:
                self.badges[path] = "broken" if trouble else "waiting"
                if trouble:
                    self.troubles[path] = trouble
                self._add(path)
            if is_first:
                self.post_message(self.Listed())
            is_first = False
        self.judge()

    def judge(self, again: bool = False) -> None:
        """Work out the badges that are missing in the background, or all of them `again`."""
        if again:
            self.badges |= {path: "waiting" for path in self.badges if path not in self.troubles}
            self._rebuild()
        self._judge()

    @work(group="badges", exclusive=True)
    async def _judge(self) -> None:
        for path in [path for path, badge in self.badges.items() if badge == "waiting"]:
            try:
                self.badges[path] = await self._remote.run(
                    tasks.badge, path, self._settings_for(path)
                )
            except JobFailed:
                self.badges[path] = "broken"
            if path in self._entries:
                self._entries[path].refresh()
        self._remote.stop()

    def note_saved(self, path: Path) -> None:
        """List a file that was just written, if it is under the folder, and judge it anew."""
        full, folder = Path(os.path.abspath(path)), os.path.abspath(self.folder)
        if full.is_relative_to(folder):
            path = self.folder / full.relative_to(folder)
            self.badges[path] = "waiting"
            self._add(path)
            self.judge()

    def filter(self, text: str) -> None:
        """Show only the files with this text in their path."""
        self._filter = text.strip().casefold()
        self._rebuild()

    def shows(self, path: Path) -> bool:
        """Whether a file passes the filter."""
        return path in self._entries

    def first_file(self) -> Path | None:
        """The first file that is shown, and readable if there is one."""
        shown = [path for path in self.badges if path in self._entries]
        return next((path for path in shown if path not in self.troubles), next(iter(shown), None))

    def point_at(self, path: Path | None) -> None:
        """Put the cursor on a file, without a message."""
        with self.prevent(Tree.NodeHighlighted):
            self.get_node_at_line(0)  # brings the line numbers up to date
            self.move_cursor(self._entries.get(path) if path else None)

    def _rebuild(self) -> None:
        current = self.cursor_node.data if self.cursor_node else None
        with self.prevent(Tree.NodeHighlighted):
            self.clear()
            self._entries = {}
            for path in self.badges:
                self._add(path)
        self.point_at(current)

    def _add(self, path: Path) -> None:
        relative = path.relative_to(self.folder)
        if path in self._entries or self._filter not in str(relative).casefold():
            return
        parent = self.root
        for above in reversed(relative.parents[:-1]):
            if (folder := self.folder / above) not in self._entries:
                self._entries[folder] = parent.add(Text(printable(above.name)), expand=True)
            parent = self._entries[folder]
        self._entries[path] = parent.add_leaf(Text(printable(path.name or path)), path)

    def render_label(self, node: TreeNode[Path], base_style: Style, style: Style) -> Text:
        label = super().render_label(node, base_style, style)
        if node.data is None:
            return label
        glyph, variable, _ = BADGES[self.badges[node.data]]
        color = Color.parse(self.app.theme_variables[variable]).rich_color
        label.truncate(max(4, self.size.width - 3), overflow="ellipsis")
        return Text.assemble((f"{glyph} ", base_style + Style(color=color, bold=True)), label)

    def get_label_width(self, node: TreeNode[Path]) -> int:
        return 1  # labels are cut to fit, so nothing scrolls sideways
