"""The motion that is left in the long run: the equilibrium, and the undamped modes around it."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import groupby
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg, sparse

from nx_pigas.core.problem import Graph
from nx_pigas.dynamics.matrices import Array, Matrix, block_diagonal, part
from nx_pigas.dynamics.mode_search import TOLERANCE, find_modes
from nx_pigas.dynamics.simulation import Trajectory, trajectory
from nx_pigas.dynamics.start import checked_times, first_elongations, first_velocities
from nx_pigas.dynamics.statics import steady_elongations
from nx_pigas.dynamics.system import System


def lasting_motion(
    G: Graph,
    times: ArrayLike,
    *,
    velocities: str | Mapping[Any, Any] | None = None,
    elongations: Mapping[Any, Any] | None = None,
    mass: str = "mass",
    damping: str = "damping",
    force: str = "force",
    weight: str = "weight",
    tolerance: float = TOLERANCE,
) -> Trajectory:
    """Return what is left of `simulate`'s motion in the long run, with its phase.

    That is the equilibrium, and the share of the start that lies in the undamped modes. The
    difference from the whole motion dies away. It takes no steps, so any time costs the same.

    Parameters
    ----------
    G : nx.Graph
        The network, with its parameters as attributes.
    times : array_like
        Rising times at which to report. The motion starts at the first.
    velocities, elongations : mapping, optional
        The state at the start, as for `simulate`.
    mass, damping, force, weight : str
        The attributes that hold the parameters, as for `equilibrium`.
    tolerance : float
        How far a resonance may be detuned, as for `is_gas`.

    Returns
    -------
    Trajectory
        A component without dampers keeps its whole motion, and speeds up under a net force.

    Raises
    ------
    InputError
        As `undamped_modes` does.

    Examples
    --------
    >>> G = nx.path_graph(3)
    >>> G.nodes[1]["damping"] = 1
    >>> motion = nx_pigas.lasting_motion(G, [0, 3.14159], velocities={0: 1})
    >>> motion.velocities[0].round(4).tolist(), motion.velocities[2].round(4).tolist()
    ([0.5, -0.5], [-0.5, 0.5])
    """
    system, moments = System.of(G, mass, damping, weight, force), checked_times(times)
    y, q = first_velocities(G, system, velocities), first_elongations(system, elongations)
    M, elapsed = system.inertia, (moments - moments[0])[:, None]
    frequencies, shapes = _orthonormal_modes(system, tolerance)
    drifts, swings = shapes[frequencies == 0], shapes[frequencies > 0]
    frequencies = frequencies[frequencies > 0]

    acceleration = drifts.T @ (drifts @ system.force.ravel())
    load = system.force.ravel() - M @ acceleration
    consensus = _consensus(system, load, drifts)
    steady = steady_elongations(system, load - system.friction @ consensus, q)

    speed = swings @ (M @ (y - consensus))
    pull = swings @ (system.incidence @ (block_diagonal(system.weight) @ (q - steady)))
    phasors = (speed + 1j * pull / frequencies) * np.exp(1j * frequencies * elapsed)
    return trajectory(
        system,
        moments,
        consensus + drifts.T @ (drifts @ (M @ y)) + elapsed * acceleration + phasors.real @ swings,
        steady + (phasors.imag / frequencies) @ (swings @ system.incidence),
    )


def _orthonormal_modes(system: System, tolerance: float) -> tuple[Array, Matrix]:
    """The undamped frequencies, and a row for each shape, with ``X M Xᵀ = I``."""
    frequencies: list[float] = []
    size = system.force.size
    rows = [sparse.coo_array((0, size))]
    modes = find_modes(system, tolerance)
    for _, run in groupby(modes, lambda mode: (mode[0][0], mode[1].square)):
        (freedoms, *_), shapes = zip(*run, strict=True)
        basis = np.array([shape.amplitudes for shape in shapes])
        gram = basis @ (part(system.inertia, freedoms, freedoms) @ basis.T)
        block = sparse.coo_array(
            linalg.solve_triangular(np.linalg.cholesky(gram), basis, lower=True)
        )
        rows.append(
            sparse.coo_array((block.data, (block.row, freedoms[block.col])), (len(basis), size))
        )
        frequencies += [shapes[0].square ** 0.5] * len(basis)
    return np.array(frequencies), sparse.csr_array(sparse.vstack(rows))


def _consensus(system: System, load: Array, drifts: Matrix) -> Array:
    """Each component's velocity under the load, with no momentum along what can drift."""
    r, consensus = system.r, np.zeros(len(load))
    momenta = sparse.csr_array(system.inertia @ drifts.T)
    for nodes in system.components:
        freedoms, total = system.freedoms(nodes), system.damping[nodes].sum(axis=0)
        free = part(momenta, freedoms).toarray().reshape(len(nodes), r, -1).sum(axis=0)
        free /= np.linalg.norm(free, axis=0)
        held = total + (total.trace() or 1) * free @ free.T
        consensus[freedoms] = np.tile(
            np.linalg.solve(held, load[freedoms].reshape(-1, r).sum(0)), len(nodes)
        )
    return consensus
