"""From a user's graph and dampers to the validated, indexed problem that the algorithms use."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import compress

from nx_pigas.core.graphs import Graph, Node, ordered_nodes, require_graph
from nx_pigas.core.node_sets import Damped, mark


@dataclass(frozen=True)
class Problem:
    """A simple graph on the nodes 0 to n - 1, with the user's name for each."""

    nodes: list[Node]
    index: dict[Node, int]
    neighbors: list[tuple[int, ...]]
    damped: bytes

    @classmethod
    def of(cls, G: Graph, damped: Damped) -> Problem:
        """Validate and index a graph and its dampers."""
        require_graph(G)
        nodes = ordered_nodes(G)
        index = dict(zip(nodes, range(len(nodes)), strict=True))
        position = index.__getitem__
        rows = map(dict(G.adjacency()).__getitem__, nodes)
        # Tuples, since the garbage collector stops tracking them; lists make it rescan G.
        neighbors = [
            (*map(position, row),) if v not in row else (*(index[u] for u in row if u != v),)
            for v, row in zip(nodes, rows, strict=True)
        ]
        return cls(nodes, index, neighbors, mark(G, index, damped))

    def named(self, indices: Iterable[int]) -> list[Node]:
        """The user's nodes at these indices."""
        return list(map(self.nodes.__getitem__, indices))

    def marked(self, flags: Iterable[int]) -> set[Node]:
        """The user's nodes whose flag is set."""
        return set(compress(self.nodes, flags))
