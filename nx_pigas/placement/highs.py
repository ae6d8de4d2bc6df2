"""The cheapest hitting set, by SciPy's HiGHS."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from functools import partial
from threading import Thread
from typing import Any

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_array

from nx_pigas.core.deadline import Deadline


def cheapest_hitting_set(
    rows: Sequence[Sequence[int]], costs: Sequence[float], effort: int, deadline: Deadline
) -> tuple[list[int], float, int]:
    """Nodes that meet every row, a lower bound on the price of any such set, and the work.

    The search grows with `effort`; with none, only the linear relaxation is solved.
    """
    allowed = np.isfinite(costs)
    prices = np.where(allowed, costs, 0.0)
    unit = (prices.max() or 1.0) / 1000  # HiGHS closes the gap to 1e-6, whatever the scale
    ends = np.cumsum([0, *map(len, rows)])
    matrix = csr_array((np.ones(ends[-1]), np.concatenate(rows), ends), (len(rows), len(costs)))
    solve = partial(
        milp,
        prices / unit,
        constraints=LinearConstraint(matrix, lb=1),
        integrality=np.full(len(costs), int(effort > 0)),
        bounds=Bounds(0, allowed.astype(float)),
        options={"node_limit": 1 + effort**2, "time_limit": deadline.remaining, "mip_rel_gap": 0},
    )
    # HiGHS is deaf to Ctrl-C, so it runs on a thread that can be left behind.
    future: Future[Any] = Future()
    Thread(target=_fulfil, args=(future, solve), name="highs", daemon=True).start()
    result = future.result()
    chosen = [] if result.x is None else np.flatnonzero(result.x > 0.5).tolist()
    relaxed = result.fun if result.status == 0 else None
    proven = (result.mip_dual_bound if effort else relaxed) or 0.0
    bound = max(0.0, proven - 1e-6 * (1 + abs(proven))) * unit
    if effort and result.status == 0 and prices[prices > 0].min(initial=unit) > unit / 10:
        bound = math.fsum(costs[v] for v in chosen)
    return chosen, bound, 5000 + int(ends[-1]) * (100 + 5 * (result.mip_node_count or 0))


def _fulfil(future: Future[Any], solve: Callable[[], Any]) -> None:
    try:
        future.set_result(solve())
    except Exception as error:
        future.set_exception(error)
