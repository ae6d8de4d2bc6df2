"""List the installed solvers, broken ones with the reason."""

from __future__ import annotations

import argparse
from dataclasses import asdict

from nx_pigas.cli.output import Exit, Output
from nx_pigas.solvers.registry import list_solvers


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Without --solver, a greedy pass goes first, and then cnc or sat."


def run(args: argparse.Namespace, output: Output) -> Exit:
    solvers = list_solvers()
    name_width = max(len(solver.name) for solver in solvers)
    package_width = max(len(solver.package) for solver in solvers)
    lines = []
    for solver in solvers:
        about = f"BROKEN: {solver.error}" if solver.error else solver.summary
        lines.append(f"{solver.name:{name_width}}  {solver.package:{package_width}}  {about}")
    output.emit({"solvers": [asdict(solver) for solver in solvers]}, lines)
    return Exit.YES
