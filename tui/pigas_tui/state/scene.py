"""The part of a graph that is drawn: all of it, or the neighbourhood of a step."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import networkx as nx

from nx_pigas.frontend import node_positions
from pigas_tui.state.network import Graph, Node, Point, Positions

_FAN = 6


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
        return bounds_of(self.positions.values())

    def shows(self, nodes: Sequence[Node]) -> bool:
        """Whether the first node is there with all its edges, and the others are there."""
        if tuple(nodes) == self.centre:
            return True
        return all(v in self.positions for v in nodes) and self.rim.isdisjoint(nodes[:1])


def bounds_of(points: Iterable[Point]) -> tuple[float, float, float, float]:
    """The middle, then the width and the height."""
    xs, ys = zip(*points, strict=True)
    return (min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2, max(xs) - min(xs), max(ys) - min(ys)


def neighbourhood(G: Graph, centre: Sequence[Node], size: int) -> Scene:
    """The nodes nearest to `centre`, laid out by themselves."""
    part: Graph = nx.empty_graph(centre)
    part.add_edges_from((centre[0], v) for v in centre if v in G[centre[0]])
    queue = list(centre)
    for node in queue:
        # The cause of a step shows all its neighbors; other hubs must not fill the picture.
        fresh = (v for v in G[node] if v not in part)
        for v in list(islice(fresh, min(size - len(part), size if node == centre[0] else _FAN))):
            part.add_edge(node, v)
            queue.append(v)
    # In a dense part all edges together are a blot, so those near the centre go first.
    others = ((u, v) for i, u in enumerate(queue) for v in queue[i + 1 :] if v in G[u])
    part.add_edges_from(islice(others, 2 * size))
    part.add_nodes_from((v, G.nodes[v]) for v in queue)
    rim = frozenset(v for v in part if len(part[v]) < len(G[v]))
    return Scene(node_positions(part), list(part.edges), rim, tuple(centre))
