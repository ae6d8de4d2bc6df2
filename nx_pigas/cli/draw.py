"""Draw the verdict: the dampers, what always rests, and what can swing."""

from __future__ import annotations

import argparse
from dataclasses import replace
from pathlib import Path
from typing import Any, get_args

import nx_pigas
from nx_pigas.cli.network import Network, about, load
from nx_pigas.cli.output import Exit, Output, Progress
from nx_pigas.cli.targets import add_force_option, check_replaceable, check_target
from nx_pigas.core.graphs import Node
from nx_pigas.core.text import counted
from nx_pigas.exceptions import InputError
from nx_pigas.frontend.narration import LOSSES
from nx_pigas.frontend.options import add_input_options, not_negative
from nx_pigas.pictures.layout import node_positions
from nx_pigas.pictures.markings import verdict_marking
from nx_pigas.pictures.picture import Picture
from nx_pigas.pictures.provenance import is_our_picture
from nx_pigas.pictures.svg import to_svg
from nx_pigas.placement.task import Survive
from nx_pigas.plotting import require_matplotlib
from nx_pigas.readwrite.atomic import replacing

_KINDS = ("svg", "png", "pdf")
_SUGGESTION_SECONDS = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE")
    add("-o", "--output", metavar="OUT", required=True, help="a .svg, .png or .pdf file")
    add_force_option(parser, "-o")
    add("--suggest", action="store_true", help="add the dampers that 'pigas place' would")
    add(
        "--survive",
        choices=get_args(Survive),
        help="suggest dampers that survive the loss of any one damper, edge, or either",
    )
    add(
        "--critical",
        action="store_true",
        help="mark the dampers and lines whose loss ends PI-GAS, with any suggested ones in place",
    )
    add("--no-caption", action="store_true", help="leave out the sentence below the legend")
    add(
        "--timeout",
        type=not_negative,
        metavar="SECONDS",
        help=f"for each question; a suggestion is the best by then ({_SUGGESTION_SECONDS})",
    )
    add_input_options(parser)


def run(args: argparse.Namespace, output: Output) -> Exit:
    kind = _checked_kind(args)
    network = load(args, needs_dampers=not (args.suggest or args.survive))
    with about(args.file), Progress() as bar:
        bar.show("deciding")
        findings = _Findings(network, args.timeout)
        if args.suggest or args.survive:
            bar.show("looking for dampers")
            findings.suggest(args.survive)
        if args.critical:
            bar.show("losing each damper and line")
            findings.screen()
        bar.show("drawing")
        G = network.graph
        caption = "" if args.no_caption else " ".join(findings.sentences)
        picture = Picture(node_positions(G), list(G.edges), findings.marking, caption)
        _write(picture, args.output, kind)
    lines = [
        f"{args.file}: drawn to {args.output}",
        *network.summary(),
        *(f"  {sentence}" for sentence in findings.sentences),
    ]
    output.emit(network.record() | findings.record | {"output": args.output}, lines)
    return Exit.YES


def _checked_kind(args: argparse.Namespace) -> str:
    check_target(args.output, args.file, args.damped_file)
    kind = Path(args.output).suffix.lower().removeprefix(".")
    if kind not in _KINDS:
        raise InputError(f"{args.output}: the name must end in .svg, .png or .pdf")
    if kind != "svg":
        require_matplotlib()
    if not args.force:
        check_replaceable(args.output, "a picture", is_our_picture)
    return kind


def _write(picture: Picture, path: str, kind: str) -> None:
    with replacing(path) as stream:
        if kind == "svg":
            stream.write(to_svg(picture))
        else:
            from nx_pigas.pictures import axes  # which loads matplotlib

            axes.save(axes.figure_of(picture), stream, kind)


class _Findings:
    """What is drawn, as marks, as sentences and as JSON. Each question adds to all three."""

    def __init__(self, network: Network, timeout: float | None) -> None:
        self.network = network
        self.timeout = timeout
        G = network.graph
        analysis = nx_pigas.analyze(G, network.damped, timeout=timeout)
        self.is_pigas = analysis.pigas
        self.added: list[Node] = []
        self.marking = verdict_marking(G, analysis)
        self.record: dict[str, Any] = {
            "pigas": analysis.pigas,
            "oscillating": network.ordered(analysis.oscillating),
            **dict.fromkeys(["add", "critical_dampers", "critical_edges"]),
        }
        verdict = "PI-GAS: every node comes to rest, whatever the masses and springs are."
        if not analysis.pigas:
            count = f"{len(analysis.oscillating):,} of {counted(len(G), 'node')}"
            verdict = f"Not PI-GAS: for some masses and springs, {count} can oscillate."
        self.sentences = [verdict]

    def suggest(self, survive: Survive | None) -> None:
        network = self.network
        seconds = _SUGGESTION_SECONDS if self.timeout is None else self.timeout
        placement = nx_pigas.minimum_damping_set(
            network.graph, network.damped, timeout=seconds, survive=survive
        )
        self.added = self.record["add"] = network.ordered(placement.nodes)
        self.marking = replace(self.marking, suggested=placement.nodes)
        goal = f"PI-GAS after losing any one {LOSSES[survive]}" if survive else "PI-GAS"
        sentence = f"No damper is needed for {goal}."
        if self.added:
            proof = f"no fewer than {placement.lower_bound:,} could do"
            if placement.optimal:
                proof = "no fewer will do"
            sentence = f"With {counted(len(self.added), 'suggested damper')} it is {goal}; {proof}."
        self.sentences.append(sentence)

    def screen(self) -> None:
        if not (self.is_pigas or self.added):
            self.sentences.append("Nothing is critical, since there is no PI-GAS to lose.")
            return
        G = self.network.graph
        damped = {*self.network.damped, *self.added}
        dampers = nx_pigas.critical_dampers(G, damped, timeout=self.timeout)
        edges = nx_pigas.critical_edges(G, damped, timeout=self.timeout)
        self.record["critical_dampers"] = self.network.ordered(dampers)
        self.record["critical_edges"] = [edge for edge in G.edges if edge in edges]
        # What is critical belongs to the repaired network, in which nothing swings.
        self.marking = replace(
            self.marking,
            colors=dict.fromkeys(G, nx_pigas.Color.BLACK),
            is_still=lambda node: True,
            critical_dampers=dampers,
            critical_edges=set(map(frozenset, edges)),
        )
        counts = f"{counted(len(dampers), 'damper')} and {counted(len(edges), 'line')}"
        self.sentences.append(f"Critical: {counts}.")
        if self.added and not self.is_pigas:
            self.sentences[0] = "As it stands, the network is not PI-GAS."
