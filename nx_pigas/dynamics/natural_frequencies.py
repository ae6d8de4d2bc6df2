"""The natural frequencies of some degrees of freedom, with the rest held still."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import linalg
from scipy.sparse.csgraph import connected_components

from nx_pigas.dynamics.matrices import Array, Indices, groups, part
from nx_pigas.dynamics.system import System

_WIDE = 1e5  # a spread of squared frequencies past which the lowest lose too many digits
_JACOBI_WORK = 3 * 10**8  # rows times columns squared: a few seconds


class Spectrum(NamedTuple):
    """Squared frequencies, rising; how far off each may be; and their shapes, of energy 1."""

    squares: Array
    errors: Array
    shapes: Array


def spectrum(system: System, freedoms: Indices) -> Spectrum:
    """Solve ``L x = ω² M x`` on each cluster that springs or masses join."""
    stiffness, inertia = (part(m, freedoms, freedoms) for m in (system.laplacian, system.inertia))
    dense, size = (stiffness.toarray(), inertia.toarray()), len(freedoms)
    squares, errors, shapes = np.empty(size), np.empty(size), np.zeros((size, size))
    labels = connected_components((abs(stiffness) + abs(inertia)).astype(bool), directed=False)[1]
    for members in groups(labels):
        square = np.ix_(members, members)
        found = _cluster(system, freedoms[members], dense[0][square], dense[1][square])
        squares[members], errors[members], shapes[square] = found
    order = np.argsort(squares, kind="stable")
    return Spectrum(squares[order], errors[order], shapes[:, order])


def _cluster(system: System, freedoms: Indices, stiffness: Array, inertia: Array) -> Spectrum:
    rows = system.laplacian.indptr
    is_held = (rows[freedoms + 1] - rows[freedoms]).sum() > np.count_nonzero(stiffness)
    axes = freedoms % system.r
    drifts = (axes[:, None] == np.unique(axes)[: 0 if is_held else None]).astype(float)
    rigid = drifts.shape[1]
    squares, shapes = linalg.eigh(stiffness, inertia)
    errors = np.full(len(squares), 1e-13 * squares[-1])
    if rigid < len(squares) and squares[rigid] * _WIDE < squares[-1]:
        roots = part(system.spring_roots, freedoms)
        if roots.shape[1] * len(squares) ** 2 <= _JACOBI_WORK:
            squares, shapes = _by_jacobi(roots.toarray(), inertia)
            errors = 1e-12 * squares + 1e-28 * squares[-1]
    if rigid:
        squares[:rigid] = errors[:rigid] = 0
        shapes[:, :rigid] = drifts @ linalg.inv(linalg.cholesky(drifts.T @ inertia @ drifts))
    return Spectrum(squares.clip(0), errors, shapes)


def _by_jacobi(roots: Array, inertia: Array) -> tuple[Array, Array]:
    """One-sided Jacobi gets each singular value of a scaled incidence matrix to full accuracy."""
    lower = np.linalg.cholesky(inertia)
    factor = linalg.solve_triangular(lower, roots, lower=True).T
    tall = np.pad(factor, [(0, max(0, len(lower) - len(factor))), (0, 0)])
    values, _, right, scale, _, _ = linalg.lapack.dgejsv(tall, joba=2, jobu=3, jobr=0, jobp=0)
    squares = (values[::-1] * (scale[0] / scale[1])) ** 2
    return squares, linalg.solve_triangular(lower.T, right[:, ::-1])
