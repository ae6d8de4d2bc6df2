"""The marks for a verdict, or for a coloring that a user gives."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from typing import Any

from nx_pigas.analysis import Analysis, require_analyzed
from nx_pigas.core.closure import closure
from nx_pigas.core.flags import damper_attribute
from nx_pigas.core.graphs import Graph
from nx_pigas.core.node_sets import Damped
from nx_pigas.core.paint import COLORS, Color
from nx_pigas.core.problem import Problem
from nx_pigas.exceptions import InputError
from nx_pigas.pictures.picture import Marking
from nx_pigas.readwrite.names import NodeNames


def verdict_marking(G: Graph, analysis: Analysis) -> Marking:
    """The dampers, what always rests, and one motion of what does not."""
    require_analyzed(G, analysis)
    colors = analysis.coloring or dict.fromkeys(G, Color.BLACK)
    oscillating = analysis.oscillating
    return Marking(NodeNames(G), analysis.damped, colors, lambda node: node not in oscillating)


def coloring_marking(G: Graph, coloring: Mapping[Any, Any], damped: Damped | None) -> Marking:
    """A coloring, perhaps of only some nodes. By default the dampers are the graph's own."""
    problem = Problem.of(G, (damper_attribute(G) or ()) if damped is None else damped)
    for node, color in coloring.items():
        if node not in G:
            raise InputError(f"the coloring has the node {node!r}, which is not in the graph")
        if color is not None and not (isinstance(color, str) and color in COLORS):
            raise InputError(f"node {node!r} has the color {color!r}, not black, red or blue")
    colors = {node: Color(color) for node, color in coloring.items() if color is not None}
    moving = [node for node, color in colors.items() if color is not Color.BLACK]
    dampers = problem.marked(problem.damped)
    culprits = [node for node in moving if node in dampers]
    if culprits:
        complaint = f"the coloring is for other dampers: damped node {culprits[0]!r} swings in it"
        if damped is not None:
            raise InputError(complaint)
        warnings.warn(f"{complaint}, so none is drawn; pass damped=", stacklevel=3)
        return Marking(NodeNames(G), (), colors)
    still = problem.marked(closure(problem.neighbors, problem.damped))
    return Marking(NodeNames(G), dampers, colors, lambda node: node in still)
