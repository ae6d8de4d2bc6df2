"""Designing and simulating large systems."""

import random

import networkx as nx
import numpy as np
from measure import best, grid, megabytes, one_pass, ratio, seconds, traced

import nx_pigas


def physics():
    yield "graph", "task", "time", "passes over the graph", "memory"
    times = np.linspace(0, 60, 601)
    for name, G, damped in [
        ("path of 3,001", nx.path_graph(3001), [1500]),
        ("10000_goc", grid("10000_goc"), "generator"),
    ]:
        system, rng = nx_pigas.oscillating_system(G, damped), random.Random(0)
        start = {v: rng.uniform(-1, 1) for v in G}
        for task, function, arguments, options in [
            ("oscillating_system", nx_pigas.oscillating_system, (G, damped), {}),
            (
                "simulate it to time 60 from a random start",
                nx_pigas.simulate,
                (system, times),
                {"velocities": start},
            ),
        ]:
            spent, peak = (
                best(function, *arguments, **options),
                traced(function, *arguments, **options)[0],
            )
            yield name, task, seconds(spent), ratio(spent / one_pass(G)), megabytes(peak)


def settling():
    """With the susceptances as springs, and random masses."""
    yield "graph", "is_gas", "undamped_modes"
    rng = random.Random(0)
    ring = nx.cycle_graph(200)
    ring.nodes[0]["damped"] = True
    graphs = {name: grid(name) for name in ("300_ieee", "1354_pegase")} | {"ring of 200": ring}
    for name, G in graphs.items():
        for *_, data in G.edges(data=True):
            data["weight"] = abs(data.get("susceptance", 1))
        nx.set_node_attributes(G, {v: 10 ** rng.uniform(-1, 1) for v in G}, "mass")
        yield name, seconds(best(nx_pigas.is_gas, G)), seconds(best(nx_pigas.undamped_modes, G))


TABLES = [physics, settling]
