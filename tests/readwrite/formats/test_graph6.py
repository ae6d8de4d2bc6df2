import io
import random

import networkx as nx
import pytest

from nx_pigas import read_graph
from reading import notes


@pytest.mark.parametrize("size", [1, 2, 4, 5, 8, 16, 17, 63, 64, 70])
@pytest.mark.parametrize("encode", [nx.to_graph6_bytes, nx.to_sparse6_bytes])
def test_graph6_and_sparse6_agree_with_networkx(size, encode):
    for seed in range(20):
        G = nx.gnp_random_graph(size, random.Random(seed).random() ** 3, seed=seed)
        H = read_graph(io.BytesIO(encode(G)))
        assert (list(H), H.adj, notes(H)) == (list(G), G.adj, "")
