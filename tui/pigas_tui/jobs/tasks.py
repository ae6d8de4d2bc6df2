"""What the worker processes do. Nothing here knows of Textual."""

from __future__ import annotations

import pickle
import random
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeAlias

import networkx as nx

import nx_pigas
from nx_pigas import Analysis, Color, Placement
from nx_pigas.frontend import DamperChoice, NoDampers, NodeNames, ReadOptions, node_positions
from nx_pigas.solvers import SolverInfo, list_solvers

if TYPE_CHECKING:
    Graph: TypeAlias = nx.Graph[Any]
else:
    Graph = nx.Graph
Node: TypeAlias = Hashable
Positions: TypeAlias = dict[Node, tuple[float, float]]
Badge: TypeAlias = Literal["waiting", "yes", "no", "undecided", "undamped", "broken"]

_MOST_NODES_DRAWN, _MOST_EDGES_DRAWN = 320, 500
_BADGE_SECONDS, _SUGGESTION_SECONDS = 5.0, 30.0
_MOST_CURVES = 8  # of each color


@dataclass(frozen=True)
class Settings:
    """The options of the command line."""

    reading: ReadOptions
    dampers: DamperChoice
    solver: str | None
    timeout: float | None


@dataclass(frozen=True)
class Loaded:
    """One graph of a file. A large one has no `positions`, and is drawn a part at a time.

    Jobs get the graph `pickled`. The live one caches views as it is read, so pickling it
    on one thread would race with reading it on another.
    """

    graph: Graph
    pickled: bytes
    names: NodeNames
    damped: frozenset[Node]
    source: str
    trouble: str
    positions: Positions | None
    has_next: bool


class Motion(NamedTuple):
    """Some nodes' velocities over time, and the share of the energy that is left at the end."""

    title: str
    duration: float
    curves: list[tuple[Color, list[float]]]
    energy_left: float


def load(path: Path, position: int, settings: Settings) -> Iterator[Loaded]:
    graphs = islice(nx_pigas.read_graphs(path, **vars(settings.reading)), position, None)
    if (G := next(graphs, None)) is None:
        raise nx_pigas.InputError(f"{path}: there is no graph {position + 1}")
    try:
        has_next = next(graphs, None) is not None
    except nx_pigas.InputError:
        has_next = True  # moving on will show the error
    damped, source, trouble = list[Node](), "", ""
    try:
        damped, source = settings.dampers.apply(G)
    except NoDampers:
        pass
    except nx.NetworkXException as error:
        trouble = str(error)
    fits = len(G) <= _MOST_NODES_DRAWN and G.number_of_edges() <= _MOST_EDGES_DRAWN
    positions = node_positions(G) if fits else None
    names = NodeNames(G)
    yield Loaded(G, pickle.dumps(G), names, frozenset(damped), source, trouble, positions, has_next)


def badge(path: Path, settings: Settings) -> Iterator[Badge]:
    G = next(nx_pigas.read_graphs(path, **vars(settings.reading)))
    try:
        damped, _ = settings.dampers.apply(G)
        timeout = _BADGE_SECONDS if settings.timeout is None else settings.timeout
        yield (
            "yes" if nx_pigas.is_pigas(G, damped, solver=settings.solver, timeout=timeout) else "no"
        )
    except NoDampers:
        yield "undamped"
    except nx_pigas.OutOfTime:
        yield "undecided"


def solve(pickled: bytes, damped: frozenset[Node], settings: Settings) -> Iterator[Analysis]:
    G = pickle.loads(pickled)
    yield nx_pigas.analyze(G, damped, solver=settings.solver, timeout=settings.timeout)


def suggest(pickled: bytes, damped: frozenset[Node], settings: Settings) -> Iterator[Placement]:
    timeout = _SUGGESTION_SECONDS if settings.timeout is None else settings.timeout
    return nx_pigas.improving_placements(pickle.loads(pickled), damped, timeout=timeout)


def solvers() -> Iterator[list[SolverInfo]]:
    yield list_solvers()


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
