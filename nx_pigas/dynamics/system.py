"""From a graph's attributes to the validated matrices of its mass-spring-damper system."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from nx_pigas.core.problem import Edge, Graph, Node, Problem, is_set
from nx_pigas.dynamics.matrices import Array, Indices, Mask, Matrix, block_diagonal, groups
from nx_pigas.exceptions import InputError

Value: TypeAlias = float | Array

ROUNDING = 1e-12
"""How near to singular a parameter matrix may come, by its own terms, and still be definite."""


@dataclass(frozen=True)
class System:
    """Parameters as stacks of r × r blocks; `force` has a row of r for each node."""

    problem: Problem
    ends: NDArray[np.intp]
    mass: Array
    damping: Array
    weight: Array
    force: Array

    @classmethod
    def of(
        cls, G: Graph, mass: str, damping: str | None, weight: str, force: str | None = None
    ) -> System:
        """Read and check the attributes with these names."""
        problem = Problem.of(G, ())
        nodes, index = problem.nodes, problem.index
        springs = [(u, v, data) for u, v, data in G.edges(data=True) if u != v]
        edges = [(u, v) for u, v, _ in springs]
        columns = [
            Column(mass, "node", nodes, [G.nodes[v].get(mass, 1) for v in nodes]),
            Column(str(damping), "node", nodes, _strengths(G, nodes, damping)),
            Column(weight, "edge", edges, [data.get(weight, 1) for *_, data in springs]),
            Column(
                str(force), "node", nodes, [G.nodes[v].get(force, 0) if force else 0 for v in nodes]
            ),
        ]
        r = next((len(value) for c in columns for value in c.arrays.values() if value.size), 1)
        pairs = np.array([sorted((index[u], index[v])) for u, v in edges], np.intp).reshape(-1, 2)
        ends, position = np.unique(pairs, axis=0, return_inverse=True)
        weights = np.zeros((len(ends), r, r))
        np.add.at(weights, position.ravel(), columns[2].blocks(r, definite=True))
        masses, dampers = columns[0].blocks(r, definite=True), columns[1].blocks(r, definite=False)
        return cls(problem, ends, masses, dampers, weights, columns[3].vectors(r))

    @property
    def r(self) -> int:
        return int(self.mass.shape[1])

    @cached_property
    def edges(self) -> list[Edge]:
        nodes = self.problem.nodes
        return [(nodes[u], nodes[v]) for u, v in self.ends.tolist()]

    @cached_property
    def incidence(self) -> Matrix:
        """The elongation of the edge (u, v) grows with the velocity of u less that of v."""
        n, m = len(self.mass), len(self.ends)
        entries = np.tile([1.0, -1.0], m), (self.ends.ravel(), np.repeat(np.arange(m), 2))
        return sparse.csr_array(
            sparse.kron(sparse.csr_array(entries, (n, m)), sparse.eye_array(self.r))
        )

    @cached_property
    def laplacian(self) -> Matrix:
        matrix = sparse.csr_array(self.incidence @ block_diagonal(self.weight) @ self.incidence.T)
        matrix.eliminate_zeros()
        return matrix

    @cached_property
    def inertia(self) -> Matrix:
        return block_diagonal(self.mass)

    @cached_property
    def friction(self) -> Matrix:
        return block_diagonal(self.damping)

    @cached_property
    def strains(self) -> Matrix:
        """A row for each degree of freedom: the springs that it stretches, then its own speed."""
        return sparse.csr_array(
            sparse.hstack([self.incidence, sparse.eye_array(self.mass[:, 0].size)])
        )

    @cached_property
    def forces(self) -> Matrix:
        """From the strains to the springs' pull on each node, and then to each damper's force."""
        pulls = self.incidence @ block_diagonal(self.weight)
        return sparse.csr_array(sparse.block_diag([pulls, self.friction]))

    @cached_property
    def spring_roots(self) -> Matrix:
        """A matrix F with F Fᵀ = L, which keeps the soft springs that L rounds away."""
        return sparse.csr_array(self.incidence @ block_diagonal(np.linalg.cholesky(self.weight)))

    @cached_property
    def pinned(self) -> Mask:
        """For each node and axis, whether its damper surely feels any motion along it."""
        acting = np.diagonal(self.damping, axis1=1, axis2=2) > 0
        idle = np.eye(self.r) * ~acting[:, None, :]
        is_alone = np.count_nonzero(self.damping, axis=2) == 1
        return np.asarray(acting & (is_alone | are_definite(self.damping + idle)[:, None]))

    @cached_property
    def components(self) -> list[Indices]:
        """The nodes of each connected component."""
        links = sparse.coo_array(
            (np.ones(len(self.ends)), tuple(self.ends.T)), (len(self.mass),) * 2
        )
        return groups(connected_components(links, directed=False)[1])

    def freedoms(self, nodes: Indices) -> Indices:
        """The rows of the matrices that belong to these nodes."""
        return (nodes[:, None] * self.r + np.arange(self.r)).ravel()

    def labelled(self, keys: Sequence[Any], values: Array) -> dict[Any, Value]:
        """A number for each key if r is 1, else a vector."""
        rows = values.ravel().tolist() if self.r == 1 else list(values.reshape(-1, self.r))
        return dict(zip(keys, rows, strict=True))


def _strengths(G: Graph, nodes: list[Node], name: str | None) -> list[Any]:
    """Where no node has a strength, each that is marked ``damped`` gets 1."""
    if name is None:
        return [0] * len(nodes)
    if any(name in data for data in G.nodes.values()):
        return [G.nodes[v].get(name, 0) for v in nodes]
    return [int(is_set(G.nodes[v].get("damped"), v)) for v in nodes]


class Column:
    """The values of one attribute, whose errors name the node or edge."""

    def __init__(self, name: str, kind: str, owners: Sequence[Any], values: Sequence[Any]) -> None:
        self.name, self.kind, self.owners = name, kind, owners
        self.scalars = np.zeros(len(values))
        self.arrays: dict[int, Array] = {}
        for i, value in enumerate(values):
            if isinstance(value, float) or (isinstance(value, int) and abs(value) < 1e308):
                self.scalars[i] = value
            elif (array := self._numbers(i, value)).ndim:
                self.arrays[i] = array
            else:
                self.scalars[i] = array
        self._require(np.isfinite(self.scalars), lambda i: f"is {self.scalars[i]}")

    def blocks(self, r: int, definite: bool) -> Array:
        """Symmetric r × r matrices. A number stands for that multiple of the identity."""
        blocks = self._filled(self.scalars[:, None, None] * np.eye(r))
        skew = abs(blocks - blocks.transpose(0, 2, 1)).max(axis=(1, 2))
        self._require(skew <= 1e-9 * abs(blocks).max(axis=(1, 2)), lambda _: "is not symmetric")
        values = np.linalg.eigvalsh(blocks)

        def cause(i: int) -> str:
            if i in self.arrays:
                return f"is not positive {'definite' if definite else 'semidefinite'}"
            return f"is {self.scalars[i]:g}, but must be {'positive' if definite else '0 or more'}"

        is_semidefinite = values[:, 0] >= -ROUNDING * abs(values[:, -1])
        self._require(are_definite(blocks) if definite else is_semidefinite, cause)
        return blocks + (blocks.transpose(0, 2, 1) - blocks) / 2

    def vectors(self, r: int) -> Array:
        """Vectors of length r. The only number that stands for one is 0."""
        self._require((self.scalars == 0) | (r == 1), lambda _: f"must be a vector of length {r}")
        return self._filled(np.repeat(self.scalars[:, None], r, axis=1))

    def _filled(self, stack: Array) -> Array:
        for i, array in self.arrays.items():
            if array.shape != stack.shape[1:]:
                raise self._error(i, f"has the shape {array.shape}, not {stack.shape[1:]}")
            stack[i] = array
        return stack

    def _numbers(self, i: int, value: Any) -> Array:
        try:
            array = np.asarray(value)
            if array.dtype.kind in "biufO" and np.isfinite(array := array.astype(float)).all():
                return array
        except (TypeError, ValueError, OverflowError):
            pass
        raise self._error(i, f"is {value!r:.60}, which is not made of finite real numbers")

    def _require(self, holds: NDArray[np.bool_], cause: Callable[[int], str]) -> None:
        if not holds.all():
            first = int(holds.argmin())
            raise self._error(first, cause(first))

    def _error(self, i: int, cause: str) -> InputError:
        return InputError(f"the {self.name} of {self.kind} {self.owners[i]!r} {cause}")


def are_definite(blocks: Array) -> Mask:
    """Whether each matrix is clearly positive definite, whatever the units of its axes."""
    diagonal = np.diagonal(blocks, axis1=1, axis2=2)
    roots = np.sqrt(np.where(diagonal > 0, diagonal, 1))
    with np.errstate(over="ignore"):
        scaled = (blocks / roots[:, :, None] / roots[:, None, :]).clip(-2, 2)
    return np.asarray(np.linalg.eigvalsh(scaled)[:, 0] > ROUNDING)


def is_full_damper(matrix: list[Any], node: Node) -> bool:
    """Whether a node's damping matrix acts in every direction."""
    blocks = Column("damping", "node", [node], [matrix]).blocks(len(matrix), definite=False)
    return bool(are_definite(blocks)[0])
