"""The command as a real process, and the examples that its tests use."""

import signal
import subprocess
import sys

import networkx as nx

import nx_pigas
import oracles

PIGAS = [sys.executable, "-m", "nx_pigas"]
GRAPHS = oracles.atlas(5, 6)
STREAM = b"".join(nx.to_graph6_bytes(G, header=False) for G in GRAPHS)


FIGURE_3, FIGURE_6, IEEE_39, IEEE_118 = (
    nx_pigas.EXAMPLES / f"{name}.graphml"
    for name in ("figure_3", "figure_6", "ieee_39", "ieee_118")
)


def start(*arguments):
    def hear_ctrl_c():  # a test runner in the background may ignore it
        signal.signal(signal.SIGINT, signal.default_int_handler)

    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([*PIGAS, *map(str, arguments)], preexec_fn=hear_ctrl_c, **pipes)
