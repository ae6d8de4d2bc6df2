"""Find the dampers and lines whose single loss ends PI-GAS."""

from __future__ import annotations

import argparse

import networkx as nx

from nx_pigas.cli.executors import add_executor_options, open_workers
from nx_pigas.cli.network import about, load
from nx_pigas.cli.output import Exit, Output, Progress
from nx_pigas.exceptions import NotPigas
from nx_pigas.frontend.options import add_input_options, not_negative
from nx_pigas.outages import Screening


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE")
    parser.add_argument("--timeout", type=not_negative, metavar="SECONDS", help="then give up")
    add_input_options(parser)
    add_executor_options(parser)


def run(args: argparse.Namespace, output: Output) -> Exit:
    network = load(args)
    G, names = network.graph, network.names
    try:
        with about(args.file), open_workers(args) as workers, Progress() as bar:
            screening = Screening(G, network.damped, workers.executor, args.timeout, workers.watch)
            bar.show(f"losing each of {len(network.damped):,} dampers")
            dampers = network.ordered(screening.critical_dampers())
            bar.show(f"losing each of {G.number_of_edges():,} lines")
            critical = screening.critical_edges()
    except NotPigas:
        advice = "  There is nothing to lose; 'pigas place' finds dampers to add."
        lines = [f"{args.file}: not PI-GAS", *network.summary(), advice]
        output.emit(network.record() | {"pigas": False}, lines)
        return Exit.NO
    bridges = set(map(frozenset, nx.bridges(G)))
    edges = [(u, v, frozenset((u, v)) in bridges) for u, v in G.edges if (u, v) in critical]
    lines = [
        f"{args.file}: PI-GAS",
        *network.summary(),
        f"  Critical dampers, {len(dampers):,} of {len(network.damped):,}: "
        f"{network.spell(dampers, len(dampers)) or 'none'}.",
        f"  Critical lines, {len(edges):,} of {G.number_of_edges():,}:{'' if edges else ' none.'}",
        *(
            f"    {names[u]} -- {names[v]}{'  (splits the network)' * splits}"
            for u, v, splits in edges
        ),
    ]
    outcome = {
        "pigas": True,
        "critical_dampers": dampers,
        "critical_edges": [{"edge": [u, v], "splits": splits} for u, v, splits in edges],
    }
    output.emit(network.record() | outcome, lines)
    return Exit.YES
