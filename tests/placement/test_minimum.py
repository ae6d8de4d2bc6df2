import math
import random
from collections import deque
from itertools import islice

import networkx as nx
import pytest

import nx_pigas
import oracles
from nx_pigas.core.deadline import Deadline
from nx_pigas.core.pieces import cut_piece
from nx_pigas.placement.branching import branch
from nx_pigas.placement.cover import Cover, anneal
from nx_pigas.placement.elimination import eliminate
from nx_pigas.placement.hitting import Hitting
from nx_pigas.placement.task import Task

BOTH = [
    (nx_pigas.minimum_damping_set, nx_pigas.is_pigas),
    (nx_pigas.minimum_zero_forcing_set, nx_pigas.is_zero_forcing_set),
]


def cheapest(G, damped, costs, zero_forcing):
    def enough(added):
        black = oracles.closure(G, {*damped, *added})
        return black == set(G) or (not zero_forcing and oracles.pigas(G, black))

    priced = sorted((math.fsum(costs[v] for v in s), s) for s in oracles.subsets(costs))
    return next((price for price, added in priced if enough(added)), None)


def assert_minimal(G, damped, placement, enough):
    dampers = set(damped) | placement.nodes
    assert placement.nodes.isdisjoint(damped)
    assert enough(G, dampers)
    assert not any(enough(G, dampers - {v}) for v in sorted(placement.nodes, key=str)[:100])


@pytest.mark.parametrize("seed", range(50))
def test_against_brute_force_with_costs_and_sites(seed):
    rng = random.Random(seed)
    G, damped = oracles.stalled(seed) if seed % 2 else (nx.gnm_random_graph(8, 13, seed=seed), {0})
    prices = [0, 1, 2, 7] if seed % 3 else [0.001, 0.3, 1.7, 1000]
    costs = {v: rng.choice(prices) for v in G if v not in damped and rng.random() < 0.8}
    for zero_forcing, (minimum, enough) in enumerate(BOTH):
        if (expected := cheapest(G, damped, costs, zero_forcing)) is None:
            with pytest.raises(nx_pigas.InputError, match="these nodes"):
                minimum(G, damped, candidates=list(costs), cost=costs)
            continue
        placement = minimum(G, damped, candidates=list(costs), cost=costs)
        assert placement.optimal
        assert placement.cost == placement.lower_bound == pytest.approx(expected)
        assert placement.nodes <= costs.keys()
        assert_minimal(G, damped, placement, enough)


@pytest.mark.parametrize("search", [eliminate, branch, lambda task: Hitting(task).run(), anneal])
@pytest.mark.parametrize("zero_forcing", [False, True])
def test_each_search_alone_reaches_the_optimum(search, zero_forcing):
    graphs = [nx.graph_atlas(190), nx.graph_atlas(204), nx.cubical_graph()]
    graphs += [
        nx.connected_watts_strogatz_graph(8, k, 0.6, seed=s) for k in (2, 4) for s in range(8)
    ]
    for seed, G in enumerate(graphs):
        costs = {v: float(random.Random(seed * 9 + v).randint(1, 1 + seed % 3)) for v in G}
        piece, _ = cut_piece([list(G[v]) for v in range(len(G))], range(len(G)), [])
        task = Task(piece, list(costs.values()), zero_forcing, Deadline())
        deque(Cover(task, G).prune(), maxlen=0)
        expected = cheapest(G, (), costs, zero_forcing)
        for _ in islice(search(task), 20_000):
            assert task.lower <= expected
            if task.solved or (search is anneal and task.upper == expected):
                break
        assert task.upper == expected, seed
        assert task.solved or search is anneal


@pytest.mark.parametrize(
    ("G", "numbers"),
    [
        (nx.graph_atlas(190), (3, 4)),
        (nx.hypercube_graph(4), (6, 8)),
        (nx.petersen_graph(), (5, 5)),
        (nx.grid_2d_graph(5, 5), (5, 5)),
        (nx.karate_club_graph(), (13, 13)),
        (nx.icosahedral_graph(), (5, 6)),
        (nx.desargues_graph(), (6, 8)),
        ("14_ieee", (4, 4)),
        ("24_ieee_rts", (6, 6)),
        ("30_ieee", (7, 7)),
        ("39_epri", (7, 7)),
        ("57_ieee", (9, 9)),
        ("73_ieee_rts", (15, 15)),
        ("118_ieee", (26, 26)),
    ],
)
def test_known_numbers(grid, G, numbers):
    G = grid(G) if isinstance(G, str) else G
    for (minimum, enough), number in zip(BOTH, numbers, strict=True):
        placement = minimum(G)
        assert (len(placement.nodes), placement.lower_bound, placement.optimal) == (
            number,
            number,
            True,
        )
        assert enough(G, placement.nodes)


@pytest.mark.parametrize(
    ("G", "number"),
    [
        (nx.grid_2d_graph(3, 7), 3),
        (nx.cartesian_product(nx.cycle_graph(5), nx.path_graph(2)), 4),
        (nx.cartesian_product(nx.complete_graph(4), nx.complete_graph(4)), 10),
        (nx.circulant_graph(12, [1, 6]), 4),
    ],
)
def test_published_zero_forcing_numbers(G, number):
    assert nx_pigas.minimum_zero_forcing_set(G).cost == number


def test_the_numbers_differ_on_two_graphs_of_six_nodes():
    graphs = filter(nx.is_connected, oracles.atlas(6))
    assert sum(BOTH[0][0](G).cost != BOTH[1][0](G).cost for G in graphs) == 2


def test_mending(grid):
    assert nx_pigas.minimum_damping_set(grid("118_ieee"), "generator").cost == 2
    assert nx_pigas.minimum_damping_set(*oracles.figure_3()).nodes < {1, 2, 4, 6, 8, 21}
    assert nx_pigas.minimum_damping_set(*oracles.figure_6()) == nx_pigas.Placement(
        set(), 0, True, 0
    )


@pytest.mark.parametrize(("minimum", "enough"), BOTH)
@pytest.mark.parametrize(
    ("name", "timeout"), [("300_ieee", 0), ("300_ieee", 1), ("9241_pegase", 0)]
)
def test_out_of_time_gives_a_minimal_set_and_a_bound(grid, minimum, enough, name, timeout):
    G = grid(name)
    damped = [v for v in G if G.nodes[v]["generator"]] if len(G) > 300 else []
    placement = minimum(G, damped, timeout=timeout)
    assert not placement.optimal
    assert 0 < placement.lower_bound <= (placement.cost if damped else 75)
    assert_minimal(G, damped, placement, enough)


def test_bounds_only_close(grid):
    found = list(nx_pigas.improving_placements(grid("73_ieee_rts"), zero_forcing=True))
    assert [p.cost for p in found] == sorted((p.cost for p in found), reverse=True)
    assert [p.lower_bound for p in found] == sorted(p.lower_bound for p in found)
    assert [p.optimal for p in found] == [False] * (len(found) - 1) + [True]


def test_too_few_sites_names_the_nodes():
    with pytest.raises(nx_pigas.InputError, match="can oscillate: 2, 3"):
        nx_pigas.minimum_damping_set(nx.star_graph(3), candidates=[0, 1])


@pytest.mark.parametrize("cost", [{0: -1}, {0: math.nan}, {0: "1"}, {9: 1}, "price", [1, 2]])
def test_bad_costs(cost):
    with pytest.raises((nx_pigas.InputError, nx.NodeNotFound), match=r"cost|price"):
        nx_pigas.minimum_damping_set(nx.path_graph(2), cost=cost)
