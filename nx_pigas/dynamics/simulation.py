"""Motion over time, by a method that neither adds nor removes energy of its own."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from nx_pigas.core.markup import card, curve
from nx_pigas.core.problem import Edge, Graph, Node
from nx_pigas.core.text import counted
from nx_pigas.dynamics.matrices import Array, Matrix, block_diagonal, factorize
from nx_pigas.dynamics.start import checked_times, first_elongations, first_velocities
from nx_pigas.dynamics.system import System
from nx_pigas.exceptions import InputError

# A step multiplies by the (4, 4) Padé approximant of the exponential: the Gauss-Legendre
# method of order 8. Its poles come in conjugate pairs, each of which costs one complex solve.
_POLES = [pole for pole in np.roots([1, -20, 180, -840, 1680]) if pole.imag > 0]
_MOST_STEPS = 10**7
_Step = Callable[[Array], Array]


@dataclass(frozen=True)
class Trajectory:
    """A motion, sampled at `times`.

    Attributes
    ----------
    times, energy : array
        The energy is that of the masses and the springs together.
    velocities, elongations : dict of arrays
        By node and by edge, with a row for each time, and r columns if r > 1. The elongation
        of the edge ``(u, v)`` grows with the velocity of u less that of v.
    """

    times: Array
    velocities: dict[Node, Array] = field(repr=False)
    elongations: dict[Edge, Array] = field(repr=False)
    energy: Array

    def _repr_html_(self) -> str:
        times, energy = self.times, self.energy
        late = {
            v: np.ptp(series[len(times) * 3 // 4 :], axis=0).max()
            for v, series in self.velocities.items()
        }
        widest = sorted(late, key=lambda v: -late[v])[:5]
        rows = {
            "Times": f"{len(times):,}, from {times[0]:g} to {times[-1]:g}",
            "Energy": f"from {energy[0]:.4g} to {energy[-1]:.4g}",
            "Widest swings in the last quarter": ", ".join(f"{v} ({late[v]:.2g})" for v in widest),
        }
        shown = np.linspace(0, len(times) - 1, min(len(times), 400), dtype=int)
        figure = curve(times[shown].tolist(), energy[shown].tolist(), "energy over time")
        return card(f"The motion of {counted(len(late), 'node')}", rows, figure)


def simulate(
    G: Graph,
    times: ArrayLike,
    *,
    velocities: str | Mapping[Any, Any] | None = None,
    elongations: Mapping[Any, Any] | None = None,
    mass: str = "mass",
    damping: str = "damping",
    force: str = "force",
    weight: str = "weight",
    tolerance: float = 1e-6,
) -> Trajectory:
    """Simulate the network, on sparse matrices.

    Parameters
    ----------
    G : nx.Graph
        The network, with its parameters as attributes.
    times : array_like
        Rising times at which to report. The motion starts at the first.
    velocities : mapping or str, optional
        The nodes' velocities at the start, or the attribute that holds them; by default 0.
    elongations : mapping, optional
        The edges' elongations at the start; by default 0.
    mass, damping, force, weight : str
        The attributes that hold the parameters, as for `equilibrium`.
    tolerance : float
        The error to aim for over the whole run, relative to the size of the motion.
        It sets the step. The energy balance holds to rounding at any step.

    Returns
    -------
    Trajectory
        The velocities, elongations and energy at those times.

    Examples
    --------
    >>> system = nx_pigas.oscillating_system(nx.path_graph(3), [1])
    >>> motion = nx_pigas.simulate(system, [0, 3.14159, 6.28318], velocities="amplitude")
    >>> motion.velocities[0].round(4).tolist(), motion.energy.round(4).tolist()
    ([1.0, -1.0, 1.0], [1.0, 1.0, 1.0])
    """
    system = System.of(G, mass, damping, weight, force)
    moments = checked_times(times)
    if not 1e-12 <= tolerance < 1:
        raise InputError(f"tolerance must lie between 1e-12 and 1, not {tolerance!r}")
    flow = _Flow(system)
    states = np.empty((len(moments), flow.size))
    start = first_velocities(G, system, velocities), first_elongations(system, elongations)
    states[0] = state = np.concatenate(start)
    gaps = np.diff(moments)
    longest = flow.longest_step(state, gaps, tolerance)
    for row, gap in enumerate(gaps, 1):
        count = math.ceil(gap / longest * (1 - 1e-9))
        for _ in range(count):
            # Rounded, so that evenly spaced times share one factorisation.
            state = flow.stepper(float(f"{gap / count:.11e}"))(state)
        states[row] = state
    return trajectory(system, moments, *np.split(states, [flow.split], axis=1))


def trajectory(system: System, times: Array, velocities: Array, elongations: Array) -> Trajectory:
    """Label states, which have a row for each time."""

    def by_owner(owners: Sequence[Any], rows: Array) -> dict[Any, Array]:
        series = rows.reshape(len(times), len(owners), system.r).swapaxes(0, 1)
        return dict(zip(owners, series[:, :, 0] if system.r == 1 else series, strict=True))

    def stored(rows: Array, matrix: Matrix) -> Array:
        parts = np.array_split(rows, min(16, len(rows)))  # each product takes two copies
        return np.concatenate([np.einsum("ti,it->t", x, matrix @ x.T) / 2 for x in parts])

    energy = stored(velocities, system.inertia) + stored(elongations, block_diagonal(system.weight))
    nodes, edges = system.problem.nodes, system.edges
    return Trajectory(times, by_owner(nodes, velocities), by_owner(edges, elongations), energy)


class _Flow:
    """The equations of motion. A state is the velocities, then the elongations."""

    def __init__(self, system: System) -> None:
        self.M, self.R, self.W = system.inertia, system.friction, block_diagonal(system.weight)
        self.L, self.force = system.laplacian, system.force.ravel()
        self.pull, self.stretch = system.incidence @ self.W, system.incidence.T.tocsr()
        self.split, self.size = len(self.force), sum(system.incidence.shape)
        self.stepper = lru_cache(maxsize=8)(self._stepper)

    def energy(self, state: Array) -> float:
        y, q = state[: self.split], state[self.split :]
        return float((y * (self.M @ y)).sum() + (q * (self.W @ q)).sum()) / 2

    def _stepper(self, step: float) -> _Step:
        solvers = [
            (s, factorize(s * self.M + self.R + self.L / s))
            for s in (pole / step for pole in _POLES)
        ]

        def advance(state: Array) -> Array:
            y, q = state[: self.split], state[self.split :]
            for s, solve in solvers:
                rate = self.stretch @ y
                dy = solve(self.force - self.R @ y - self.pull @ (q + rate / s))
                dq = (rate + self.stretch @ dy) / s
                gain = -4 * s.real / s.imag
                y, q = y + gain * dy.imag, q + gain * dq.imag
            return np.concatenate([y, q])

        return advance

    def longest_step(self, state: Array, gaps: Array, tolerance: float) -> float:
        """Halve the step until it agrees with two halves.

        The flow never amplifies an error, so what is good for the first step is good for all.
        """
        if not gaps.any():
            return math.inf
        inertia = self.M.diagonal()
        fastest = (
            np.sqrt(2 * (self.L.diagonal() / inertia).max()) + (self.R.diagonal() / inertia).max()
        )
        step, span = float(gaps.max()), float(gaps.sum())
        while span / step <= _MOST_STEPS:
            if step * fastest <= 100:  # beyond that, both stand still and so agree
                half = self.stepper(step / 2)
                fine = half(half(state))
                error = self.energy(self.stepper(step)(state) - fine)
                allowed = max(tolerance * step / span, 1e-13)
                if error <= allowed**2 * max(self.energy(state), self.energy(fine)):
                    return step
            step /= 2
        raise InputError(
            f"the fastest motion has a rate of about {fastest:.2g}, so a span of {span:g} would "
            f"take more than {_MOST_STEPS:,} steps; simulate a shorter time"
        )
