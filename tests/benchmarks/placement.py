"""Placement against its time targets, and outage screening against solving each case."""

import random
import time

import networkx as nx
from measure import afresh, grid, megabytes, ratio, seconds, timed, traced

import nx_pigas


def _place(name, damped, zero_forcing, timeout):
    G = nx.karate_club_graph() if name == "karate" else grid(name)
    started, first_seen = time.perf_counter(), {}
    for last in nx_pigas.improving_placements(
        G, damped, timeout=timeout, zero_forcing=zero_forcing
    ):
        first_seen.setdefault(last.cost, time.perf_counter() - started)
    return last, first_seen[last.cost]


def fewest():
    yield (
        "graph",
        "for",
        "dampers",
        "bound",
        "found in",
        "proven in",
        "time allowed",
        "share of it",
        "memory",
    )
    cases = [
        (name, (), 5)
        for name in ("karate", "14_ieee", "24_ieee_rts", "30_ieee", "39_epri", "57_ieee")
    ]
    cases += [
        ("73_ieee_rts", (), 30),
        ("118_ieee", (), 120),
        ("300_ieee", (), 180),
        ("9241_pegase", "generator", 60),
    ]
    for name, damped, limit in cases:
        for goal in ("PI-GAS", "zero forcing"):
            spent, memory, (last, found) = afresh(_place, name, damped, goal != "PI-GAS", limit)
            proven = seconds(spent) if last.optimal else "–"
            yield (
                name,
                goal,
                f"{last.cost:,}",
                f"{last.lower_bound:,}",
                seconds(found),
                proven,
                f"{limit} s",
                f"{spent / limit:.0%}",
                megabytes(memory),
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


TABLES = [fewest, outages]
