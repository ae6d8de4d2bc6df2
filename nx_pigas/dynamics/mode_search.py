"""Exact arithmetic counts the undamped modes; floating point adds shapes and near misses."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from nx_pigas.dynamics.blocks import Block, find_blocks
from nx_pigas.dynamics.matrices import Indices, require_small
from nx_pigas.dynamics.modular_count import ModeCounter
from nx_pigas.dynamics.resonances import Shape, ShapeFinder
from nx_pigas.dynamics.system import System
from nx_pigas.exceptions import InputError

TOLERANCE = 1e-13
_DENSE_LIMIT = 4000


class NoShapes(InputError):
    """There are undamped modes, but floating point cannot say what they look like."""


def settles(system: System, tolerance: float = TOLERANCE) -> bool:
    """Whether there is no undamped mode, nor one that only `tolerance` has detuned."""
    blocks, counter = _blocks(system, tolerance), ModeCounter(system)
    if any(map(counter.count, blocks)):
        return False
    finders = (_finder(system, block, tolerance) for block in blocks if tolerance)
    return not any(f.detuning(shape) <= tolerance for f in finders for shape in f.shapes())


def find_modes(system: System, tolerance: float = TOLERANCE) -> Iterator[tuple[Indices, Shape]]:
    """Each undamped mode, with the degrees of freedom that its amplitudes are for."""
    blocks, counter = _blocks(system, tolerance), ModeCounter(system)
    for block in reversed(blocks):  # so that one that is too large is refused at once
        finder = _finder(system, block, tolerance)
        count, shapes = counter.count(block), list(finder.shapes())
        if len(shapes) < count:
            raise NoShapes(
                "floating point cannot give the shapes of all the undamped modes: "
                "the values or amplitudes differ too widely"
            )
        if len(shapes) > count:
            detunings = np.array(list(map(finder.detuning, shapes)))
            count = max(count, int((detunings < tolerance).sum()))
            shapes = [shapes[i] for i in np.sort(np.argsort(detunings, kind="stable")[:count])]
        yield from ((block.freedoms, shape) for shape in shapes)


def _blocks(system: System, tolerance: float) -> list[Block]:
    if not 0 <= tolerance < 1:
        raise InputError(f"tolerance must lie between 0 and 1, not {tolerance!r}")
    return find_blocks(system)


def _finder(system: System, block: Block, tolerance: float) -> ShapeFinder:
    require_small(len(block.freedoms), _DENSE_LIMIT)
    return ShapeFinder(system, block, tolerance)
