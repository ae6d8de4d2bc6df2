"""Repairs for a decay rate, and the choices among repairs."""

from itertools import islice

from measure import grid, seconds, timed, within

import nx_pigas

RATE = 0.001


def rate():
    """With the absolute susceptances as springs, and all masses and strengths 1."""
    yield "case", "least repair", f"for the rate {RATE}", "its rate", "time"
    targets = {"57_ieee": (9, 30), "300_ieee": (42, 30), "1354_pegase": (309, 120)}
    for name in ("57_ieee", "118_ieee", "300_ieee", "588_sdet", "793_goc", "1354_pegase"):
        G = grid(name)
        for *_, data in G.edges(data=True):
            data["weight"] = abs(data["susceptance"])
        most, limit = targets.get(name, (len(G), 120))
        spent, found = timed(nx_pigas.damping_set_for_rate, G, RATE, timeout=limit)
        count = found.cost if found.cost <= most else f"**{found.cost}, missed**"
        yield name, found.lower_bound, count, f"{found.decay_rate:.2g}", within(spent, limit)


def choices():
    yield "case", "new dampers", "their alternatives (5 s)", "least sets, up to 10,000", "time"
    for name in ("57_ieee", "118_ieee", "300_ieee"):
        G = grid(name)
        new = nx_pigas.minimum_damping_set(G, "generator").nodes
        damped = new | nx_pigas.analyze(G, "generator").damped
        explaining, _ = timed(nx_pigas.damper_alternatives, G, damped, new)
        listing, sets = timed(
            list, islice(nx_pigas.all_minimum_damping_sets(G, "generator"), 10_000)
        )
        yield name, len(new), within(explaining, 5), f"{len(sets):,}", seconds(listing)


TABLES = [rate, choices]
