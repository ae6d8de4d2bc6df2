"""Finding the shapes of undamped modes in floating point, and checking each node by node.

A mode that is trapped far from the dampers pulls on them very weakly, but nothing cancels that
pull. So a shape counts only if every node balances to a small fraction of *its own* terms.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.csgraph import breadth_first_order
from scipy.sparse.linalg import splu

from nx_pigas.dynamics.blocks import Block
from nx_pigas.dynamics.matrices import Array, Indices, Matrix, part
from nx_pigas.dynamics.natural_frequencies import spectrum
from nx_pigas.dynamics.system import System

_BALANCED = 1e-8  # what eigenvectors that were computed in floating point can be held to
_CANCELLED = 1e-10  # a term that is this small beside the others is rounding
_UNDERFLOW = 1e-280


class Shape(NamedTuple):
    """A squared frequency, and amplitudes of which the largest is 1."""

    square: float
    amplitudes: Array


class ShapeFinder:
    """The equations of one block: ``L x = ω² M x``, and 0 at every probe."""

    def __init__(self, system: System, block: Block, tolerance: float) -> None:
        free = block.freedoms
        self.tolerance, self.spectrum = tolerance, spectrum(system, free)
        # Amplitudes make `strains` (elongations and dampers' speeds), and those make `forces`.
        used = np.unique(system.strains[free].indices).astype(np.intp)
        self.strains = part(system.strains, free, used).T
        self.forces = part(system.forces, np.append(free, block.probes), used)
        self.pulls = sparse.csr_array(self.forces @ self.strains)
        self.stiffness, self.probes = self.pulls[: len(free)], self.pulls[len(free) :]
        self.inertia = part(system.inertia, free, free)
        self.masses = sparse.csr_array(sparse.vstack([self.inertia, 0 * self.probes]))

    def shapes(self) -> Iterator[Shape]:
        """Independent shapes that balance as far as floating point can tell."""
        for square, basis, in_tune in self._candidates():
            basis = _localised(basis)
            found = self._balanced(square, basis * (abs(basis) > max(self.tolerance, _CANCELLED)))
            if len(found) < basis.shape[1] and square:
                found = max(
                    found, self._balanced(square, self._with_tails(square, in_tune)), key=len
                )
            yield from found

    def detuning(self, shape: Shape) -> float:
        """The imbalance of the worst node, beside its own forces, that no better shape removes.

        Gauss-Newton corrections go to the strains, since a stiff spring's is lost in the
        rounding of the amplitudes.
        """
        square, x = shape
        moving, strains, least = np.flatnonzero(x), self.strains @ x, np.inf
        for _ in range(4):
            inertial = square * (self.masses @ x)
            sizes = abs(self.forces) @ abs(strains) + square * (abs(self.masses) @ abs(x))
            rows = np.flatnonzero(sizes)
            residual = (self.forces @ strains - inertial)[rows] / sizes[rows]
            if (least := min(least, abs(residual).max(initial=0))) <= self.tolerance:
                break
            slopes: list[Any] = [
                (self.pulls - square * self.masses)[:, moving] * x[moving],
                -inertial[:, None],
            ]
            jacobian = sparse.csr_array(sparse.hstack(slopes))[rows] / sizes[rows, None]
            small = [1e-7 * sparse.eye_array(size) for size in jacobian.shape]  # keeps x from 0
            normal = sparse.block_array([[small[0], jacobian], [jacobian.T, -small[1]]])
            steps = splu(normal.tocsc()).solve(np.pad(-residual, (0, len(moving) + 1)))[len(rows) :]
            change = np.zeros(len(x))
            change[moving] = x[moving] * steps[:-1]
            square, x, strains = (
                square * (1 + steps[-1]),
                x + change,
                strains + self.strains @ change,
            )
        return float(least)

    def _equations(self, square: float) -> tuple[Matrix, Matrix]:
        """The equations at this frequency, and the sizes of their terms."""
        return self.pulls - square * self.masses, abs(self.pulls) + square * abs(self.masses)

    def _balanced(self, square: float, basis: Array) -> list[Shape]:
        equations, terms = self._equations(square)
        basis = basis / _largest(basis)
        sizes = terms @ abs(basis)
        imbalances = (abs(equations @ basis) / np.where(sizes, sizes, 1)).max(axis=0)
        is_whole = basis.any(axis=0) & ~((basis != 0) & (abs(basis) < _UNDERFLOW)).any(axis=0)
        good = np.flatnonzero(is_whole & (imbalances <= max(self.tolerance, _BALANCED)))
        return [Shape(square, basis[:, i]) for i in good]

    def _candidates(self) -> Iterator[tuple[float, Array, Indices]]:
        """Frequencies, the shapes there that the probes hardly feel, and the modes in tune."""
        squares, errors, shapes = self.spectrum
        felt = np.asarray(self.probes @ shapes)
        felt /= _largest(felt.T)[:, None]
        slack = errors + self.tolerance * squares
        # Eigenvectors are only as good as their error over the gap to the next, so group them.
        for group in _runs(squares, 1e6 * errors + slack):
            unfelt = _null_space(felt[:, group], max(self.tolerance, 10 * _BALANCED))
            if not unfelt.size:
                continue
            # Frequencies in a group may differ, so keep the combinations that have just one.
            values, rotation = np.linalg.eigh(unfelt.T @ (squares[group, None] * unfelt))
            unfelt, width = unfelt @ rotation, slack[group].max()
            pure = abs((squares[group, None] - values) * unfelt).max(axis=0) <= width
            pure &= (values >= 1e4 * errors[group].max()) | (width == 0)  # else it is all rounding
            values, unfelt = values[pure], unfelt[:, pure]
            for run in _runs(values, np.full(len(values), width)) if pure.any() else ():
                square = float(values[run].mean())
                in_tune = group[abs(squares[group] - square) <= width + np.ptp(values[run])]
                yield square, shapes[:, group] @ unfelt[:, run], in_tune

    def _with_tails(self, square: float, in_tune: Indices) -> Array:
        """The shapes whose pulls cancel, with even their tiniest amplitudes right."""
        squares, _, shapes = self.spectrum
        shift = square * (1 + 1e-11) + 8 * np.ptp(squares[in_tune])
        basis = shapes[:, in_tune]
        try:
            solve = splu(sparse.csc_array(self.stiffness - shift * self.inertia)).solve
        except RuntimeError:  # the shift is lost in rounding
            return basis
        for _ in range(16):  # each turn of inverse iteration uncovers some ten decades
            basis = solve(self.inertia @ basis)
            basis /= _largest(basis)
        terms = self._equations(square)[1]
        basis = self._without_noise(terms[: len(basis)], _localised(basis))
        felt, sizes = self.probes @ basis, abs(self.probes) @ abs(basis)
        columns = _largest(sizes / _largest(sizes.T)[:, None])
        rows = _largest((sizes / columns).T)[:, None]
        mixes = _localised(_null_space(felt / columns / rows, max(self.tolerance, _BALANCED)))
        mixes *= (abs(mixes) > _CANCELLED) * (columns.min() / columns[:, None])
        return self._without_noise(terms, basis @ mixes)

    def _without_noise(self, terms: Matrix, basis: Array) -> Array:
        """Keep the large amplitudes, and those that count in an equation with one that is kept."""
        size, entries = len(basis), sparse.coo_array(terms)
        equations, start = entries.row + size, size + terms.shape[0]
        kept = np.zeros((start + 1, basis.shape[1]), bool)
        for column, x in enumerate(abs(basis.T)):
            least = max(self.tolerance, _CANCELLED) * (terms @ x)[entries.row]
            counts, large = entries.data * x[entries.col] > least, np.flatnonzero(x > x.max() / 1e3)
            tails = np.concatenate([entries.col, equations[counts], np.full(len(large), start)])
            heads = np.concatenate([equations, entries.col[counts], large])
            links: Any = sparse.csr_array((np.ones(len(tails)), (tails, heads)), (start + 1,) * 2)
            kept[breadth_first_order(links, start, return_predecessors=False), column] = True
        return basis * kept[:size]


def _largest(columns: Array) -> Array:
    """Each column's entry of greatest size; 1 if all are 0."""
    if not len(columns):
        return np.ones(columns.shape[1])
    entries = columns[abs(columns).argmax(axis=0), np.arange(columns.shape[1])]
    return np.where(entries, entries, 1.0)


def _runs(values: Array, gaps: Array) -> list[Indices]:
    """Split sorted values wherever the next is further away than the gap of either."""
    breaks = np.flatnonzero(np.diff(values) > np.maximum(gaps[1:], gaps[:-1])) + 1
    return np.split(np.arange(len(values)), breaks)


def _null_space(matrix: Array, tolerance: float) -> Array:
    if not len(matrix):
        return np.eye(matrix.shape[1])
    _, values, right = np.linalg.svd(matrix, full_matrices=len(matrix) < matrix.shape[1])
    return np.asarray(right[np.count_nonzero(values > tolerance) :].T, float)


def _localised(basis: Array) -> Array:
    """The same space in echelon form, so that groups that are independent come apart."""
    if not basis.size:
        return basis
    pivots = np.sort(linalg.qr(basis.T, mode="r", pivoting=True)[1][: basis.shape[1]])
    return np.asarray(np.linalg.solve(basis[pivots].T, basis.T).T, float)
