"""Exact placement on small graphs, however dense: branch on sets that need a damper each.

A *row* is a set of nodes that can oscillate by itself (for zero forcing, a fort). Rows are bit
masks, and are found as they are needed.
"""

from __future__ import annotations

import random
from collections.abc import Generator

from nx_pigas.core.closure import closure
from nx_pigas.placement.task import Task, Work

_LARGEST = 128


def suits_branching(task: Task) -> bool:
    """Whether `branch` takes this task."""
    return len(task.costs) <= _LARGEST


def branch(task: Task) -> Work:
    """Rule out all sets below a limit, and raise the limit, until the best set is met."""
    rows: list[int] = []
    while not task.solved:
        limit = task.lower + (task.even_cost or -(-(task.upper - task.lower) // 3))
        task.raise_bound(min((yield from _below(task, limit, rows)), task.upper))


def _below(task: Task, limit: int, rows: list[int]) -> Generator[int, None, int]:
    """Try each set that meets the rows and costs less than `limit`; return what the rest cost."""
    costs, rng, beyond = task.sites, random.Random(len(rows)), task.upper
    cheapest = min(costs.values())
    # Each entry: the dampers, their price, the sites still open, and the rows that its
    # parent had not met, among the first so many.
    stack: list[tuple[tuple[int, ...], int, int, list[int], int]]
    stack = [((), 0, sum(1 << v for v in costs), [], 0)]
    while stack:
        dampers, price, sites, unmet, known = stack.pop()
        if price >= min(limit, task.upper):
            beyond = min(beyond, price)
            continue
        chosen = sum(1 << v for v in dampers)
        unmet = [row & sites for row in (*unmet, *rows[known:]) if not row & chosen]
        yield 10 + len(unmet) // 4
        if not unmet:
            if not (row := (yield from _find_row(task, dampers, rng))):
                task.offer(dampers)
                continue
            rows.append(row)
            unmet = [row & sites]
        unmet.sort(key=int.bit_count)
        least, covered = price, 0
        for row in unmet:
            if not row & covered:
                least, covered = least + cheapest, covered | row
        if least >= min(limit, task.upper):
            beyond = min(beyond, least)
            continue
        for v, cost in costs.items():
            if unmet[0] >> v & 1:
                sites &= ~(1 << v)
                stack.append(((*dampers, v), price + cost, sites, unmet, len(rows)))
    return beyond


def _find_row(
    task: Task, dampers: tuple[int, ...], rng: random.Random
) -> Generator[int, None, int]:
    """A minimal row that these dampers miss; 0 if they are enough."""
    neighbors = task.piece.neighbors
    row = task.loose_nodes(neighbors, closure(neighbors, task.flags(dampers)))
    for node in rng.sample(row, len(row)):
        if node in row:
            others = set(task.piece.undamped).difference(row) | {node}
            row = task.loose_nodes(neighbors, closure(neighbors, task.flags(others))) or row
            yield 30 + (2 if task.zero_forcing else 12) * len(neighbors)
    return sum(1 << v for v in row)
