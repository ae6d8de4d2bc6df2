"""The parts of a system that may hold an undamped mode, with the graph deciding what it can."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from nx_pigas.core.closure import closure
from nx_pigas.core.deadline import Deadline
from nx_pigas.core.pieces import find_regions
from nx_pigas.dynamics.matrices import Indices, Mask, Matrix, groups
from nx_pigas.dynamics.system import System
from nx_pigas.exceptions import OutOfTime
from nx_pigas.solvers.engine import Engine

_SHARED = 150
_PATIENCE = 10.0  # seconds for a solver, before zero forcing alone narrows the search


@dataclass(frozen=True)
class Block:
    """Degrees of freedom that interact, and the `probes` that a mode must leave at 0.

    The probes are rows of `probe_matrix`: the pull on a node at rest, or a damper's force.
    """

    freedoms: Indices
    probes: Indices


def probe_matrix(laplacian: Matrix, friction: Matrix) -> Matrix:
    """All rows that can be probes."""
    return sparse.csr_array(sparse.vstack([laplacian, friction]))


def find_blocks(system: System) -> list[Block]:
    """The independent blocks, smallest first."""
    movable = _movable(system)
    if not movable.any():
        return []
    size = len(movable)
    # One graph joins each equation, and each damper's row, to what moves in it.
    rows = sparse.coo_array(
        probe_matrix(abs(system.laplacian) + abs(system.inertia), system.friction)
    )
    live = movable[rows.col]
    links = sparse.coo_array(
        (np.ones(live.sum()), (rows.row[live], rows.col[live])), (2 * size,) * 2
    )
    members = np.unique(rows.row[live]).astype(np.intp)
    labels = connected_components(links, directed=False)[1][members]
    moves = np.append(movable, np.zeros(size, bool))
    parts = sorted((members[group] for group in groups(labels)), key=len)
    # Small parts share a block, since each block costs some milliseconds whatever its size.
    shelves = np.cumsum([min(len(rows), _SHARED) for rows in parts]) // _SHARED
    joined = (np.sort(np.concatenate([parts[i] for i in shelf])) for shelf in groups(shelves))
    return [Block(rows[moves[rows]], rows[~moves[rows]]) for rows in joined]


def _movable(system: System) -> Mask:
    """The degrees of freedom that the graph cannot prove to be at rest."""
    neighbors, r, pinned = system.problem.neighbors, system.r, system.pinned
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
