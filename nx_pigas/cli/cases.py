"""The work of ``pigas check`` on each graph, which may run in another process."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any, NamedTuple

import networkx as nx

from nx_pigas.analysis import Analysis, analyze, uncolorable_nodes
from nx_pigas.cli.network import Network
from nx_pigas.cli.output import Exit
from nx_pigas.core.deadline import Deadline
from nx_pigas.core.paint import Color, to_sides
from nx_pigas.core.problem import Graph, Node
from nx_pigas.exceptions import InputError, OutOfTime
from nx_pigas.frontend.dampers import DamperChoice
from nx_pigas.readwrite.atomic import replacing
from nx_pigas.readwrite.builder import NOTES
from nx_pigas.readwrite.options import ReadOptions
from nx_pigas.readwrite.read import Document

_PATIENCE = 10.0  # seconds for listing all that can oscillate, once the verdict is known


class Result(NamedTuple):
    """One graph's outcome: as JSON, in a few lines, and in one. Errors have no lines."""

    exit: Exit
    record: dict[str, Any]
    lines: list[str]
    line: str


Case = Document | Result
"""A document to check, or the failure to read one."""


def failure(file: str, message: str, number: int | None = None) -> Result:
    """The result of bad input. The message names the file."""
    return Result(
        Exit.BAD_INPUT,
        {"file": file, "graph": number, "pigas": None, "error": message},
        [],
        message,
    )


def lost(batch: list[Case], error: BaseException) -> list[Result]:
    """The results of cases whose worker died."""
    cause = f"its worker was lost ({type(error).__name__}: {error})"
    return [
        case
        if isinstance(case, Result)
        else failure(case.name, f"{case.place}: {cause}", case.line)
        for case in batch
    ]


@dataclass(frozen=True)
class Checker:
    """The options of a run."""

    reading: ReadOptions
    dampers: DamperChoice
    solver: str | None
    timeout: float | None
    certificate: str | None

    def __call__(self, batch: list[Case]) -> list[Result]:
        return [result for case in batch for result in self._check(case)]

    def _check(self, case: Case) -> Iterator[Result]:
        if isinstance(case, Result):
            yield case
            return
        graphs = case.graphs(self.reading)
        try:
            first = next(graphs)
            try:
                second = list(islice(graphs, 1))
            except InputError:
                yield self._decide(case, first, 1, f"{case.name}, graph 1")
                raise
            if second and self.certificate:
                raise InputError(f"{case.name}: --certificate takes one graph, and this holds more")
            for number, G in enumerate(chain([first], second, graphs), 1):
                place = f"{case.name}, graph {number}" if second else case.place
                yield self._decide(case, G, case.line or number, place)
        except InputError as error:
            yield failure(case.name, str(error), case.line)
        except Exception as error:  # such as MemoryError, which must cost no other result
            cause = f"unexpected {type(error).__name__}: {error}"
            yield failure(case.name, f"{case.place}: {cause}", case.line)

    def _decide(self, case: Document, G: Graph, number: int, place: str) -> Result:
        deadline = Deadline(self.timeout)
        try:
            network = Network(case.name, G, *self.dampers.apply(G))
            analysis = self._analyze(network)
        except OutOfTime:
            reason = f"No {'certificate' if self.certificate else 'verdict'} in the time given."
            lines = [f"{place}: undecided", *network.summary(), f"  {reason}"]
            record = {"file": case.name, "graph": number, **network.record()}
            record |= {"pigas": None, "reason": reason}
            return Result(Exit.UNDECIDED, record, lines, f"{lines[0]}. {reason}")
        except nx.NetworkXException as error:
            return failure(case.name, f"{place}: {error}", number)
        network.components = analysis.components
        record = {"file": case.name, "graph": number, **network.record()}
        result = _verdict(network, analysis, deadline, place)
        if self.certificate:
            result.lines.append(f"  Certificate written to {self.certificate}.")
        return result._replace(record=record | result.record)

    def _analyze(self, network: Network) -> Analysis:
        if not self.certificate:
            return analyze(network.graph, network.damped, solver=self.solver, timeout=self.timeout)
        from nx_pigas.certificates.make import certify

        analysis, certificate = certify(network.graph, network.damped, self.solver, self.timeout)
        with replacing(self.certificate) as stream:
            stream.write(json.dumps(certificate).encode() + b"\n")
        return analysis


def _verdict(network: Network, analysis: Analysis, deadline: Deadline, place: str) -> Result:
    G, coloring = network.graph, analysis.coloring or {}
    moving, complete = _moving(network, analysis, deadline)
    sides = to_sides(coloring)
    record = {
        "pigas": analysis.pigas,
        "settled_by": analysis.settled_by,
        "reason": analysis.reason,
        "closure": len(analysis.closure),
        "pieces": len(analysis.pieces),
        "oscillating": moving,
        "oscillating_complete": complete,
        "coloring": sides if coloring else None,
    }
    verdict = f"{place}: {'PI-GAS' if analysis.pigas else 'not PI-GAS'}"
    if analysis.pigas:
        meaning = "It settles whatever its masses, springs and dampers are"
        brief = f"{verdict} ({analysis.settled_by})"
    else:
        count = f"{'' if complete else 'at least '}{len(moving):,} of {len(G):,} nodes"
        meaning = f"For some masses and springs, {count} can oscillate: {network.spell(moving)}"
        brief = f"{verdict}; {count} can oscillate: {network.spell(moving, 6)}"
    remarks = list(G.graph[NOTES])
    if network.source.is_default:
        remarks.append("generators damped")
    if network.components > 1:
        remarks.append(f"{network.components:,} components")
    return Result(
        Exit.YES if analysis.pigas else Exit.NO,
        record,
        [verdict, *network.summary(), f"  {analysis.reason}", f"  {meaning}."],
        f"{brief} [{'; '.join(remarks)}]" if remarks else brief,
    )


def _moving(network: Network, analysis: Analysis, deadline: Deadline) -> tuple[list[Node], bool]:
    """The nodes that can oscillate, and whether those are sure to be all."""
    G = network.graph
    moving = [v for v, color in (analysis.coloring or {}).items() if color is not Color.BLACK]
    if analysis.pigas or len(moving) + len(analysis.closure) == len(G):
        return moving, True
    try:
        still = uncolorable_nodes(G, analysis.closure, timeout=min(deadline.remaining, _PATIENCE))
    except OutOfTime:
        return moving, False
    return [v for v in G if v not in still], True
