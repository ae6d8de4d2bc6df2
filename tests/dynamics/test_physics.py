import random
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from scipy import linalg, optimize

import nx_pigas
import oracles


def matrices(G, r=1):
    """M, R, W and B of the paper, built densely and on their own."""

    def blocks(values):
        return linalg.block_diag(*[v * np.eye(r) if np.isscalar(v) else v for v in values])

    B = np.kron(-nx.incidence_matrix(G, oriented=True).toarray(), np.eye(r))
    M, R = (
        blocks(x for _, x in G.nodes(data=k, default=d)) for k, d in [("mass", 1), ("damping", 0)]
    )
    return M, R, blocks(w for *_, w in G.edges(data="weight", default=1)), B


def state_matrix(G, r=1):
    M, R, W, B = matrices(G, r)
    inverse = np.linalg.inv(M)
    return np.block([[-R @ inverse, -B @ W], [B.T @ inverse, np.zeros_like(W)]])


def frequencies_on_the_axis(G, r=1):
    spectrum = np.linalg.eigvals(state_matrix(G, r))
    return sorted(s.imag for s in spectrum if abs(s.real) < 1e-11 and s.imag > 1e-6)


def is_observable(G, r=1):
    """Do the dampers see every motion? By the rank of the Krylov space, in exact arithmetic."""
    M, R, W, B = (matrix.round().astype(int).astype(object) for matrix in matrices(G, r))
    inverse = np.linalg.inv(M.astype(float))
    inverse = np.vectorize(lambda x: Fraction(x).limit_denominator(10**4), [object])(inverse)
    A, basis, queue = B @ W @ B.T @ inverse, {}, list(R * Fraction(1))
    for vector in queue:
        for pivot, known in basis.items():
            vector = vector - vector[pivot] * known
        if (pivots := np.flatnonzero(vector)).size:
            basis[pivots[0]] = vector / vector[pivots[0]]
            queue.append(A @ basis[pivots[0]])
    return len(basis) == len(M)


def definite(rng, r):
    root = rng.integers(-1, 2, size=(r, r))
    return root @ root.T + np.eye(r)


def system(seed, r=1):
    """Few distinct values, so that symmetries and repeated eigenvalues abound."""
    rng = np.random.default_rng(seed)
    G = GRAPHS[rng.integers(len(GRAPHS))].copy()
    values = (
        [1, 1, 1, 2]
        if r == 1
        else [np.eye(r), *[definite(rng, r)] * (seed % 3), np.diag(rng.integers(1, 3, r))]
    )
    direction = rng.integers(-1, 2, r)
    for v, data in G.nodes.items():
        data["mass"] = values[rng.integers(len(values)) * (seed % 2)]
        data["damping"] = 1 if v == 0 else np.outer(direction, direction) * (rng.random() < 0.3)
    for *_, data in G.edges(data=True):
        data["weight"] = values[(rng.random() < 0.2) * rng.integers(len(values))]
    return G


GRAPHS = [G for G in oracles.atlas(3, 4, 5, 6) if nx.is_connected(G)]


@pytest.mark.parametrize("r", [1, 2, 3])
def test_the_eigenspace_test_agrees_with_the_spectrum_and_observability(r):
    verdicts = []
    for seed in range(90):
        G = system(seed, r)
        modes = nx_pigas.undamped_modes(G)
        assert [m.frequency for m in modes] == pytest.approx(frequencies_on_the_axis(G, r)), seed
        assert nx_pigas.is_gas(G) == is_observable(G, r) == (not modes), seed
        M, R, W, B = matrices(G, r)
        for mode in modes:
            x = np.ravel([mode.shape[v] for v in G])
            assert B @ W @ B.T @ x == pytest.approx(mode.frequency**2 * M @ x, abs=1e-8)
            assert R @ x == pytest.approx(0 * x, abs=1e-8)
            assert mode.nodes == {v for v in G if np.any(mode.shape[v])}
        spectrum = np.linalg.eigvals(state_matrix(G, r))
        slowest = -max(s.real for s in spectrum if abs(s) > 1e-6)
        assert nx_pigas.slowest_decay_rate(G) == pytest.approx(slowest, abs=1e-6)
        verdicts.append(not modes)
    assert 10 < sum(verdicts) < 80


def randomised(G, damped, seed, spread=3):
    rng, G = random.Random(seed), G.copy()
    for v in G:
        G.nodes[v].update(
            mass=spread ** rng.uniform(-1, 1), damping=rng.uniform(0.5, 2) * (v in damped)
        )
    nx.set_edge_attributes(G, {e: spread ** rng.uniform(-1, 1) for e in G.edges}, "weight")
    return G


def test_random_parameters_on_pigas_graphs_are_stable():
    cases = [case for case in map(oracles.stalled, range(100)) if oracles.pigas(*case)]
    assert len(cases) > 10
    for seed, case in enumerate(cases):
        G = randomised(*case, seed)
        assert nx_pigas.is_gas(G)
        assert not frequencies_on_the_axis(G)


@pytest.mark.parametrize(("size", "damper"), [(60, 0), (5000, 0), (201, 100)])
def test_rounding_does_not_hide_a_damper(size, damper):
    assert nx_pigas.is_gas(randomised(nx.path_graph(size), [damper], 0, spread=10))


def test_independent_groups_with_one_frequency_come_apart():
    G = nx.Graph(["ax", "bx", "xy", "cy", "dy"])
    nx.set_node_attributes(G, {"x": 1, "y": 1}, "damping")
    assert {mode.nodes for mode in nx_pigas.undamped_modes(G)} == {frozenset("ab"), frozenset("cd")}


def test_a_component_without_dampers_drifts():
    G = nx.Graph([(0, 1), (2, 3)])
    G.add_node(4)
    G.nodes[0]["damping"] = 1
    assert not nx_pigas.is_gas(G)
    assert [m.frequency for m in nx_pigas.undamped_modes(G)] == pytest.approx([0, 0, 2**0.5])


def test_dense_algebra_has_a_limit():
    G = nx.path_graph(5001)
    G.nodes[2500]["damping"] = 1
    assert not nx_pigas.is_gas(G)
    G.nodes[0]["mass"] = 2
    assert nx_pigas.is_gas(G, tolerance=0)
    for function in (nx_pigas.is_gas, nx_pigas.undamped_modes, nx_pigas.slowest_decay_rate):
        with pytest.raises(nx_pigas.InputError, match="limit"):
            function(G)


def assert_oscillates(G, damped, **options):
    designed = nx_pigas.oscillating_system(G, damped, **options)
    x, mass = (
        np.array([value for _, value in designed.nodes(data=k)]) for k in ("amplitude", "mass")
    )
    weights = np.array([w for *_, w in designed.edges(data="weight")])
    assert nx.utils.edges_equal(designed.edges, G.edges)
    assert {v for v in G if designed.nodes[v]["damping"] > 0} == set(damped)
    assert x.any()
    assert not any(designed.nodes[v]["amplitude"] for v in damped)
    assert nx.laplacian_matrix(designed) @ x == pytest.approx(
        mass * x, abs=1e-13 * weights.max() * abs(x).max()
    )
    for values in (mass, weights):
        assert 0 < values.max() <= 4 * len(G) ** 2 * values.min()
    return designed


def test_every_small_coloring_becomes_a_mode():
    for G in filter(nx.is_connected, oracles.atlas(2, 3, 4, 5)):
        for coloring in oracles.colorings(G, ()):
            assert_oscillates(G, [v for v in G if coloring[v] == "black"], coloring=coloring)


def test_large_designs(grid):
    halves = {v: "red" if v < 1500 else "blue" for v in range(3001)} | {1500: "black"}
    assert_oscillates(nx.path_graph(3001), [1500])
    assert_oscillates(nx.path_graph(3001), [1500], coloring=halves)
    G = grid("9241_pegase")
    assert_oscillates(G, [v for v in G if G.nodes[v]["generator"]])


def test_figures_4_and_5():
    designed = assert_oscillates(*oracles.figure_3())
    (mode,) = nx_pigas.undamped_modes(designed)
    assert mode.frequency == pytest.approx(1)
    assert frequencies_on_the_axis(designed) == pytest.approx([1])
    assert [abs(mode.shape[v]) for v in (1, 2, 4, 6, 7, 8, 21)] == pytest.approx([1] * 7)
    disturbed = nx_pigas.perturbed_system(designed, seed=1)
    assert nx_pigas.is_gas(disturbed)
    assert nx.utils.graphs_equal(disturbed, nx_pigas.perturbed_system(designed, seed=1))


@pytest.mark.parametrize(
    ("case", "options", "words"),
    [
        (oracles.figure_6(), {}, "is PI-GAS"),
        ((nx.empty_graph(2), [0]), {}, "drift"),
        ((nx.path_graph(3), [1]), {"coloring": {0: "red", 1: "black", 2: "red"}}, "black node 1"),
    ],
)
def test_what_cannot_oscillate(case, options, words):
    with pytest.raises(nx_pigas.InputError, match=words):
        nx_pigas.oscillating_system(*case, **options)


@pytest.mark.parametrize("r", [1, 2])
@pytest.mark.parametrize("seed", range(8))
def test_simulation_follows_the_matrix_exponential(seed, r):
    G, rng = system(seed, r), np.random.default_rng(seed)
    start, stretch = ({key: rng.normal(size=r) for key in keys} for keys in (G, G.edges))
    times = np.sort(rng.uniform(0, 30, 12))
    motion = nx_pigas.simulate(G, times, velocities=start, elongations=stretch)
    M, _, W, _ = matrices(G, r)
    z = np.concatenate([M @ np.ravel(list(start.values())), *stretch.values()])
    p, q = np.split(linalg.expm(state_matrix(G, r) * (times[-1] - times[0])) @ z, [len(M)])
    assert M @ np.ravel([motion.velocities[v][-1] for v in G]) == pytest.approx(p, abs=1e-4)
    assert np.ravel([motion.elongations[e][-1] for e in G.edges]) == pytest.approx(q, abs=1e-4)
    assert motion.energy[-1] == pytest.approx((p @ np.linalg.solve(M, p) + q @ W @ q) / 2, abs=1e-4)
    assert np.diff(motion.energy).max() <= 1e-12


def test_the_method_adds_no_damping_even_with_coarse_steps():
    G = randomised(nx.petersen_graph(), [], 0)
    motion = nx_pigas.simulate(G, np.linspace(0, 500, 50), velocities={0: 1}, tolerance=0.9)
    assert motion.energy == pytest.approx(motion.energy[0], rel=1e-11)


@pytest.mark.parametrize("r", [1, 2])
def test_the_motion_converges_to_the_equilibrium(r):
    G, rng = nx.cycle_graph(4), np.random.default_rng(r)
    for v in G:
        G.nodes[v].update(
            mass=definite(rng, r), damping=definite(rng, r) * (v < 3), force=rng.normal(size=r)
        )
    state = nx_pigas.equilibrium(G)
    motion = nx_pigas.simulate(G, [0, 30 / nx_pigas.slowest_decay_rate(G)])
    for v in G:
        assert motion.velocities[v][-1] == pytest.approx(state.velocity, abs=1e-6)
        assert np.ravel(state.momentum[v]) == pytest.approx(
            G.nodes[v]["mass"] @ np.ravel(state.velocity)
        )
    for edge in G.edges:
        assert motion.elongations[edge][-1] == pytest.approx(state.elongation[edge], abs=1e-6)


@pytest.mark.parametrize("r", [1, 2])
@pytest.mark.parametrize("seed", range(10))
def test_kron_reduction_is_the_schur_complement(seed, r):
    G = system(seed, r)
    G.nodes[1]["damping"] = 2
    reduced = nx_pigas.kron_reduction(G)
    _, _, W, B = matrices(G, r)
    L, kept = B @ W @ B.T, np.repeat([v in reduced for v in G], r)
    schur = L[kept][:, kept] - L[kept][:, ~kept] @ np.linalg.solve(
        L[~kept][:, ~kept], L[~kept][:, kept]
    )
    assert {0, 1}.isdisjoint(reduced)
    for i, u in enumerate(reduced):
        for j, v in list(enumerate(reduced))[i + 1 :]:
            weight = reduced.edges[u, v]["weight"] if v in reduced[u] else 0
            assert -schur[i * r : i * r + r, j * r : j * r + r] == pytest.approx(weight)


def test_parallel_springs_add_and_attributes_can_be_renamed():
    G = nx.MultiGraph([("a", "b", {"k": 1}), ("a", "b", {"k": 3}), ("a", "a", {"k": -9})])
    nx.set_node_attributes(G, {"a": {"f": 8}, "b": {"c": 2}})
    state = nx_pigas.equilibrium(G, weight="k", force="f", damping="c")
    assert (state.velocity, state.elongation) == (4, {("a", "b"): 2})


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("mass", 0, "mass of node 'b' is 0"),
        ("mass", float("nan"), "mass of node 'b' is nan"),
        ("mass", "heavy", "mass of node 'b'"),
        ("mass", None, "mass of node 'b'"),
        ("mass", 1j, "mass of node 'b'"),
        ("mass", [[1, 2], [2, 1]], "node 'b' is not positive definite"),
        ("mass", [[2, 1], [0, 2]], "node 'b' is not symmetric"),
        ("mass", np.eye(3), r"node 'b' has the shape \(3, 3\)"),
        ("mass", [[1, 0], [0]], "mass of node 'b'"),
        ("damping", -1, "damping of node 'b' is -1"),
        ("force", 3, "force of node 'b' must be a vector"),
        ("weight", -2, r"weight of edge \('a', 'b'\) is -2"),
        ("weight", float("inf"), r"edge \('a', 'b'\)"),
    ],
)
def test_bad_parameters_name_their_place(key, value, words):
    G = nx.path_graph("ab")
    G.nodes["a"]["mass"] = np.eye(2)
    (G.edges["a", "b"] if key == "weight" else G.nodes["b"])[key] = value
    with pytest.raises(nx_pigas.InputError, match=words):
        nx_pigas.simulate(G, [0, 1])


@pytest.mark.parametrize(
    ("times", "options", "words"),
    [
        ([1, 0], {}, "times"),
        (5, {}, "times"),
        ([0, 1e12], {"velocities": {0: 1}}, "shorter time"),
        ([0, 1], {"velocities": {9: 1}}, "node 9"),
        ([0, 1], {"velocities": "speed"}, "speed"),
        ([0, 1], {"elongations": {(0, 1): 1, (1, 0): 1}}, "both ways"),
    ],
)
def test_bad_simulations(times, options, words):
    with pytest.raises(nx_pigas.InputError, match=words):
        nx_pigas.simulate(nx.path_graph(2), times, **options)


@pytest.mark.parametrize(
    ("G", "words"), [(nx.path_graph(2), "no damper"), (nx.empty_graph(2), "2 components")]
)
def test_no_single_equilibrium(G, words):
    with pytest.raises(nx_pigas.InputError, match=words):
        nx_pigas.equilibrium(G)


def has_parameters(G, damped, x):
    """Are there masses and springs of 1 or more with L x = M x? By a linear program."""
    B = nx.incidence_matrix(G, oriented=True).toarray()
    equations = np.hstack([B * (B.T @ x), -np.diag(x)])
    found = optimize.linprog(0 * equations[0], A_eq=equations, b_eq=0 * x, bounds=(1, None))
    return x.any() and not x[damped].any() and found.success


def test_the_four_conditions_agree_with_a_linear_program_and_give_a_system():
    rng, passed = np.random.default_rng(0), 0
    for _ in range(600):
        G = GRAPHS[rng.integers(len(GRAPHS))]
        x, damped = rng.integers(-3, 4, len(G)), [0] * rng.integers(2)
        x[damped] = rng.random() < 0.1
        expected = has_parameters(G, damped, x)
        assert nx_pigas.is_oscillation_shape(G, damped, dict(enumerate(x))) == expected
        if not expected:
            with pytest.raises(nx_pigas.InputError, match="cannot be a mode"):
                nx_pigas.oscillating_system(G, damped, amplitudes=dict(enumerate(x)))
            continue
        passed += 1
        x = np.sign(x) * rng.choice([1.7, 100]) ** abs(x) * rng.choice([1e-30, 1, 1e30])
        designed = nx_pigas.oscillating_system(G, damped, amplitudes=dict(enumerate(x)))
        M, _, W, B = matrices(designed)
        assert min(M.diagonal().min(), W.diagonal().min()) > 0
        assert (abs(B @ W @ (B.T @ x) - M @ x) <= 1e-12 * abs(B) @ W @ abs(B.T @ x)).all()
        assert not nx_pigas.is_gas(designed)
    assert passed > 100


@pytest.mark.parametrize("r", [1, 2])
@pytest.mark.parametrize("seed", range(25))
def test_the_lasting_motion_is_what_the_exponential_leaves(seed, r):
    G, rng = system(seed, r), np.random.default_rng(seed)
    if seed % 3 == 0:
        G.add_edge("a", "b")  # which drifts
    if seed % 5 == 0 and r == 2:
        nx.set_node_attributes(G, {v: np.ones((2, 2)) * (v == 0) for v in G}, "damping")
    start, stretch, forces = ({k: rng.normal(size=r) for k in keys} for keys in (G, G.edges, G))
    nx.set_node_attributes(G, forces, "force")
    A, B, C = (matrix.toarray() for matrix in nx_pigas.state_space(G))
    M = matrices(G, r)[0]
    assert pytest.approx(state_matrix(G, r)) == A
    assert pytest.approx(np.eye(len(M))) == C @ B @ M
    rates = -np.linalg.eigvals(A).real
    late = 25 / rates[rates > 1e-7].min()
    motion = nx_pigas.lasting_motion(G, [3, 3 + late], velocities=start, elongations=stretch)
    forced = np.block([[A, B @ np.reshape(list(forces.values()), (-1, 1))], [np.zeros(len(A) + 1)]])
    z = np.concatenate([M @ np.ravel(list(start.values())), *stretch.values(), [1]])
    z = (linalg.expm(forced * late) @ z)[:-1]
    close = {"abs": 1e-4, "rel": 1e-6}
    assert np.ravel([motion.velocities[v][-1] for v in G]) == pytest.approx(C @ z, **close)
    assert np.ravel([motion.elongations[e][-1] for e in G.edges]) == pytest.approx(
        z[len(M) :], **close
    )


def test_stress_around_a_cycle_stays_in_the_equilibrium():
    G, start = randomised(nx.cycle_graph(4), [0, 1, 2], 0), {(0, 1): 2, (3, 2): 0.5}
    G.nodes[3]["force"] = 1
    state = nx_pigas.equilibrium(G, elongations=start)
    motion = nx_pigas.simulate(G, [0, 30 / nx_pigas.slowest_decay_rate(G)], elongations=start)
    assert {e: q[-1] for e, q in motion.elongations.items()} == pytest.approx(state.elongation)
    assert state.elongation != pytest.approx(nx_pigas.equilibrium(G).elongation)
