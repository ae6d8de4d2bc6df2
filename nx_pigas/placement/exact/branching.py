"""Exact placement on small graphs, however dense: branch on sets that need a damper each.

Such a set is a fort (see `forts`), which for PI-GAS must be one that can be colored. Here forts are
bit masks, and are found as they are needed.
"""

from __future__ import annotations

import random
from collections.abc import Generator, Iterable
from typing import NamedTuple

from nx_pigas.core.closure import closure
from nx_pigas.placement.forcing.forts import grow_fort
from nx_pigas.placement.task import Task, Work

# Tries at a small fort. Those that are packed make the bound, so they are worth more.
_TRIES_TO_PACK = 40
_TRIES_TO_BRANCH = 3


class _Choice(NamedTuple):
    """A point of the search."""

    dampers: tuple[int, ...]
    price: int
    open_sites: int
    unmet: list[int]  # the forts that its parent had not met,
    known: int  # among the first so many


def branch(task: Task) -> Work:
    """Rule out all sets below a limit, and raise the limit, until the best set is met."""
    forts: list[int] = []
    while not task.solved:
        yield from _pack(task, forts)
        third_of_gap = (task.upper - task.lower + 2) // 3
        beyond = yield from _below(task, task.lower + (task.even_cost or third_of_gap), forts)
        task.raise_bound(min(beyond, task.upper))


def _pack(task: Task, forts: list[int]) -> Work:
    """Find forts that share no node. Each needs a damper of its own, which is a quick bound."""
    rng = random.Random(len(forts))
    taken: list[int] = []
    bound = 0
    while fort := (yield from _find_fort(task, taken, rng, _TRIES_TO_PACK)):
        forts.append(fort)
        nodes = [v for v in task.sites if fort >> v & 1]
        taken += nodes
        bound += min(map(task.sites.__getitem__, nodes))
        task.raise_bound(bound)


def _below(task: Task, limit: int, forts: list[int]) -> Generator[int, None, int]:
    """Try each set that meets the forts and costs less than `limit`; return what the rest cost."""
    rng = random.Random(len(forts))
    cheapest = min(task.sites.values())
    beyond = task.upper
    stack = [_Choice((), 0, sum(1 << v for v in task.sites), [], 0)]
    while stack:
        dampers, price, sites, unmet, known = stack.pop()
        if price >= min(limit, task.upper):
            beyond = min(beyond, price)
            continue
        chosen = sum(1 << v for v in dampers)
        unmet = [fort & sites for fort in (*unmet, *forts[known:]) if not fort & chosen]
        yield 10 + len(unmet) // 4
        if not unmet:
            fort = yield from _find_fort(task, dampers, rng, _TRIES_TO_BRANCH)
            if not fort:
                task.offer(dampers)
                continue
            forts.append(fort)
            unmet = [fort & sites]
        unmet.sort(key=int.bit_count)
        least = price + cheapest * _count_disjoint(unmet)
        if least >= min(limit, task.upper):
            beyond = min(beyond, least)
            continue
        for v, cost in task.sites.items():
            if unmet[0] >> v & 1:
                sites &= ~(1 << v)
                stack.append(_Choice((*dampers, v), price + cost, sites, unmet, len(forts)))
    return beyond


def _count_disjoint(forts: list[int]) -> int:
    count = covered = 0
    for fort in forts:
        if not fort & covered:
            count += 1
            covered |= fort
    return count


def _find_fort(
    task: Task, dampers: Iterable[int], rng: random.Random, tries: int
) -> Generator[int, None, int]:
    """A minimal fort that these dampers miss, after so many tries at a small one; 0 if none."""
    neighbors = task.piece.neighbors

    def loose_within(nodes: Iterable[int]) -> list[int]:
        others = set(task.piece.undamped).difference(nodes)
        return task.loose_nodes(closure(neighbors, task.flags(others)))

    black = closure(neighbors, task.flags(dampers))
    loose = task.loose_nodes(black)
    grown = []
    for seed in rng.sample(loose, min(len(loose), tries)):
        grown.append(grow_fort(neighbors, black, seed, rng))
        yield len(grown[-1]) * (10 + len(neighbors[seed]) ** 2 // 8)
    for fort in sorted(grown, key=len):
        yield 100
        found = loose_within(fort)
        if found:
            loose = min(loose, found, key=len)
            break
    work_per_node = 2 if task.zero_forcing else 12
    for node in rng.sample(loose, len(loose)):
        if node in loose:
            loose = loose_within(v for v in loose if v != node) or loose
            yield 30 + work_per_node * len(neighbors)
    return sum(1 << v for v in loose)
