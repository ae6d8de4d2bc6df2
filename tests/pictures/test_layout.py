import math
from itertools import combinations

import networkx as nx
import pytest

from nx_pigas.frontend import node_positions


@pytest.mark.parametrize(
    "attributes",
    [
        lambda v: {"X": v, "Y": "2"},
        lambda v: {"pos": f"{v},2!"},
        lambda v: {"pos": (v, 2)},
        lambda v: {"lon": v, "lat": 2},
    ],
)
def test_own_coordinates(attributes):
    G = nx.path_graph(3)
    nx.set_node_attributes(G, {v: attributes(v) for v in G})
    assert node_positions(G) == {v: (v, 2) for v in G}


@pytest.mark.parametrize(
    "G",
    [
        nx.empty_graph(1),
        nx.empty_graph(4),
        nx.star_graph(6),
        nx.grid_2d_graph(5, 5),
        nx.complete_graph(5),
    ],
)
def test_a_layout_keeps_nodes_apart(G):
    nx.set_node_attributes(G, {v: {"x": 0, "y": 0} for v in G})
    positions = node_positions(G)
    assert positions.keys() == set(G)
    assert all(math.dist(p, q) > 0.4 for p, q in combinations(positions.values(), 2))


def test_a_large_layout_keeps_neighbors_near():
    G = nx.grid_2d_graph(30, 30)
    positions = node_positions(G)
    longest = max(math.dist(positions[u], positions[v]) for u, v in G.edges)
    assert longest < math.dist(positions[0, 0], positions[29, 29]) / 10
