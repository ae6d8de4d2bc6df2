import networkx as nx
import pytest

from nx_pigas import InputError, read_graph


@pytest.mark.parametrize(
    ("suffix", "write"),
    [
        ("edgelist", nx.write_edgelist),
        ("txt", nx.write_edgelist),
        ("txt", nx.write_weighted_edgelist),
        ("adjlist", nx.write_adjlist),
        ("g6", nx.write_graph6),
        ("s6", nx.write_sparse6),
        ("csv", lambda G, path: nx.to_pandas_edgelist(G).to_csv(path)),
        ("csv", lambda G, path: nx.to_pandas_adjacency(G).to_csv(path)),
    ],
)
def test_lists_that_networkx_and_pandas_write(tmp_path, suffix, write):
    write(G := nx.karate_club_graph(), path := tmp_path / f"g.{suffix}")
    assert nx.utils.edges_equal(read_graph(path).edges, G.edges)


@pytest.mark.parametrize(
    ("text", "options", "edges"),
    [
        ("0,1,1\n1,0,0\n1,0,0\n", {"format": "matrix"}, 2),
        ("a,b,c\n0,1,1\n1,0,0\n1,0,0\n", {"format": "matrix"}, 2),
        ("a b\nc d\n1 2\n", {"header": False}, 3),
        ("0 1\n1 0\n", {"format": "edgelist"}, 1),
        ("1 2 3\n2 3\n", {"format": "adjlist"}, 3),
        ("cat,dog\nash,elm\n", {"header": True}, 1),
        ("cat,dog\nash,elm\n", {"header": False}, 2),
        ("4 3\n1 2\n2 3\n1 4\n", {"header": True}, 3),
        ("Network 2024\n1 2\n2 3\n", {"header": True}, 2),
    ],
)
def test_an_ambiguous_table_names_the_option_that_settles_it(file, text, options, edges):
    path = file("a.txt", text)
    with pytest.raises(InputError, match=f"--{next(iter(options))}"):
        read_graph(path)
    assert read_graph(path, **options).size() == edges
