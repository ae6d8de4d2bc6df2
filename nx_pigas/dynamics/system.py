"""From a graph's attributes to the validated matrices of its mass-spring-damper system."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from scipy import sparse

from nx_pigas.core.flags import DAMPED, damper_attribute, marks
from nx_pigas.core.graphs import Edge, Graph, Node
from nx_pigas.core.parameters import Array, Column, Mask, diagonals, held_axes, roundness
from nx_pigas.core.problem import Problem
from nx_pigas.core.strengths import NOT_GIVEN
from nx_pigas.core.text import listed
from nx_pigas.dynamics.matrices import Indices, Matrix, block_diagonal, component_labels, groups

Value: TypeAlias = float | Array


class ByEdge(dict[Edge, Any]):
    """Elongations, which can be looked up from either end: turning an edge flips the sign."""

    def __missing__(self, edge: Edge) -> Any:
        if isinstance(edge, tuple) and edge[::-1] in self:
            return -self[edge[::-1]]
        raise KeyError(edge)


@dataclass(frozen=True)
class System:
    """Parameters as stacks of r × r blocks; `force` has a row of r for each node.

    A *freedom* is one axis of one node, and has a row in the matrices.
    """

    problem: Problem
    ends: Indices
    mass: Array
    damping: Array
    weight: Array
    force: Array

    @classmethod
    def of(
        cls, G: Graph, mass: str, damping: str | None, weight: str, force: str | None = None
    ) -> System:
        """Read and check the attributes with these names. Parallel springs add up."""
        problem = Problem.of(G, ())
        nodes = problem.nodes

        def of_nodes(name: str | None, default: float) -> Column:
            values = [G.nodes[v].get(name, default) if name else default for v in nodes]
            return Column(str(name), "node", nodes, values)

        listing = [(u, v, data) for u, v, data in G.edges(data=True) if u != v]
        edges = [(u, v) for u, v, _ in listing]
        stiffnesses = [data.get(weight, 1) for _, _, data in listing]
        masses = of_nodes(mass, 1)
        dampers = of_nodes(damping, 0)
        springs = Column(weight, "edge", edges, stiffnesses)
        forces = of_nodes(force, 0)
        arrays = (a for c in (masses, dampers, springs, forces) for a in c.arrays.values())
        r = next((len(array) for array in arrays if array.size), 1)

        pairs = [sorted((problem.index[u], problem.index[v])) for u, v in edges]
        ends, position = np.unique(
            np.array(pairs, np.intp).reshape(-1, 2), axis=0, return_inverse=True
        )
        weights = np.zeros((len(ends), r, r))
        np.add.at(weights, position.ravel(), springs.blocks(r, definite=True))

        inertias = masses.blocks(r, definite=True)
        strengths = dampers.blocks(r, definite=False)
        if damping is not None and damper_attribute(G) == DAMPED:
            is_marked = np.array([marks(G.nodes[v], DAMPED, v) for v in nodes])
            is_given = np.array(
                [G.nodes[v].get(damping, NOT_GIVEN) is not NOT_GIVEN for v in nodes]
            )
            strengths[is_marked & ~is_given] = np.eye(r)
            is_full = np.asarray(held_axes(strengths, inertias).all(axis=1))
            _warn_of_disagreement(damping, problem, is_marked, is_full)
        return cls(problem, ends, inertias, strengths, weights, forces.vectors(r))

    @property
    def r(self) -> int:
        """The number of axes."""
        return int(self.mass.shape[1])

    @cached_property
    def edges(self) -> list[Edge]:
        nodes = self.problem.nodes
        return [(nodes[u], nodes[v]) for u, v in self.ends.tolist()]

    @cached_property
    def incidence(self) -> Matrix:
        """The elongation of the edge (u, v) grows with the velocity of u less that of v."""
        edge_count = len(self.ends)
        signs = np.tile([1.0, -1.0], edge_count)
        places = self.ends.ravel(), np.repeat(np.arange(edge_count), 2)
        on_one_axis = sparse.csr_array((signs, places), (len(self.mass), edge_count))
        return sparse.csr_array(sparse.kron(on_one_axis, sparse.eye_array(self.r), format="csr"))

    @cached_property
    def springs(self) -> Matrix:
        return block_diagonal(self.weight)

    @cached_property
    def laplacian(self) -> Matrix:
        matrix = sparse.csr_array(self.incidence @ self.springs @ self.incidence.T)
        matrix.eliminate_zeros()
        return matrix

    @cached_property
    def inertia(self) -> Matrix:
        return block_diagonal(self.mass)

    @cached_property
    def friction(self) -> Matrix:
        return block_diagonal(self.damping)

    @cached_property
    def spring_roots(self) -> Matrix:
        """A matrix F with F Fᵀ = L, which keeps the soft springs that L rounds away."""
        return sparse.csr_array(self.incidence @ block_diagonal(np.linalg.cholesky(self.weight)))

    @cached_property
    def couples_axes(self) -> bool:
        """Whether some mass or spring is not diagonal."""
        off_diagonal = ~np.eye(self.r, dtype=bool)
        return bool(self.mass[:, off_diagonal].any() or self.weight[:, off_diagonal].any())

    @cached_property
    def skewness(self) -> float:
        """How many times more than its entries a mass or spring can change, in some direction."""
        if not self.couples_axes:
            return 1.0
        return float(self.r / roundness(np.concatenate([self.mass, self.weight])).min())

    @cached_property
    def axis_units(self) -> Array:
        """Factors that make amplitudes along different axes comparable, by their masses."""
        roots = np.sqrt(diagonals(self.mass).max(axis=0))
        return np.asarray(roots / roots.max())

    @cached_property
    def components(self) -> list[Indices]:
        """The nodes of each connected component."""
        return groups(component_labels(len(self.mass), self.ends))

    def freedoms(self, nodes: Indices) -> Indices:
        """The rows of the matrices that belong to these nodes."""
        return (nodes[:, None] * self.r + np.arange(self.r)).ravel()

    def by_node(self, nodes: Sequence[Node], values: Array) -> dict[Node, Value]:
        """A number for each node if r is 1, else a vector."""
        return dict(zip(nodes, self._rows(values), strict=True))

    def by_edge(self, values: Array) -> ByEdge:
        """A number for each edge if r is 1, else a vector."""
        return ByEdge(zip(self.edges, self._rows(values), strict=True))

    def _rows(self, values: Array) -> list[Any]:
        return list(values.ravel().tolist() if self.r == 1 else values.reshape(-1, self.r))


def _warn_of_disagreement(name: str, problem: Problem, is_marked: Mask, is_full: Mask) -> None:
    """The physics goes by the strength and `is_pigas` by the flag, so their answers would clash."""
    complaints = [
        (
            is_full & ~is_marked,
            f"{name!r} is used though 'damped' is not set",
            f"set 'damped' to True for a damper there, or {name!r} to 0 for none",
        ),
        (
            is_marked & ~is_full,
            f"{name!r} is 0 in some direction though 'damped' is set",
            f"set {name!r} above 0 for a damper there, or 'damped' to False for none",
        ),
    ]
    for is_at_fault, fault, advice in complaints:
        if is_at_fault.any():
            nodes = listed(list(map(repr, problem.named(np.flatnonzero(is_at_fault)))), 5)
            # The level is past `System.of`, the public function and its decorator.
            warnings.warn(f"{fault}, at {nodes}; {advice}", stacklevel=5)
