"""Changing a set of dampers so that it comes to survive each loss, and then costs less."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from nx_pigas.core.outage_search import depth_first
from nx_pigas.placement.forcing.damper_set import Loss, Screen

_LONG_CHAIN = 5  # times the patience


class Unmendable(Exception):
    """After this loss these nodes are loose, and no damper can be added on any of them."""

    def __init__(self, loss: Loss, nodes: list[int]) -> None:
        self.loss = loss
        self.nodes = nodes


def mend(screen: Screen) -> None:
    """Add dampers until the set survives. A damper never does harm, so one pass is enough."""
    goal = screen.goal
    order = depth_first(goal.neighbors)
    _close_gaps(screen, (), order)
    if goal.loses_dampers:
        for damper in [v for v in order if screen.damped[v]]:  # the set did without later ones
            _close_gaps(screen, (damper,), (damper,))
    if goal.loses_edges:
        for u in order:
            for v in goal.neighbors[u]:
                if u < v and screen.matters(u, v):
                    _close_gaps(screen, (u, v), (u, v))


def _close_gaps(screen: Screen, loss: Loss, suspects: Sequence[int]) -> None:
    """Add dampers until no suspect's region is loose after the loss."""
    liking = screen.setting.liking
    rng = screen.setting.rng

    def appeal(site: int) -> float:
        return (liking[site] + rng.uniform(0.05, 0.15)) / screen.goal.dearness[site]

    cleared: set[int] = set()
    with screen.without(loss) as relying:
        if len(relying) > _LONG_CHAIN * screen.setting.patience:
            # Chains of forces can be run backwards, so a damper at the far end may mend it all.
            far_end = relying[-1]
            if not screen.black[far_end] and screen.is_open(far_end):
                screen.add(far_end)
        for suspect in suspects:
            while loose := screen.gap(loss, suspect, cleared):
                sites = list(filter(screen.is_open, loose))
                if not sites:
                    raise Unmendable(loss, loose)
                screen.add(max(sites, key=appeal))


def prune(screen: Screen) -> None:
    """Remove each damper that a surviving set can spare, the dearest and least liked first."""
    liking = screen.setting.liking
    dearness = screen.goal.dearness
    _spare(screen, sorted(screen.dampers, key=lambda v: (liking[v] + 0.1) / dearness[v]))


def swap(screen: Screen) -> None:
    """Try to move one damper of a surviving set, at no more cost, in the hope to spare another."""
    costs = screen.goal.sites
    rng = screen.setting.rng
    old = rng.choice(list(screen.dampers))
    tight = screen.tight_demands(old)
    if not tight:
        _spare(screen, [old])
        return
    shared = set(tight[0].sites).intersection(*(demand.sites for demand in tight[1:]))
    options = [v for v in sorted(shared) if screen.is_open(v) and costs[v] <= costs[old]]
    if not options:
        return
    new = rng.choice(options)
    screen.add(new)
    if _spare(screen, [old]):
        demands = screen.demands
        near = {v for place in demands.by_site[new] for v in demands.all[place].sites}
        _spare(screen, [v for v in sorted(near) if v in screen.dampers and v != new])
    else:
        screen.remove(new)


def _spare(screen: Screen, dampers: Iterable[int]) -> bool:
    """Remove those of the dampers that can be spared, and say whether there were any."""
    before = len(screen.dampers)
    for node in dampers:
        screen.setting.deadline.check()
        if screen.tight_demands(node):
            continue
        screen.remove(node)
        try:
            if screen.gap_at(node):
                screen.add(node)
        except BaseException:
            screen.dampers[node] = None  # so that `dampers` still survives
            raise
    return len(screen.dampers) < before
