"""Simulate a network with its own parameters, or with the worst ones."""

from __future__ import annotations

import argparse
import io
import math
import random
from contextlib import suppress
from pathlib import Path
from typing import Any

import nx_pigas
from nx_pigas.cli.network import Network, about, check_target, load
from nx_pigas.cli.output import Exit, Output
from nx_pigas.core.problem import Graph, Node
from nx_pigas.core.text import counted, listed
from nx_pigas.exceptions import InputError
from nx_pigas.frontend.dampers import damps
from nx_pigas.frontend.options import add_input_options, amount, not_negative
from nx_pigas.readwrite.values import loose

_PICTURES = (".png", ".svg", ".pdf")
_MOST_MODES = 5
_NEGLIGIBLE = 1e-6  # decay in one radian: halving then takes 100,000 swings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "Parameters are the node attributes mass, damping and force, and the edge attribute weight."
    )
    add = parser.add_argument
    add("file", metavar="FILE")
    add(
        "-o",
        "--output",
        metavar="OUT",
        help="a .csv, .png, .svg or .pdf file; - for CSV on standard output",
    )
    add(
        "--worst-case",
        action="store_true",
        help="design masses and springs that oscillate for ever",
    )
    add(
        "--perturb",
        type=not_negative,
        nargs="?",
        const=0.5,
        metavar="SIZE",
        help="scale each mass and spring by up to 1 + SIZE either way (0.5)",
    )
    add("--seed", type=int, default=0, help="for --perturb and a random start (0)")
    add(
        "--start",
        choices=["mode", "random", "rest"],
        help="the first velocities (mode with --worst-case, else random)",
    )
    add("--time", type=not_negative, default=60, metavar="T", help="how long (60)")
    add("--samples", type=amount, default=601, metavar="N", help="how many times to report (601)")
    add(
        "--weight-attr", metavar="NAME", help="the springs' attribute, such as susceptance (weight)"
    )
    add("--mass-attr", metavar="NAME", help="the masses' attribute (mass)")
    add("--elongations", action="store_true", help="add the springs to the CSV")
    add_input_options(parser)


def run(args: argparse.Namespace, output: Output) -> Exit:
    import numpy as np

    from nx_pigas.cli import motion_files

    _check_arguments(args)
    network = load(args)
    with about(args.file):
        system = _system(args, network)
        motion = nx_pigas.simulate(
            system, np.linspace(0, args.time, args.samples), velocities=_start(args, system)
        )
    if args.output == "-":
        if isinstance(output.stream, io.TextIOWrapper):  # whatever the console's code page is
            output.stream.reconfigure(encoding="utf-8")
        motion_files.write_csv(motion, network.names, output.stream, args.elongations)
        return Exit.YES
    parameters = "worst-case parameters" if args.worst_case else "the file's parameters"
    if args.perturb is not None:
        parameters += f", perturbed by up to {args.perturb:g} with seed {args.seed}"
    headline, stability, details = _stability(system, network)
    first, last = motion.energy[[0, -1]].tolist()
    lines = [f"{args.file}: {headline} with {parameters}", *network.summary(), *details]
    lines.append(f"  The energy goes from {first:.4g} to {last:.4g} by time {args.time:g}.")
    if args.output is None:
        lines.append("  To keep the motion, add -o OUT.csv or -o OUT.png.")
    else:
        if Path(args.output).suffix.lower() in _PICTURES:
            motion_files.save_plot(motion, system, network.graph, args.output)
        else:
            motion_files.save_csv(motion, network.names, args.output, args.elongations)
        lines.append(f"  Written to {args.output}.")
    outcome = {**stability, "energy_start": first, "energy_end": last, "output": args.output}
    output.emit(network.record() | outcome, lines)
    return Exit.YES


def _check_arguments(args: argparse.Namespace) -> None:
    from nx_pigas.plotting import require_matplotlib

    if args.start == "mode" and not args.worst_case:
        raise InputError("--start mode needs --worst-case")
    if args.worst_case and (args.weight_attr or args.mass_attr):
        raise InputError("--worst-case designs its own masses and springs")
    if args.output == "-" and args.json:
        raise InputError("standard output takes CSV or JSON, not both")
    if args.output not in (None, "-"):
        check_target(args.output, args.file, args.damped_file)
        if (suffix := Path(args.output).suffix.lower()) in _PICTURES:
            require_matplotlib()
        elif suffix != ".csv":
            raise InputError(f"{args.output}: the name must end in .csv, .png, .svg or .pdf")


def _system(args: argparse.Namespace, network: Network) -> Graph:
    system = network.graph
    springs = (
        {f"edge {network.names[u]} -- {network.names[v]}": d for u, v, d in system.edges(data=True)}
        if args.weight_attr
        else {}
    )
    _adopt(springs, args.weight_attr, "weight")
    _adopt(
        {f"node {network.names[v]}": d for v, d in system.nodes.items()} if args.mass_attr else {},
        args.mass_attr,
        "mass",
    )
    if args.worst_case:
        system = nx_pigas.oscillating_system(system, network.damped)
    elif network.source.attribute != "damping":
        damped = set(network.damped)
        for node, data in system.nodes.items():
            # The chosen dampers overrule the file's, which still gives their strengths.
            own = data.get("damping", 0)
            if node in damped:
                data["damping"] = own or 1
            else:
                data["damping"] = 0 if damps(own, node) else own
    if args.perturb is not None:
        system = nx_pigas.perturbed_system(system, args.perturb, seed=args.seed)
    return system


def _adopt(owners: dict[str, dict[str, Any]], attribute: str, role: str) -> None:
    """Let an attribute play a parameter's role. A gap must not pass for the default of 1."""
    for owner, data in owners.items():
        if attribute not in data:
            has = listed(sorted(map(str, data))) or "none"
            raise InputError(f"{owner} has no attribute {attribute!r} (it has: {has})")
        data[role] = loose(value) if isinstance(value := data[attribute], str) else value


def _start(args: argparse.Namespace, system: Graph) -> str | dict[Node, Any] | None:
    from nx_pigas.dynamics.system import System

    start = args.start or ("mode" if args.worst_case else "random")
    if start != "random":
        return "amplitude" if start == "mode" else None
    rng, r = random.Random(args.seed), System.of(system, "mass", "damping", "weight", "force").r
    return {node: [rng.uniform(-1, 1) for _ in range(r)] for node in system}


def _stability(graph: Graph, network: Network) -> tuple[str, dict[str, Any], list[str]]:
    """A headline, fields and lines. What is past a limit stays open."""
    from nx_pigas.dynamics.decay_rate import slowest_decay
    from nx_pigas.dynamics.system import System

    record: dict[str, Any] = dict.fromkeys(
        ["gas", "modes", "slowest_decay_rate", "rate_is_certain"]
    )
    never = {"gas": False, "slowest_decay_rate": 0.0, "rate_is_certain": True}
    try:
        modes = nx_pigas.undamped_modes(graph)
    except InputError as error:
        with suppress(InputError):
            if not nx_pigas.is_gas(graph, tolerance=0):
                return "never settles", record | never, [f"  Modes not listed: {error}."]
        return "simulated", record, [f"  Stability not tested: {error}."]
    record["modes"] = [{"frequency": m.frequency, "nodes": network.ordered(m.nodes)} for m in modes]
    if modes:
        lines = [f"  {counted(len(modes), 'undamped mode')}:"]
        lines += [
            f"    frequency {m['frequency']:.6g}: {network.spell(m['nodes'], 12)}"
            for m in record["modes"][:_MOST_MODES]
        ]
        if len(modes) > _MOST_MODES:
            lines.append(f"    and {len(modes) - _MOST_MODES:,} more; --json lists all")
        return "never settles", record | never, lines
    record["gas"] = True
    try:
        rate, frequency, is_certain = slowest_decay(System.of(graph, "mass", "damping", "weight"))
    except InputError as error:
        return "settles", record, [f"  Decay rate not computed: {error}."]
    pace = "at a rate too small for floating point"
    if rate:
        pace = f"at the rate {rate:.3g}, halving every {math.log(2) / rate:.3g}"
    lines = [f"  The slowest motion dies {pace}."]
    if not is_certain:
        lines.append("  That rate is uncertain: floating point cannot resolve it.")
    if rate <= frequency * _NEGLIGIBLE:
        lines.append("  That is too slowly to matter: in practice, it goes on swinging.")
    return "settles", record | {"slowest_decay_rate": rate, "rate_is_certain": is_certain}, lines
