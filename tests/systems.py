"""Networks with masses, springs and dampers, and their matrices built on their own."""

import os
import random
from fractions import Fraction

import mpmath
import networkx as nx
import numpy as np
from scipy import linalg
from scipy.stats import special_ortho_group

import nx_pigas
import oracles

GRAPHS = [G for G in oracles.atlas(3, 4, 5, 6) if nx.is_connected(G)]
MORE = int(os.environ.get("PIGAS_MORE_CASES", 1))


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


def randomised(G, damped, seed, spread=3):
    rng, G = random.Random(seed), G.copy()
    for v in G:
        G.nodes[v].update(
            mass=spread ** rng.uniform(-1, 1), damping=rng.uniform(0.5, 2) * (v in damped)
        )
    nx.set_edge_attributes(G, {e: spread ** rng.uniform(-1, 1) for e in G.edges}, "weight")
    return G


def exact_matrices(G, r=1):
    """The masses, which must be diagonal, then R and L, in fractions."""

    def block(value):
        return np.vectorize(Fraction, [object])(value * np.eye(r) if np.isscalar(value) else value)

    span = {v: slice(i * r, i * r + r) for i, v in enumerate(G)}
    M, R, L = (np.full((len(G) * r,) * 2, Fraction(0)) for _ in range(3))
    for v, data in G.nodes.items():
        M[span[v], span[v]] = block(data.get("mass", 1))
        R[span[v], span[v]] = block(data.get("damping", 0))
    for u, v, weight in G.edges(data="weight", default=1):
        for a, b in ((u, v), (v, u)):
            L[span[a], span[a]] += block(weight)
            L[span[a], span[b]] -= block(weight)
    return M.diagonal(), R, L


def exact_rate(G):
    masses, R, L = exact_matrices(G)
    one = np.eye(len(G), dtype=int).astype(object)
    flow = np.block([[-R / masses[:, None], -L / masses[:, None]], [one, 0 * one]])
    with mpmath.workdps(150):
        entries = [[mpmath.mpf(x.numerator) / x.denominator for x in row] for row in flow]
        roots = sorted(mpmath.eig(mpmath.matrix(entries), right=False), key=abs)
        return float(min(-root.real for root in roots[1:]))


def with_values(G, dampers, masses=(), weights=()):
    G = G.copy()
    nx.set_node_attributes(G, dict.fromkeys(dampers, 1), "damping")
    nx.set_node_attributes(G, dict(zip(G, masses, strict=False)), "mass")
    nx.set_edge_attributes(G, dict(zip(G.edges, weights, strict=False)), "weight")
    return G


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


def path(damping, damped=None):
    G = nx.path_graph("abc")
    nx.set_node_attributes(G, dict(zip(G, damping, strict=True)), "damping")
    if damped is not None:
        nx.set_node_attributes(G, dict(zip(G, damped, strict=True)), "damped")
    return G
