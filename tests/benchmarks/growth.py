"""Every public function on four shapes of graph, at two sizes ten times apart."""

import gc
import inspect
import json
import math
import tempfile
from collections import deque
from pathlib import Path

import networkx as nx
from matplotlib.figure import Figure
from measure import best, ratio, seconds, timed

import nx_pigas as p
import oracles

# On a path or a star these give or need a full matrix, so there they get a fiftieth of the size.
DENSE = {"is_gas", "undamped_modes", "lasting_motion", "slowest_decay_rate", "kron_reduction"}


def _families(size):
    """Each has about `size` edges, dampers that leave it swinging, and dampers that do not."""
    side, triples = math.isqrt(2 * size), size // 2
    parts = nx.Graph((3 * i + 1, 3 * i + end) for i in range(triples) for end in (0, 2))
    return {
        "path": (nx.path_graph(size + 1), [size // 2], [0]),
        "star": (nx.star_graph(size), [0], range(2, size + 1)),
        "clique": (nx.complete_graph(side), [0], range(1, side)),
        "many parts": (parts, range(1, 3 * triples, 3), range(0, 3 * triples, 3)),
    }


def _calls(G, loose, tight, folder):
    coloring, system = p.richly_balanced_coloring(G, loose), p.oscillating_system(G, loose)
    plain, path = G.copy(), Path(folder, "g.graphml")
    nx.set_node_attributes(plain, dict.fromkeys(loose, 1), "damping")
    path.parent.mkdir(exist_ok=True)
    p.write_graphml(G, path)
    certificate = json.loads(json.dumps(p.make_certificate(G, tight)))
    grid = {
        "baseMVA": 100,
        "bus": [[v + 1, 1, 0] for v in G],
        "gen": [[v + 1, 0, 0, 0, 0, 0, 0, 1, 1, 0] for v in loose],
        "branch": [[u + 1, v + 1, 0, 1, 0, 0, 0, 0, 0, 0, 1] for u, v in G.edges],
    }
    placing = (G,), {"timeout": 0}
    special = {
        "is_richly_balanced_coloring": ((G, loose, coloring), {}),
        "is_oscillation_shape": ((system, loose, "amplitude"), {}),
        "damping_graph_from_cnf": (([[u + 1, -v - 1] for u, v in G.edges],), {}),
        "verify_certificate": ((G, tight, certificate), {}),
        "draw_coloring": ((G, coloring), {"ax": Figure().subplots()}),
        "write_graphml": ((G, path), {}),
        "from_grid": ((grid,), {}),
        **dict.fromkeys(["read_graph", "read_graphs"], ((path,), {})),
        **dict.fromkeys(
            ["critical_dampers", "critical_edges", "make_certificate"], ((G, tight), {})
        ),
        **dict.fromkeys(["simulate", "lasting_motion"], ((plain, [0, 1]), {"velocities": {0: 1}})),
        **dict.fromkeys(["minimum_damping_set", "minimum_zero_forcing_set"], placing),
        "improving_placements": placing,
    }
    for name in p.__all__:
        if inspect.isfunction(function := getattr(p, name)):
            takes_dampers = "damped" in inspect.signature(function).parameters
            yield function, *special.get(name, ((G, loose) if takes_dampers else (plain,), {}))


def _time(function, arguments, options):
    def call():
        result = function(*arguments, **options)
        if inspect.isgenerator(result):
            deque(result, 0)

    try:
        first = timed(call)[0]
    except p.InputError:
        return None
    return first if first > 2 else best(call)


def growth():
    yield "function", *_families(4)
    times = {}
    with tempfile.TemporaryDirectory() as folder:
        for size in (4000, 40_000):
            for family, case in _families(size).items():
                calls = list(_calls(*case, folder))
                if family in ("path", "star"):
                    small = _calls(*_families(size // 50)[family], Path(folder, "small"))
                    calls = [
                        b if b[0].__name__ in DENSE else a
                        for a, b in zip(calls, small, strict=True)
                    ]
                gc.freeze()  # the collector would walk the other cases' graphs during each call
                for function, *call in calls:
                    row = times.setdefault(function.__name__, {})
                    row.setdefault(family, []).append(_time(function, *call))
                gc.unfreeze()
    for name, row in times.items():
        yield name, *(f"{seconds(b)}, {ratio(b / a)}" if a and b else "–" for a, b in row.values())


def certificates():
    yield "graph", "making", "verifying", "ratio (2×)", "size"
    cases = {f"ring of {n:,}": oracles.alternating_cycle(n) for n in (4002, 20_002)}
    for seed in (0, 2):
        clauses = oracles.random_3sat(200, seed)
        cases[f"3-SAT, 200 variables, seed {seed}"] = p.damping_graph_from_cnf(clauses)
    cases["1,000 rings of 6"] = nx.disjoint_union_all([nx.cycle_graph(6)] * 1000), range(0, 6000, 2)
    for name, case in cases.items():
        certificate = p.make_certificate(*case)
        making, verifying = (
            best(p.make_certificate, *case),
            best(p.verify_certificate, *case, certificate),
        )
        size = f"{len(json.dumps(certificate)) / 1e6:.1f} MB"
        yield name, seconds(making), seconds(verifying), ratio(verifying / making, 2), size


TABLES = [growth, certificates]
