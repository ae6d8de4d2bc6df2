"""The open graph, and the user's changes to it."""

from __future__ import annotations

import os
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, TypeAlias

from nx_pigas.frontend import DamperSource
from pigas_tui.state.findings import Critical, Findings, Suggestion
from pigas_tui.state.network import Network, Node

Stamp: TypeAlias = tuple[int, int] | None


def stamp_of(path: Path) -> Stamp:
    """What changes when a file does, or the files of a grid's folder; None if it is not there."""
    try:
        facts = [file.stat() for file in (path.iterdir() if os.path.isdir(path) else [path])]
    except OSError:
        return None
    return max((f.st_ctime_ns for f in facts), default=0), sum(f.st_mtime_ns for f in facts)


@dataclass(frozen=True)
class Revision:
    """A network and its dampers. `source` is empty once they were set one by one."""

    network: Network
    damped: frozenset[Node]
    source: DamperSource


@dataclass
class Document:
    """Graph number `position` of a file; a new graph has no `stamp` and nothing `saved`.

    `findings`, `suggestion` and `critical` are for the current revision, or None.
    """

    path: Path
    history: list[Revision]
    saved: Revision | None = None
    stamp: Stamp = None
    position: int = 0
    has_next: bool = False
    trouble: str = ""
    was_saved_here: bool = False
    findings: Findings | None = None
    suggestion: Suggestion | None = None
    critical: Critical | None = None
    undone: list[Revision] = field(default_factory=list)

    @property
    def revision(self) -> Revision:
        return self.history[-1]

    @property
    def network(self) -> Network:
        return self.revision.network

    @property
    def damped(self) -> frozenset[Node]:
        return self.revision.damped

    @property
    def is_changed(self) -> bool:
        saved = self.saved
        return not saved or saved.network is not self.network or saved.damped != self.damped

    @property
    def is_one_of_many(self) -> bool:
        return self.position > 0 or self.has_next

    def change(self, **parts: Any) -> None:
        """Replace some parts of the revision, as one change."""
        self.history.append(replace(self.revision, **parts))
        self.undone.clear()
        self._forget()

    def toggle(self, nodes: set[Node]) -> None:
        """Add or remove dampers."""
        self.change(damped=self.damped ^ nodes, source=DamperSource())

    def undo(self) -> bool:
        """Take back the last change, if there is one."""
        if len(self.history) == 1:
            return False
        self.undone.append(self.history.pop())
        self._forget()
        return True

    def redo(self) -> bool:
        """Make the change that was last taken back, if there is one."""
        if not self.undone:
            return False
        self.history.append(self.undone.pop())
        self._forget()
        return True

    def note_saved(self, path: Path, revision: Revision) -> None:
        """From now on this is the document of that file."""
        self.path, self.saved, self.stamp = path, revision, stamp_of(path)
        self.position, self.has_next, self.was_saved_here = 0, False, True

    def _forget(self) -> None:
        self.findings = self.suggestion = self.critical = None
