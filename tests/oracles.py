"""Independent answers, straight from the definitions, and graphs worth asking about."""

import random
from itertools import combinations, product

import networkx as nx


def is_balanced(G, damped, coloring):
    return all(coloring[v] == "black" for v in damped) and all(
        len({coloring[u] for u in G[v]} - {"black"}) != 1 for v in G if coloring[v] == "black"
    )


def is_rich(G, damped, coloring):
    colors = set(coloring.values())
    valid = coloring.keys() == set(G) and colors <= {"black", "red", "blue"}
    return valid and colors != {"black"} and is_balanced(G, damped, coloring)


def colorings(G, damped):
    free = [v for v in G if v not in damped]
    for colors in product(["red", "blue", "black"], repeat=len(free)):
        coloring = dict.fromkeys(G, "black") | dict(zip(free, colors, strict=True))
        if is_rich(G, damped, coloring):
            yield coloring


def pigas(G, damped):
    return next(colorings(G, damped), None) is None


def uncolorable(G, damped):
    return set(G) - {v for c in colorings(G, damped) for v in G if c[v] != "black"}


def closure(G, damped):
    black = set(damped)
    while lone := [white for v in black if len(white := set(G[v]) - black) == 1]:
        black.update(*lone)
    return black


def satisfiable(clauses, variables):
    return any(
        all(any((literal > 0) == values[abs(literal) - 1] for literal in c) for c in clauses)
        for values in product([False, True], repeat=variables)
    )


def subsets(items, smallest=0):
    items = list(items)
    for size in range(smallest, len(items) + 1):
        yield from combinations(items, size)


def atlas(*sizes):
    return [G for G in nx.graph_atlas_g() if len(G) in sizes]


def alternating_cycle(size):
    return nx.cycle_graph(size), range(0, size, 2)


def stalled(seed, whites=None):
    """A graph where zero forcing does nothing: each damper has two or three white neighbors."""
    rng = random.Random(seed)
    whites = whites or rng.randint(3, 7)
    G = nx.gnm_random_graph(whites, rng.randint(0, whites), seed=seed)
    damped = range(whites, whites + rng.randint(whites // 2 + 1, whites * 3 // 2))
    for v in damped:
        nx.add_star(G, [v, *rng.sample(range(whites), rng.choice([2, 2, 3]))])
    G.add_edge(*rng.sample(damped, 2))
    return G, set(damped)


def random_3sat(variables, seed, ratio=4.26):
    rng = random.Random(seed)
    return [
        [rng.choice([-1, 1]) * v for v in rng.sample(range(1, variables + 1), 3)]
        for _ in range(round(ratio * variables))
    ]


def pigeonhole(holes):
    """An unsatisfiable formula that no solver here refutes in time from 12 holes up."""
    seats = [[pigeon * holes + h + 1 for h in range(holes)] for pigeon in range(holes + 1)]
    clashes = [[-a, -b] for p, q in combinations(seats, 2) for a, b in zip(p, q, strict=True)]
    return seats + clashes


def figure_3():
    G = nx.cycle_graph([1, 2, 3, 4, 5, 6, 7, 8, 20, 21, 9])
    nx.add_path(G, [9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 14])
    G.add_edges_from([(10, 18), (3, 16), (5, 15)])
    return G, {3, 5, 9, 12, 15, 17, 19, 20}


def figure_6():
    G, damped = figure_3()
    return G, damped | {2}
