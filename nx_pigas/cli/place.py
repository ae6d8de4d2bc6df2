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
from typing import get_args

from nx_pigas.cli.cases import Cases, Job, Result
from nx_pigas.cli.executors import add_executor_options
from nx_pigas.cli.network import Network
from nx_pigas.cli.output import Exit, Output, Progress
from nx_pigas.cli.targets import add_force_option, check_target
from nx_pigas.core.closure import closure
from nx_pigas.core.graphs import Graph, Node
from nx_pigas.core.pieces import find_regions
from nx_pigas.core.problem import Problem
from nx_pigas.core.text import counted
from nx_pigas.exceptions import InputError
from nx_pigas.frontend.dampers import DamperChoice
from nx_pigas.frontend.narration import LOSSES
from nx_pigas.frontend.options import add_input_options, input_options, not_negative
from nx_pigas.placement import helper
from nx_pigas.placement.cover import SMALL
from nx_pigas.placement.minimum import Placement, improving_placements
from nx_pigas.placement.task import Survive
from nx_pigas.readwrite.values import loose
from nx_pigas.readwrite.write import write_graphml

_UNPRUNED = "No time was left to check that each of these dampers is needed."
_FASTER = (
    "The extra 'fast' (Numba) often finds fewer dampers in the same time: "
    'in a checkout, pip install ".[fast]".'
)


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
    add(
        "--survive",
        choices=get_args(Survive),
        help="also after the loss of any one damper, of any one edge, or of either",
    )
    sites = parser.add_mutually_exclusive_group()
    sites.add_argument("--candidates", metavar="A,B,C", help="allow only these sites")
    sites.add_argument(
        "--candidates-attr", metavar="NAME", help="allow only sites where this is set"
    )
    add("--cost-attr", metavar="NAME", help="the attribute with each site's cost (1)")
    add("--save", metavar="OUT.graphml", help="save the graph with the new dampers")
    add_force_option(parser, "--save")
    add_input_options(parser)
    add_executor_options(parser)


def run(args: argparse.Namespace, output: Output) -> Exit:
    if args.save is not None:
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
    placer = _Placer(
        reading,
        dampers,
        sites,
        cost_attribute=args.cost_attr,
        timeout=args.timeout,
        zero_forcing=args.zero_forcing,
        survive=args.survive,
        save=args.save,
        is_watched=is_watched,
    )
    return cases.run(placer, args, output, {Exit.YES: "placed"})


@dataclass(frozen=True)
class _Placer(Job):
    sites: DamperChoice
    cost_attribute: str | None
    timeout: float
    zero_forcing: bool
    survive: Survive | None
    save: str | None
    is_watched: bool

    def run(self, file: str, G: Graph, place: str, is_alone: bool) -> Result:
        if self.save and not is_alone:
            raise InputError("--save takes one graph, and this file holds more")
        network = Network.perhaps_undamped(file, G, self.dampers)
        candidates = None
        if self.sites != DamperChoice():
            candidates, _ = self.sites.apply(G)
        placements = improving_placements(
            G,
            network.damped,
            candidates=candidates,
            cost=_costs(self.cost_attribute, network),
            timeout=self.timeout,
            zero_forcing=self.zero_forcing,
            survive=self.survive,
        )
        best = _watch(placements) if self.is_watched and is_alone else deque(placements, 1).pop()
        added = network.ordered(best.nodes)
        need = f"add {counted(len(added), 'damper')}" if added else "no damper needed"
        goal = "a zero forcing set" if self.zero_forcing else "PI-GAS"
        if self.survive:
            goal += f" that survives the loss of any one {LOSSES[self.survive]}"
        line = f"{place}: {need} for {goal}"
        lines = [line, *network.summary()]
        if added:
            quality = self._quality(best)
            lines += [f"  Add: {network.spell(added, len(added))}.", f"  {quality}"]
            line += f": {network.spell(added)}. {quality}"
        if not best.minimal:
            lines.append(f"  {_UNPRUNED}")
            line += f" {_UNPRUNED}"
        if not (best.optimal or self.survive) and _lacks_the_compiler(G, network.damped):
            lines.append(f"  {_FASTER}")
        if self.save:
            write_graphml(G, self.save, [*network.damped, *added])
            lines.append(f"  Saved to {self.save}.")
        outcome = {
            "add": added,
            "cost": best.cost,
            "lower_bound": best.lower_bound,
            "optimal": best.optimal,
            "minimal": best.minimal,
            "survive": self.survive,
        }
        return Result(Exit.YES, network.record() | outcome, lines, line)

    def _quality(self, best: Placement) -> str:
        price = f"That is {len(best.nodes):,}"
        if self.cost_attribute:
            price = f"The cost is {_figure(best.cost)}"
        if best.optimal:
            return f"{price}, proven to be the least."
        return f"{price}, and at least {_figure(best.lower_bound)} is needed."


def _lacks_the_compiler(G: Graph, damped: list[Node]) -> bool:
    """Whether a piece is large enough for compiled annealing, which is not installed."""
    if helper.is_installed() or len(G) <= SMALL:
        return False
    problem = Problem.of(G, damped)
    regions = find_regions(problem.neighbors, closure(problem.neighbors, problem.damped))
    return any(len(region.whites) > SMALL for region in regions)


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
    best = None
    printed = -math.inf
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
