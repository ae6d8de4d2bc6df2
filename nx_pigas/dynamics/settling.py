"""Stability for given parameters, by the paper's eigenspace theorem."""

from __future__ import annotations

import math
import warnings
from collections import ChainMap
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from nx_pigas.core.problem import Graph, Node
from nx_pigas.dynamics.decay_rate import require_small_components, slowest_decay
from nx_pigas.dynamics.mode_search import TOLERANCE, find_modes, settles
from nx_pigas.dynamics.system import System, Value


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
    tolerance: float = TOLERANCE,
) -> bool:
    """Decide whether the network settles with the masses, springs and dampers that it has.

    The answer is exact for the values given, however slowly the network settles, except that
    a resonance which only rounding has detuned counts as oscillating.

    Parameters
    ----------
    G : nx.Graph
        The network, with its parameters as attributes.
    mass, damping, weight : str
        The attributes that hold numbers or symmetric r × r matrices; by default 1, 0 and 1.
        If no node has `damping`, those marked ``damped`` get 1. A singular damping matrix
        makes a node partially undamped.
    tolerance : float
        A motion also counts as undamped if the forces on each node balance to this fraction
        of their own sizes. With 0, only exact resonances count.

    Returns
    -------
    bool
        Whether all velocities in each component reach one value, from any start.

    Raises
    ------
    InputError
        If a parameter is not feasible, or the graph leaves too many coupled degrees of
        freedom undecided: over 4,000, unless `tolerance` is 0 or a resonance is exact.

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
    return settles(System.of(G, mass, damping, weight), tolerance)


def undamped_modes(
    G: Graph,
    *,
    mass: str = "mass",
    damping: str = "damping",
    weight: str = "weight",
    tolerance: float = TOLERANCE,
) -> list[Mode]:
    """Return a basis of the motions that never die, by rising frequency.

    They are the solutions of ``L x = ω² M x`` that no damper feels. Their number comes from
    exact arithmetic, and each shape is checked node by node.

    Parameters
    ----------
    G : nx.Graph
        The network, with its parameters as attributes.
    mass, damping, weight : str
        The attributes that hold the parameters, as for `is_gas`.
    tolerance : float
        How far a resonance may be detuned, as for `is_gas`.

    Returns
    -------
    list of Mode
        Empty if the network settles.

    Raises
    ------
    InputError
        If a parameter is not feasible; if floating point cannot give the shapes; or if the
        graph leaves more than 4,000 coupled degrees of freedom undecided.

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
    for freedoms, (square, vector) in find_modes(system, tolerance):
        moves = vector != 0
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

    Parameters
    ----------
    G : nx.Graph
        The network, with at most 1,000 degrees of freedom in each component.
    mass, damping, weight : str
        The attributes that hold the parameters, as for `is_gas`.

    Returns
    -------
    float
        The rate; 0 if the network never settles, or the rate is too small for a float.

    Warns
    -----
    RuntimeWarning
        If floating point leaves the rate uncertain by more than about 1%.

    Examples
    --------
    >>> G = nx.empty_graph(1)
    >>> G.nodes[0].update(mass=2, damping=1)
    >>> round(nx_pigas.slowest_decay_rate(G), 9)
    0.5
    """
    system = System.of(G, mass, damping, weight)
    require_small_components(system)
    if not settles(system):
        return 0.0
    decay = slowest_decay(system)
    if not decay.is_certain:
        message = f"the rate {decay.rate:.3g} is uncertain: floating point cannot resolve it"
        warnings.warn(message, RuntimeWarning, stacklevel=2)
    return decay.rate
