"""Zero forcing that can be undone, and the annealing move that is built on it.

This source runs as it is on lists, and compiled by Numba on arrays. So it keeps to integers, loops
and buffers that are made beforehand. It is one file because Numba renews its cache by the file.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple, TypeAlias

Numbers: TypeAlias = Any
"""A list of integers, or an array of them."""

NOBODY = -1
BARRED = -1

# The entries of `Walk.counters`: the number and cost of the dampers now and at best, the least and
# the usual cost of one, and the state of the random numbers.
SIZE, COST, BEST_SIZE, BEST_COST, CHEAPEST, USUAL, SEED = range(7)

# Tuned on PGLib's goc and pegase cases. Half or twice as much changes the sets by 1 or 2%.
_REACH = 20.0  # a damper that n forces hang on is tried with the odds _REACH / n
_MOST_SITES = 20  # near the lost damper, among which a move picks
_TRIES = 6  # sites for each lost damper, since losing it costs more than trying one
_ANY_SITE = 0.1  # the odds of also trying sites that start no force, as a pair of them may
_COPIED_AT_ONCE = 2000  # a larger set improves too often to be copied after each swap
ROOM_FOR_SITES = 2 * _MOST_SITES  # for a first site, and for a further one

# Park and Miller's random numbers.
_MODULUS = 2**31 - 1
_MULTIPLIER = 48271


class Chains(NamedTuple):
    """The closure of some dampers, and who forced whom. Each field has an entry for each node."""

    neighbors: Any
    black: Numbers
    white_degree: Numbers
    forced: Numbers
    forcer: Numbers
    gained: Numbers  # a buffer: the nodes that have just turned black, in order
    lost: Numbers  # a buffer: the nodes that `find_dependents` found


class Walk(NamedTuple):
    """The state of annealing: the dampers that are added now, and the cheapest set so far."""

    costs: Numbers
    dampers: Numbers
    best: Numbers
    counters: Numbers
    sites: Numbers  # a buffer: what `_find_sites` found


def force(chains: Chains, source: int, end: int) -> int:
    """Turn a source's white neighbor black, as `gained[end]`. Returns the new end."""
    black = chains.black
    for node in chains.neighbors[source]:
        if not black[node]:
            black[node] = 1
            chains.forced[source] = node
            chains.forcer[node] = source
            chains.gained[end] = node
            return end + 1
    return end


def spread(chains: Chains, start: int, end: int) -> int:
    """Tell the neighbors of `gained[start:end]`, and force on from there. Returns the new end."""
    black = chains.black
    white_degree = chains.white_degree
    while start < end:
        node = chains.gained[start]
        start += 1
        for v in chains.neighbors[node]:
            white_degree[v] -= 1
            if white_degree[v] == 1 and black[v]:
                end = force(chains, v, end)
        if white_degree[node] == 1:
            end = force(chains, node, end)
    return end


def damp(chains: Chains, node: int, end: int) -> int:
    """Damp a white node, and list what turns black from `gained[end]` on. Returns the new end."""
    chains.black[node] = 1
    chains.gained[end] = node
    return spread(chains, end, end + 1)


def find_dependents(chains: Chains, first: int, most: float) -> int:
    """List in `lost` a black node and those whose forcing relied on it, and count them.

    It gives up once there are more than `most`.
    """
    black = chains.black  # 0 while we look, for those that are listed
    forced = chains.forced
    lost = chains.lost
    lost[0] = first
    black[first] = 0
    done = 0
    count = 1
    while done < count <= most:
        node = lost[done]
        done += 1
        target = forced[node]
        if target != NOBODY and black[target]:
            black[target] = 0
            lost[count] = target
            count += 1
        for v in chains.neighbors[node]:
            target = forced[v]
            if target != NOBODY and black[target]:
                black[target] = 0
                lost[count] = target
                count += 1
    for node in lost[:count]:
        black[node] = 1
    return count


def whiten(chains: Chains, nodes: Numbers) -> int:
    """Turn nodes white that no other node's forcing relies on. Returns the edges looked at."""
    white_degree = chains.white_degree
    forcer = chains.forcer
    edges = 0
    for node in nodes:
        chains.black[node] = 0
        if forcer[node] != NOBODY:
            chains.forced[forcer[node]] = NOBODY
            forcer[node] = NOBODY
        row = chains.neighbors[node]
        edges += len(row)
        for v in row:
            white_degree[v] += 1
    return edges


def force_again(chains: Chains, nodes: Numbers) -> int:
    """Force what can be forced of some nodes that were whitened. Returns the end of `gained`."""
    black = chains.black
    white_degree = chains.white_degree
    end = 0
    for node in nodes:
        for v in chains.neighbors[node]:
            if white_degree[v] == 1 and black[v]:
                end = force(chains, v, end)
    return spread(chains, 0, end)


def anneal(chains: Chains, walk: Walk, temperature: float, work: int) -> None:
    """Swap dampers of a zero forcing set until about `work` edges have been looked at.

    A swap may raise the cost, on average by `temperature` times the usual cost of a damper.
    """
    counters = walk.counters
    while work > 0 and counters[SIZE] > 0:
        position = int(_random(walk) * counters[SIZE])
        allowance = int(-1024 * temperature * math.log(_random(walk)))
        rise = counters[USUAL] * allowance // 1024  # in integers, for costs of any size
        work -= _swap(chains, walk, position, rise)
        if counters[SIZE] < _COPIED_AT_ONCE:
            _keep_if_best(walk)
    _keep_if_best(walk)


def _keep_if_best(walk: Walk) -> None:
    counters = walk.counters
    if counters[COST] < counters[BEST_COST]:
        counters[BEST_COST] = counters[COST]
        counters[BEST_SIZE] = counters[SIZE]
        for position in range(counters[SIZE]):
            walk.best[position] = walk.dampers[position]


def _swap(chains: Chains, walk: Walk, position: int, rise: int) -> int:
    """Take a damper away and mend the gap, or else put it back. Returns the work."""
    old = walk.dampers[position]
    most = _REACH / _random(walk)
    count = find_dependents(chains, old, most)
    if count > most:
        return 5 + count
    lost = chains.lost[:count]
    work = 10 + whiten(chains, lost)
    regained = force_again(chains, lost)
    if regained == count:
        _replace(walk, position, 0)
        return work
    budget = walk.costs[old] + rise
    size = walk.counters[SIZE]
    options = _find_sites(chains, walk, lost, budget, 0)
    for tried in range(min(options, _TRIES)):
        site = _draw_site(walk, tried, options)
        end = regained
        left = budget
        added = 0
        while True:
            walk.dampers[size + added] = site  # where it waits for `_replace`
            added += 1
            left -= walk.costs[site]
            end = damp(chains, site, end)
            if end == count:
                _replace(walk, position, added)
                return work
            more = _find_sites(chains, walk, lost, left, options)
            if more == options:
                break
            site = _draw_site(walk, options, more)
        work += 3 + whiten(chains, chains.gained[regained:end])
    damp(chains, old, regained)
    return work


def _find_sites(chains: Chains, walk: Walk, lost: Numbers, budget: int, start: int) -> int:
    """List from `sites[start]` on the first few white nodes within the budget. Returns the end."""
    if budget < walk.counters[CHEAPEST]:
        return start
    limit = start + 1 + int(_MOST_SITES * _random(walk))
    takes_any = _random(walk) < _ANY_SITE
    end = start
    for node in lost[1:]:
        if chains.black[node] or not 0 <= walk.costs[node] <= budget:
            continue
        if takes_any or _starts_a_force(chains, node):
            walk.sites[end] = node
            end += 1
            if end == limit:
                break
    return end


def _starts_a_force(chains: Chains, node: int) -> bool:
    white_degree = chains.white_degree
    for v in chains.neighbors[node]:
        if white_degree[v] == 2 and chains.black[v]:
            return True
    return bool(white_degree[node] == 1)


def _draw_site(walk: Walk, start: int, end: int) -> int:
    """One of `sites[start:end]`. The others are left in `sites[start + 1:end]`."""
    drawn = start + int(_random(walk) * (end - start))
    site: int = walk.sites[drawn]
    walk.sites[drawn] = walk.sites[start]
    return site


def _replace(walk: Walk, position: int, added: int) -> None:
    """Drop one damper, and take on those that wait behind the last."""
    counters = walk.counters
    size = counters[SIZE]
    counters[COST] -= walk.costs[walk.dampers[position]]
    for site in walk.dampers[size : size + added]:
        counters[COST] += walk.costs[site]
    counters[SIZE] = size + added - 1
    walk.dampers[position] = walk.dampers[size + added - 1]


def _random(walk: Walk) -> float:
    """A number above 0 and below 1."""
    seed: int = walk.counters[SEED] * _MULTIPLIER % _MODULUS
    walk.counters[SEED] = seed
    return seed / _MODULUS
