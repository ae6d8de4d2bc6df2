"""Find the fewest dampers to add so that a network is PI-GAS."""

from __future__ import annotations

import argparse
import math
import os
import sys
import time
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from nx_pigas.cli.cases import Cases, Job, Result
from nx_pigas.cli.executors import add_executor_options
from nx_pigas.cli.network import Network, check_target
from nx_pigas.cli.output import Exit, Output, Progress
from nx_pigas.core.problem import Graph, Node
from nx_pigas.core.text import counted
from nx_pigas.exceptions import InputError
from nx_pigas.frontend.dampers import DamperChoice
from nx_pigas.frontend.options import add_input_options, input_options, not_negative
from nx_pigas.placement.minimum import Placement, improving_placements
from nx_pigas.readwrite.values import loose
from nx_pigas.readwrite.write import write_graphml


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("paths", nargs="+", metavar="PATH", help="a file, a folder, or - for standard input")
    add(
        "--timeout",
        type=not_negative,
        default=60,
        metavar="SECONDS",
        help="then, or on Ctrl-C, stop with the best so far (60 for each graph)",
    )
    add("--zero-forcing", action="store_true", help="find a zero forcing set instead")
    sites = parser.add_mutually_exclusive_group()
    sites.add_argument("--candidates", metavar="A,B,C", help="allow only these sites")
    sites.add_argument(
        "--candidates-attr", metavar="NAME", help="allow only sites where this is set"
    )
    add("--cost-attr", metavar="NAME", help="the attribute with each site's cost (1)")
    add("--save", metavar="OUT.graphml", help="save the graph with the new dampers")
    add("--force", action="store_true", help="let --save replace a file")
    add_input_options(parser)
    add_executor_options(parser)


def run(args: argparse.Namespace, output: Output) -> Exit:
    check_target(args.save)
    if args.save and not args.save.lower().removesuffix(".gz").endswith(".graphml"):
        raise InputError(f"{args.save}: --save writes GraphML, so the name must end in .graphml")
    if args.save and os.path.lexists(args.save) and not args.force:
        raise InputError(f"{args.save} exists; --force replaces it")
    reading, dampers = input_options(args)
    cases = Cases(args.paths, reading)
    if args.save and (cases.are_many or args.scheduler):
        raise InputError("--save takes one graph, on this machine")
    sites = DamperChoice(args.candidates, args.candidates_attr)
    is_watched = not (cases.are_many or args.scheduler)
    if is_watched:
        args.jobs = 1  # so that Ctrl-C reaches the search
    options = args.cost_attr, args.timeout, args.zero_forcing, args.save, is_watched
    return cases.run(_Placer(reading, dampers, sites, *options), args, output, {Exit.YES: "placed"})


@dataclass(frozen=True)
class _Placer(Job):
    sites: DamperChoice
    cost_attribute: str | None
    timeout: float
    zero_forcing: bool
    save: str | None
    is_watched: bool

    def run(self, file: str, G: Graph, place: str, is_alone: bool) -> Result:
        if self.save and not is_alone:
            raise InputError("--save takes one graph, and this file holds more")
        network = Network.perhaps_undamped(file, G, self.dampers)
        placements = improving_placements(
            G,
            network.damped,
            candidates=None if self.sites == DamperChoice() else self.sites.apply(G)[0],
            cost=_costs(self.cost_attribute, network),
            timeout=self.timeout,
            zero_forcing=self.zero_forcing,
        )
        best = _watch(placements) if self.is_watched and is_alone else deque(placements, 1)[0]
        added = network.ordered(best.nodes)
        goal = "a zero forcing set" if self.zero_forcing else "PI-GAS"
        need = f"add {counted(len(added), 'damper')}" if added else "no damper needed"
        lines = [line := f"{place}: {need} for {goal}", *network.summary()]
        if added:
            price = (
                f"The cost is {_figure(best.cost)}"
                if self.cost_attribute
                else f"That is {len(added):,}"
            )
            proof = (
                "proven to be the least"
                if best.optimal
                else f"and at least {_figure(best.lower_bound)} is needed"
            )
            lines += [f"  Add: {network.spell(added, len(added))}.", f"  {price}, {proof}."]
            line += f": {network.spell(added)}. {price}, {proof}."
        if not best.minimal:
            lines.append(
                remark := "  No time was left to check that each of these dampers is needed."
            )
            line += remark[1:]
        if self.save:
            write_graphml(G, self.save, [*network.damped, *added])
            lines.append(f"  Saved to {self.save}.")
        outcome = {"add": added} | {
            key: getattr(best, key) for key in ("cost", "lower_bound", "optimal", "minimal")
        }
        return Result(Exit.YES, network.record() | outcome, lines, line)


def _figure(number: float) -> str:
    """Whole numbers in full, unless they are enormous."""
    if isinstance(number, int):
        return f"{number:,}" if number < 10**20 else f"{Decimal(number):.10g}"
    return f"{number:,.10g}"


def _costs(attribute: str | None, network: Network) -> dict[Node, float] | str | None:
    """Files often hold numbers as text. Without any, the name leads to the usual error."""
    values = {v: data[attribute] for v, data in network.graph.nodes.items() if attribute in data}
    return {v: loose(x) if isinstance(x, str) else x for v, x in values.items()} or attribute


def _watch(placements: Iterator[Placement]) -> Placement:
    """Show the bounds closing, and return the last placement, even on Ctrl-C."""
    best, printed = None, -math.inf
    try:
        with Progress() as bar:
            for best in placements:
                bounds = f"at least {_figure(best.lower_bound)}, best so far {_figure(best.cost)}"
                bar.show(bounds)
                if not (bar.visible or best.optimal) and time.monotonic() > printed + 1:
                    print(bounds, file=sys.stderr)
                    printed = time.monotonic()
    except KeyboardInterrupt:
        if best is None:
            raise
    assert best is not None
    return best
