"""Grids on which only the generators have a mass."""

import random
from contextlib import suppress

from measure import grid, timed, within

import nx_pigas

SPARSE = "118_ieee 300_ieee 588_sdet 793_goc 1354_pegase 1803_snem 1888_rte 2312_goc 2383wp_k"
MESHED = "2000_goc 2742_goc 3970_goc 19402_goc"
TIMEOUT = 10


def generators(G):
    return [v for v in G if G.nodes[v]["generator"]]


def massless_verdict():
    yield "grid", "decided of 12", "PI-GAS", "median", "slowest"
    targets = {**dict.fromkeys(SPARSE.split(), 1), "9241_pegase": 2}
    for name in [*targets, *MESHED.split()]:
        G = grid(name)
        masses = generators(G)
        counts = [2, 3, 5, *(len(masses) * tenths // 10 for tenths in range(1, 10))]
        runs = []
        for undamped in counts:
            damped = random.Random(undamped).sample(masses, len(masses) - undamped)
            with suppress(nx_pigas.OutOfTime):
                runs.append(timed(nx_pigas.is_pigas, G, damped, mass="generator", timeout=TIMEOUT))
        times = sorted(spent for spent, _ in runs)
        figures = (
            within(t, targets.get(name, TIMEOUT)) for t in (times[len(times) // 2], times[-1])
        )
        yield name, len(runs), sum(verdict for _, verdict in runs), *figures


TABLES = [massless_verdict]
