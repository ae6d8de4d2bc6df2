"""Writing down the evidence for a verdict."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from nx_pigas.analysis import Analysis, explain
from nx_pigas.certificates import lrat, verify
from nx_pigas.certificates.names import SORTED_SETS
from nx_pigas.core.closure import Forcing
from nx_pigas.core.deadline import Deadline
from nx_pigas.core.graphs import Graph, Node
from nx_pigas.core.node_sets import Damped
from nx_pigas.core.paint import BLUE, RED, Color, Paint, to_sides
from nx_pigas.core.pieces import Region
from nx_pigas.core.problem import Problem
from nx_pigas.core.text import holds_sets
from nx_pigas.exceptions import SolverError
from nx_pigas.solvers.api import Solver
from nx_pigas.solvers.cadical import satisfy_or_refute
from nx_pigas.solvers.engine import Engine
from nx_pigas.solvers.registry import find_solver


def make_certificate(
    G: Graph,
    damped: Damped = "damped",
    *,
    solver: str | Solver | None = None,
    timeout: float | None = None,
) -> dict[str, Any]:
    """Decide PI-GAS, and return evidence that `verify_certificate` checks without a solver.

    The evidence is a coloring, or a forcing chain and an LRAT refutation of each piece that
    it leaves.

    Parameters
    ----------
    G : nx.Graph
        The network.
    damped : iterable of nodes, mapping of node to flag, or str
        The damped nodes, as for `is_pigas`.
    solver : str or Solver, optional
        Who looks for a coloring. The refutations always come from CaDiCaL.
    timeout : float, optional
        Seconds, after which `OutOfTime` is raised.

    Returns
    -------
    dict
        The certificate, ready for `json.dump`.

    Raises
    ------
    InputError
        If a proof cannot be written in full to a temporary file, as on a full disk.

    Examples
    --------
    >>> certificate = nx_pigas.make_certificate(nx.path_graph(3), [0])
    >>> certificate["pigas"], certificate["chain"]
    (True, [['0', '1'], ['1', '2']])
    """
    _, certificate = certify(G, damped, solver, timeout)
    return certificate


def certify(
    G: Graph, damped: Damped, solver: str | Solver | None, timeout: float | None
) -> tuple[Analysis, dict[str, Any]]:
    """The analysis and the certificate, from one solve."""
    deadline = Deadline(timeout)
    chosen = find_solver(solver)
    problem = Problem.of(G, damped)
    H, dampers = verify.named_graph(problem)
    names = list(H)
    forcing = Forcing(problem.neighbors, problem.damped)
    chain = [[names[source], names[node]] for source, node in forcing.forces()]
    engine = _RefutingEngine(problem, deadline, chosen, H)
    analysis = explain(G, problem, engine, forcing.black)
    certificate = {
        "format": verify.FORMAT,
        "version": verify.VERSION,
        "graph": verify.fingerprint(H),
        "damped": sorted(dampers),
        "pigas": analysis.pigas,
    }
    if any(map(holds_sets, problem.nodes)):
        certificate[SORTED_SETS] = True
    if analysis.coloring is None:
        return analysis, certificate | {"chain": chain, "refutations": engine.refutations}
    coloring: dict[Node, Color] = dict(zip(names, analysis.coloring.values(), strict=True))
    return analysis, certificate | {"coloring": to_sides(coloring)}


class _RefutingEngine(Engine):
    """Solves each region by the certificate's formula, and keeps the refutations."""

    def __init__(
        self, problem: Problem, deadline: Deadline, solver: Solver | None, H: Graph
    ) -> None:
        super().__init__(problem.neighbors, deadline, solver)
        self.H = H
        self.names = list(H)
        self.refutations: list[dict[str, list[str]]] = []

    def solve(
        self, targets: list[int], blacks: list[int], others: Sequence[int] = ()
    ) -> tuple[str, Paint]:
        name = self.solver.name if self.solver else "sat"
        if name != "sat":
            _, paint = super().solve(targets, blacks)
            if paint:
                return name, paint
        whites = sorted(targets, key=self.names.__getitem__)
        piece = [self.names[v] for v in whites]
        true, proof = satisfy_or_refute(verify.formula(self.H, piece), self.deadline)
        if proof:
            self.refutations.append({"nodes": piece, "lrat": lrat.trimmed(proof)})
            return name, {}
        if name != "sat":
            raise SolverError(
                f"solver {name!r} gave a wrong answer: node {piece[0]!r}'s piece has a coloring"
            )
        # The variables 2i + 1 and 2i + 2 say that the i-th node is red, and blue.
        paint = {v: c for i, v in enumerate(whites) for c in (RED, BLUE) if 2 * i + c in true}
        return name, self.verified(Region(targets, blacks, 0), paint)
