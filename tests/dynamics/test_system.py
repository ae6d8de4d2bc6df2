import networkx as nx
import numpy as np
import pytest

import nx_pigas
from systems import (
    with_values,
)


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("mass", -1, "mass of node 'b' is -1"),
        ("mass", float("nan"), "mass of node 'b' is nan"),
        ("mass", "heavy", "mass of node 'b'"),
        ("mass", None, "mass of node 'b'"),
        ("mass", 1j, "mass of node 'b'"),
        ("mass", [[1, 2], [2, 1]], "node 'b' is not positive definite"),
        ("mass", [[2, 1], [0, 2]], "node 'b' is not symmetric"),
        ("mass", np.eye(3), r"node 'b' has the shape \(3, 3\)"),
        ("mass", [[1, 0], [0]], "mass of node 'b'"),
        ("damping", -1, "damping of node 'b' is -1"),
        ("force", 3, "force of node 'b' must be a vector"),
        ("weight", -2, r"weight of edge \('a', 'b'\) is -2"),
        ("weight", float("inf"), r"edge \('a', 'b'\)"),
    ],
)
def test_bad_parameters_name_their_place(key, value, words):
    G = nx.path_graph("ab")
    G.nodes["a"]["mass"] = np.eye(2)
    (G.edges["a", "b"] if key == "weight" else G.nodes["b"])[key] = value
    with pytest.raises(nx_pigas.InputError, match=words):
        nx_pigas.simulate(G, [0, 1])


def test_dampers_without_a_strength_get_1():
    G = nx_pigas.read_graph(nx_pigas.EXAMPLES / "ieee_39.graphml")
    given = with_values(G, [v for v in G if G.nodes[v]["damped"]])
    G.nodes[1]["force"] = 5
    assert nx_pigas.is_gas(G)
    assert nx_pigas.slowest_decay_rate(G) == nx_pigas.slowest_decay_rate(given) > 0
    assert nx_pigas.equilibrium(G).velocity == 0.5
    assert len(nx_pigas.kron_reduction(G)) == 29
    nx.set_node_attributes(G, 0, "damping")
    with pytest.warns(UserWarning, match="though 'damped' is set"):
        assert nx_pigas.slowest_decay_rate(G) == 0
    nx.set_node_attributes(given, False, "damped")
    with pytest.warns(UserWarning, match="is used though 'damped' is not set"):
        assert nx_pigas.is_gas(given)


@pytest.mark.parametrize("nodes", [[7, 8], [6, 7, 8, 9], [17, 16, 15]])
def test_a_view_keeps_its_own_order(nodes):
    G = nx.path_graph(20)
    for v in G:
        G.nodes[v].update(mass=v + 1, damping=v % 3, force=v)
    view = G.subgraph(nodes)
    copy = view.copy()
    assert list(view) != sorted(view)
    for ours, expected in zip(nx_pigas.state_space(view), nx_pigas.state_space(copy), strict=True):
        assert ours.toarray() == pytest.approx(expected.toarray())
    elongations = nx_pigas.equilibrium(view).elongation
    assert {e: elongations[e] for e in view.edges} == pytest.approx(
        nx_pigas.equilibrium(copy).elongation
    )
