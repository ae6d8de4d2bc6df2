import networkx as nx
import pytest
import scipy.io

from nx_pigas import read_graph


@pytest.mark.parametrize("dense", [False, True])
@pytest.mark.parametrize("symmetry", ["general", "symmetric"])
def test_what_scipy_writes(tmp_path, dense, symmetry):
    G = nx.karate_club_graph()
    matrix = nx.to_scipy_sparse_array(G)
    scipy.io.mmwrite(
        path := tmp_path / "g.mtx", matrix.toarray() if dense else matrix, symmetry=symmetry
    )
    assert nx.utils.edges_equal(
        read_graph(path).edges(data="weight"),
        [(u + 1, v + 1, w) for u, v, w in G.edges(data="weight")],
    )
