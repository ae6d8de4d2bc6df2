"""Branch and bound on forts, with iterative deepening: for small graphs, however dense.

Some site of each fort needs a damper. Here forts are bit masks, and are found as they are needed.

A. H. Land and A. G. Doig, "An automatic method of solving discrete programming problems",
Econometrica 28 (1960), 497-520.
"""

from __future__ import annotations

import random
from collections.abc import Generator, Iterable, Sequence
from typing import NamedTuple

from nx_pigas.core.closure import closure
from nx_pigas.placement.forcing.forts import grow_fort
from nx_pigas.placement.incumbent import Incumbent, Work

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


def branch_and_bound(incumbent: Incumbent) -> Work:
    """Rule out all sets below a limit, and raise the limit, until the best set is met."""
    task = incumbent.task
    forts: list[int] = []
    while not incumbent.solved:
        yield from _pack(incumbent, forts)
        third_of_gap = (incumbent.upper - incumbent.lower + 2) // 3
        beyond = yield from _below(
            incumbent, incumbent.lower + (task.even_cost or third_of_gap), forts
        )
        incumbent.raise_bound(min(beyond, incumbent.upper))


def _pack(incumbent: Incumbent, forts: list[int]) -> Work:
    """Find forts that share no node. Each needs a damper of its own, which is a quick bound."""
    task = incumbent.task
    rng = random.Random(len(forts))
    taken: list[int] = []
    bound = 0
    while fort := (yield from _find_fort(incumbent, taken, rng, _TRIES_TO_PACK)):
        forts.append(fort)
        nodes = [v for v in task.sites if fort >> v & 1]
        taken += nodes
        bound += min(map(task.sites.__getitem__, nodes))
        incumbent.raise_bound(bound)


def _below(incumbent: Incumbent, limit: int, forts: list[int]) -> Generator[int, None, int]:
    """Try each set that meets the forts and costs less than `limit`; return what the rest cost."""
    task = incumbent.task
    rng = random.Random(len(forts))
    cheapest = min(task.sites.values())
    beyond = incumbent.upper
    stack = [_Choice((), 0, sum(1 << v for v in task.sites), [], 0)]
    while stack:
        dampers, price, sites, unmet, known = stack.pop()
        if price >= min(limit, incumbent.upper):
            beyond = min(beyond, price)
            continue
        chosen = sum(1 << v for v in dampers)
        unmet = [fort & sites for fort in (*unmet, *forts[known:]) if not fort & chosen]
        yield 10 + len(unmet) // 4
        if not unmet:
            fort = yield from _find_fort(incumbent, dampers, rng, _TRIES_TO_BRANCH)
            if not fort:
                incumbent.offer(dampers)
                continue
            forts.append(fort)
            unmet = [fort & sites]
        unmet.sort(key=int.bit_count)
        least = price + cheapest * _count_disjoint(unmet)
        if least >= min(limit, incumbent.upper):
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
    incumbent: Incumbent, dampers: Sequence[int], rng: random.Random, tries: int
) -> Generator[int, None, int]:
    """A minimal fort that these dampers miss, after so many tries at a small one; 0 if none."""
    task = incumbent.task
    neighbors = task.neighbors

    def unhit_within(nodes: Iterable[int]) -> list[int]:
        return task.unhit_fort(set(range(task.size)).difference(nodes), incumbent.deadline)

    black = closure(neighbors, task.flags(dampers))
    unhit = task.unhit_fort(dampers, incumbent.deadline)
    grown = []
    for seed in rng.sample(unhit, min(len(unhit), tries)):
        grown.append(grow_fort(neighbors, black, seed, rng))
        yield len(grown[-1]) * (10 + len(neighbors[seed]) ** 2 // 8)
    for fort in sorted(grown, key=len):
        yield 100
        found = unhit_within(fort)
        if found:
            unhit = min(unhit, found, key=len)
            break
    work_per_node = 2 if task.zero_forcing else 12
    for node in rng.sample(unhit, len(unhit)):
        if node in unhit:
            unhit = unhit_within(v for v in unhit if v != node) or unhit
            yield 30 + work_per_node * len(neighbors)
    return sum(1 << v for v in unhit)
