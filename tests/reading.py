"""What the tests of all readers share."""

import networkx as nx

PAW = nx.Graph([(1, 2), (2, 3), (3, 1), (3, 4)])


def notes(G):
    return "; ".join(G.graph["pigas_notes"])
