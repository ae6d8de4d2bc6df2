"""The roots of a network by plain dense algebra, as an oracle for its modes."""

import math

import networkx as nx
import numpy as np


def roots_and_energies(G, more=None, factors=None):
    """With `more` damping on some nodes, and the masses times some `factors`.

    Also a dict for each root with each mass's share of the energy. A drift's zero is left out.
    """
    mass = dict(G.nodes(data="mass", default=1))
    masses = [v for v in G if 0 < mass[v] < math.inf]
    massless = [v for v in G if mass[v] == 0]
    walls = [v for v in G if mass[v] == math.inf]
    L = nx.laplacian_matrix(G, masses + massless + walls).toarray().astype(float)
    a, b = slice(len(masses)), slice(len(masses), len(masses) + len(massless))
    springs = L[a, a] - L[a, b] @ np.linalg.solve(L[b, b], L[b, a])
    inertia = np.array([[mass[v] * (factors or {}).get(v, 1)] for v in masses])
    own = {v: float(data.get("damping", data.get("damped", 0))) for v, data in G.nodes.items()}
    dampers = np.diag([own[v] + (more or {}).get(v, 0) for v in masses])
    top = [np.zeros_like(springs), np.eye(len(masses))]
    roots, vectors = np.linalg.eig(np.block([top, [-springs / inertia, -dampers / inertia]]))
    drifts = sum(part.isdisjoint(walls) for part in nx.connected_components(G))
    kept = np.argsort(abs(roots))[drifts:]
    energies = (inertia * abs(vectors[: len(masses)]) ** 2).T[kept]
    return roots[kept], [dict(zip(masses, row / row.sum(), strict=True)) for row in energies]


def least_ratio(G, more=None, factors=None):
    roots, _ = roots_and_energies(G, more, factors)
    swings = roots[roots.imag > 1e-6 * abs(roots).max(initial=0)]
    return min(-swings.real / abs(swings), default=1)


def least_rate(G, more=None, factors=None):
    return min(-roots_and_energies(G, more, factors)[0].real)


def random_network(rng, size):
    """At any scale, in any order, with a wall or massless nodes perhaps; and a fitting strength."""
    shape = nx.connected_watts_strogatz_graph(size, 2 + 2 * (size > 5), 0.5, seed=rng)
    heavy, stiff = 10 ** rng.uniform(-3, 3), 10 ** rng.uniform(-3, 3)
    G = nx.Graph()
    for v in rng.sample(list(shape), size):
        kind = 1 if v < 2 else rng.choice([1, 1, 1, 1, 0, math.inf])
        G.add_node(f"n{v}", mass=kind * heavy * 10 ** rng.uniform(-1, 1), cost=rng.randint(1, 4))
    for u, v in shape.edges:
        G.add_edge(f"n{u}", f"n{v}", weight=stiff * 10 ** rng.uniform(-1, 1))
    strength = (heavy * stiff) ** 0.5 * 10 ** rng.uniform(-1, 0.5)
    G.nodes["n0"]["damping"] = strength / 2
    return G, strength
