import pytest

from nx_pigas import read_graph


@pytest.mark.parametrize(
    ("name", "text", "nodes"),
    [
        ("a.csv", "source,target\n1,2\n5,\n", {1, 2, 5}),
        ("a.edges", "1 2\n5\n", {1, 2, 5}),
        ("out.a", "% sym unweighted\n% 1 3 3\n1 2\n", {1, 2, 3}),
        ("out.a", "% bip unweighted\n1 1\n1 2\n", {"L1", "R1", "R2"}),
        ("a.dot", "graph { a -- b; c }", {"a", "b", "c"}),
        ("a.mtx", "%%MatrixMarket matrix coordinate pattern general\n3 3 1\n1 2\n", {1, 2, 3}),
        ("a.cnf", "c hello\np cnf 1 1\n1\n0\n%\n0\n", {"base", "x1", "-x1", "g1", "c1"}),
    ],
)
def test_no_node_is_lost_or_merged(file, name, text, nodes):
    assert set(read_graph(file(name, text))) == nodes
