"""Decide whether networks are PI-GAS, and say why."""

from __future__ import annotations

import argparse
import os
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from pathlib import Path

from nx_pigas.cli.cases import Case, Checker, Result, failure, lost
from nx_pigas.cli.executors import add_executor_options, open_workers
from nx_pigas.cli.network import check_target
from nx_pigas.cli.output import Exit, Output, Progress, complain
from nx_pigas.core.batches import map_batches
from nx_pigas.core.text import counted
from nx_pigas.exceptions import InputError
from nx_pigas.frontend.options import add_input_options, add_solver_options, input_options
from nx_pigas.readwrite.folders import find_graph_files
from nx_pigas.readwrite.options import ReadOptions
from nx_pigas.readwrite.read import Document, read_documents
from nx_pigas.solvers.registry import find_solver

_WORST_FIRST = {
    Exit.BAD_INPUT: "failed",
    Exit.UNDECIDED: "undecided",
    Exit.NO: "not PI-GAS",
    Exit.YES: "PI-GAS",
}
_BATCH_CASES, _BATCH_CHARACTERS = 256, 2**18


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "paths", nargs="+", metavar="PATH", help="a file, a folder, or - for standard input"
    )
    add_solver_options(parser)
    parser.add_argument(
        "--certificate", metavar="OUT.json", help="write evidence for 'pigas verify'"
    )
    add_input_options(parser)
    add_executor_options(parser)


def run(args: argparse.Namespace, output: Output) -> Exit:
    if args.scheduler is None:  # on a cluster, only the workers need the plugin
        find_solver(args.solver)
    checker = Checker(*input_options(args), args.solver, args.timeout, args.certificate)
    cases = _cases(args.paths, checker.reading)
    head = list(islice(cases, 2))
    brief = any(map(os.path.isdir, args.paths)) or (len(head) > 1 and len(args.paths) == 1)
    if args.certificate is not None:
        check_target(args.certificate, *args.paths, args.damped_file)
        if len(head) > 1 or args.scheduler:
            raise InputError("--certificate takes one graph, on this machine")
    tally: Counter[Exit] = Counter()
    with open_workers(args) as (executor, size, watch), Progress(len(head) > 1) as bar:
        batches = _batches(chain(head, cases), _BATCH_CASES if executor else 1)
        for result in map_batches(checker, batches, executor, lost, 4 * size, watch):
            tally[result.exit] += 1
            _show(result, bar.above(output), brief)
            bar.show(_summary(tally))
    if tally.total() > 1 and not output.as_json:
        output.emit({}, [_summary(tally)])
    return next(code for code in _WORST_FIRST if tally[code])


def _show(result: Result, output: Output, brief: bool) -> None:
    if not result.lines:
        complain(result.line)
    output.emit(result.record, [result.line] if brief and result.lines else result.lines)


def _summary(tally: Counter[Exit]) -> str:
    parts = [
        f"{tally[code]:,} {word}" for code, word in reversed(_WORST_FIRST.items()) if tally[code]
    ]
    return f"{counted(tally.total(), 'graph')}: {', '.join(parts)}"


def _cases(paths: list[str], reading: ReadOptions) -> Iterator[Case]:
    for path in paths:
        files: list[tuple[str, str | None]] = [(path, None)]
        if os.path.isdir(path):
            found = [(str(file), trouble) for file, trouble in find_graph_files(Path(path))]
            files = found or [(path, "no graph files in this folder")]
        for file, trouble in files:
            try:
                if trouble:
                    raise InputError(f"{file}: {trouble}")
                yield from read_documents(file, reading)
            except InputError as error:
                yield failure(file, str(error))


def _batches(cases: Iterable[Case], most: int) -> Iterator[list[Case]]:
    """Batches start small, so that a few hard cases still spread over the workers."""
    batch: list[Case] = []
    size = 0
    for count, case in enumerate(cases):
        batch.append(case)
        size += len(case.content) if isinstance(case, Document) else 0
        if len(batch) >= min(most, count // 16) or size >= _BATCH_CHARACTERS:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch
