"""Parsing the command line, and turning errors into one line and an exit code."""

from __future__ import annotations

import argparse
import os
import sys
import threading
from collections.abc import Sequence
from importlib.metadata import version
from typing import NoReturn, TextIO

import networkx as nx

from nx_pigas.cli import check, outages, place, simulate, solvers, verify
from nx_pigas.cli.output import Exit, Output, complain
from nx_pigas.exceptions import InputError, OutOfTime

_COMMANDS = (check, place, outages, simulate, verify, solvers)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see '{self.prog} --help')")


def build_parser() -> argparse.ArgumentParser:
    """The parser of all subcommands."""
    parser = _Parser(
        prog="pigas",
        description="With dampers on these nodes, does this network settle whatever its masses "
        "and springs are? If so, it is PI-GAS.",
        epilog="Exit codes: 0 PI-GAS or success, 1 not PI-GAS or a certificate that fails, "
        "2 bad input, 3 undecided in time.",
    )
    parser.add_argument("--version", action="version", version=f"nx-pigas {version('nx-pigas')}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in _COMMANDS:
        name = module.__name__.rpartition(".")[2]
        command = commands.add_parser(name, help=module.__doc__, description=module.__doc__)
        command.add_argument("--json", action="store_true", help="print JSON, one object a line")
        command.set_defaults(run=module.run)
        module.add_arguments(command)
    return parser


def run(argv: Sequence[str], stdout: TextIO) -> int:
    """Run a command, and return its exit code."""
    output = Output(stdout, as_json="--json" in argv)
    try:
        args = build_parser().parse_args(argv)
        output.as_json = args.json
        return int(args.run(args, output))
    except nx.NetworkXException as error:
        complain(str(error))
        output.emit({"error": str(error)}, [])
        return Exit.UNDECIDED if isinstance(error, OutOfTime) else Exit.BAD_INPUT
    except KeyboardInterrupt:
        complain("interrupted")
        return Exit.INTERRUPTED
    except BrokenPipeError:
        return Exit.BROKEN_PIPE
    except Exception as error:  # Python's own exit code, 1, would pass for a verdict
        complain(f"unexpected {type(error).__name__}: {error}")
        return Exit.BAD_INPUT


def main() -> NoReturn:
    """The entry point."""
    if len(sys.argv) == 1 or {"-h", "--help", "--version"}.intersection(sys.argv):
        stdout = sys.stdout
    else:
        # Solvers print lines of their own, even from C. Those go to standard error.
        stdout = os.fdopen(os.dup(1), "w", encoding=sys.stdout.encoding, errors="backslashreplace")
        os.dup2(2, 1)
    code = run(sys.argv[1:] or ["--help"], stdout)
    # The interpreter's shutdown would trip over a closed pipe, or over an abandoned solver.
    if code == Exit.BROKEN_PIPE or any(thread.name == "highs" for thread in threading.enumerate()):
        os._exit(code)
    sys.exit(code)
