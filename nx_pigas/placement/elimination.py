"""Exact placement by eliminating one node at a time, for graphs of small treewidth.

Power grids are such graphs: each part meets the rest in a few nodes, so few of the ways to
place dampers in it differ from outside. The time is linear in the size of the graph.
"""

from __future__ import annotations

import heapq
import math
import random
from collections.abc import Generator
from itertools import combinations, count

from nx_pigas.core.problem import Adjacency
from nx_pigas.placement.cover import Cover
from nx_pigas.placement.tables import Algebra, Table, Witness
from nx_pigas.placement.task import Task, Work

_WIDEST = 6
_MOST_ORDERS = 1000
_MOST_BITS = 2**34  # in the rows of one join before pruning: 2 GiB if all differ


def eliminate(task: Task) -> Work:
    """Find the optimum and offer it, unless the graph is too tangled."""
    neighbors = task.piece.neighbors
    # Orders differ a hundredfold in effort, so look for a good one while that pays.
    effort, order = math.inf, list[int]()
    for tries in count(1):
        effort, order = min((effort, order), _order(neighbors, random.Random(tries)))
        yield (work := 20 * len(neighbors))
        if tries >= (5 if effort == math.inf else min(_MOST_ORDERS, effort / work / 3)):
            break
    if effort == math.inf:
        return
    position = {v: i for i, v in enumerate(order)}
    costs = [task.costs[v] if v in task.piece.undamped else math.inf for v in order]
    algebra = Algebra(costs, [v in task.piece.damped for v in order], task.zero_forcing)
    buckets: list[list[Table]] = [[] for _ in order]
    bound = 0.0  # the parts share no site, so their cheapest rows add up
    for i, node in enumerate(order):
        bound -= sum(table.prices.min() for table in buckets[i])
        edges = [algebra.edge(i, position[v]) for v in neighbors[node] if position[v] > i]
        tables, buckets[i] = buckets[i] + edges, []
        if len(tables) < 2:
            tables.append(algebra.node(i))
        table = yield from _join_all(algebra, tables)
        if table is None:
            return
        bound += table.prices.min()
        if table.scope:
            buckets[min(table.scope)].append(table)
            task.raise_bound(float(bound) * (1 - 1e-9))
    assert table is not None
    dampers = [order[i] for i in _flattened(table.witnesses[0])]
    cover = Cover(task, dampers)
    assert not cover.loose_nodes(), "the elimination and the solver disagree"
    task.lower = task.price(dampers)
    yield from cover.prune()


def _join_all(algebra: Algebra, tables: list[Table]) -> Generator[int, None, Table | None]:
    def size(pair: tuple[Table, Table]) -> int:
        a, b = pair
        return len(a.prices) * len(b.prices) * int(algebra.states ** len({*a.scope, *b.scope}))

    while len(tables) > 1:
        tables.sort(key=lambda table: table.possible.size)
        a, b = min(combinations(tables[:12], 2), key=size)
        if size((a, b)) > _MOST_BITS:
            return None
        tables = [table for table in tables if table is not a and table is not b]
        a, b = sorted((a, b), key=lambda table: len(table.prices))
        tables.append((yield from algebra.join(a, b, eliminate=not tables)))
    return tables[0]


def _order(neighbors: Adjacency, rng: random.Random) -> tuple[float, list[int]]:
    """An order by least fill-in, and a guess at its work; infinite if it is too wide."""
    left = {v: set(row) for v, row in enumerate(neighbors)}
    noise = [rng.random() for _ in neighbors]

    def key(v: int) -> tuple[float, int]:
        if len(left[v]) > _WIDEST:
            return math.inf, v
        fill = sum(b not in left[a] for a, b in combinations(left[v], 2))
        return fill + 0.5 * len(left[v]) + 2 * noise[v], v

    heap = sorted(map(key, left))
    order, effort = [], 0.0
    scopes: list[list[set[int]]] = [[] for _ in neighbors]  # of the tables that hold each node
    while left:
        score, node = entry = heapq.heappop(heap)
        if node not in left or entry != key(node):
            if node in left:
                heapq.heappush(heap, key(node))
            continue
        if score == math.inf:
            return math.inf, []
        around = left.pop(node)
        order.append(node)
        effort += _guess_work(scopes[node], len(around))
        for scope in scopes[node]:
            scope.clear()  # that table is used up
        for v in around:
            scopes[v].append(around)
            left[v] |= around - {v}
            left[v].discard(node)
        for v in around:
            heapq.heappush(heap, key(v))
    return effort, order


def _guess_work(scopes: list[set[int]], width: int) -> float:
    """To join some tables into one of this width. Each node of a scope triples the rows."""
    joined: set[int] = set()
    work = 18.0**width / 50
    for scope in sorted(filter(None, scopes), key=len):
        rows = 3.0 ** (len(joined) + len(scope))
        joined |= scope
        work += rows * 6.0 ** len(joined) / 200
    return work


def _flattened(witness: Witness) -> list[int]:
    nodes, stack = [], list(witness)
    while stack:
        part = stack.pop()
        if isinstance(part, int):
            nodes.append(part)
        else:
            stack += part
    return nodes
