"""The hot loops, compiled with Numba. Only the process of a `Helper` imports this."""

from __future__ import annotations

import inspect
import operator
from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate, chain
from typing import Any, NamedTuple

import numba
import numpy as np
from numba.extending import overload, register_jitable

from nx_pigas.placement.sets import swaps as hot_loops
from nx_pigas.placement.sets.annealing import Loop, Start, cool
from nx_pigas.placement.sets.swaps import BARRED, Chains, Walk

EDGES_IN_A_ROUND = 1_200_000  # of all pieces together: some 40 ms

_USUAL_COST = 2**16  # costs are scaled to this, so that their sums fit in 64 bits
_HIGHEST_COST = 2**38


class Rows(NamedTuple):
    """The neighbors of all nodes in one array, and where those of each node start."""

    starts: Any
    nodes: Any


@overload(operator.getitem, inline="always")
def _row(rows: Any, node: Any) -> Any:
    """So that ``neighbors[node]`` means in compiled code what it does in Python."""

    def row(rows: Any, node: Any) -> Any:
        return rows.nodes[rows.starts[node] : rows.starts[node + 1]]

    is_ours = getattr(rows, "fields", None) == Rows._fields
    return row if is_ours and not isinstance(node, numba.types.Literal) else None


def compile_loop() -> Loop:
    """`hot_loops.anneal`, from Numba's cache if it is there."""
    for _, function in inspect.getmembers(hot_loops, inspect.isfunction):
        if function.__module__ == hot_loops.__name__:
            register_jitable(function)
    try:
        loop: Loop = numba.njit(cache=True)(hot_loops.anneal)
    except RuntimeError:  # there is no folder that it may write to
        loop = numba.njit(hot_loops.anneal)
    return loop


def as_arrays(start: Start) -> tuple[Chains, Walk]:
    """The state to start from, for the compiled loop."""
    costs = [
        cost if cost == BARRED else min(cost * _USUAL_COST // start.usual_cost, _HIGHEST_COST)
        for cost in start.costs
    ]
    chains, walk = replace(start, costs=costs, usual_cost=_USUAL_COST).state()
    rows = Rows(
        np.array([0, *accumulate(map(len, start.neighbors))], np.int64),
        np.fromiter(chain.from_iterable(start.neighbors), np.int32),
    )
    return (
        Chains(rows, *(np.fromiter(field, np.int32) for field in chains[1:])),
        Walk(*(np.array(field, np.int64) for field in walk)),
    )


def rounds(starts: list[Start]) -> Iterator[tuple[list[int] | None, ...]]:
    """For each piece its new best set, or None. The pieces share each round by their sizes."""
    loop = compile_loop()
    nodes = sum(len(start.costs) for start in starts)
    coolings = [
        cool(*as_arrays(start), loop, 1 + EDGES_IN_A_ROUND * len(start.costs) // nodes)
        for start in starts
    ]
    return zip(*coolings, strict=True)
