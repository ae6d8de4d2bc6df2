"""Find the fewest dampers to add so that a network is PI-GAS."""

from __future__ import annotations

import argparse
import math
import os
import sys
import time
from collections.abc import Iterator

from nx_pigas.cli.network import Network, about, check_target, load
from nx_pigas.cli.output import Exit, Output, Progress
from nx_pigas.core.problem import Node
from nx_pigas.core.text import counted
from nx_pigas.exceptions import InputError
from nx_pigas.frontend.dampers import DamperChoice
from nx_pigas.frontend.options import add_input_options, not_negative
from nx_pigas.placement.minimum import Placement, improving_placements
from nx_pigas.readwrite.values import loose
from nx_pigas.readwrite.write import write_graphml


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE")
    add(
        "--timeout",
        type=not_negative,
        default=60,
        metavar="SECONDS",
        help="then, or on Ctrl-C, stop with the best so far (60)",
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


def run(args: argparse.Namespace, output: Output) -> Exit:
    check_target(args.save)
    if args.save and not args.save.lower().removesuffix(".gz").endswith(".graphml"):
        raise InputError(f"{args.save}: --save writes GraphML, so the name must end in .graphml")
    if args.save and os.path.lexists(args.save) and not args.force:
        raise InputError(f"{args.save} exists; --force replaces it")
    network = load(args, needs_dampers=False)
    with about(args.file):
        placements = improving_placements(
            network.graph,
            network.damped,
            candidates=_sites(args, network),
            cost=_costs(args.cost_attr, network),
            timeout=args.timeout,
            zero_forcing=args.zero_forcing,
        )
        best = _watch(placements)
    added = network.ordered(best.nodes)
    goal = "a zero forcing set" if args.zero_forcing else "PI-GAS"
    headline = (
        f"add {counted(len(added), 'damper')} for {goal}"
        if added
        else f"no damper needed for {goal}"
    )
    lines = [f"{args.file}: {headline}", *network.summary()]
    if added:
        lines.append(f"  Add: {network.spell(added, len(added))}.")
        price = f"The cost is {best.cost:,.10g}" if args.cost_attr else f"That is {len(added):,}"
        proof = (
            "proven to be the least"
            if best.optimal
            else f"and at least {best.lower_bound:,.10g} is needed"
        )
        lines.append(f"  {price}, {proof}.")
    if args.save:
        write_graphml(network.graph, args.save, [*network.damped, *added])
        lines.append(f"  Saved to {args.save}.")
    outcome = {
        "add": added,
        "cost": best.cost,
        "lower_bound": best.lower_bound,
        "optimal": best.optimal,
    }
    output.emit(network.record() | outcome, lines)
    return Exit.YES


def _sites(args: argparse.Namespace, network: Network) -> list[Node] | None:
    if args.candidates is None and args.candidates_attr is None:
        return None
    return DamperChoice(args.candidates, args.candidates_attr).apply(network.graph)[0]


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
                bounds = f"at least {best.lower_bound:,.10g}, best so far {best.cost:,.10g}"
                bar.show(bounds)
                if not (bar.visible or best.optimal) and time.monotonic() > printed + 1:
                    print(bounds, file=sys.stderr)
                    printed = time.monotonic()
    except KeyboardInterrupt:
        if best is None:
            raise
    assert best is not None
    return best
