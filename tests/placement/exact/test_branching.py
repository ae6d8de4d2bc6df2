import random
from collections import deque

import networkx as nx
import pytest

import nx_pigas
from nx_pigas.placement.exact.branching import branch_and_bound
from nx_pigas.placement.exact.exhaustive import exhaust
from nx_pigas.placement.exact.symmetries import automorphisms
from placing import generalized_petersen, incumbent_of

SYMMETRIC = [
    nx.petersen_graph(),
    nx.icosahedral_graph(),
    nx.circular_ladder_graph(6),
    nx.truncated_tetrahedron_graph(),
    nx.circulant_graph(11, [1, 3]),
    nx.complete_bipartite_graph(3, 4),
    nx.convert_node_labels_to_integers(nx.grid_2d_graph(3, 4, periodic=True)),
    nx.frucht_graph(),
]


def returned(generator):
    try:
        while True:
            next(generator)
    except StopIteration as stop:
        return stop.value


@pytest.mark.parametrize("G", [*SYMMETRIC, nx.heawood_graph(), nx.chvatal_graph()], ids=str)
@pytest.mark.parametrize("marked", [0, 1, 2])
def test_the_automorphisms_are_those_of_networkx(G, marked):
    G = nx.relabel_nodes(G, dict(zip(G, random.Random(1).sample(list(G), len(G)), strict=True)))
    labels = [v < marked for v in range(len(G))]
    nx.set_node_attributes(G, dict(enumerate(labels)), "mark")
    found = returned(automorphisms([list(G[v]) for v in range(len(G))], labels, 10**4))
    theirs = nx.vf2pp_all_isomorphisms(G, G, "mark")
    assert sorted(found.tolist()) == sorted([f[v] for v in range(len(G))] for f in theirs)


@pytest.mark.parametrize("G", SYMMETRIC, ids=str)
@pytest.mark.parametrize("zero_forcing", [False, True])
def test_symmetries_lose_no_optimum(G, zero_forcing):
    """With dampers, barred sites and costs that break some of them."""
    for seed in range(12):
        rng = random.Random(seed)
        damped = rng.sample(list(G), seed % 2)
        costs = {v: 2 for v in G if v not in damped}
        costs.update(dict.fromkeys(rng.sample(list(costs), seed % 3), rng.choice([0, 1, 5])))
        for barred in rng.sample(list(costs), seed // 6):
            del costs[barred]
        ours, reference = (incumbent_of(G, costs, zero_forcing, damped) for _ in range(2))
        deque(branch_and_bound(ours), 0)
        exhaust(reference)
        assert ours.lower == ours.upper == reference.upper, seed


@pytest.mark.parametrize(
    ("G", "fewest"),
    [
        (generalized_petersen(12, 5), 8),
        (generalized_petersen(15, 4), 9),
        (nx.grid_2d_graph(5, 5, periodic=True), 9),
        (nx.random_regular_graph(3, 30, 1), 6),
        (nx.gnp_random_graph(22, 0.3, 1), 9),
        (nx.hypercube_graph(5), 11),
    ],
    ids=str,
)
def test_known_optima(G, fewest):
    placement = nx_pigas.minimum_damping_set(G)
    assert (placement.cost, placement.optimal) == (fewest, True)
    assert nx_pigas.is_pigas(G, placement.nodes)
