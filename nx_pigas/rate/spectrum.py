"""The slow motions of one system under many choices of dampers, quickly and nearly exactly.

A motion of the frequency ω is made of the natural modes near ω, since a damper couples two modes
by no more than its strength over its mass. So we solve the damped system on overlapping bands of
natural modes (the Rayleigh-Ritz method), and not on all at once.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from nx_pigas.core.deadline import Deadline
from nx_pigas.core.parameters import Array
from nx_pigas.dynamics.decay_rate import modal_flow
from nx_pigas.dynamics.matrices import Indices
from nx_pigas.dynamics.natural_frequencies import natural_modes
from nx_pigas.dynamics.system import System

# On each side of a band, in units of the strongest coupling. On PGLib's grids it leaves the slow
# rates right to some 5%, and each doubling takes two or three times as long.
_OVERLAP = 0.25
_FEWEST_IN_A_BAND = 24
_ALWAYS_WHOLE = 80  # modes
_WORTH_BANDS = 0.5  # of the work without them


class Motion(NamedTuple):
    """How fast a motion dies, and for each node what a new damper there adds to that rate.

    The `gains` hold to first order. Those of a motion that creeps back are below 0.
    """

    rate: float
    gains: Array


class _Band(NamedTuple):
    """Some natural modes, from which we take the motions between two frequencies."""

    modes: slice
    lowest: float
    highest: float


class Spectrum:
    """A system to which dampers of one `strength` may be added."""

    def __init__(self, system: System, strength: float) -> None:
        self.system = system
        self.strength = strength
        strongest = system.damping + strength * np.eye(system.r)
        couplings = np.linalg.eigvals(np.linalg.solve(system.mass, strongest)).real.max(axis=1)
        self._components = [
            _Component(system, nodes, float(couplings[nodes].max())) for nodes in system.components
        ]

    @property
    def is_exact(self) -> bool:
        """Whether every component is solved whole."""
        return all(len(component.bands) == 1 for component in self._components)

    def sharpen(self) -> None:
        """Widen the bands, after they have misled."""
        for component in self._components:
            component.set_overlap(4 * component.overlap)

    @property
    def work(self) -> int:
        """Of `slow_motions`, as the sum of the cubes of the bands' sizes."""
        return sum(_work(component.bands) for component in self._components)

    def with_dampers(self, sites: Collection[int]) -> System:
        damping = self.system.damping.copy()
        damping[list(sites)] = self.strength * np.eye(self.system.r)
        return replace(self.system, damping=damping)

    def slow_motions(
        self, sites: Collection[int], below: float, deadline: Deadline
    ) -> list[Motion]:
        """With dampers on these sites, the motions below a rate; or else just the slowest."""
        damping = self.with_dampers(sites).damping
        found: list[Motion] = []
        for component in self._components:
            for rate, root, shape in component.motions(damping, below, deadline):
                everywhere = np.zeros(self.system.force.shape, complex)
                everywhere[component.nodes] = shape
                found.append(Motion(rate, self._gains(damping, root, everywhere)))
        found.sort(key=lambda motion: motion.rate)
        return [motion for motion in found if motion.rate < below] or found[:1]

    def _gains(self, damping: Array, root: complex, shape: Any) -> Array:
        """For a motion ``shape * exp(root t)``, with a row of the shape for each node."""
        inertia = _quadratic(self.system.mass, shape)
        felt: Array = self.strength * (abs(shape) ** 2).sum(axis=1)
        if root.imag:
            return felt / (2 * inertia)
        # By differentiating m s² + c s + k = 0. Without any damper, both sides are 0.
        slope = 2 * root.real * inertia + _quadratic(damping, shape)
        return felt * (root.real / slope if slope and root.real else 1 / inertia)


class _Component:
    def __init__(self, system: System, nodes: Indices, coupling: float) -> None:
        self.nodes = nodes
        self._r = system.r
        squares, _, shapes = natural_modes(system, system.freedoms(nodes))
        self._frequencies = np.sqrt(squares)
        self._shapes = shapes.reshape(len(nodes), system.r, -1)
        self.set_overlap(_OVERLAP * coupling)

    def set_overlap(self, overlap: float) -> None:
        self.overlap = overlap
        self.bands = _bands(self._frequencies, overlap)

    def motions(
        self, damping: Array, below: float, deadline: Deadline
    ) -> Iterator[tuple[float, complex, Any]]:
        """The rate, root and shape of those below a rate, and of each band's slowest."""
        blocks = damping[self.nodes]
        is_damped = blocks.any(axis=(1, 2))
        for modes, lowest, highest in self.bands:
            deadline.check()
            shapes = self._shapes[:, :, modes]
            size = shapes.shape[2]
            at_dampers = shapes[is_damped]
            forces = (blocks[is_damped] @ at_dampers).reshape(-1, size)
            friction = at_dampers.reshape(-1, size).T @ forces
            drifts = max(0, self._r - modes.start)
            # NumPy's, as the products are: the threads of SciPy's own BLAS would fight with these.
            roots, vectors = np.linalg.eig(modal_flow(self._frequencies[modes], friction, drifts))
            is_ours = (lowest <= roots.imag) & (roots.imag < highest)
            roots, velocities = roots[is_ours], vectors[:size, is_ours]
            # The loss over the energy keeps the digits of a tiny rate, which the root does not.
            losses = (velocities.conj() * (friction @ velocities)).real.sum(axis=0)
            by_loss = losses / (2 * (abs(velocities) ** 2).sum(axis=0))
            rates = np.where(roots.imag > 0, by_loss, -roots.real).clip(0)
            for i in np.flatnonzero((rates < below) | (rates == rates.min(initial=math.inf))):
                yield float(rates[i]), complex(roots[i]), shapes @ velocities[:, i]


def _bands(frequencies: Array, overlap: float) -> list[_Band]:
    size = len(frequencies)
    bands = []
    start = 0
    lowest = 0.0
    while start < size:
        wide = int(np.searchsorted(frequencies, frequencies[start] + 2 * overlap))
        end = min(size, max(wide, start + _FEWEST_IN_A_BAND))
        highest = float(frequencies[end - 1 : end + 1].mean()) if end < size else math.inf
        first, last = np.searchsorted(frequencies, [lowest - overlap, highest + overlap]).tolist()
        # A root on the border may fall to the far side in both bands, so they share some.
        bands.append(_Band(slice(first, last), max(0, lowest - overlap / 8), highest))
        start, lowest = end, highest
    whole = [_Band(slice(0, size), 0, math.inf)]
    return bands if size > _ALWAYS_WHOLE and _work(bands) < _WORTH_BANDS * _work(whole) else whole


def _work(bands: list[_Band]) -> int:
    return sum(int(band.modes.stop - band.modes.start) ** 3 for band in bands)


def _quadratic(blocks: Array, shape: Any) -> float:
    return float(np.einsum("vi,vij,vj->", shape.conj(), blocks, shape).real)
