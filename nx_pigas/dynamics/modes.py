"""Stability for given parameters, by the paper's eigenspace theorem."""

from __future__ import annotations

import math
from collections import ChainMap
from collections.abc import Mapping
from dataclasses import dataclass, field

import networkx as nx
import numpy as np
from scipy import linalg

from nx_pigas.core.problem import Graph, Node
from nx_pigas.dynamics.eigenspaces import find_modes, require_small
from nx_pigas.dynamics.system import System, Value, block_diagonal

_DECAY_LIMIT = 1000


@dataclass(frozen=True)
class Mode:
    """A motion that never dies.

    Attributes
    ----------
    frequency : float
        In radians per unit of time; 0 if a component can drift as a whole.
    shape : mapping
        Each node's amplitude, a vector if r > 1. The largest entry is 1.
    nodes : frozenset
        The group that oscillates together.
    """

    frequency: float
    shape: Mapping[Node, Value] = field(repr=False)
    nodes: frozenset[Node]


def is_gas(
    G: Graph,
    *,
    mass: str = "mass",
    damping: str = "damping",
    weight: str = "weight",
    tolerance: float = 1e-8,
) -> bool:
    """Decide whether the network settles with the masses, springs and dampers that it has.

    It does exactly when `undamped_modes`, which has the details, finds none.

    Examples
    --------
    >>> G = nx.path_graph(3)
    >>> G.nodes[1]["damping"] = 1
    >>> nx_pigas.is_gas(G)
    False
    >>> G.nodes[0]["mass"] = 2
    >>> nx_pigas.is_gas(G)
    True
    """
    system = System.of(G, mass, damping, weight)
    for component in nx.connected_components(G):
        if not system.damping[[system.problem.index[v] for v in component]].any():
            return False
    return next(find_modes(system, tolerance), None) is None


def undamped_modes(
    G: Graph,
    *,
    mass: str = "mass",
    damping: str = "damping",
    weight: str = "weight",
    tolerance: float = 1e-8,
) -> list[Mode]:
    """Return a basis of the motions that never die, by rising frequency.

    They are the solutions of ``L x = ω² M x`` that no damper feels. Nodes that the graph alone
    proves to be at rest never enter the floating-point part.

    Parameters
    ----------
    G : nx.Graph
    mass, damping, weight : str
        The attributes that hold numbers or symmetric r × r matrices; by default 1, 0 and 1.
        A singular damping matrix makes a node partially undamped.
    tolerance : float
        A mode counts as undamped if its pull on the nodes at rest, and its motion in damped
        directions, are below this fraction of what a motion of its energy could have.
        Squared frequencies that differ by less than this fraction count as equal.

    Raises
    ------
    InputError
        If a parameter is not feasible, or the graph leaves more than 4,000 coupled degrees
        of freedom undecided.

    Examples
    --------
    >>> (mode,) = nx_pigas.undamped_modes(nx_pigas.oscillating_system(nx.path_graph(3), [1]))
    >>> round(mode.frequency, 9), sorted(mode.nodes)
    (1.0, [0, 2])
    """
    system = System.of(G, mass, damping, weight)
    nodes, r = system.problem.nodes, system.r
    at_rest = system.labelled(nodes, np.zeros(len(nodes) * r))
    modes = []
    for square, freedoms, vector in find_modes(system, tolerance):
        moves = abs(vector) > 1e-12
        moving, rows = np.unique(freedoms[moves] // r, return_inverse=True)
        amplitudes = np.zeros((len(moving), r))
        amplitudes[rows, freedoms[moves] % r] = vector[moves]
        shape = system.labelled(system.problem.named(moving), amplitudes)
        modes.append(Mode(math.sqrt(square), ChainMap(shape, at_rest), frozenset(shape)))
    return sorted(modes, key=lambda mode: mode.frequency)


def slowest_decay_rate(
    G: Graph, *, mass: str = "mass", damping: str = "damping", weight: str = "weight"
) -> float:
    """Return the rate σ at which the slowest motion dies, as ``exp(-σ t)``.

    A stable network may have a rate too small for floating point, which comes out as 0; only
    `is_gas` tells the two apart. Takes at most 1,000 degrees of freedom.

    Examples
    --------
    >>> G = nx.empty_graph(1)
    >>> G.nodes[0].update(mass=2, damping=1)
    >>> round(nx_pigas.slowest_decay_rate(G), 9)
    0.5
    """
    system = System.of(G, mass, damping, weight)
    require_small(len(G) * system.r, _DECAY_LIMIT)
    squares, shapes = linalg.eigh(system.laplacian.toarray(), block_diagonal(system.mass).toarray())
    rigid = system.r * nx.number_connected_components(G)
    springs = np.diag(np.sqrt(squares.clip(0)))[rigid:]
    friction = shapes.T @ (block_diagonal(system.damping) @ shapes)
    spectrum = linalg.eigvals(
        np.block([[-friction, -springs.T], [springs, 0 * springs[:, rigid:]]])
    )
    rate = -spectrum.real.max()
    return float(rate) if rate > 1e-14 * abs(spectrum).max() else 0.0
