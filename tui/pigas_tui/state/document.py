"""The open graph, and the user's changes to its dampers."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path

from nx_pigas import Analysis, Placement
from pigas_tui.jobs.tasks import Loaded, Node


@dataclass
class Document:
    """The `analysis` and the `suggestion` are for the current dampers, or None."""

    path: Path
    position: int
    loaded: Loaded
    analysis: Analysis | None = None
    suggestion: Placement | None = None
    saved_to: Path | None = None
    history: list[frozenset[Node]] = field(init=False)
    saved: frozenset[Node] = field(init=False)

    def __post_init__(self) -> None:
        self.saved = self.loaded.damped
        self.history = [self.saved]

    @property
    def damped(self) -> frozenset[Node]:
        return self.history[-1]

    @property
    def is_changed(self) -> bool:
        return self.damped != self.saved

    @property
    def is_one_of_many(self) -> bool:
        return self.position > 0 or self.loaded.has_next

    def toggle(self, nodes: set[Node]) -> None:
        """Add or remove dampers, as one change."""
        self.history.append(self.damped ^ nodes)
        self.analysis = self.suggestion = None

    def undo(self) -> None:
        """Take back the last change."""
        self.history.pop()
        self.analysis = self.suggestion = None
