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
    name, package = (
        max(len(getattr(s, column)) for s in solvers) for column in ("name", "package")
    )
    lines = [
        f"{s.name:{name}}  {s.package:{package}}  {f'BROKEN: {s.error}' if s.error else s.summary}"
        for s in solvers
    ]
    output.emit({"solvers": [asdict(solver) for solver in solvers]}, lines)
    return Exit.YES
