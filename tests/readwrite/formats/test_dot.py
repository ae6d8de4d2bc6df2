import random

import networkx as nx
import pydot
import pytest

from nx_pigas import read_graph


@pytest.mark.parametrize("seed", range(5))
def test_dot_agrees_with_pydot(file, seed):
    rng, names = random.Random(seed), ["a", "b2", '"two words"', "7", "ü", '"semi;colon"']
    chains = (
        " -- ".join(rng.sample(names, 3)) + rng.choice([";", "\n", " [color=red] /* } */"])
        for _ in range(4)
    )
    text = f"graph {{ // -- \n {' '.join(chains)} }}"
    edges = [
        (e.get_source().strip('"'), e.get_destination().strip('"'))
        for e in pydot.graph_from_dot_data(text)[0].get_edges()
    ]
    assert nx.utils.edges_equal(read_graph(file("g.gv", text)).edges, nx.Graph(edges).edges)
