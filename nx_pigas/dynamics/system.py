"""From a graph's attributes to the validated matrices of its mass-spring-damper system."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from nx_pigas.core.problem import Edge, Graph, Node, Problem
from nx_pigas.exceptions import InputError

Array: TypeAlias = NDArray[np.float64]
Matrix: TypeAlias = "sparse.csr_array[np.float64, tuple[int, int]]"
Value: TypeAlias = float | Array

ROUNDING = 1e-12
"""An eigenvalue of a parameter matrix below this fraction of its largest counts as 0."""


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
    def of(cls, G: Graph, mass: str, damping: str, weight: str, force: str | None = None) -> System:
        """Read and check the attributes with these names."""
        problem = Problem.of(G, ())
        nodes, index = problem.nodes, problem.index
        springs = [(u, v, data) for u, v, data in G.edges(data=True) if u != v]
        edges = [(u, v) for u, v, _ in springs]
        columns = [
            Column(mass, "node", nodes, [G.nodes[v].get(mass, 1) for v in nodes]),
            Column(damping, "node", nodes, [G.nodes[v].get(damping, 0) for v in nodes]),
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
    def damped_directions(self) -> Array:
        """For each node, the projection onto the directions that its damper acts in."""
        values, vectors = np.linalg.eigh(self.damping)
        acting = vectors * (values > ROUNDING * values[:, -1:])[:, None, :]
        projection = acting @ acting.transpose(0, 2, 1)
        return np.where(abs(projection) > ROUNDING, projection, 0.0)

    def labelled(self, keys: Sequence[Any], values: Array) -> dict[Any, Value]:
        """A number for each key if r is 1, else a vector."""
        rows = values.ravel().tolist() if self.r == 1 else list(values.reshape(-1, self.r))
        return dict(zip(keys, rows, strict=True))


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
        least, noise = values[:, 0], ROUNDING * abs(values[:, -1])

        def cause(i: int) -> str:
            if i in self.arrays:
                return f"is not positive {'definite' if definite else 'semidefinite'}"
            return f"is {self.scalars[i]:g}, but must be {'positive' if definite else '0 or more'}"

        self._require(least > noise if definite else least >= -noise, cause)
        return blocks / 2 + blocks.transpose(0, 2, 1) / 2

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


def block_diagonal(blocks: Array) -> Matrix:
    """The sparse matrix with these blocks on its diagonal."""
    count, r, _ = blocks.shape
    layout = blocks, np.arange(count), np.arange(count + 1)
    matrix = sparse.csr_array(sparse.bsr_array(layout, shape=(count * r, count * r)), copy=True)
    matrix.eliminate_zeros()
    return matrix


def is_full_damper(matrix: list[Any], node: Node) -> bool:
    """Whether a node's damping matrix acts in every direction."""
    (block,) = Column("damping", "node", [node], [matrix]).blocks(len(matrix), definite=False)
    values = np.linalg.eigvalsh(block)
    return bool(values[0] > ROUNDING * values[-1])
