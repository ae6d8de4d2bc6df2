import json
from pathlib import Path

import dratify
import networkx as nx
import pytest
from pysat.solvers import Glucose4

import nx_pigas
import oracles
from nx_pigas.certificates import verify

HERE = Path(__file__).parent


def two_pieces():
    G, damped = oracles.figure_6()
    nx.add_cycle(G, "abcdef")
    return G, damped | set("ace")


def certify(G, damped):
    return json.loads(json.dumps(nx_pigas.make_certificate(G, damped)))


@pytest.mark.parametrize("seed", range(100))
def test_certificates_and_their_formulas_agree_with_brute_force(seed):
    G, damped = oracles.stalled(seed)
    certificate = certify(G, damped)
    nx_pigas.verify_certificate(G, damped, certificate)
    assert certificate["pigas"] == oracles.pigas(G, damped)
    H, black = verify.named_graph(G, damped)
    still = set(map(str, oracles.uncolorable(G, damped)))
    for piece in verify.white_pieces(H, black):
        clauses = [list(map(dratify.to_dimacs, c)) for c in verify.formula(H, piece).clauses]
        with Glucose4(bootstrap_with=clauses) as solver:
            assert solver.solve() == (not still.issuperset(piece))


@pytest.mark.parametrize(
    "case",
    [
        oracles.alternating_cycle(2002),
        nx_pigas.damping_graph_from_cnf(oracles.pigeonhole(5)),
        (nx.MultiGraph([(7, "7"), (7, "7"), (7, 7), ("7", (1, 2))]), [7]),
    ],
)
def test_harder_and_odder_graphs_in_another_order(case):
    G, damped = case
    certificate = certify(G, damped)
    assert certificate["pigas"]
    nx_pigas.verify_certificate(nx.Graph(list(G.edges())[::-1]), damped, certificate)


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda c: c["refutations"].pop(), "has no refutation"),
        (lambda c: c["refutations"].append(c["refutations"][0]), "no piece"),
        (lambda c: c["refutations"][0]["nodes"].pop(), "has no refutation"),
        (lambda c: c["refutations"][0].update(drat=[]), "fails"),
        (lambda c: c["refutations"][0].update(drat=["0"]), "fails"),
        (lambda c: c["refutations"][0].update(drat=["1 0", "-1 0", "0"]), "fails"),
        (lambda c: c["refutations"][0].update(drat=["one 0"]), "malformed"),
        (lambda c: c["chain"].__setitem__(0, ["3", "4"]), "step 1 is wrong"),
        (lambda c: c["chain"].__setitem__(0, ["7", "8"]), "step 1 is wrong"),
        (lambda c: c["chain"].clear(), "has no refutation"),
        (lambda c: c["damped"].append("7"), "other dampers"),
        (lambda c: c.update(pigas=False), "missing"),
        (lambda c: c.update(pigas="yes"), "neither"),
        (lambda c: c.update(chain=None), "malformed"),
    ],
)
def test_a_spoilt_proof_fails(spoil, words):
    certificate = certify(*two_pieces())
    spoil(certificate)
    with pytest.raises(nx_pigas.InvalidCertificate, match=words):
        nx_pigas.verify_certificate(*two_pieces(), certificate)


@pytest.mark.parametrize(
    "coloring",
    [
        {"red": [], "blue": []},
        {"red": ["0"], "blue": []},
        {"red": ["0", "1", "2"], "blue": []},
        {"red": ["0", "2"], "blue": ["2"]},
        {"red": ["9"], "blue": []},
        {"red": "0", "blue": "2"},
    ],
)
def test_a_spoilt_coloring_fails(coloring):
    G = nx.path_graph(3)
    with pytest.raises(nx_pigas.InvalidCertificate):
        nx_pigas.verify_certificate(G, [1], certify(G, [1]) | {"coloring": coloring})


def test_another_network_fails_even_with_its_own_fingerprint():
    G, damped = oracles.alternating_cycle(6)
    certificate = certify(G, damped)
    G.add_edges_from([(0, 3), (2, 5)])
    with pytest.raises(nx_pigas.InvalidCertificate, match="another graph"):
        nx_pigas.verify_certificate(G, damped, certificate)
    assert not oracles.pigas(G, damped)
    with pytest.raises(nx_pigas.InvalidCertificate, match="fails"):
        nx_pigas.verify_certificate(G, damped, certificate | {"graph": certify(G, damped)["graph"]})


@pytest.mark.parametrize("change", [{"version": 2}, {"version": True}, {"format": "other"}])
def test_other_versions_are_refused(change):
    with pytest.raises(nx_pigas.InputError, match=r"version|not a certificate"):
        nx_pigas.verify_certificate(*two_pieces(), certify(*two_pieces()) | change)


@pytest.mark.parametrize(("name", "pigas"), [("figure_3", False), ("figure_6", True)])
def test_stored_certificates_of_version_1_still_hold(name, pigas):
    certificate = json.loads((HERE / f"{name}.v1.json").read_text())
    nx_pigas.verify_certificate(*getattr(oracles, name)(), certificate)
    assert certificate["pigas"] is pigas
