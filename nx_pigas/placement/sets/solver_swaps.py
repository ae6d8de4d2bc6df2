"""Annealing with a solver. It is slow, but reaches sets that zero forcing does not complete."""

from __future__ import annotations

import math

from nx_pigas.placement.forcing.separation import Separator
from nx_pigas.placement.incumbent import Incumbent, Work

_MAX_FORT_SIZE = 100


def swap_with_solver(incumbent: Incumbent) -> Work:
    """Improve the set for ever. With nothing lost, pruning a zero forcing set does as well."""
    task = incumbent.task
    if incumbent.forcing and not task.survive:
        return
    dampers = None
    while incumbent.dampers:
        if dampers is None or task.price(dampers.dampers) > incumbent.upper + task.usual_cost:
            dampers = Separator(
                incumbent.forts, incumbent.dampers, incumbent.deadline, _MAX_FORT_SIZE
            )
        # A larger set tolerates fewer losses each, or it would never be at its best all at once.
        coldness = 1 + 1.4 * math.log(len(incumbent.dampers))
        for node in dampers.rng.sample(list(dampers.dampers), len(dampers.dampers)):
            rise = task.usual_cost * int(1024 * dampers.rng.expovariate(coldness)) // 1024
            if node in dampers.dampers and _swap(dampers, node, task.sites[node] + rise):
                incumbent.offer(dampers.dampers)
            yield dampers.spent()


def _swap(dampers: Separator, node: int, budget: int) -> bool:
    """Replace a damper by others within a budget, or else leave it. Says whether that saved."""
    costs = dampers.task.sites
    added: list[int] = []

    def affordable(sites: list[int]) -> list[int]:
        left = budget - dampers.task.price(added)
        return [v for v in sites if dampers.is_open(v) and costs[v] <= left and v != node]

    # The known forts tell where a stand-in must be, which saves most calls of the solver.
    if tight := [set(fort.sites) for fort in dampers.tight_constraints(node)]:
        sites = affordable(sorted(set.intersection(*tight)))
        if sites:
            added.append(dampers.rng.choice(sites))
            dampers.add(added[-1])
        elif budget < 2 * dampers.task.least_prices[1]:  # too little for two
            return False
    dampers.remove(node)
    while failure := dampers.gap_at(node):
        sites = affordable(failure[1])
        if not sites:
            dampers.add(node)
            for site in added:
                dampers.remove(site)
            return False
        added.append(dampers.rng.choice(sites))
        dampers.add(added[-1])
    pool = dampers.pool
    near = {v for site in added for place in pool.by_site[site] for v in pool.all[place].sites}
    spared = [
        v for v in sorted(near.difference(added)) if v in dampers.dampers and dampers.spare(v)
    ]
    return bool(spared) or dampers.task.price(added) < costs[node]
