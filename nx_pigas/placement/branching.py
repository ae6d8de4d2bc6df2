"""Exact placement on small graphs, however dense: branch on sets that need a damper each.

A *row* is a set of nodes that can oscillate by itself (for zero forcing, a fort). Rows are bit
masks, and are found as they are needed.
"""

from __future__ import annotations

import random
from collections import Counter
from collections.abc import Generator, Iterable

from nx_pigas.core.closure import closure
from nx_pigas.core.problem import Adjacency
from nx_pigas.placement.task import Task, Work

_LARGEST = 192


def suits_branching(task: Task) -> bool:
    """Whether `branch` takes this task."""
    return len(task.costs) <= _LARGEST


def branch(task: Task) -> Work:
    """Rule out all sets below a limit, and raise the limit, until the best set is met."""
    rows: list[int] = []
    while not task.solved:
        yield from _pack(task, rows)
        limit = task.lower + (task.even_cost or -(-(task.upper - task.lower) // 3))
        task.raise_bound(min((yield from _below(task, limit, rows)), task.upper))


def _pack(task: Task, rows: list[int]) -> Work:
    """Find rows that share no node. Each needs a damper of its own, which is a quick bound."""
    rng, taken, bound = random.Random(len(rows)), list[int](), 0
    while row := (yield from _find_row(task, taken, rng, 40)):
        rows.append(row)
        nodes = [v for v in task.sites if row >> v & 1]
        taken += nodes
        bound += min(map(task.sites.__getitem__, nodes))
        task.raise_bound(bound)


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
            if not (row := (yield from _find_row(task, dampers, rng, 3))):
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
    task: Task, dampers: Iterable[int], rng: random.Random, tries: int
) -> Generator[int, None, int]:
    """A minimal row that these dampers miss, after so many tries at a small one; 0 if none."""
    neighbors = task.piece.neighbors

    def row_within(nodes: Iterable[int]) -> list[int]:
        others = set(task.piece.undamped).difference(nodes)
        return task.loose_nodes(neighbors, closure(neighbors, task.flags(others)))

    row = task.loose_nodes(neighbors, black := closure(neighbors, task.flags(dampers)))
    forts = []
    for seed in rng.sample(row, min(len(row), tries)):
        forts.append(_small_fort(neighbors, black, seed, rng))
        yield len(forts[-1]) * (10 + len(neighbors[seed]) ** 2 // 8)
    for fort in sorted(forts, key=len):
        yield 100
        if found := row_within(fort):
            row = min(row, found, key=len)
            break
    for node in rng.sample(row, len(row)):
        if node in row:
            row = row_within(v for v in row if v != node) or row
            yield 30 + (2 if task.zero_forcing else 12) * len(neighbors)
    return sum(1 << v for v in row)


def _small_fort(neighbors: Adjacency, black: bytearray, node: int, rng: random.Random) -> set[int]:
    """Grow a set of white nodes until no node outside it has just one neighbor in it."""
    fort, touches = set[int](), Counter[int]()

    def new_ends(v: int) -> float:
        counts = [touches[u] for u in neighbors[v] if u not in fort]
        return counts.count(0) - counts.count(1) - (touches[v] == 1) + 2 * rng.random()

    while True:
        fort.add(node)
        touches.update(neighbors[node])
        end = next((v for v, count in touches.items() if count == 1 and v not in fort), None)
        if end is None:
            return fort
        options = (v for v in (end, *neighbors[end]) if not black[v] and v not in fort)
        node = min(options, key=new_ends)
