"""Zero forcing that follows changes to the dampers at the cost of their effect."""

from __future__ import annotations

from nx_pigas.core.closure import Forcing
from nx_pigas.core.problem import Adjacency


class IncrementalForcing(Forcing):
    """Keeps the forcing chain, so that a loss undoes only the forces that relied on it."""

    def __init__(self, neighbors: Adjacency, damped: bytes | bytearray) -> None:
        super().__init__(neighbors, damped)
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

    def carries_more_than(self, node: int, most: float) -> bool:
        """Whether the loss of a damper would undo more than so many forces."""
        forced, lost, reached = self.forced, [node], {node}
        for node in lost:
            for v in (node, *self.neighbors[node]):
                if (target := forced[v]) >= 0 and target not in reached:
                    reached.add(target)
                    lost.append(target)
            if len(lost) > most:
                break
        self.work += len(lost) // 3
        return len(lost) > most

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

    def _force_again(self, lost: list[int]) -> list[int]:
        black, white_degree = self.black, self.white_degree
        for row in map(self.neighbors.__getitem__, lost):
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
