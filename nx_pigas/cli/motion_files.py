"""Saving a simulation as a table or a picture."""

from __future__ import annotations

import csv
import io
from pathlib import Path
from typing import TextIO

import numpy as np

from nx_pigas.core.graphs import Graph
from nx_pigas.dynamics.simulation import Trajectory
from nx_pigas.frontend.dampers import DamperChoice
from nx_pigas.plotting import draw_coloring, plot_velocities
from nx_pigas.readwrite.atomic import replacing
from nx_pigas.readwrite.names import NodeNames


def write_csv(motion: Trajectory, names: NodeNames, stream: TextIO, elongations: bool) -> None:
    """A row for each time. Names follow a word, so no spreadsheet sees a formula or a date."""
    series = [("time", motion.times), ("energy", motion.energy)]
    series += [(f"velocity {names[v]}", values) for v, values in motion.velocities.items()]
    if elongations:
        series += [
            (f"elongation {names[u]} -- {names[v]}", q) for (u, v), q in motion.elongations.items()
        ]
    headings = [
        title if values.ndim == 1 else f"{title} [{axis + 1}]"
        for title, values in series
        for axis in range(values[0].size)
    ]
    csv.writer(stream, quoting=csv.QUOTE_ALL, lineterminator="\n").writerow(headings)
    np.savetxt(stream, np.column_stack([values for _, values in series]), "%.10g", ",")
    stream.flush()


def save_csv(motion: Trajectory, names: NodeNames, path: str, elongations: bool) -> None:
    """Write the table to a file, with a byte-order mark if Excel would need one."""
    encoding = "utf-8" if all(map(str.isascii, names.values())) else "utf-8-sig"
    with replacing(path) as stream:
        text = io.TextIOWrapper(stream, encoding, newline="")
        write_csv(motion, names, text, elongations)
        text.detach()


def save_plot(motion: Trajectory, system: Graph, G: Graph, path: str) -> None:
    """Plot the velocities, beside the colored graph if `system` was designed for `G`."""
    from matplotlib.figure import Figure

    figure = Figure((10, 3.6), dpi=130, layout="constrained")
    designed = all("amplitude" in data and "color" in data for data in system.nodes.values())
    if designed:
        left, right = figure.subplots(1, 2, width_ratios=[1, 2])
        damped, _ = DamperChoice().apply(system)
        draw_coloring(G, dict(system.nodes(data="color")), ax=left, damped=damped)
    plot_velocities(motion, system, NodeNames(G), right if designed else figure.subplots())
    with replacing(path) as stream:
        figure.savefig(stream, format=Path(path).suffix.lower()[1:])
