"""How much of a piece's time each search gets, by the kind of piece.

A piece's searches get time in proportion to their shares, and one with the share 0 does not run.
The figures were tuned on PGLib's grids and on the graphs of the benchmark `zftools`.
"""

from __future__ import annotations

from typing import NamedTuple

from nx_pigas.placement.exact.decomposition.widening import LARGEST_MENDED
from nx_pigas.placement.sets.greedy import SMALL
from nx_pigas.placement.task import Task

# Sizes of pieces, in undamped nodes.
_FEW = 40  # good sets are easy to find, however dense the piece is
_QUICK_IF_SPARSE = 64  # the wavefront is done before an elimination has begun
_QUICK_IF_DENSE = 96  # the wavefront often ends, and nothing else would
_LARGEST_ENUMERATED = 192  # for the wavefront and for branching

_CYCLES_PER_NODE = 0.6  # a power grid has about 0.4, and a square mesh nearly 1
_SHAKING = 8  # its share, where it stands in for annealing


class Shares(NamedTuple):
    """One figure for each search."""

    elimination: float = 0
    wavefront: float = 0
    branching: float = 0
    annealing: float = 0
    shaking: float = 0
    textbook: float = 3


_FOR_ZERO_FORCING = {
    "dense, few": Shares(wavefront=200, elimination=4, annealing=4),
    "dense, small": Shares(wavefront=100, elimination=4, annealing=4),
    "dense": Shares(wavefront=16, elimination=8, annealing=8),
    "sparse, small": Shares(wavefront=32, elimination=8, annealing=4),
    "sparse": Shares(wavefront=2, elimination=16, annealing=4),
    "middling": Shares(elimination=16, annealing=3),
    "large": Shares(elimination=16, annealing=3),
    "huge": Shares(elimination=16, annealing=10),
    "large, with the helper": Shares(elimination=16, annealing=0.5),
}
# A zero forcing set is enough for PI-GAS, so the wavefront and annealing serve it with sets.
# Each set of a smaller piece is pruned for PI-GAS. On a large one, shaking finds those gains.
_FOR_PIGAS = {
    "dense, few": Shares(branching=16, elimination=8, wavefront=2, annealing=2),
    "dense, small": Shares(branching=8, elimination=8, wavefront=2, annealing=4),
    "dense": Shares(branching=4, elimination=12, wavefront=1, annealing=6),
    "sparse, small": Shares(branching=2, elimination=16, wavefront=8, annealing=4),
    "sparse": Shares(branching=2, elimination=16, wavefront=2, annealing=4),
    "middling": Shares(elimination=16, annealing=3),
    "large": Shares(elimination=16, annealing=3, shaking=1),
    "huge": Shares(elimination=16, annealing=10, shaking=1),
    "large, with the helper": Shares(elimination=16, annealing=0.5, shaking=1),
}


def kind_of(task: Task) -> str:
    """A key of the tables of shares."""
    size = len(task.costs)
    if size > SMALL and task.has_helper:
        return "large, with the helper"
    if size > SMALL:
        return "huge" if size >= LARGEST_MENDED else "large"  # then only annealing gives sets
    if size > _LARGEST_ENUMERATED:
        return "middling"
    has_chains = min(map(len, task.piece.neighbors)) < 3
    if has_chains and task.piece.cycles <= _CYCLES_PER_NODE * size + 4:
        return "sparse, small" if size <= _QUICK_IF_SPARSE else "sparse"
    if size <= _FEW:
        return "dense, few"
    return "dense, small" if size <= _QUICK_IF_DENSE else "dense"


def shares_for(task: Task, can_force: bool) -> Shares:
    """`can_force` says whether the allowed sites suffice for zero forcing."""
    shares = (_FOR_ZERO_FORCING if task.zero_forcing else _FOR_PIGAS)[kind_of(task)]
    if not can_force:
        return shares._replace(wavefront=0, annealing=0, shaking=_SHAKING)
    if task.even_cost:
        return shares
    # The wavefront counts dampers, so with uneven costs branching stands in for it.
    return shares._replace(wavefront=0, branching=shares.branching or shares.elimination)
