"""Grids on which only the generators have a mass."""

import math
import random
from contextlib import suppress

from measure import grid, timed, within

import nx_pigas
from grid_cases import ANDES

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


def massless_placement():
    """From no dampers. The target is a proof within so many seconds, or else a cost."""
    yield "grid", "machines", "dampers", "at least", "time"
    npcc = ANDES / "cases/npcc"
    G = nx_pigas.read_graph(npcc / "npcc.raw", dynamics=npcc / "npcc_full.dyr")
    spent, found = timed(nx_pigas.minimum_damping_set, G, "damped", timeout=15)
    yield "NPCC, from its own dampers", "", found.cost, found.lower_bound, within(spent, 5)
    proofs = dict.fromkeys(["14_ieee", "30_ieee", "39_epri", "57_ieee"], 5) | {"118_ieee": 15}
    others = "179_goc 240_pserc 300_ieee 588_sdet 1354_pegase 2383wp_k 2000_goc"
    for name in [*proofs, *others.split()]:
        G = grid(name)
        spent, found = timed(nx_pigas.minimum_damping_set, G, (), mass="generator", timeout=15)
        cost = f"**{found.cost}, missed**" if name == "300_ieee" and found.cost > 34 else found.cost
        time = within(spent, proofs.get(name, math.inf))
        yield name, len(generators(G)), cost, found.lower_bound, time


TABLES = [massless_verdict, massless_placement]
