import random

import networkx as nx
import pytest

import oracles
from nx_pigas.placement.forcing.incremental import IncrementalForcing


@pytest.mark.parametrize("seed", range(20))
def test_the_closure_follows_dampers_and_edges(seed):
    rng, G, dampers = random.Random(seed), nx.gnm_random_graph(14, 20, seed=seed), set()
    forcing = IncrementalForcing([tuple(G[v]) for v in range(len(G))], bytes(len(G)))
    for _ in range(200):
        u, v = rng.sample(list(G), 2)
        if rng.random() < 0.5:
            (forcing.remove_damper if u in dampers else forcing.add_damper)(u)
            dampers ^= {u}
        elif G.size() > 18:
            u, v = rng.choice(list(G.edges))
            G.remove_edge(u, v)
            forcing.remove_edge(u, v)
        elif not G.has_edge(u, v):
            G.add_edge(u, v)
            forcing.add_edge(u, v)
        assert {v for v in G if forcing.black[v]} == oracles.closure(G, dampers)
