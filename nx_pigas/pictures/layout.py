"""Where to draw each node."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_pigas.core.graphs import Adjacency, Graph, Node
from nx_pigas.core.problem import Problem

Point = tuple[float, float]
_Array = NDArray[np.float64]
_AXES = [
    ("pigas_x", "pigas_y"),
    ("x", "y"),
    ("longitude", "latitude"),
    ("lon", "lat"),
    ("lng", "lat"),
]
_BUSES_AT_A_POINT = 12  # on average, beyond which the coordinates say too little
_LARGEST_REFINED = 500  # nodes; refining takes their square
_REFINEMENTS = 120
_PIVOTS = 40  # nodes whose distances place all others in a larger graph


def node_positions(G: Graph) -> dict[Node, Point]:
    """The graph's own coordinates if it has them, or else a layout, the same every time."""
    own = own_positions(G)
    if own:
        return own
    problem = Problem.of(G, ())
    size = len(problem.nodes)
    refine = size <= _LARGEST_REFINED
    pivots = range(size) if refine else range(0, size, size // _PIVOTS)
    distances = np.array([_distances(problem.neighbors, pivot) for pivot in pivots], float)
    distances[distances < 0] = distances.max() * 0.6 + 1.5  # other components stand a little apart
    points = _scaled(distances)
    if refine and size > 1:
        points = _least_stress(points, distances)
    points -= points.mean(axis=0)
    _, axes = np.linalg.eigh(points.T @ points)
    points = points @ axes[:, ::-1]  # the long way across
    points *= np.where(points[0] * [-1, 1] < 0, -1, 1)  # the first node to the top left
    return {node: (x, y) for node, (x, y) in zip(problem.nodes, points.tolist(), strict=True)}


def own_positions(G: Graph) -> dict[Node, Point]:
    """Coordinates from x and y, pos, or longitude and latitude; empty unless most have some."""
    points = {node: _own_point(data) for node, data in G.nodes.items()}
    positions = {node: point for node, point in points.items() if point is not None}
    # Some exporters write 0, 0 for every node, but the buses of a substation do share a point.
    is_grid = any("generator" in data for data in G.nodes.values())
    fewest = max(2, len(G) / _BUSES_AT_A_POINT) if is_grid else len(G) / 2
    places = len(set(positions.values()))
    if places <= min(fewest, len(G) / 2) or len(positions) < (len(G) / 2 if is_grid else len(G)):
        return {}
    _place_the_rest(G, positions)
    return {node: positions[node] for node in G}


def _place_the_rest(G: Graph, positions: dict[Node, Point]) -> None:
    """Put each node without coordinates amid its neighbors, or else at the middle of the map."""
    middle = np.mean(list(positions.values()), axis=0)
    queue = list(positions)
    for node in queue:
        for v in G[node]:
            if v not in positions:
                x, y = np.mean([positions[u] for u in G[v] if u in positions], axis=0).tolist()
                positions[v] = x, y
                queue.append(v)
    positions.update((v, (float(middle[0]), float(middle[1]))) for v in G if v not in positions)


def _own_point(data: Mapping[Any, Any]) -> Point | None:
    lowered = {str(key).lower(): value for key, value in data.items()}
    pos = lowered.get("pos", ())
    pairs = [(lowered[x], lowered[y]) for x, y in _AXES if x in lowered and y in lowered]
    for pair in [*pairs, re.findall(r"[^\s,!()\[\]]+", pos) if isinstance(pos, str) else pos]:
        try:
            x, y = map(float, pair[:2])
        except (TypeError, ValueError, KeyError, OverflowError):
            continue
        if math.isfinite(x * x + y * y):
            return x, y
    return None


def _distances(neighbors: Adjacency, source: int) -> list[int]:
    distance = [-1] * len(neighbors)
    distance[source] = 0
    queue = [source]
    for node in queue:
        for v in neighbors[node]:
            if distance[v] < 0:
                distance[v] = distance[node] + 1
                queue.append(v)
    return distance


def _scaled(distances: _Array) -> _Array:
    """Multidimensional scaling from the distances to some pivots."""
    squares = distances.T**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    left, values, _ = np.linalg.svd(centred, full_matrices=False)
    points = np.random.default_rng(0).normal(0, 0.05, (len(squares), 2))  # parts twin nodes
    points[:, : len(values[:2])] += left[:, :2] * np.sqrt(values[:2] / 2)
    return points


def _least_stress(points: _Array, distances: _Array) -> _Array:
    """Stress majorization: distances in the picture approach those in the graph."""
    weights = np.divide(1, distances**2, out=np.zeros_like(distances), where=distances > 0)
    inverse = np.linalg.inv(np.diag(weights.sum(axis=1)) - weights + 1 / len(points))
    for _ in range(_REFINEMENTS):
        plane = points[:, 0] + 1j * points[:, 1]
        pull = weights * distances / np.maximum(abs(plane[:, None] - plane), 1e-9)
        points = inverse @ (pull.sum(axis=1)[:, None] * points - pull @ points)
    return points
