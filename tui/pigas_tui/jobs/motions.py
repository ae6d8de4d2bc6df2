"""Simulations to plot."""

from __future__ import annotations

import pickle
import random
from collections.abc import Iterator
from typing import NamedTuple

import networkx as nx

import nx_pigas
from nx_pigas import Analysis, Color
from pigas_tui.state.network import Graph

_MOST_CURVES = 8  # of each color


class Motion(NamedTuple):
    """Some nodes' velocities over time, and the share of the energy that is left at the end."""

    title: str
    duration: float
    curves: list[tuple[Color, list[float]]]
    energy_left: float


def motions(pickled: bytes, analysis: Analysis) -> Iterator[list[Motion]]:
    """The worst case beside a disturbed copy; or, if there is no worst case, any motion."""
    G = pickle.loads(pickled)
    if analysis.coloring is None:
        system: Graph = nx.Graph()
        rng = random.Random(0)
        for node in G:
            system.add_node(
                node, damping=int(node in analysis.damped), amplitude=rng.uniform(-1, 1)
            )
        system.add_edges_from(G.edges)
        yield [_motion("Unit masses and springs, from a random start", system, 150)]
        return
    system = nx_pigas.oscillating_system(G, analysis.damped)
    # Some disturbances leave a mode that hardly decays, which would show nothing.
    tries = (
        nx_pigas.perturbed_system(system, 1, seed=seed) for seed in range(6 if len(G) < 500 else 1)
    )
    disturbed = (_motion("Masses and springs disturbed", copy, 150) for copy in tries)
    yield [
        _motion("Worst-case masses and springs", system, 25),
        min(disturbed, key=lambda m: (m.duration, m.energy_left)),
    ]


def _motion(title: str, system: Graph, duration: int) -> Motion:
    times = [i / 10 for i in range(10 * duration + 1)]
    run = nx_pigas.simulate(system, times, velocities="amplitude", tolerance=1e-3)
    left = (run.energy / run.energy[0]).tolist()
    end = next((i for i in range(250, len(times), 50) if left[i] < 0.005), len(times) - 1)
    curves = []
    for color in Color:
        nodes = [v for v, data in system.nodes.items() if data.get("color", Color.BLACK) == color]
        nodes.sort(key=lambda v: -abs(run.velocities[v]).max())
        sample = nodes[:: len(nodes) // _MOST_CURVES + 1]
        curves += [(color, run.velocities[v][: end + 1].tolist()) for v in sample]
    return Motion(title, times[end], curves, left[end])
