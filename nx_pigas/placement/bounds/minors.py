"""The zero forcing number is at least the treewidth, and so the least degree of any minor.

F. Barioli and others, "Parameters related to tree-width, zero forcing, and maximum nullity of a
graph", Journal of Graph Theory 72 (2013), 146-177. The heuristic is the contraction degeneracy with
"least-c" of H. L. Bodlaender and A. M. C. A. Koster, "Treewidth computations II. Lower bounds",
Information and Computation 209 (2011), 1103-1119.
"""

from __future__ import annotations

import heapq

from nx_pigas.placement.incumbent import Incumbent, Work


def bound_by_minors(incumbent: Incumbent) -> Work:
    """Contract a node of least degree into the neighbor with which it shares the fewest."""
    neighbors = incumbent.task.neighbors
    in_place = sum(incumbent.task.damped)
    if in_place**2 >= sum(map(len, neighbors)):  # no minor has such a degree
        return
    left = {v: set(row) for v, row in enumerate(neighbors)}
    heap = sorted((len(row), v) for v, row in left.items())
    while heap:
        degree, node = heapq.heappop(heap)
        if node not in left or len(left[node]) != degree:
            continue
        incumbent.require(degree - in_place)
        around = left.pop(node)
        if around:
            host = min(around, key=lambda v: (len(left[v] & around), v))
            for v in around:
                left[v].remove(node)
                if v != host:
                    left[v].add(host)
                    left[host].add(v)
            for v in around:
                heapq.heappush(heap, (len(left[v]), v))
        yield 5 + 2 * degree + degree**2 // 30
