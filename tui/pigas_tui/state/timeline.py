"""A trace that is drawn as far as it is viewed, and played forward and back."""

from __future__ import annotations

import threading
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import islice

import nx_pigas
from nx_pigas import Color, steps
from pigas_tui.state.network import Graph, Node


class Timeline:
    """`colors` is the state after `position` steps. White nodes are not in it."""

    def __init__(self, G: Graph, damped: frozenset[Node]) -> None:
        self.damped = damped
        self.steps: list[steps.Step] = []
        self.position = 0
        self.colors = dict.fromkeys(damped, Color.BLACK)
        self._graph = G
        self._proven_at = dict.fromkeys(damped, 0)
        self._has_stalled = False
        self._trace: Iterator[steps.Step] | None = None
        self._lock = threading.Lock()
        self._removal: tuple[int, frozenset[frozenset[Node]]] = (0, frozenset())
        self._pieces: list[tuple[int, frozenset[frozenset[Node]], frozenset[Node]]] = []

    @property
    def is_complete(self) -> bool:
        return bool(self.steps) and isinstance(self.steps[-1], steps.Verdict)

    @property
    def step(self) -> steps.Step | None:
        """The step just played."""
        return self.steps[self.position - 1] if self.position else None

    @property
    def removed_edges(self) -> frozenset[frozenset[Node]]:
        index, edges = self._removal
        return edges if index < self.position else frozenset()

    @property
    def chords(self) -> tuple[frozenset[frozenset[Node]], frozenset[Node]]:
        """The chords and chord nodes of the piece in hand."""
        count = bisect_left(self._pieces, self.position, key=lambda piece: piece[0])
        return self._pieces[count - 1][1:] if count else (frozenset(), frozenset())

    def is_still(self, node: Node) -> bool:
        """Whether the steps played prove that a node comes to rest, without any guess."""
        return self._proven_at.get(node, self.position + 1) <= self.position

    def draw_steps(self, total: int) -> None:
        """Run the algorithm until so many steps are known. Slow, and safe on any thread."""
        with self._lock:
            self._trace = self._trace or nx_pigas.chord_node_trace(self._graph, self.damped)
            for step in islice(self._trace, max(0, total - len(self.steps))):
                if isinstance(step, steps.RemoveEdges):
                    self._removal = len(self.steps), frozenset(map(frozenset, step.edges))
                elif isinstance(step, steps.Chords):
                    chords = frozenset(map(frozenset, step.chords))
                    self._pieces.append((len(self.steps), chords, frozenset(step.chord_nodes)))
                self._has_stalled |= not isinstance(step, steps.Force)
                if not self._has_stalled or isinstance(step, steps.Exhausted):
                    self._proven_at.update((c.node, len(self.steps) + 1) for c in step.changes)
                self.steps.append(step)

    def seek(self, position: int) -> None:
        """Go to a position, or as far as the steps are known."""
        position = max(0, min(position, len(self.steps)))
        if position < self.position / 2:
            self.position = 0
            self.colors = dict.fromkeys(self.damped, Color.BLACK)
        for step in self.steps[self.position : position]:
            for node, _, after in step.changes:
                self._set(node, after)
        for step in reversed(self.steps[position : self.position]):
            for node, before, _ in step.changes:
                self._set(node, before)
        self.position = position

    def _set(self, node: Node, color: Color | None) -> None:
        if color is None:
            del self.colors[node]
        else:
            self.colors[node] = color


def actors(step: steps.Step | None) -> Sequence[Node]:
    """The nodes that a step is about, the cause first."""
    match step:
        case steps.Force(node, _, source):
            return source, node
        case steps.Choice(node) | steps.Backtrack(node) | steps.Conflict(node) if node is not None:
            return (node,)
    return ()


def site_of(step: steps.Step | None) -> Sequence[Node]:
    """Where to look in a graph that does not fit; nowhere if any place will do."""
    match step:
        case steps.Chords(nodes, _, chord_nodes):
            return (chord_nodes or nodes)[:1]
        case steps.Finish(changes) | steps.Exhausted(changes):
            return [change.node for change in changes[:1]]
    return actors(step)
