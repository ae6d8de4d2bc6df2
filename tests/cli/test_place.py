import networkx as nx
import pytest

import nx_pigas

IEEE_14 = nx_pigas.EXAMPLES / "ieee_14.graphml"
IEEE_118 = nx_pigas.EXAMPLES / "ieee_118.graphml"


@pytest.fixture
def record(pigas):
    def run(*arguments, code=0):
        done = pigas(*arguments, "--json")
        assert done.code == code
        return done.records[0]

    return run


def test_a_saved_repair_has_the_rate_and_loses_no_value(record, tmp_path):
    G = nx.path_graph(9)
    nx.set_node_attributes(G, {v: {"h": 1 + v / 4, "damping": 7, "damped": v == 4} for v in G})
    nx.set_edge_attributes(G, {e: {"b": (-2.0) ** (e[0] % 3), "weight": 99.0} for e in G.edges})
    source, saved = tmp_path / "in.graphml", tmp_path / "out.graphml"
    nx.write_graphml(G, source)
    physics = "--mass-attr h --weight-attr b --abs-weights --strength 0.5".split()
    placed = record("place", source, "--decay-rate", 0.01, *physics, "--save", saved)
    assert placed["reached"]
    assert placed["decay_rate"] >= 0.01
    assert (placed["defaults"], placed["flipped_springs"]) == ({}, 3)
    assert record("simulate", saved)["slowest_decay_rate"] == pytest.approx(placed["decay_rate"])
    H = nx_pigas.read_graph(saved)
    assert {weight for *_, weight in H.edges(data="replaced_weight")} == {99}
    assert {(H.nodes[v]["damping"], H.nodes[v]["replaced_damping"]) for v in placed["add"]} == {
        (0.5, 7)
    }


def test_the_defaults_and_the_scope_of_the_rate_are_named(pigas):
    out = pigas("place", IEEE_14, "--decay-rate", 0.02, "--survive", "any").out
    assert "mass 1 for every node" in out
    assert "strength 1 for every new damper" in out
    assert "The rate is for the intact network" in out
    assert "promises no speed" not in out
    assert "promises no speed: for that, add --decay-rate" in pigas("place", IEEE_14).out


@pytest.mark.parametrize(("more", "code"), [((), 1), (("--timeout", 0), 3)])
def test_a_missed_rate_is_no_success(record, tmp_path, more, code):
    saved = tmp_path / "out.graphml"
    missed = record("place", IEEE_14, "--decay-rate", 5, "--save", saved, *more, code=code)
    assert (missed["reached"], missed["add"]) == (False, None)
    assert 0 < missed["decay_rate"] < 5
    assert missed["slowest_nodes"]
    assert not saved.exists()


def test_explain_and_all(record, pigas):
    placed = record("place", IEEE_118, "--explain", "--all", "--exclude", "84", "--exclude", "93")
    assert (placed["sets"], placed["complete"]) == ([[83, 95], [95, 97]], True)
    assert {reason["node"]: reason["alternatives"] for reason in placed["reasons"]} in (
        {83: [97], 95: []},
        {97: [83], 95: []},
    )
    assert record("place", IEEE_118, "--all", "--limit", 6)["complete"]
    cut_short = pigas("place", IEEE_118, "--all", "--limit", 5)
    assert "5 least sets, and the list is cut short" in cut_short.out
    assert not record("place", IEEE_118, "--all", "--timeout", 0)["complete"]


def test_candidates_from_a_file(record, file):
    sites = file("sites.csv", "\ufeffbus\r\n83\r\n84\r\n93\r\n")
    placed = record("place", IEEE_118, "--candidates-file", sites, "--exclude", "83")
    assert placed["add"] == [84, 93]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--strength 2", "only with --decay-rate"),
        ("--weight-attr b", "only with --decay-rate"),
        ("--decay-rate 1 --zero-forcing", "does not go with"),
        ("--decay-rate 0", "above 0"),
        ("--all --survive any", "does not go with"),
        ("--limit 3", "needs --all"),
        ("--exclude 99", "99"),
        ("--exclude 10,11,12,13,14", "every allowed site"),
        ("--candidates-file missing.txt", "missing.txt"),
    ],
)
def test_bad_options(pigas, options, cause):
    done = pigas("place", IEEE_14, *options.split())
    assert done.code == 2
    assert cause in done.err


def test_verbose_logs_the_gains_beside_the_result(pigas):
    done = pigas("place", IEEE_118, "--verbose", "--json")
    assert done.records[0]["add"] == [83, 95]
    assert done.err.startswith(f"{IEEE_118}: ")
    assert done.err.endswith("best 2, at least 2\n")
    assert "the start" not in pigas("place", IEEE_118).err
