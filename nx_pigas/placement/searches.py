"""The table of searches, and how much of a piece's time each gets.

A search takes an `Incumbent`, improves it, and yields its `Work`. It may end at any time, as when
it does not apply. The shares were tuned on PGLib's grids and on the benchmark `zftools`.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from nx_pigas.placement.bounds.eigenvalues import bound_by_eigenvalues
from nx_pigas.placement.bounds.minors import bound_by_minors
from nx_pigas.placement.bounds.nullity.annealing import nullity_job
from nx_pigas.placement.compiled.jobs import JobMaker
from nx_pigas.placement.exact.branching import branch_and_bound
from nx_pigas.placement.exact.constraint_generation import generate_constraints
from nx_pigas.placement.exact.decomposition.widening import (
    LARGEST_MENDED,
    bound_by_tree_decomposition,
)
from nx_pigas.placement.exact.wavefront import wavefront
from nx_pigas.placement.incumbent import Incumbent, Work
from nx_pigas.placement.sets.annealing import anneal, annealing_job
from nx_pigas.placement.sets.solver_swaps import swap_with_solver
from nx_pigas.placement.task import SMALL, Task

# Sizes of pieces, in undamped nodes.
_SMALL_IF_SPARSE = 64  # the wavefront is done before an elimination has begun
_SMALL_IF_DENSE = 96  # the wavefront often ends, and nothing else would
_LARGEST_ENUMERATED = 192  # for the wavefront and for branching

_CYCLES_PER_NODE = 0.6  # a power grid has about 0.4, and a square mesh nearly 1


class Shares(NamedTuple):
    """One for each kind of task. Its searches get time in proportion; with 0, one does not run."""

    small_dense: float = 0
    dense: float = 0
    small_sparse: float = 0
    sparse: float = 0
    large: float = 0
    huge: float = 0
    small_surviving: float = 0
    surviving: float = 0


class Search(NamedTuple):
    """With the extra ``fast``, the `compiled` form runs on another core for large pieces."""

    run: Callable[[Incumbent], Work] | None = None
    for_pigas: Shares = Shares()
    for_zero_forcing: Shares = Shares()
    compiled: JobMaker | None = None

    def share(self, task: Task) -> float:
        shares = self.for_zero_forcing if task.zero_forcing else self.for_pigas
        return float(getattr(shares, _kind_of(task)))


def _always(share: float) -> Shares:
    return Shares(*[share] * len(Shares._fields))


def _unless_surviving(share: float) -> Shares:
    return _always(share)._replace(small_surviving=0, surviving=0)


def _anneal_by_any_means(incumbent: Incumbent) -> Work:
    """Where the sites do not suffice for zero forcing, only a solver can judge a set."""
    return anneal(incumbent) if incumbent.forcing else swap_with_solver(incumbent)


SEARCHES = {
    "eigenvalues": Search(bound_by_eigenvalues, for_pigas=_always(3), for_zero_forcing=_always(3)),
    "minors": Search(bound_by_minors, for_zero_forcing=_always(3)),
    "nullity annealing": Search(compiled=nullity_job),
    "tree decomposition": Search(
        bound_by_tree_decomposition,
        for_pigas=_unless_surviving(16)._replace(small_dense=8, dense=12),
        for_zero_forcing=_unless_surviving(16)._replace(small_dense=4, dense=8, small_sparse=8),
    ),
    "branch and bound": Search(
        branch_and_bound,
        for_pigas=Shares(small_dense=16, dense=4, small_sparse=2, sparse=2),
    ),
    "constraint generation": Search(
        generate_constraints,
        for_pigas=Shares(small_surviving=16, surviving=48),
        for_zero_forcing=Shares(small_surviving=16, surviving=48),
    ),
    "solver swaps": Search(swap_with_solver, for_pigas=Shares(small_surviving=30)),
    "wavefront": Search(
        wavefront,
        for_pigas=Shares(small_dense=2, dense=1, small_sparse=8, sparse=2),
        for_zero_forcing=Shares(small_dense=100, dense=16, small_sparse=32, sparse=2),
    ),
    "annealing": Search(
        _anneal_by_any_means,
        for_pigas=_always(4)._replace(small_dense=2, dense=6, large=3, huge=10, surviving=8),
        for_zero_forcing=_always(4)._replace(dense=8, large=3, huge=10, surviving=8),
        compiled=annealing_job,
    ),
}


def _kind_of(task: Task) -> str:
    """A field of `Shares`."""
    if task.survive:
        return "small_surviving" if task.size <= SMALL else "surviving"
    if task.size > _LARGEST_ENUMERATED:
        return "huge" if task.size >= LARGEST_MENDED else "large"
    degrees = list(map(len, task.neighbors))
    cycles = sum(degrees) // 2 - len(degrees) + 1
    if min(degrees) < 3 and cycles <= _CYCLES_PER_NODE * task.size + 4:
        return "small_sparse" if task.size <= _SMALL_IF_SPARSE else "sparse"
    return "small_dense" if task.size <= _SMALL_IF_DENSE else "dense"
