"""Running CaDiCaL so that a deadline and Ctrl-C can stop it."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import pysolvers

from nx_pigas.core.deadline import Deadline


def solve_in_slices(cadical: Any, clauses: Iterable[list[int]], deadline: Deadline) -> bool:
    """Add clauses to a ``Cadical195`` and say whether they are satisfiable.

    CaDiCaL cannot be interrupted, so it gets a few conflicts at a time. Their number depends
    on the formula alone, never on the clock, so that the same input gives the same model.
    """
    count = 0
    for count, clause in enumerate(clauses, 1):
        cadical.add_clause(clause)
        if not count % 4096:
            deadline.check()
    while True:
        deadline.check()
        cadical.conf_budget(max(50, min(4000, 100_000_000 // (count + 1))))
        # solve_limited() would install a SIGINT handler that jumps out of the solver and
        # leaves it corrupt. The final 0 keeps Python's, which acts between two slices.
        if status := pysolvers.cadical195_solve_lim(cadical.cadical, [], 0):
            cadical.status = status > 0
            return bool(cadical.status)
