"""Pictures in the style of the paper. They need the ``plot`` extra."""

from __future__ import annotations

from collections.abc import Mapping
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from nx_pigas.core.problem import Graph, Problem
from nx_pigas.exceptions import InputError
from nx_pigas.frontend.layout import Point, node_positions
from nx_pigas.readwrite.names import NodeNames

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from nx_pigas.dynamics.simulation import Trajectory

_INKS = {"black": "#111111", "red": "#d62728", "blue": "#1f5fd0", None: "#ffffff"}
_MOST_LABELS = 150
_MOST_IN_LEGEND = 10


def draw_coloring(
    G: Graph,
    coloring: Mapping[Any, str] | None,
    *,
    pos: Mapping[Any, Point] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw `G` with black, red and blue nodes. Nodes that `coloring` leaves out are white.

    Parameters
    ----------
    G : nx.Graph
    coloring : mapping or None
    pos : mapping, optional
        Coordinates by node; by default the graph's own, or a layout.
    ax : matplotlib.axes.Axes, optional
        By default the current axes.
    """
    problem = Problem.of(G, ())
    require_matplotlib()
    from matplotlib import pyplot
    from matplotlib.collections import LineCollection

    colors = [(coloring or {}).get(node) for node in problem.nodes]
    if strange := [color for color in colors if color not in _INKS]:
        raise InputError(f"{strange[0]!r} is not black, red or blue")
    ax, pos = ax or pyplot.gca(), pos or node_positions(G)
    size = min(240.0, max(2.0, 12_000 / len(G)))
    lines = [(pos[u], pos[v]) for u, v in G.edges()]
    ax.add_collection(
        LineCollection(lines, colors="#444444", linewidths=0.3 + size / 300, zorder=1)
    )
    x, y = zip(*(pos[node] for node in problem.nodes), strict=True)
    ax.scatter(x, y, size, [_INKS[c] for c in colors], edgecolors="black", linewidths=size / 300)
    if len(G) <= _MOST_LABELS:
        names = NodeNames(G)
        for node, color in zip(problem.nodes, colors, strict=True):
            inside = len(names[node]) <= 3
            ax.annotate(
                names[node],
                pos[node],
                (0, 0 if inside else 5 + size**0.5 / 2),
                textcoords="offset points",
                color="white" if inside and color else "black",
                size=size**0.5 / 2,
                ha="center",
                va="center_baseline",
                parse_math=False,
            )
    ax.set_aspect("equal")
    ax.set_axis_off()
    return ax


def plot_velocities(motion: Trajectory, G: Graph, names: NodeNames, ax: Axes) -> None:
    """Plot each node's velocity, in its ``color`` if `G` was designed from a coloring."""
    colors = {node: str(data.get("color")) for node, data in G.nodes.items()}
    designed = all(color in _INKS for color in colors.values())
    lines = []
    for node, series in motion.velocities.items():
        ink = _INKS[colors[node]] if designed else None
        layer = 2 + (colors[node] != "black")
        lines.append(ax.plot(motion.times, series, color=ink, linewidth=0.8, zorder=layer)[0])
    if not designed and len(G) <= _MOST_IN_LEGEND:
        legend = ax.legend(lines, [names[node] for node in motion.velocities], loc="upper right")
        for text in legend.get_texts():
            text.set_parse_math(False)
    ax.set(xlabel="time", ylabel="velocity")
    ax.margins(x=0)
    ax.spines[["top", "right"]].set_visible(False)


def require_matplotlib() -> None:
    """Say how to get matplotlib if it is missing."""
    if find_spec("matplotlib") is None:
        raise InputError('pictures need matplotlib: in a checkout, pip install ".[plot]"')
