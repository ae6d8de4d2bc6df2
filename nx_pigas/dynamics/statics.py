"""The equilibrium under constant forces, and Kron reduction."""

from __future__ import annotations

from dataclasses import dataclass, field

import networkx as nx
import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from nx_pigas.core.problem import Edge, Graph, Node
from nx_pigas.dynamics.system import ROUNDING, System, Value
from nx_pigas.exceptions import InputError


@dataclass(frozen=True)
class Equilibrium:
    """The consensus `velocity`, each node's `momentum` and each edge's `elongation`."""

    velocity: Value
    momentum: dict[Node, Value] = field(repr=False)
    elongation: dict[Edge, Value] = field(repr=False)


def equilibrium(
    G: Graph,
    *,
    mass: str = "mass",
    damping: str = "damping",
    force: str = "force",
    weight: str = "weight",
) -> Equilibrium:
    """Return the state in which all nodes move at one velocity under the constant forces.

    The velocity is the total force over the total damping. The elongation of the edge
    ``(u, v)`` is the position of u less that of v. The attributes are as for `undamped_modes`;
    `force` holds numbers or vectors, by default 0.

    Raises
    ------
    InputError
        If `G` is not connected, or no damper acts in some direction.

    Examples
    --------
    >>> G = nx.path_graph(2)
    >>> G.nodes[0]["force"], G.nodes[1]["damping"] = 3, 2
    >>> state = nx_pigas.equilibrium(G)
    >>> state.velocity, state.elongation
    (1.5, {(0, 1): 3.0})
    """
    system = System.of(G, mass, damping, weight, force)
    if (count := nx.number_connected_components(G)) > 1:
        raise InputError(f"each of the {count} components has its own equilibrium; pass one")
    total = system.damping.sum(axis=0)
    if (values := np.linalg.eigvalsh(total))[0] <= ROUNDING * values[-1]:
        raise InputError("no damper acts in some direction, so there is no single equilibrium")
    velocity, r = np.linalg.solve(total, system.force.sum(axis=0)), system.r
    load = (system.force - system.damping @ velocity).ravel()
    position = np.zeros_like(load)  # the first node stays at 0
    if len(G) > 1:
        position[r:] = splu(system.laplacian[r:, r:].tocsc()).solve(load[r:])
    return Equilibrium(
        float(velocity[0]) if r == 1 else velocity,
        system.labelled(system.problem.nodes, system.mass @ velocity),
        system.labelled(system.edges, np.asarray(system.incidence.T @ position)),
    )


def kron_reduction(
    G: Graph, *, mass: str = "mass", damping: str = "damping", weight: str = "weight"
) -> Graph:
    """Eliminate the damped nodes: the Schur complement of the Laplacian, as a graph.

    Undamped and partially undamped nodes remain, with their attributes. Two of them are joined
    if they were, or if a path of damped nodes joined them. With r > 1, the weight of an edge is
    minus its block in the row of the earlier node, which need not be symmetric.

    Examples
    --------
    >>> G = nx.path_graph(3)
    >>> G.nodes[1]["damping"] = 1
    >>> list(nx_pigas.kron_reduction(G).edges(data="weight"))
    [(0, 2, 0.5)]
    """
    system = System.of(G, mass, damping, weight)
    nodes, r, laplacian = system.problem.nodes, system.r, system.laplacian
    is_damped = np.trace(system.damped_directions, axis1=1, axis2=2) > r - 0.5
    weights = {
        (u, v): block
        for (u, v), block in zip(system.ends.tolist(), system.weight, strict=True)
        if not (is_damped[u] or is_damped[v])
    }
    inner = system.ends[is_damped[system.ends].all(axis=1)]
    links = sparse.coo_array((np.ones(len(inner)), (inner[:, 0], inner[:, 1])), (len(nodes),) * 2)
    labels = connected_components(links, directed=False)[1]
    groups: dict[int, list[int]] = {}
    for v in np.flatnonzero(is_damped).tolist():
        groups.setdefault(labels[v], []).append(v)
    for group in groups.values():
        rim = sorted({u for v in group for u in system.problem.neighbors[v] if not is_damped[u]})
        if len(rim) < 2:
            continue
        inside, outside = (
            (np.array(part)[:, None] * r + np.arange(r)).ravel() for part in (group, rim)
        )
        rows = laplacian[inside]
        ties = rows[:, outside]
        through = ties.T @ splu(rows[:, inside].tocsc()).solve(ties.toarray())
        blocks = through.reshape(len(rim), r, len(rim), r)
        for i, j in zip(*np.triu_indices(len(rim), 1), strict=True):
            weights[rim[i], rim[j]] = weights.get((rim[i], rim[j]), 0) + blocks[i, :, j]
    reduced: Graph = nx.Graph()
    reduced.add_nodes_from(
        (v, G.nodes[v]) for v in system.problem.named(np.flatnonzero(~is_damped))
    )
    reduced.add_edges_from(
        (nodes[u], nodes[v], {weight: block.item() if r == 1 else block})
        for (u, v), block in weights.items()
    )
    return reduced
