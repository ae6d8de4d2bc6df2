"""The equilibrium under constant forces, and Kron reduction."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import networkx as nx
import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from nx_pigas.core.problem import Edge, Graph, Node
from nx_pigas.dynamics.matrices import Array, TooLarge, block_diagonal, factorize, groups, part
from nx_pigas.dynamics.start import first_elongations
from nx_pigas.dynamics.system import System, Value, are_definite
from nx_pigas.exceptions import InputError

_MOST_EDGES = 5_000_000
_BATCH = 2**22  # numbers in the right-hand sides of one solve


@dataclass(frozen=True)
class Equilibrium:
    """A state in which all nodes move at one velocity.

    Attributes
    ----------
    velocity : float or array
        The consensus; a vector if r > 1.
    momentum, elongation : dict
        By node, and by edge.
    """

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
    elongations: Mapping[Any, Any] | None = None,
) -> Equilibrium:
    """Return the state in which all nodes move at one velocity under the constant forces.

    The velocity is the total force over the total damping. The elongation of the edge
    ``(u, v)`` is the position of u less that of v, plus any stress around cycles.

    Parameters
    ----------
    G : nx.Graph
        The network, with its parameters as attributes.
    mass, damping, force, weight : str
        The attributes that hold the parameters, as for `is_gas`. `force` holds numbers or
        vectors, by default 0.
    elongations : mapping, optional
        The edges' elongations at the start. Their sum around each cycle never changes.

    Returns
    -------
    Equilibrium
        The state that the network reaches if it settles.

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
    if (count := len(system.components)) > 1:
        raise InputError(f"each of the {count} components has its own equilibrium; pass one")
    total = system.damping.sum(axis=0)
    if not are_definite(total[None])[0]:
        raise InputError("no damper acts in some direction, so there is no single equilibrium")
    velocity = np.linalg.solve(total, system.force.sum(axis=0))
    load = (system.force - system.damping @ velocity).ravel()
    stretch = steady_elongations(system, load, first_elongations(system, elongations))
    return Equilibrium(
        float(velocity[0]) if system.r == 1 else velocity,
        system.labelled(system.problem.nodes, system.mass @ velocity),
        system.labelled(system.edges, stretch),
    )


def steady_elongations(system: System, load: Array, start: Array) -> Array:
    """The elongations that carry a load, and differ from `start` only by moving nodes."""
    anchors = system.freedoms(np.array([nodes[0] for nodes in system.components]))
    free, shift = np.setdiff1d(np.arange(len(load)), anchors), np.zeros(len(load))
    if len(free):
        unmet = load - system.incidence @ (block_diagonal(system.weight) @ start)
        shift[free] = factorize(part(system.laplacian, free, free))(unmet[free])
    return np.asarray(start + system.incidence.T @ shift)


def kron_reduction(
    G: Graph, *, mass: str = "mass", damping: str = "damping", weight: str = "weight"
) -> Graph:
    """Eliminate the damped nodes: the Schur complement of the Laplacian, as a graph.

    Undamped and partially undamped nodes remain, with their attributes. Two of them are joined
    if they were, or if a path of damped nodes joined them. With r > 1, the weight of an edge is
    minus its block in the row of the earlier node, which need not be symmetric.

    Parameters
    ----------
    G : nx.Graph
        The network, with its parameters as attributes.
    mass, damping, weight : str
        The attributes that hold the parameters, as for `is_gas`.

    Returns
    -------
    nx.Graph
        A new graph, with the reduced springs in the edge attribute `weight`.

    Raises
    ------
    InputError
        If a parameter is not feasible, or the result would have over 5 million edges.

    Examples
    --------
    >>> G = nx.path_graph(3)
    >>> G.nodes[1]["damping"] = 1
    >>> list(nx_pigas.kron_reduction(G).edges(data="weight"))
    [(0, 2, 0.5)]
    """
    system = System.of(G, mass, damping, weight)
    nodes, r, laplacian = system.problem.nodes, system.r, system.laplacian
    is_damped = np.asarray(system.pinned.all(axis=1))
    weights = {
        (u, v): block
        for (u, v), block in zip(system.ends.tolist(), system.weight, strict=True)
        if not (is_damped[u] or is_damped[v])
    }
    inner = system.ends[is_damped[system.ends].all(axis=1)]
    links = sparse.coo_array((np.ones(len(inner)), (inner[:, 0], inner[:, 1])), (len(nodes),) * 2)
    labels = connected_components(links, directed=False)[1]
    dampers, neighbors = np.flatnonzero(is_damped), system.problem.neighbors
    clusters = [dampers[group] for group in groups(labels[dampers])]
    rims = [
        sorted({u for v in c.tolist() for u in neighbors[v] if not is_damped[u]}) for c in clusters
    ]
    size = min(math.comb(len(nodes) - len(dampers), 2), sum(math.comb(len(rim), 2) for rim in rims))
    if size > _MOST_EDGES:
        raise TooLarge(
            f"the reduction joins all neighbors of adjacent dampers, and would have about "
            f"{size:,} edges (limit {_MOST_EDGES:,})"
        )
    for cluster, rim in zip(clusters, rims, strict=True):
        if len(rim) < 2:
            continue
        inside, outside = system.freedoms(cluster), system.freedoms(np.array(rim))
        ties, solve = part(laplacian, outside, inside), factorize(part(laplacian, inside, inside))
        step = max(1, _BATCH // len(inside))
        batches = (ties[start : start + step] for start in range(0, len(outside), step))
        through = np.hstack([ties @ solve(batch.toarray().T) for batch in batches])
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
