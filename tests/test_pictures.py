import io
import math
from itertools import combinations

import networkx as nx
import pytest
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

import nx_pigas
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


def test_a_drawing_shows_colors_and_names_as_they_are():
    G, figure = nx.path_graph([r"$\oops$", "b", "c"]), Figure()
    ax = nx_pigas.draw_coloring(G, {r"$\oops$": "red", "b": "black"}, ax=figure.subplots())
    figure.savefig(io.BytesIO())
    assert [to_hex(c) for c in ax.collections[1].get_facecolors()] == [
        "#d62728",
        "#111111",
        "#ffffff",
    ]
    assert [text.get_text() for text in ax.texts] == list(G)


@pytest.mark.parametrize("scale", [1e-6, 1, 1e9])
@pytest.mark.parametrize("name", ["ieee_118", "ieee_300"])
def test_a_grid_has_squares_for_dampers_and_no_node_on_another(name, scale):
    G, figure = nx_pigas.read_graph(nx_pigas.EXAMPLES / f"{name}.graphml"), Figure(dpi=72)
    for node, (x, y) in node_positions(G).items():
        G.nodes[node].update(x=x * scale, y=y * scale)
    ax = nx_pigas.draw_coloring(G, None, ax=figure.subplots())
    figure.savefig(io.BytesIO())
    markers = ax.collections[1]
    assert [len(path) == 5 for path in markers.get_paths()] == [G.nodes[v]["damped"] for v in G]
    points = ax.transData.transform(markers.get_offsets())
    assert min(math.dist(p, q) for p, q in combinations(points, 2)) > markers.get_sizes()[0] ** 0.5
