"""Finding the eigenvectors that no damper feels, with the graph deciding what it can."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray
from scipy import linalg, sparse
from scipy.sparse.csgraph import connected_components

from nx_pigas.core.closure import closure
from nx_pigas.core.deadline import Deadline
from nx_pigas.core.pieces import find_regions
from nx_pigas.dynamics.system import ROUNDING, Array, Matrix, System, block_diagonal
from nx_pigas.exceptions import InputError, OutOfTime
from nx_pigas.solvers.engine import Engine

_DENSE_LIMIT = 4000
_GAP = 1e-6  # eigenvectors are only as good as rounding over the gap to the next eigenvalue
_PATIENCE = 10.0  # seconds for a solver, before zero forcing alone narrows the search
_Mask = NDArray[np.bool_]
_Indices = NDArray[np.intp]


def require_small(size: int, limit: int) -> None:
    """Refuse a dense problem that is too large."""
    if size > limit:
        raise InputError(
            f"{size:,} degrees of freedom are too many for dense algebra (limit {limit:,})"
        )


def _movable(system: System, pinned: _Mask) -> _Mask:
    """The degrees of freedom that the graph cannot prove to be at rest when `pinned` are."""
    neighbors, r = system.problem.neighbors, system.r
    pinned = pinned.reshape(-1, r)
    if any((blocks * (1 - np.eye(r))).any() for blocks in (system.mass, system.weight)):
        # Colorings assume diagonal matrices. Zero forcing needs only invertible springs.
        black = closure(neighbors, pinned.all(axis=1).tobytes())
        return np.repeat(~np.frombuffer(black, bool), r)
    movable = np.zeros_like(pinned)
    engine = Engine(neighbors, Deadline(_PATIENCE))
    for axis in range(r):
        for region in find_regions(neighbors, closure(neighbors, pinned[:, axis].tobytes())):
            try:
                movable[list(engine.widest_coloring(region)), axis] = True
            except OutOfTime:
                movable[region.whites, axis] = True
    return movable.ravel()


def find_modes(system: System, tolerance: float) -> Iterator[tuple[float, _Indices, Array]]:
    """Each mode's squared frequency, some degrees of freedom, and its amplitudes on them."""
    if not 0 < tolerance < 1:
        raise InputError(f"tolerance must lie between 0 and 1, not {tolerance!r}")
    friction = block_diagonal(system.damped_directions)
    movable = _movable(system, friction.diagonal() > 1 - ROUNDING)
    free = np.flatnonzero(movable)
    if not len(free):
        return
    stiffness = system.laplacian[free][:, free]
    inertia = block_diagonal(system.mass)[free][:, free]
    # A mode must not pull on a node at rest, nor move in a damped direction.
    probes = sparse.csr_array(sparse.vstack([system.laplacian[~movable], friction])[:, free])
    coupling = abs(stiffness) + abs(inertia)
    ties = sparse.coo_array(sparse.vstack([coupling, probes]))  # a probe joins all that it feels
    links = sparse.coo_array(
        (abs(ties.data), (ties.row, ties.col)), shape=(ties.shape[0], ties.shape[0])
    )
    blocks = connected_components(links.astype(bool), directed=False)[1][: len(free)]
    clusters = connected_components(coupling.astype(bool), directed=False)[1]
    for block in sorted(_groups(blocks), key=len):
        require_small(len(block), _DENSE_LIMIT)
        part = _Block(system, free[block], clusters[block], tolerance)
        matrices = stiffness[block][:, block], inertia[block][:, block], probes[:, block]
        for square, vector in part.modes(*matrices):
            yield square, free[block], vector


def _groups(labels: NDArray[np.integer]) -> list[_Indices]:
    order = np.argsort(labels, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(labels[order])) + 1)


def _runs(values: Array, gaps: Array | float) -> list[_Indices]:
    """Split sorted values wherever the next is more than the gap away."""
    breaks = np.flatnonzero(np.diff(values, append=np.inf) > gaps)[:-1] + 1
    return np.split(np.arange(len(values)), breaks)


def _null_space(matrix: Array, tolerance: float) -> Array:
    if not len(matrix):
        return np.eye(matrix.shape[1])
    _, values, right = np.linalg.svd(matrix, full_matrices=len(matrix) < matrix.shape[1])
    return np.asarray(right[np.count_nonzero(values > tolerance) :].T, float)


@dataclass
class _Block:
    """Degrees of freedom that interact. Springs join them into `clusters`, which meet at rest."""

    system: System
    freedoms: _Indices
    clusters: NDArray[np.integer]
    tolerance: float

    def modes(
        self, stiffness: Matrix, inertia: Matrix, probes: Matrix
    ) -> Iterator[tuple[float, Array]]:
        squares, shapes, owners = self._eigenpairs(stiffness, inertia)
        felt = np.asarray(probes[np.diff(probes.indptr) > 0] @ shapes)
        felt /= np.linalg.norm(felt, axis=1, keepdims=True)
        noise = 1e-13 * squares[-1]
        excluded = cache(self._excluded)
        for group in _runs(squares, _GAP * squares[-1]):
            unfelt = _null_space(felt[:, group], self.tolerance)
            if not unfelt.size:
                continue
            # Frequencies in a group may differ, so keep the combinations that have just one.
            values, rotation = np.linalg.eigh(unfelt.T @ (squares[group, None] * unfelt))
            unfelt = unfelt @ rotation
            slack = noise + self.tolerance * abs(values)
            pure = np.linalg.norm((squares[group, None] - values) * unfelt, axis=0) <= slack
            values, slack, unfelt = values[pure], slack[pure], unfelt[:, pure]
            for run in _runs(values, slack) if pure.any() else ():
                square = float(values[run].mean())
                in_tune = abs(squares - square) <= 4 * slack[run].max() + np.ptp(values[run])
                basis = np.linalg.qr(shapes[:, group] @ unfelt[:, run])[0]
                basis = basis @ _null_space(basis[excluded(frozenset(owners[in_tune]))], 1e-4)
                for vector in _localised(basis):
                    yield square if square > noise else 0.0, vector

    def _eigenpairs(
        self, stiffness: Matrix, inertia: Matrix
    ) -> tuple[Array, Array, NDArray[np.integer]]:
        size = len(self.freedoms)
        squares, shapes = np.empty(size), np.zeros((size, size))
        dense = stiffness.toarray(), inertia.toarray()
        for members in _groups(self.clusters):
            square = np.ix_(members, members)
            squares[members], shapes[square] = linalg.eigh(dense[0][square], dense[1][square])
        order = np.argsort(squares, kind="stable")
        return squares[order], shapes[:, order], self.clusters[order]

    def _excluded(self, in_tune: frozenset[int]) -> _Mask:
        """What the graph proves to be at rest, given that only these clusters have the frequency.

        This saves modes that are all but zero near the dampers from passing as undamped.
        """
        chosen = np.isin(self.clusters, list(in_tune))
        if chosen.all():
            return ~chosen
        pinned = np.ones(len(self.system.mass) * self.system.r, bool)
        pinned[self.freedoms[chosen]] = False
        return ~_movable(self.system, pinned)[self.freedoms]


def _localised(basis: Array) -> Iterator[Array]:
    """The same space in echelon form, so that groups that are independent come apart."""
    if basis.size:
        pivots = np.sort(linalg.qr(basis.T, mode="r", pivoting=True)[1][: basis.shape[1]])
        for vector in np.linalg.solve(basis[pivots].T, basis.T):
            yield vector / vector[abs(vector).argmax()]
