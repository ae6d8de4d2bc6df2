"""An order in which to eliminate the nodes, and the hubs to delete so that it stays narrow."""

from __future__ import annotations

import heapq
import math
import random
from collections.abc import Generator, Sequence
from itertools import combinations
from typing import NamedTuple

from nx_pigas.core.problem import Adjacency


class Plan(NamedTuple):
    """A guess at the work in microseconds, the nodes to eliminate, and those to delete."""

    effort: float
    order: list[int]
    hubs: list[int]


def plan(
    neighbors: Adjacency, width: int, seed: int, losses: Sequence[float] | None = None
) -> Generator[int, None, Plan]:
    """Eliminate by least fill-in. Where no node has at most `width` neighbors left, delete one.

    `losses` says what deleting each node may cost the bound. Without them, nothing is deleted,
    and the effort is infinite if the graph is too wide.
    """
    rng, left = random.Random(seed), {v: set(row) for v, row in enumerate(neighbors)}
    noise = [rng.random() for _ in neighbors]

    def key(v: int) -> tuple[bool, float, int]:
        if len(around := left[v]) > width:
            return (
                True,
                (0.05 + 0.1 * noise[v] + (losses[v] if losses else 0)) / (len(around) - 1) ** 1.5,
                v,
            )
        fill = sum(b not in left[a] for a, b in combinations(around, 2))
        return False, fill + 0.5 * len(around) + 2 * noise[v], v

    heap = sorted(map(key, left))
    order, hubs, effort = list[int](), list[int](), 0.0
    scopes: list[list[set[int]]] = [[] for _ in neighbors]  # of the tables that hold each node
    while left:
        is_hub, _, node = entry = heapq.heappop(heap)
        if node not in left:
            continue
        if entry != (current := key(node)):
            heapq.heappush(heap, current)
            continue
        if is_hub and losses is None:
            return Plan(math.inf, order, [])
        around = left.pop(node)
        (hubs if is_hub else order).append(node)
        effort += 0 if is_hub else _guess_work(scopes[node], len(around))
        for scope in scopes[node]:
            scope.discard(node) if is_hub else scope.clear()  # that table is used up
        for v in around:
            left[v].discard(node)
            if not is_hub:
                scopes[v].append(around)
                left[v] |= around - {v}
        for v in around:
            heapq.heappush(heap, key(v))
        yield 10 + 5 * len(around)
    return Plan(effort, order, hubs)


def _guess_work(scopes: list[set[int]], width: int) -> float:
    """To join some tables into one of this width. Each node of a scope triples the rows."""
    joined: set[int] = set()
    work = 18.0**width / 50
    for scope in sorted(filter(None, scopes), key=len):
        rows = 3.0 ** (len(joined) + len(scope))
        joined |= scope
        work += rows * 6.0 ** len(joined) / 200
    return work
