"""Zero forcing that follows changes to the dampers and edges at the cost of their effect."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from nx_pigas.core.closure import Forcing
from nx_pigas.core.problem import Adjacency


class IncrementalForcing(Forcing):
    """Keeps the forcing chain, so that a loss undoes only the forces that relied on it."""

    def __init__(self, neighbors: Adjacency, damped: bytes | bytearray) -> None:
        self._rows = list(neighbors)
        super().__init__(self._rows, damped)
        self.forced = [-1] * len(damped)
        self.forcer = [-1] * len(damped)
        self.work = 0
        self._settle()

    def add_damper(self, node: int) -> list[int]:
        """Damp a node, and return the nodes that turn black."""
        if self.black[node]:
            if self.forcer[node] >= 0:
                self.forced[self.forcer[node]] = -1
            self.forcer[node] = -1
            return []
        self.forcer[node] = -1
        self.blacken(node)
        return [node, *self._settle()]

    def remove_damper(self, node: int) -> list[int]:
        """Take a damper away, and return the nodes that turn white."""
        return self._force_again(self._whiten(node))

    def relies_on(self, u: int, v: int) -> bool:
        """Whether a force went along this edge."""
        return self.forced[u] == v or self.forced[v] == u

    @contextmanager
    def without_edge(self, u: int, v: int) -> Iterator[list[int]]:
        """Drop an edge for a while, and yield the nodes that turn white."""
        rows = self._rows
        before = rows[u], rows[v]
        lost = self._whiten(v if self.forced[u] == v else u) if self.relies_on(u, v) else []
        for end, other in ((u, v), (v, u)):
            rows[end] = [w for w in rows[end] if w != other]
            self.white_degree[end] -= not self.black[other]
        yield self._force_again(lost, (u, v))
        # With the edge back, each end has one more neighbor to wait for before it may force.
        lost = [
            w for end in (u, v) if self.forced[end] >= 0 for w in self._whiten(self.forced[end])
        ]
        rows[u], rows[v] = before
        for end, other in ((u, v), (v, u)):
            self.white_degree[end] += not self.black[other]
        self._force_again(lost, (u, v))

    def _whiten(self, first: int) -> list[int]:
        black, forced, white_degree = self.black, self.forced, self.white_degree
        black[first] = 0
        lost = [first]
        for node in lost:
            row = self.neighbors[node]
            for v in row:
                white_degree[v] += 1
            for v in (node, *row):
                if (target := forced[v]) >= 0:
                    forced[v] = -1
                    if black[target]:
                        black[target] = 0
                        lost.append(target)
        self.work += len(lost)
        return lost

    def _force_again(self, lost: list[int], ends: tuple[int, ...] = ()) -> list[int]:
        black, white_degree = self.black, self.white_degree
        for row in (ends, *map(self.neighbors.__getitem__, lost)):
            for v in row:
                if white_degree[v] == 1 and black[v]:
                    self.ready.append(v)
        self._settle()
        return [v for v in lost if not black[v]]

    def _settle(self) -> list[int]:
        gained = []
        for source, node in self.forces():
            self.forced[source], self.forcer[node] = node, source
            gained.append(node)
        return gained
