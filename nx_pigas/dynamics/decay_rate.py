"""The rate at which the slowest motion dies, and whether floating point can be sure of it."""

from __future__ import annotations

import cmath
from typing import Any, NamedTuple

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import splu

from nx_pigas.dynamics.floats import require_finite
from nx_pigas.dynamics.matrices import Indices, part, require_small
from nx_pigas.dynamics.natural_frequencies import natural_modes
from nx_pigas.dynamics.system import System

_LIMIT = 1000
_CLEAR = 1e-11  # of the fastest rate: dense eigenvalues give slower ones too few digits
_BLUR = 1e-13  # of the fastest rate: dense eigenvalues this close cannot be told apart
_RESOLVED = 1e-3  # the relative error of a squared frequency that still leaves the rate to 1%


class Decay(NamedTuple):
    """A motion that goes as ``exp(-rate t) cos(frequency t)``."""

    rate: float
    frequency: float
    is_certain: bool


def require_small_components(system: System) -> None:
    """Refuse a system whose rate would take too long."""
    require_small(system.r * max(map(len, system.components)), _LIMIT)


def slowest_decay(system: System) -> Decay:
    """The slowest motion of a system that settles."""
    require_small_components(system)
    components = map(system.freedoms, system.components)
    found = [decay for freedoms in components for decay in _Component(system, freedoms).slowest()]
    require_finite([decay.rate for decay in found])
    return min(found)._replace(is_certain=all(decay.is_certain for decay in found))


class _Component:
    """The roots s of ``(s² M + s R + L) x = 0``."""

    def __init__(self, system: System, freedoms: Indices) -> None:
        self.system = system
        self.freedoms = freedoms
        self.M = part(system.inertia, freedoms, freedoms)
        self.R = part(system.friction, freedoms, freedoms)
        self.L = part(system.laplacian, freedoms, freedoms)
        self.roots = part(system.spring_roots, freedoms).T

    def slowest(self) -> list[Decay]:
        """The motions that may be the slowest."""
        squares, errors, shapes = natural_modes(self.system, self.freedoms)
        is_resolved = bool((errors <= _RESOLVED * squares).all())
        # In natural coordinates, without the positions of the drifts, on which no force depends.
        rigid = self.system.r
        springs = np.diag(np.sqrt(squares))[rigid:]
        friction = shapes.T @ (self.R @ shapes)
        flow = np.block([[-friction, -springs.T], [springs, 0 * springs[:, rigid:]]])
        roots = np.asarray(linalg.eigvals(flow), np.complex128)
        fastest = abs(roots).max()
        slowest = roots[roots.real.argmax()]
        if -slowest.real > _CLEAR * fastest:
            return [Decay(float(-slowest.real), float(abs(slowest.imag)), is_resolved)]
        found = []
        blur = _BLUR * fastest
        for root in roots[(roots.real >= slowest.real - blur) & (roots.imag >= 0)]:
            to_next_root = np.partition(abs(np.append(roots, 0) - root), 1)[1]
            # Two runs with their own rounding errors agree only on digits that are right.
            first = self._refined(root, seed=1)
            second = self._refined(root, seed=2)
            agree = abs(first.real - second.real) <= abs(first.real) / 100
            is_same_root = abs(first - root) < to_next_root / 4 and to_next_root > blur
            is_certain = bool(agree and is_same_root and is_resolved)
            found.append(Decay(max(0.0, -first.real), abs(first.imag), is_certain))
        return found

    def _refined(self, root: complex, seed: int) -> complex:
        """Inverse iteration gets even the tiny amplitude at a far damper, which sets the rate."""
        rng = np.random.default_rng(seed)
        x: Any = rng.normal(size=len(self.freedoms)).astype(complex)
        for turns in (4, 16):
            s = complex(root) * (1 + 1e-14)  # just off the root, where the pencil is singular
            pencil = sparse.csc_array(s * s * self.M + s * self.R + self.L)
            sizes = abs(s * s * self.M).diagonal() + self.L.diagonal()
            # Two units in the last place, so that each seed rounds in its own way.
            pencil.setdiag(pencil.diagonal() + 4e-16 * sizes * rng.choice([-1, 1], len(x)))
            try:
                solve = splu(pencil).solve
            except RuntimeError:  # singular to the last bit: make the two runs disagree
                return complex(root) * seed
            for _ in range(turns):
                x = solve(2 * s * (self.M @ x) + self.R @ x)
                x /= abs(x).max() or 1
            root = self._root_of(x, root)
        return complex(root)

    def _root_of(self, x: Any, near: complex) -> complex:
        """Solve ``m s² + c s + k = 0`` for this shape, without cancellation."""
        m = float(np.vdot(x, self.M @ x).real)
        c = float(np.vdot(x, self.R @ x).real)
        k = float(np.linalg.norm(self.roots @ x) ** 2)
        q = -(c + cmath.sqrt(c * c - 4 * m * k)) / 2
        if not q:
            return 0j
        return min(q / m, k / q, key=lambda root: abs(root - near))
