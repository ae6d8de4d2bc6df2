import gzip

import networkx as nx
import pytest

from nx_pigas import InputError, read_graph, read_graphs
from reading import PAW


def test_the_size_limit_counts_after_decompression_and_can_be_raised(file):
    path = file("a.txt.gz", gzip.compress(b"1 2\n" + b"\n" * 100_000))
    with pytest.raises(InputError, match="--max-bytes"):
        read_graph(path, max_bytes=10_000)
    assert read_graph(path, max_bytes=200_000).size() == 1


def test_a_stream_of_graphs_is_read_lazily_and_past_the_size_limit(file):
    graphs = read_graphs(file("a.g6", "Cx\n" * 100_000 + "broken"), max_bytes=1000)
    assert nx.is_isomorphic(next(graphs), PAW)
