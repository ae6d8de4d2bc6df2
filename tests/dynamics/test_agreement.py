"""The physics gives one answer, whatever the axes, the units and the order of the nodes."""

import os
import warnings
from collections import Counter
from contextlib import suppress
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
from scipy.stats import special_ortho_group

import nx_pigas
import oracles

GRAPHS = [G for G in oracles.atlas(3, 4, 5, 6) if nx.is_connected(G)]
MORE = int(os.environ.get("PIGAS_MORE_CASES", 1))


def rotation(degrees):
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return np.array([[cos, -sin], [sin, cos]])


@pytest.mark.parametrize("masses", [(3, 2), (3, 3)])
def test_a_star_swings_at_every_angle(masses):
    for Q in map(rotation, range(1, 90)):
        G = nx.star_graph(3)
        G.nodes[3]["damping"] = 1
        for leaf, k in enumerate(masses, 1):
            G.nodes[leaf]["mass"] = k
            G.edges[0, leaf]["weight"] = Q @ (k * np.eye(2)) @ Q.T
        assert not nx_pigas.is_gas(G)
        modes = nx_pigas.undamped_modes(G)
        assert [(m.frequency, m.nodes) for m in modes] == [(pytest.approx(1), {1, 2})] * 2


@pytest.mark.parametrize("strength", [1e-9, 1, 100, 1e9])
def test_a_path_coasts_across_its_damper(strength):
    G = nx.path_graph(3)
    nx.set_node_attributes(G, dict.fromkeys(G, ((3, -1), (-1, 4))), "mass")
    damping = strength * np.array([[0.04, 0.18], [0.18, 0.81]])
    G.nodes[0].update(mass=[[2, 1], [1, 2]], damping=damping)
    assert not nx_pigas.is_gas(G)
    assert nx_pigas.slowest_decay_rate(G) == 0
    (mode,) = nx_pigas.undamped_modes(G)
    assert (mode.frequency, mode.shape[2]) == (0, pytest.approx([1, -2 / 9]))
    motion = nx_pigas.lasting_motion(G, [0, 50], velocities=dict.fromkeys(G, (0.9, -0.2)))
    assert motion.velocities[1][-1] == pytest.approx([0.9, -0.2])


def verdict(G):
    """True or False; None for True with a warning."""
    with warnings.catch_warnings(record=True) as doubts:
        warnings.simplefilter("always")
        settles = nx_pigas.is_gas(G)
    assert settles or not doubts
    return None if doubts else settles


def test_a_design_with_very_unequal_amplitudes_swings():
    x = [-60, 0.01, 7000, -0.005, 0.04, -6000, -0.002, 0.005, 0, -8000]
    G = nx_pigas.oscillating_system(nx.path_graph(10), [8], amplitudes=dict(enumerate(x)))
    assert verdict(G) is False
    assert pytest.approx(1) in [mode.frequency for mode in nx_pigas.undamped_modes(G)]


def designs(rng, decades):
    """Systems with a built resonance, whose amplitudes spread over so many decades."""
    while True:
        size = int(rng.integers(4, 12))
        G = nx.random_labeled_tree(size, seed=int(rng.integers(10**6)))
        G.add_edges_from(rng.integers(size, size=(rng.integers(3), 2)).tolist())
        x = rng.choice([-1, 1], size) * 10 ** rng.uniform(0, decades, size)
        damper = int(rng.integers(size))
        x[damper] = 0
        if nx_pigas.is_oscillation_shape(G, [damper], dict(enumerate(x))):
            yield nx_pigas.oscillating_system(G, [damper], amplitudes=dict(enumerate(x)))


@pytest.mark.parametrize(("decades", "most_doubts"), [(2, 0), (7, 0.1), (14, 0.5)])
def test_no_design_gets_a_plain_true(decades, most_doubts):
    systems = designs(np.random.default_rng(decades), decades)
    seen = Counter(verdict(next(systems)) for _ in range(60 * MORE))
    print(seen)
    assert not seen[True]
    assert seen[None] <= most_doubts * seen.total()


def symmetric_system(rng, r):
    """Few distinct whole values, so that exact resonances abound."""
    G = GRAPHS[rng.integers(len(GRAPHS))].copy()
    root = rng.integers(-1, 2, (r, r))
    values = [np.eye(r), root @ root.T + np.eye(r), np.diag(rng.integers(1, 4, r))]
    common = values[rng.integers(3)]
    direction = rng.integers(-1, 2, r)
    for v, data in G.nodes.items():
        data["mass"] = values[rng.integers(3)] if rng.random() < 0.2 else common
        data["damping"] = np.outer(direction, direction) * (rng.random() < 0.3)
        if v == 0:
            data["damping"] = np.eye(r) if rng.random() < 0.8 else np.outer(direction, direction)
    for *_, data in G.edges(data=True):
        data["weight"] = values[rng.integers(3)] if rng.random() < 0.2 else np.eye(r)
    return G


def disguised(G, rng, r, decades):
    """The same system along other axes, in other units and order; and its unit of frequency."""
    turn = special_ortho_group.rvs(r, random_state=rng) if r > 1 else np.eye(1)
    axes = np.diag(10 ** rng.uniform(-decades / 4, decades / 4, r)) @ turn
    mass, frequency = 10 ** rng.uniform(-decades, decades, 2)

    def converted(value, power):
        matrix = value * np.eye(r) if np.isscalar(value) else value
        return axes @ matrix @ axes.T * mass * frequency**power

    H = nx.Graph()
    for v in rng.permutation(list(G)).tolist():
        data = G.nodes[v]
        H.add_node(v, mass=converted(data["mass"], 0), damping=converted(data["damping"], 1))
    H.add_edges_from((v, u, {"weight": converted(w, 2)}) for u, v, w in G.edges(data="weight"))
    return H, frequency


@pytest.mark.parametrize("decades", [0, 20])
@pytest.mark.parametrize("r", [1, 2, 3])
def test_axes_units_and_order_change_nothing(r, decades):
    rng = np.random.default_rng([r, decades])
    seen = Counter()
    for case in range(30 * MORE):
        G = symmetric_system(rng, r)
        H, unit = disguised(G, rng, r, decades)
        exact = nx_pigas.undamped_modes(G, tolerance=0)
        assert nx_pigas.is_gas(H) == (not exact), case
        modes = nx_pigas.undamped_modes(H)
        assert [m.frequency / unit for m in modes] == pytest.approx([m.frequency for m in exact])
        assert {v for m in modes for v in m.nodes} == {v for m in exact for v in m.nodes}, case
        rate = nx_pigas.slowest_decay_rate(G)
        assert nx_pigas.slowest_decay_rate(H) / unit == pytest.approx(rate, rel=0.01, abs=0), case
        seen[bool(exact)] += 1
    assert min(seen[True], seen[False]) >= 4


@pytest.mark.parametrize("r", [1, 2])
@pytest.mark.parametrize("is_built", [True, False])
def test_simulation_bears_out_the_verdict_the_modes_and_the_rate(is_built, r):
    rng = np.random.default_rng([r, is_built])
    for case in range(8 * MORE):
        G = next(designs(rng, 1)) if is_built else symmetric_system(rng, r)
        H, _ = disguised(G, rng, r, 0)
        modes = nx_pigas.undamped_modes(H)
        rate = nx_pigas.slowest_decay_rate(H)
        assert nx_pigas.is_gas(H) == (not modes) == (rate > 0), case
        assert modes or not is_built
        times = np.linspace(0, 20, 5)
        for mode in modes[:2]:
            start = dict(mode.shape)
            motion = nx_pigas.simulate(H, times, velocities=start)
            lasting = nx_pigas.lasting_motion(H, times, velocities=start)
            for v in H:
                expected = np.multiply.outer(np.cos(mode.frequency * times), start[v])
                assert motion.velocities[v] == pytest.approx(expected, abs=1e-4), case
                assert lasting.velocities[v] == pytest.approx(expected, abs=1e-6), case
        if rate > 2e-3:
            start = {v: rng.normal(size=r) for v in H}
            energy = nx_pigas.simulate(H, [0, 15 / rate], velocities=start, tolerance=1e-2).energy
            assert np.exp(-50) < energy[1] / energy[0] < np.exp(-20), case
            assert nx_pigas.lasting_motion(H, [0], velocities=start).energy[0] < 1e-20


def test_what_floating_point_cannot_tell_gets_a_warning_everywhere():
    G = nx.cycle_graph(120)
    G.nodes[0]["damping"] = 1
    G.nodes[59]["mass"] = 1e-9  # its mode fades below the least float before it meets the damper
    assert nx_pigas.is_gas(G, tolerance=0)
    for ask in (nx_pigas.is_gas, nx_pigas.undamped_modes, nx_pigas.slowest_decay_rate):
        with pytest.warns(RuntimeWarning, match="floating point cannot") as caught:
            ask(G)
        assert caught[0].filename == __file__
    with pytest.warns(RuntimeWarning, match="floating point cannot"):
        nx_pigas.lasting_motion(G, [0, 1])


@pytest.mark.parametrize("end", [14.083086782851735, *np.linspace(0.5, 69, 25)])
def test_one_long_gap_is_as_exact_as_many(end):
    motion = nx_pigas.simulate(nx.path_graph(2), [0, end], velocities={0: 1, 1: -1})
    assert motion.velocities[0][-1] == pytest.approx(np.cos(2**0.5 * end), abs=1e-6)


def test_the_bound_on_the_error_of_a_step_holds_at_every_frequency():
    from nx_pigas.dynamics.stepping import ERROR_FACTOR, POLES

    z = 1j * np.outer([1, -1], np.geomspace(0.5, 1e4, 10_000))
    step = np.polyval([1, 20, 180, 840, 1680], z) / np.polyval([1, -20, 180, -840, 1680], z)
    passed = abs(z / (z - POLES[0])) ** 5 * abs(z / (z - POLES[0].conjugate())) ** 4
    assert (abs(step - np.exp(z)) <= ERROR_FACTOR * passed).all()


@pytest.mark.parametrize("stiff", [1e3, 1e15, 1e17, 1e100])
@pytest.mark.parametrize("order", [1, -1])
def test_springs_in_series_carry_one_force(stiff, order):
    weights = [0.7, stiff, 0.3, stiff**0.5, stiff][::order]
    G = nx.Graph()
    G.add_weighted_edges_from((i, i + 1, w) for i, w in enumerate(weights))
    G.nodes[0]["force"] = 1
    G.nodes[5]["damping"] = 1
    elongations = nx_pigas.equilibrium(G).elongation
    lasting = nx_pigas.lasting_motion(G, [0]).elongations
    for edge, w in zip(pairwise(G), weights, strict=True):
        assert [elongations[edge] * w, lasting[edge][0] * w] == pytest.approx([1, 1])
    nx.set_node_attributes(G, {v: int(0 < v < 5) for v in G}, "damping")
    series = 1 / sum(1 / w for w in weights)
    assert nx_pigas.kron_reduction(G).edges[0, 5]["weight"] == pytest.approx(series)


def test_equilibria_agree_with_fractions():
    from sympy import Matrix, Rational

    rng = np.random.default_rng(0)
    for _ in range(25 * MORE):
        G = GRAPHS[rng.integers(len(GRAPHS))].copy()
        weights = 10 ** rng.uniform(-20, 20, G.size())
        nx.set_edge_attributes(G, dict(zip(G.edges, weights, strict=True)), "weight")
        G.nodes[0]["damping"] = G.nodes[2]["force"] = 1
        B = Matrix(-nx.incidence_matrix(G, oriented=True).toarray().astype(int))[1:, :]
        W = Matrix.diag(*map(Rational, weights))
        tensions = W * B.T * (B * W * B.T).LUsolve(Matrix.eye(len(G) - 1)[:, 1])
        state = nx_pigas.equilibrium(G)
        found = [state.elongation[e] * w for e, w in zip(G.edges, weights, strict=True)]
        assert found == pytest.approx(list(map(float, tensions)), abs=1e-12)


@pytest.mark.filterwarnings("ignore:.*floating point cannot")
@pytest.mark.parametrize("decades", [30, 150, 307])
def test_no_foreign_error_escapes(decades):
    rng = np.random.default_rng(decades)
    for _ in range(15 * MORE):
        r = int(rng.integers(1, 3))
        G = symmetric_system(rng, r)
        for data in [*G.nodes.values(), *(data for *_, data in G.edges(data=True))]:
            for key in data:
                data[key] = data[key] * 10 ** (rng.uniform(-decades, decades) * rng.integers(2))
        G.nodes[1]["force"] = np.ones(r)
        for ask in ("is_gas", "undamped_modes", "slowest_decay_rate", "equilibrium"):
            with suppress(nx_pigas.InputError):
                assert "nan" not in repr(getattr(nx_pigas, ask)(G))
        for ask in (nx_pigas.kron_reduction, nx_pigas.state_space, nx_pigas.perturbed_system):
            with suppress(nx_pigas.InputError):
                ask(G)
        with suppress(nx_pigas.InputError):
            assert np.isfinite(nx_pigas.lasting_motion(G, [0, 1]).energy).all()
        with suppress(nx_pigas.InputError):
            assert np.isfinite(nx_pigas.simulate(G, [0, 10.0**-decades]).energy).all()


@pytest.mark.parametrize("nodes", [[7, 8], [6, 7, 8, 9], [17, 16, 15]])
def test_a_view_keeps_its_own_order(nodes):
    G = nx.path_graph(20)
    for v in G:
        G.nodes[v].update(mass=v + 1, damping=v % 3, force=v)
    view = G.subgraph(nodes)
    copy = view.copy()
    assert list(view) != sorted(view)
    for ours, expected in zip(nx_pigas.state_space(view), nx_pigas.state_space(copy), strict=True):
        assert ours.toarray() == pytest.approx(expected.toarray())
    elongations = nx_pigas.equilibrium(view).elongation
    assert {e: elongations[e] for e in view.edges} == pytest.approx(
        nx_pigas.equilibrium(copy).elongation
    )
