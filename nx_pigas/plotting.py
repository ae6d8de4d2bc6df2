"""Pictures in the style of the paper. They need the ``plot`` extra."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from nx_pigas.core.graphs import Graph, Node
from nx_pigas.core.node_sets import Damped
from nx_pigas.core.problem import Problem
from nx_pigas.exceptions import InputError
from nx_pigas.frontend.dampers import DamperChoice
from nx_pigas.pictures.layout import Point, node_positions
from nx_pigas.readwrite.names import NodeNames

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from nx_pigas.dynamics.simulation import Trajectory

_INKS = {"black": "#111111", "red": "#d62728", "blue": "#1f5fd0", None: "#ffffff"}
_MOST_LABELS, _MOST_SPREAD = 150, 3000
_MOST_IN_LEGEND = 10
_CORNERS = [(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)]


def draw_coloring(
    G: Graph,
    coloring: Mapping[Any, str] | None,
    *,
    pos: Mapping[Any, Point] | None = None,
    ax: Axes | None = None,
    damped: Damped | None = None,
) -> Axes:
    """Draw `G` with black, red and blue nodes, and squares for the damped ones.

    Parameters
    ----------
    G : nx.Graph
        The network.
    coloring : mapping or None
        The color of each node. Nodes that it leaves out are white.
    pos : mapping, optional
        Coordinates by node. By default the graph's own or a layout, with close nodes moved apart.
    ax : matplotlib.axes.Axes, optional
        By default the current axes.
    damped : iterable of nodes, mapping of node to flag, or str, optional
        As for `is_pigas`. By default those that ``damped`` or ``damping`` marks, if any.

    Returns
    -------
    matplotlib.axes.Axes
        The axes with the picture.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> G = nx_pigas.read_graph(nx_pigas.EXAMPLES / "ieee_14.graphml")
    >>> coloring = nx_pigas.richly_balanced_coloring(G)
    >>> ax = nx_pigas.draw_coloring(G, coloring, ax=Figure().subplots())
    """
    if damped is None:
        damped = ()
        with suppress(InputError):
            damped = DamperChoice().apply(G)[0]
    problem = Problem.of(G, damped)
    require_matplotlib()
    from matplotlib import pyplot
    from matplotlib.collections import LineCollection
    from matplotlib.path import Path

    colors = [(coloring or {}).get(node) for node in problem.nodes]
    if strange := [color for color in colors if color not in _INKS]:
        raise InputError(f"{strange[0]!r} is not black, red or blue")
    ax = ax or pyplot.gca()
    box, points = ax.get_window_extent(), 72 / ax.figure.dpi
    width, height = box.width * points, box.height * points
    size = min(240.0, max(1.0, width * height / len(G) / 8))  # a marker's area, in square points
    pos = pos or _spread(node_positions(G), 0.9 * width, 0.9 * height, 1.6 * size**0.5)
    lines = [(pos[u], pos[v]) for u, v in G.edges()]
    ax.add_collection(
        LineCollection(lines, colors="#444444", linewidths=0.3 + size / 300, zorder=1)
    )
    x, y = zip(*(pos[node] for node in problem.nodes), strict=True)
    inks = [_INKS[color] for color in colors]
    markers = ax.scatter(x, y, size, inks, edgecolors="black", linewidths=size / 300)
    disc, square = Path.circle(radius=0.5), Path([*_CORNERS, _CORNERS[0]], closed=True)
    markers.set_paths([square if flag else disc for flag in problem.damped])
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


def _spread(
    positions: Mapping[Node, Point], width: float, height: float, gap: float
) -> dict[Node, Point]:
    """Move nodes apart until they are a `gap` apart in a picture of this size, or nearly."""
    import numpy as np
    from scipy.spatial import KDTree

    points = np.array(list(positions.values()), float)
    for turn in range(200 if len(points) <= _MOST_SPREAD else 0):
        reach = gap * (np.ptp(points, axis=0) / (width, height)).max()
        u, v = KDTree(points).query_pairs(0.97 * reach, output_type="ndarray").T
        if not len(u):
            break
        apart = points[u] - points[v]
        apart += (
            reach * 1e-3 * np.column_stack([np.cos(u + turn), np.sin(v + turn)])
        )  # if on one spot
        push = apart * (reach / np.hypot(*apart.T) - 1)[:, None] / 2
        np.add.at(points, u, push)
        np.add.at(points, v, -push)
    return {node: (x, y) for node, (x, y) in zip(positions, points.tolist(), strict=True)}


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
