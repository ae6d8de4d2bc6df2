"""The command line itself: its version, its advice on mistakes, and folders with our outputs."""

import json
import shutil
from importlib.metadata import version

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import nx_pigas
from pigas_tui.program import parse


def test_our_own_outputs_do_not_spoil_a_folder(pigas, tmp_path, file):
    graph = shutil.copy(nx_pigas.EXAMPLES / "figure_6.graphml", tmp_path)
    proof = tmp_path / "proof.json"
    pigas("check", graph, "--certificate", proof)
    pigas("verify", graph, proof, "--export", tmp_path / "refutations")
    pigas("simulate", graph, "--time", 1, "-o", tmp_path / "motion.csv")
    outputs = {
        proof: "a certificate",
        file("pretty.json", json.dumps(json.loads(proof.read_text()), indent=2)): "a certificate",
        tmp_path / "motion.csv": "a motion",
        file("nodes.csv", "\ufeffnode,group,group_size\r\n1,1,2\r\n"): "a list of the nodes",
        file("steps.txt", pigas("trace", graph).out): "a list of steps",
        file("report.txt", pigas("check", graph).out): "a report",
        file("report.json", pigas("place", graph, "--json").out): "the JSON",
    }
    finished = pigas("check", tmp_path, "--json")
    assert (finished.code, len(finished.records)) == (0, 1)
    for path, words in outputs.items():
        assert f"this is no graph, but {words}" in pigas("check", path).err


def test_the_version(capsys):
    assert nx_pigas.__version__ == version("nx-pigas")
    with pytest.raises(SystemExit, match="0"):
        parse(["--version"])
    assert capsys.readouterr().out == f"nx-pigas {nx_pigas.__version__}\n"


def test_a_file_or_tui_in_place_of_a_command(pigas):
    assert "pigas check 'my grid.m'" in pigas("my grid.m").err
    assert "pigas-tui" in pigas("tui").err
    assert "did you mean check" in pigas("chekc").err


PATH = nx.path_graph(3)


@pytest.mark.parametrize(
    "thing",
    [
        nx.to_numpy_array(PATH),
        nx.to_numpy_array(PATH).tolist(),
        nx.to_scipy_sparse_array(PATH),
        nx.to_pandas_adjacency(PATH),
        nx.to_pandas_edgelist(PATH),
        pd.DataFrame({"from": [0, 1], "to": [1, 2]}),
        [(0, 1), (1, 2)],
        PATH.edges,
        np.array([(0, 1), (1, 2), (2, 1)]),
        nx.to_dict_of_lists(PATH),
        "path.graphml",
    ],
    ids=lambda thing: type(thing).__name__,
)
def test_the_error_names_a_call_that_makes_the_graph(thing, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    nx_pigas.write_graphml(PATH, "path.graphml")
    with pytest.raises(nx_pigas.InputError, match="expected a NetworkX graph") as caught:
        nx_pigas.is_pigas(thing, [0])
    call = str(caught.value).partition("; ")[2].rpartition(") ")[0] + ")"
    names = dict.fromkeys(["A", "df", "edges", "neighbors", "path"], thing)
    G = eval(call, {"nx": nx, "np": np, "nx_pigas": nx_pigas, **names})
    assert nx.utils.edges_equal(G.edges, PATH.edges)
