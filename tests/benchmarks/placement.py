"""Placement against its time targets, and outage screening against solving each case."""

import random
import re
from functools import partial
from pathlib import Path

import networkx as nx
from measure import (
    afresh,
    best,
    case,
    grid,
    in_turns,
    megabytes,
    ratio,
    seconds,
    timed,
    traced,
    within,
)

import nx_pigas


def _place(name, damped, zero_forcing, timeout):
    G = nx.karate_club_graph() if name == "karate" else grid(name)
    minimum = nx_pigas.minimum_zero_forcing_set if zero_forcing else nx_pigas.minimum_damping_set
    return len(G), *timed(minimum, G, damped, timeout=timeout)


def _outcome(spent, placement):
    gap = "proven" if placement.optimal else f"{1 - placement.lower_bound / placement.cost:.1%}"
    return f"{placement.cost:,}", f"{placement.lower_bound:,}", gap, seconds(spent)


def fewest():
    yield "graph", "for", "dampers", "bound", "gap", "time", "memory", "target"
    cases = [(name, (), 5, 0) for name in ("karate", "57_ieee", "118_ieee")] + [
        ("300_ieee", (), 15, 0)
    ]
    cases += [(name, "generator", 10, 0) for name in ("1354_pegase", "2383wp_k")]
    cases += [(name, "generator", 20, 0.02) for name in ("2869_pegase", "6470_rte")]
    cases += [("9241_pegase", "generator", 60, 0.05), ("78484_epigrids", "generator", 60, 0.5)]
    for name, damped, limit, gap in cases:
        for goal in ("PI-GAS", "zero forcing"):
            _, memory, (_, spent, last) = afresh(_place, name, damped, goal != "PI-GAS", limit)
            target = f"{f'{gap:.0%}' if gap else 'proven'} in {limit} s"
            is_met = last.lower_bound >= (1 - gap) * last.cost
            yield (
                name,
                goal,
                *_outcome(spent, last),
                megabytes(memory),
                target if is_met else f"**{target}, missed**",
            )


def pglib():
    yield "case", "buses", "dampers", "bound", "gap", "time"
    names = [
        path.stem.removeprefix("pglib_opf_case")
        for path in Path(case("14_ieee")).parent.glob("*.m")
    ]
    for name in sorted(names, key=lambda name: (int(re.match(r"\d+", name)[0]), name)):
        size, *result = _place(
            name, "generator", False, 10 if int(re.match(r"\d+", name)[0]) < 9000 else 20
        )
        yield name, f"{size:,}", *_outcome(*result)


def zftools():
    import zftools as theirs
    from sage.graphs.graph import Graph

    yield "graph", "number", "nx-pigas", "zftools", "zftools over ours (5× past 0.1 s)"
    graphs = {f"cubic, {n}": nx.random_regular_graph(3, n, seed=1) for n in (30, 40, 50, 60, 70)}
    for n in (30, 40, 50, 60, 70, 80):
        graphs[f"Watts-Strogatz, {n}"] = nx.connected_watts_strogatz_graph(n, 4, 0.3, seed=1)
    for n, p in [(30, 0.3), (40, 0.5), (40, 0.15), (50, 0.15), (60, 0.15), (70, 0.7), (80, 0.5)]:
        graphs[f"G({n}, {p})"] = nx.gnp_random_graph(n, p, seed=1)
    graphs |= {f"{n}-cube": nx.hypercube_graph(n) for n in (4, 5)}
    graphs |= {f"torus {n} × {n}": nx.grid_2d_graph(n, n, periodic=True) for n in (6, 7, 8)}
    graphs |= {f"Paley {n}": nx.paley_graph(n).to_undirected() for n in (61, 73)}
    for name, G in graphs.items():
        H = Graph(G := nx.convert_node_labels_to_integers(G))
        calls = (
            partial(nx_pigas.minimum_zero_forcing_set, G),
            partial(theirs.zero_forcing_number, H),
        )
        once, number = timed(calls[1])
        assert calls[0]().cost == number
        ours, other = (best(calls[0]), once) if once > 2 else in_turns(*calls)
        is_met = 5 * ours <= other if other > 0.1 else ours <= other + 0.01
        gain = ratio(other / ours)
        yield name, number, seconds(ours), seconds(other), gain if is_met else f"**{gain}, missed**"


def census():
    yield "2,000 random graphs of 8 nodes", "each", "target"
    graphs = [nx.gnp_random_graph(8, 0.5, seed=seed) for seed in range(2000)]
    for minimum, target in [
        (nx_pigas.minimum_zero_forcing_set, 2e-4),
        (nx_pigas.minimum_damping_set, 1e-3),
    ]:
        spent = best(lambda minimum=minimum: list(map(minimum, graphs))) / len(graphs)
        yield minimum.__name__, within(spent, target), seconds(target)


def timeouts():
    yield "graph", "timeout", "PI-GAS", "zero forcing", "allowed"
    cubic, large = nx.random_regular_graph(3, 10_000, seed=1), grid("78484_epigrids")
    for name, G, damped, limit in [
        ("cubic, 10,000", cubic, (), 1),
        *(("78484_epigrids", large, "generator", t) for t in (1, 20)),
    ]:
        functions = nx_pigas.minimum_damping_set, nx_pigas.minimum_zero_forcing_set
        times = [timed(minimum, G, damped, timeout=limit)[0] for minimum in functions]
        yield (
            name,
            f"{limit} s",
            *(within(spent, 1.1 * limit + 2) for spent in times),
            seconds(1.1 * limit + 2),
        )


def outages():
    yield (
        "9241_pegase, mended",
        "cases",
        "critical",
        "screening",
        "memory",
        "each case afresh (from 30)",
        "ratio",
    )
    G = grid("9241_pegase")
    damped = nx_pigas.minimum_damping_set(G, "generator", timeout=0).nodes
    damped |= {v for v in G if G.nodes[v]["generator"]}

    def without_edge(edge):
        G.remove_edge(*edge)
        nx_pigas.is_pigas(G, damped)
        G.add_edge(*edge)

    for name, screen, cases, solve in [
        (
            "dampers",
            nx_pigas.critical_dampers,
            sorted(damped),
            lambda v: nx_pigas.is_pigas(G, damped - {v}),
        ),
        ("edges", nx_pigas.critical_edges, list(G.edges), without_edge),
    ]:
        spent, critical = timed(screen, G, damped)
        plain = (
            sum(timed(solve, one)[0] for one in random.Random(0).sample(cases, 30))
            / 30
            * len(cases)
        )
        peak = traced(screen, G, damped)[0]
        yield (
            name,
            f"{len(cases):,}",
            f"{len(critical):,}",
            seconds(spent),
            megabytes(peak),
            seconds(plain),
            ratio(plain / spent),
        )


TABLES = [zftools, census, fewest, pglib, timeouts, outages]
