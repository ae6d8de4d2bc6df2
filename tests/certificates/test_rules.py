"""Certificates of version 3, for networks with walls and massless nodes."""

import json
import math
import random

import networkx as nx
import pytest
from pysat.solvers import Glucose4

import oracles
from nx_pigas import InvalidCertificate, make_certificate, verify_certificate
from nx_pigas.certificates import rules
from nx_pigas.certificates.formula import formula, white_pieces


def named(G, damped):
    H = nx.relabel_nodes(G.subgraph(set(G) - oracles.walls(G)), str)
    return H, set(map(str, damped)) & set(H), set(H) - oracles.masses(H)


def has_model(H, black, massless, rng):
    for piece in white_pieces(H, black):
        order = sorted(massless.intersection(piece))
        rng.shuffle(order)
        clauses = formula(H, piece, order)
        with Glucose4(bootstrap_with=filter(None, clauses)) as solver:
            if all(clauses) and solver.solve():
                return True
    return False


@pytest.mark.parametrize("block", range(4))
def test_certificates_and_formulas_agree_with_brute_force(block):
    for seed in range(80 * block, 80 * block + 80):
        G, damped = oracles.with_limits(seed)
        settles = oracles.settles(G, damped)
        certificate = json.loads(json.dumps(make_certificate(G, damped)))
        assert certificate["pigas"] == settles
        assert certificate["version"] == (2 if oracles.masses(G) == set(G) else 3)
        verify_certificate(G, damped, certificate)
        assert has_model(*named(G, damped), random.Random(seed)) != settles


@pytest.mark.parametrize("block", range(4))
def test_no_steps_that_pass_change_the_verdict(block):
    passed = 0
    for seed in range(60 * block, 60 * block + 60):
        rng = random.Random(seed)
        G, damped = oracles.with_limits(seed)
        H, black, massless = named(G, damped)
        for _ in range(200):
            nodes = rng.choices(sorted(H), k=rng.randint(1, 3))
            try:
                rules.follow(
                    H, black, massless, [[rng.choice(["force", "star", "dead end"]), *nodes]]
                )
                passed += 1
            except (InvalidCertificate, TypeError):
                pass
        assert oracles.settles(H, black) == oracles.settles(G, damped), seed
    assert passed > 50


def test_the_walls_and_massless_nodes_must_be_the_same():
    G = nx.path_graph("wabc")
    nx.set_node_attributes(G, {"w": math.inf, "b": 0}, "mass")
    certificate = make_certificate(G, ["a"])
    assert (certificate["fixed"], certificate["massless"]) == (["w"], ["b"])
    with pytest.raises(InvalidCertificate, match="other fixed nodes: they differ at node 'w'"):
        verify_certificate(G, ["a"], certificate, mass=None)
    G.nodes["b"]["mass"] = 2
    with pytest.raises(InvalidCertificate, match="other massless nodes"):
        verify_certificate(G, ["a"], certificate)


def test_a_coloring_of_massless_nodes_proves_nothing():
    G = nx.star_graph("dab")
    G.nodes["a"]["mass"] = 0
    of_the_paper = make_certificate(G, ["d"], mass=None)
    assert (of_the_paper["version"], of_the_paper["pigas"]) == (2, False)
    verify_certificate(G, ["d"], of_the_paper)
    with pytest.raises(InvalidCertificate, match="part at 'a' holds no mass"):
        verify_certificate(G, ["d"], of_the_paper | {"version": 3, "fixed": [], "massless": ["a"]})


def test_a_refutation_cannot_call_a_mass_massless():
    networks = map(oracles.with_limits, range(1000))
    made = ((G, damped, make_certificate(G, damped)) for G, damped in networks)
    G, damped, certificate = next(
        case for case in made if any(r.get("massless") for r in case[2].get("refutations", ()))
    )
    for refutation in certificate["refutations"]:
        refutation["massless"] = refutation["nodes"]
    with pytest.raises(InvalidCertificate, match="other massless nodes than its refutation"):
        verify_certificate(G, damped, certificate)


@pytest.mark.parametrize("name", ["118_ieee", "300_ieee", "1354_pegase"])
def test_the_machines_of_a_grid(grid, name):
    G = grid(name)
    generators = [v for v in G if G.nodes[v]["generator"]]
    verdicts = set()
    for share in (0.3, 0.6, 0.8, 0.98):
        damped = random.Random(1).sample(generators, int(share * len(generators)))
        certificate = make_certificate(G, damped, mass="generator")
        verify_certificate(G, damped, certificate, mass="generator")
        verdicts.add(certificate["pigas"])
    assert verdicts == {True, False}
