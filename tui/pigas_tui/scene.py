"""The part of a graph that is drawn: all of it, or the neighbourhood of a step."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import networkx as nx

from nx_pigas.frontend import node_positions
from pigas_tui.jobs import Graph, Node, Positions


@dataclass(frozen=True)
class Scene:
    """Nodes on the `rim` have edges that are not drawn."""

    positions: Positions
    edges: list[tuple[Node, Node]]
    rim: frozenset[Node] = frozenset()
    centre: tuple[Node, ...] = ()

    @cached_property
    def bounds(self) -> tuple[float, float, float, float]:
        """The middle, then the width and the height."""
        xs, ys = zip(*self.positions.values(), strict=True)
        return (
            (min(xs) + max(xs)) / 2,
            (min(ys) + max(ys)) / 2,
            max(xs) - min(xs),
            max(ys) - min(ys),
        )

    def shows(self, nodes: Sequence[Node]) -> bool:
        """Whether the first node is there with all its edges, and the others are there."""
        if tuple(nodes) == self.centre:
            return True
        return all(v in self.positions for v in nodes) and self.rim.isdisjoint(nodes[:1])


def neighbourhood(G: Graph, centre: Sequence[Node], size: int) -> Scene:
    """The nodes nearest to `centre`, laid out by themselves."""
    part: Graph = nx.empty_graph(centre)
    queue = list(centre)
    for node in queue:
        for v in G[node]:
            if v not in part and len(part) < size:
                part.add_edge(node, v)
                queue.append(v)
    others = [(u, v) for u in part for v in G[u] if v in part]
    # In a dense part every edge together is a blot, so keep those that bear on the step.
    part.add_edges_from(
        others if len(others) <= 4 * len(part) else [e for e in others if e[0] in centre]
    )
    part.add_nodes_from((v, G.nodes[v]) for v in queue)
    rim = frozenset(v for v in part if len(part[v]) < len(G[v]))
    return Scene(node_positions(part), list(part.edges), rim, tuple(centre))
