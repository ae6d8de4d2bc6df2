"""Coloring the regions that zero forcing leaves, by the cheapest means that settles them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain

from nx_pigas.core.deadline import Deadline
from nx_pigas.core.graphs import Adjacency
from nx_pigas.core.linear_time import color_forest, color_greedily
from nx_pigas.core.paint import RED, Paint, find_unbalanced
from nx_pigas.core.pieces import Region, cut_piece
from nx_pigas.exceptions import SolverError
from nx_pigas.solvers.api import Solver
from nx_pigas.solvers.host import ask, cross_check, default_solver

ZERO_FORCING = "zero forcing"
NO_DAMPER = "no damper"
TREE = "tree theorem"
GREEDY = "greedy pass"

Finding = tuple[int, str, Paint]
"""The position of a region, what settled it, and its coloring (empty if it has none)."""


@dataclass
class Engine:
    """Colors regions of one graph. Without a `solver` it picks its own means."""

    neighbors: Adjacency
    deadline: Deadline = field(default_factory=Deadline)
    solver: Solver | None = None

    def first_coloring(self, regions: Sequence[Region]) -> Paint:
        """A coloring of some region; empty if none has one."""
        findings = chain(self.linear_time_findings(regions), self.solver_findings(regions))
        return next((paint for _, _, paint in findings if paint), {})

    def linear_time_findings(self, regions: Sequence[Region]) -> Iterator[Finding]:
        """The regions that can be colored in linear time."""
        for position, region in enumerate(regions):
            if not region.blacks:
                yield position, NO_DAMPER, dict.fromkeys(region.whites, RED)
            elif not region.cycles:
                paint = color_forest(self.neighbors, region.whites, region.blacks)
                yield position, TREE, self.verified(region, paint)
            elif self.solver is None:
                paint = color_greedily(self.neighbors, region, self.deadline)
                if paint:
                    yield position, GREEDY, self.verified(region, paint)

    def solver_findings(self, regions: Sequence[Region]) -> Iterator[Finding]:
        """A solver's word on each region."""
        for position, region in enumerate(regions):
            yield position, *self.solve(region.whites, region.blacks)

    def widest_coloring(self, region: Region) -> Paint:
        """A coloring of all the colorable nodes of a region.

        Two balanced colorings compose: keep the first where it is not black. So each solver
        call need only color one more node, and sees only what is not settled yet.
        """
        paint = next((paint for _, _, paint in self.linear_time_findings([region])), {})
        blacks = set(region.blacks)
        pending = [region.whites]
        while pending:
            rest = [v for v in pending.pop() if v not in paint]
            for targets, guards, colored in self._unsettled_parts(rest, blacks, paint):
                if guards:
                    _, more = self.solve(targets, guards, colored)
                else:
                    more = dict.fromkeys(targets, RED)
                if more:
                    paint.update({v: more[v] for v in targets if v in more})
                    pending.append(targets)
        return self.verified(region, paint)

    def _unsettled_parts(
        self, whites: list[int], blacks: set[int], paint: Paint
    ) -> list[tuple[list[int], list[int], list[int]]]:
        """Connected parts of `whites`, each with its black and its colored neighbors.

        A black node beside a colored one sees both colors already, and drops out.
        """
        neighbors = self.neighbors
        near = {b for v in whites for b in neighbors[v] if b in blacks}
        left = {*whites, *(b for b in near if not any(v in paint for v in neighbors[b]))}
        parts = []
        for first in whites:
            if first not in left:
                continue
            left.remove(first)
            queue = [first]
            for node in queue:
                for v in neighbors[node]:
                    if v in left and not (node in blacks and v in blacks):
                        left.remove(v)
                        queue.append(v)
            targets = [v for v in queue if v not in blacks]
            colored = sorted({u for v in targets for u in neighbors[v] if u in paint})
            parts.append((targets, [v for v in queue if v in blacks], colored))
        return parts

    def solve(
        self, targets: list[int], blacks: list[int], others: Sequence[int] = ()
    ) -> tuple[str, Paint]:
        """The solver's name, and its coloring of some of the `targets`."""
        self.deadline.check()
        piece, nodes = cut_piece(self.neighbors, targets, blacks, others)
        solver = self.solver or default_solver(piece)
        paint = ask(solver, piece, self.deadline)
        if not paint and self.solver is not None:
            cross_check(solver, piece)
        return solver.name, {nodes[v]: color for v, color in paint.items()}

    def verified(self, region: Region, paint: Paint) -> Paint:
        """The coloring, once it is seen to be balanced."""
        whole = len(paint) == len(region.whites)
        suspects = region.blacks if whole else chain(region.blacks, region.whites)
        if find_unbalanced(self.neighbors, paint, suspects) is not None:
            raise SolverError("nx-pigas made an unbalanced coloring; please report this graph")
        return paint
