"""Exact placement by eliminating one node at a time, once some hubs are deleted.

Each part of a power grid meets the rest in a few nodes, so few of the ways to place dampers in
it differ from outside. Where that fails, hubs go: deleting a node costs at most one more damper,
at one of its neighbors. (The colorings that leave only that node unbalanced are nested on its
neighbors, or two would compose to a balanced one; so they share a neighbor.) Hence

    fewest(G) >= fewest(G - hubs) - the price of the dearest neighbor of each hub.
"""

from __future__ import annotations

from collections.abc import Generator
from itertools import combinations
from typing import Any, NamedTuple

from nx_pigas.placement.ordering import Plan
from nx_pigas.placement.tables import Algebra, Origin, Table
from nx_pigas.placement.task import Cost, Task


class _Part(NamedTuple):
    """A table on some nodes, the price of its cheapest row, and what it was joined from."""

    table: Table
    scope: tuple[int, ...]
    least: int = 0
    history: Any = None


def hub_price(task: Task, hub: int) -> int:
    """What deleting a hub may cost. Barred neighbors count as allowed at that price."""
    around = (task.sites[v] for v in task.piece.neighbors[hub] if v in task.sites)
    return max(around, default=task.usual_cost)


def eliminate(task: Task, plan: Plan, algebra: Algebra) -> Generator[int, None, list[int]]:
    """Raise the task's bound on the way, and return the best dampers for the graph without hubs."""
    neighbors, order, size = task.piece.neighbors, plan.order, len(task.costs)
    position = {v: i for i, v in enumerate(order)}
    costs: list[Cost] = [task.sites.get(v) for v in order]
    owed = {hub: hub_price(task, hub) for hub in plan.hubs}
    for hub, price in owed.items():
        for v in neighbors[hub]:
            if v < size and v in position and costs[position[v]] is None:
                costs[position[v]] = price
            elif v < size and v in position:
                costs[position[v]] = min(price, costs[position[v]] or 0)
    buckets: list[list[_Part]] = [[] for _ in order]
    bound, dampers = 0, []  # the parts share no site, so their cheapest rows add up
    for i, node in enumerate(order):
        parts, buckets[i] = buckets[i], []
        bound -= sum(part.least for part in parts)
        for v in neighbors[node]:
            if position.get(v, -1) > i:
                parts.append(_Part(algebra.edge(node >= size, v >= size), (i, position[v])))
            bound -= owed.pop(v, 0)  # a hub counts once something beside it is eliminated
        while len(parts) < 2:
            parts.append(_Part(algebra.node(node >= size), (i,)))
        part = yield from _join_all(algebra, parts, costs)
        bound += part.least
        task.raise_bound(bound)
        if part.scope:
            buckets[part.scope[0]].append(part)
        else:
            dampers += [order[i] for i in _witness(part)]
    return dampers


def _join_all(
    algebra: Algebra, parts: list[_Part], costs: list[Cost]
) -> Generator[int, None, _Part]:
    def work(pair: tuple[int, int]) -> int:
        a, b = parts[pair[0]], parts[pair[1]]
        return (
            len(a.table.rows) * len(b.table.rows) * int(algebra.states ** len({*a.scope, *b.scope}))
        )

    parts.sort(key=lambda part: -len(part.scope))
    while len(parts) > 1:
        few = range(max(0, len(parts) - 12), len(parts))
        first, second = min(combinations(few, 2), key=work) if len(parts) > 2 else (0, 1)
        b, a = parts.pop(second), parts.pop(first)
        scope, is_last = sorted({*a.scope, *b.scope}), not parts
        owners = tuple([(v in a.scope) + 2 * (v in b.scope) for v in scope])
        key = a.table, b.table, owners, tuple([costs[v] for v in scope]), is_last
        if not (joined := algebra.joins.get(key)):
            joined = algebra.joins[key] = yield from algebra.join(*key)
        table, extra, origins = joined
        history = origins, a.history, b.history, scope[0]
        parts.append(_Part(table, tuple(scope[is_last:]), a.least + b.least + extra, history))
        yield 20
    return parts[0]


def _witness(part: _Part) -> list[int]:
    """The dampers of a finished part's cheapest row."""
    dampers, stack = [], [(part.history, 0)]
    for history, row in stack:
        if history:
            origin: Origin = history[0][row]
            stack += [(history[1], origin[0]), (history[2], origin[1])]
            if origin[2]:
                dampers.append(history[3])
    return dampers
