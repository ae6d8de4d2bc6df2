"""Exact placement on small graphs, however dense: branch on the rows of the hitting set."""

from __future__ import annotations

import math

from nx_pigas.placement.cover import Cover
from nx_pigas.placement.hitting import Hitting
from nx_pigas.placement.task import Task, Work

_LARGEST = 48


def branch(task: Task) -> Work:
    """Try every set that meets the known rows and is cheaper than the best. Sets are bit masks."""
    costs = task.costs
    if len(costs) > _LARGEST:
        return
    finder = Hitting(task)
    rows: list[int] = []
    allowed = sum(1 << v for v, cost in enumerate(costs) if cost < math.inf)
    cheapest = min(costs)
    # Each entry: the dampers, their price, the sites still open, and the rows that its
    # parent had not met, among the first so many.
    stack: list[tuple[tuple[int, ...], float, int, list[int], int]] = [((), 0, allowed, [], 0)]
    while stack:
        dampers, price, sites, unmet, known = stack.pop()
        if price >= task.upper:
            continue
        chosen = sum(1 << v for v in dampers)
        unmet = [row & sites for row in (*unmet, *rows[known:]) if not row & chosen]
        yield 10 + len(unmet) // 4
        if not unmet:
            cover = Cover(task, dampers)
            if not (loose := cover.loose_nodes()):
                yield from cover.prune()
                continue
            yield finder.record(loose)
            rows.append(sum(1 << v for v in finder.latest_row))
            unmet = [rows[-1] & sites]
        unmet.sort(key=int.bit_count)
        disjoint = covered = 0
        for row in unmet:
            if not row & covered:
                disjoint, covered = disjoint + 1, covered | row
        if price + disjoint * cheapest >= task.upper:
            continue
        for v in range(len(costs)):
            if unmet[0] >> v & 1:
                sites &= ~(1 << v)
                stack.append(((*dampers, v), price + costs[v], sites, unmet, len(rows)))
    task.lower = task.upper
