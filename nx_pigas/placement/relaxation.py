"""A linear program that proposes which hubs to delete. No bound rests on it.

Each white node is chosen, or forced along an arc, and a node forces at most once. In any set of
white nodes, one is chosen or is forced by an outside node that has no other neighbor in the set.
Where "at most once" is worth a whole damper to the program, deleting the node loses little.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Generator
from itertools import accumulate, chain

import highspy
import numpy as np

from nx_pigas.placement.task import Task, Work

_LARGEST_SET = 20
_DEAREST = 30.0  # times the usual cost; so is a barred site


class Relaxation:
    """Maximises the worth of the nodes that are forced. A column is an arc into a white node."""

    def __init__(self, task: Task) -> None:
        self.neighbors, self.size = task.piece.neighbors, len(task.costs)
        self.unit = task.usual_cost
        rows = self.neighbors[: self.size]
        self.starts = [0, *accumulate(map(len, rows))]
        worth = np.repeat([self._scaled(cost) for cost in task.costs], list(map(len, rows)))
        self.highs = highspy.Highs()  # type: ignore[no-untyped-call]
        self.highs.setOptionValue("output_flag", False)
        self.highs.setOptionValue("presolve", "off")
        self.highs.setOptionValue("simplex_iteration_limit", 1000)
        self.highs.addVars(len(worth), np.zeros(len(worth)), np.ones(len(worth)) * 2)
        self.highs.changeColsCost(len(worth), np.arange(len(worth), dtype=np.int32), -worth)
        leaving: list[list[int]] = [[] for _ in self.neighbors]
        for arc, source in enumerate(chain.from_iterable(rows)):
            leaving[source].append(arc)
        entering = [list(range(self.starts[v], self.starts[v + 1])) for v in range(self.size)]
        self._add_rows([(arcs, 1) for arcs in leaving + entering])
        self.arcs: list[float] = []
        self.duals = [0.0] * len(self.neighbors)
        self.pending = [{u, v} for v, row in enumerate(rows) for u in row if u < v]

    def _scaled(self, cost: int | None) -> float:
        return _DEAREST if cost is None or cost > self.unit * int(_DEAREST) else cost / self.unit

    def tighten(self) -> Work:
        """Solve with the sets found so far, and find those that the solution violates."""
        self._add_rows(list(map(self._row, self.pending)))
        while True:  # in slices, so that a deadline and Ctrl-C are heard
            self.highs.run()
            yield 2000 + self.highs.getInfo().simplex_iteration_count * (20 + self.size // 50)
            if self.highs.getModelStatus() != highspy.HighsModelStatus.kIterationLimit:
                break
        solution = self.highs.getSolution()
        self.arcs = list(solution.col_value)
        self.duals = [-value for value in solution.row_dual[: len(self.neighbors)]]
        self.pending = yield from self._violated()

    def _chosen(self) -> list[float]:
        """How much of a damper each white node gets."""
        return [1 - sum(self.arcs[self.starts[v] : self.starts[v + 1]]) for v in range(self.size)]

    def _row(self, nodes: set[int]) -> tuple[list[int], int]:
        """Not all of the nodes are forced from inside, or by a node with two neighbors there."""
        touches = Counter(u for v in nodes for u in self.neighbors[v])
        arcs = ((arc, u) for v in nodes for arc, u in enumerate(self.neighbors[v], self.starts[v]))
        return [arc for arc, u in arcs if u in nodes or touches[u] > 1], len(nodes) - 1

    def _add_rows(self, rows: list[tuple[list[int], int]]) -> None:
        arcs = np.fromiter(chain.from_iterable(row for row, _ in rows), np.int32)
        starts = np.array([0, *accumulate(len(row) for row, _ in rows)][:-1], np.int32)
        most = np.array([limit for _, limit in rows], float)
        self.highs.addRows(
            len(rows),
            np.full(len(rows), -np.inf),
            most,
            len(arcs),
            starts,
            arcs,
            np.ones(len(arcs)),
        )

    def _violated(self) -> Generator[int, None, list[set[int]]]:
        chosen, neighbors = self._chosen(), self.neighbors
        flows = [
            {
                u: self.arcs[arc]
                for arc, u in enumerate(neighbors[v], self.starts[v])
                if self.arcs[arc] > 1e-6
            }
            for v in range(self.size)
        ]
        found, covered = [], set[int]()
        for seed in range(self.size):
            if seed not in covered and chosen[seed] < 0.99:
                if nodes := self._grow(seed, chosen, flows):
                    found.append(nodes)
                    covered |= nodes
                yield 70
        return found

    def _grow(self, seed: int, chosen: list[float], flows: list[dict[int, float]]) -> set[int]:
        """Add nodes that spoil the strongest force from outside, until too little comes in."""
        neighbors, nodes, touched = self.neighbors, {seed}, {seed, *self.neighbors[seed]}
        entries, paid = dict(flows[seed]), chosen[seed]

        def change(v: int) -> float:
            opened = sum(flow for u, flow in flows[v].items() if u not in touched)
            return 1.5 * chosen[v] + opened - sum(entries.get(u, 0) for u in (v, *neighbors[v]))

        while entries and len(nodes) < _LARGEST_SET and paid < 0.99:
            source = max(entries, key=entries.__getitem__)
            options = (v for v in (source, *neighbors[source]) if v < self.size and v not in nodes)
            node = min((v for v in options if paid + chosen[v] < 0.99), key=change, default=None)
            if node is None:
                paid += entries.pop(source)
                continue
            for u in (node, *neighbors[node]):
                entries.pop(u, None)
            entries.update((u, flow) for u, flow in flows[node].items() if u not in touched)
            nodes.add(node)
            touched.update((node, *neighbors[node]))
            paid += chosen[node]
            if paid + sum(entries.values()) < 0.98:
                return nodes
        return set()
