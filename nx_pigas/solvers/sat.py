"""Coloring a piece with a SAT solver."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from itertools import chain, count, permutations

from pysat.solvers import Cadical195

from nx_pigas.core.deadline import Deadline
from nx_pigas.core.min_degree import eliminations
from nx_pigas.core.paint import BLUE, RED, Paint
from nx_pigas.core.pieces import Piece
from nx_pigas.solvers.cadical import solve_in_slices


def color_by_sat(piece: Piece, deadline: Deadline, massless: Collection[int] = ()) -> Paint:
    """A coloring of the piece, in which each part of one color holds a mass; empty if none is."""
    encoding = _Encoding(piece, deadline)
    clauses = encoding.clauses()
    if massless:
        clauses = chain(clauses, encoding.paths_to_masses(massless))
    with Cadical195() as cadical:
        if not solve_in_slices(cadical, clauses, deadline):
            return {}
        model = cadical.get_model()
    # The model stops at the last variable that occurs in a clause.
    true = {*model, *range(len(model) + 1, next(encoding.variables))}
    red = encoding.red
    moving = encoding.moving
    return {v: RED if red[v] in true else BLUE for v in piece.undamped if moving[v] in true}


class _Encoding:
    """Three literals for each undamped node: `red`, `blue`, and `moving` for either.

    Nodes share variables where the graph ties them, which spares the solver from finding out.
    """

    def __init__(self, piece: Piece, deadline: Deadline) -> None:
        self.piece = piece
        self.variables = count(1)
        size = len(piece.undamped)
        self.whites = [[v for v in row if v < size] for row in piece.neighbors[:size]]
        # The two neighbors of a damped node that has no others are black or opposite.
        self.opposite: list[list[int]] = [[] for _ in piece.undamped]
        for row in piece.neighbors[size:]:
            if len(row) == 2:
                self.opposite[row[0]].append(row[1])
                self.opposite[row[1]].append(row[0])
        deadline.check()
        self.moving = [0] * size
        self.red = [0] * size
        self.blue = [0] * size
        self._share_moving()
        deadline.check()
        self.leaders = self._share_colors()

    def _share_moving(self) -> None:
        moving = self.moving
        whites = self.whites
        for first in self.piece.undamped:
            if moving[first]:
                continue
            moving[first] = next(self.variables)
            queue = [first]
            for node in queue:
                tied = self.opposite[node]
                # Two nodes that are each other's only white neighbor force each other black.
                if len(whites[node]) == 1 and len(whites[whites[node][0]]) == 1:
                    tied = tied + whites[node]
                for v in tied:
                    if not moving[v]:
                        moving[v] = moving[first]
                        queue.append(v)

    def _share_colors(self) -> list[int]:
        red = self.red
        blue = self.blue
        all_move = len(set(self.moving)) == 1  # then blue is just "not red"
        leaders = []
        for first in self.piece.undamped:
            if red[first]:
                continue
            leaders.append(first)
            red[first] = next(self.variables)
            blue[first] = -red[first] if all_move else next(self.variables)
            queue = [first]
            for node in queue:
                for v in self.opposite[node]:
                    if not red[v]:
                        red[v], blue[v] = blue[node], red[node]
                        queue.append(v)
        return leaders

    def clauses(self) -> Iterator[list[int]]:
        piece = self.piece
        red = self.red
        blue = self.blue
        moving = self.moving
        yield sorted({moving[v] for v in piece.targets})
        # Swapping red and blue gives nothing new, so the busiest node is not blue.
        yield [-blue[max(piece.undamped, key=lambda v: len(piece.neighbors[v]))]]
        for v in self.leaders:
            if red[v] != -blue[v]:
                yield from ([-red[v], -blue[v]], [-moving[v], red[v], blue[v]])
                yield from ([moving[v], -red[v]], [moving[v], -blue[v]])
        for v in piece.damped:
            row = piece.neighbors[v]
            if len(row) > 2 or red[row[0]] != blue[row[1]]:
                yield from self._balance(list(row), [])
        for v in piece.undamped:
            yield from self._balance(self.whites[v], [moving[v]])

    def paths_to_masses(self, massless: Collection[int]) -> Iterator[list[int]]:
        """Each colored massless node points to a neighbor of its color, and no pointers loop.

        Acyclicity is by vertex elimination: M. F. Rankooh and J. Rintanen, "Propositional encodings
        of acyclicity and reachability by using vertex elimination", arXiv:2105.12908.
        """
        whites = self.whites
        points = {
            (u, v): next(self.variables) for u in massless for v in whites[u] if v in massless
        }
        for color in (self.red, self.blue):
            # This follows, since some damper sees both colors, but the solver is slow to see it.
            yield [color[v] for v in self.piece.undamped if v not in massless]
            for u in massless:
                yield [-color[u], *(points.get((u, v), color[v]) for v in whites[u])]
            yield from ([-color[u], -pointer, color[v]] for (u, v), pointer in points.items())
        for node, around in eliminations(whites, massless):
            yield from ([-points[v, node], -points[node, v]] for v in around)
            for u, v in permutations(around, 2):
                if (u, v) not in points:
                    points[u, v] = next(self.variables)
                yield [-points[u, node], -points[node, v], points[u, v]]

    def _balance(self, row: list[int], unless: list[int]) -> Iterator[list[int]]:
        """If any of the nodes in `row` moves, one is red and one is blue."""
        triggers = sorted({self.moving[v] for v in row}.difference(unless))
        if len(triggers) > 2:
            any_moves = next(self.variables)
            yield from ([-trigger, any_moves] for trigger in triggers)
            triggers = [any_moves]
        for trigger in triggers:
            yield [*unless, -trigger, *[self.red[v] for v in row]]
            yield [*unless, -trigger, *[self.blue[v] for v in row]]
