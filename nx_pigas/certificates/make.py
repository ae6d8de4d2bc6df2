"""Writing down the evidence for a verdict."""

from __future__ import annotations

from typing import Any

import dratify
from pysat.solvers import Cadical195

from nx_pigas.analysis import richly_balanced_coloring
from nx_pigas.certificates import verify
from nx_pigas.chord_coloring import zero_forcing_trace
from nx_pigas.core.deadline import Deadline
from nx_pigas.core.paint import to_sides
from nx_pigas.core.problem import Damped, Graph
from nx_pigas.exceptions import SolverError
from nx_pigas.solvers.api import Solver
from nx_pigas.solvers.cadical import solve_in_slices


def make_certificate(
    G: Graph,
    damped: Damped = "damped",
    *,
    solver: str | Solver | None = None,
    timeout: float | None = None,
) -> dict[str, Any]:
    """Decide PI-GAS, and return evidence that `verify_certificate` checks without a solver.

    The evidence is a coloring, or a forcing chain and a DRAT refutation of each piece that
    it leaves. The result is ready for `json.dump`. The parameters are those of `is_pigas`;
    the refutations come from CaDiCaL, whichever solver gave the verdict.

    Examples
    --------
    >>> certificate = nx_pigas.make_certificate(nx.path_graph(3), [0])
    >>> certificate["pigas"], certificate["chain"]
    (True, [['0', '1'], ['1', '2']])
    """
    deadline = Deadline(timeout)
    H, black = verify.named_graph(G, damped)
    coloring = richly_balanced_coloring(H, black, solver=solver, timeout=timeout)
    certificate = {
        "format": verify.FORMAT,
        "version": verify.VERSION,
        "graph": verify.fingerprint(H),
        "damped": sorted(black),
        "pigas": coloring is None,
    }
    if coloring is not None:
        return certificate | {"coloring": to_sides(coloring)}
    chain = [[str(force.source), str(force.node)] for force in zero_forcing_trace(H, black)]
    pieces = verify.white_pieces(H, black.union(node for _, node in chain))
    refutations = [{"nodes": piece, "drat": _refute(H, piece, deadline)} for piece in pieces]
    return certificate | {"chain": chain, "refutations": refutations}


def _refute(H: Graph, piece: list[str], deadline: Deadline) -> list[str]:
    clauses = (list(map(dratify.to_dimacs, clause)) for clause in verify.formula(H, piece).clauses)
    with Cadical195(with_proof=True) as cadical:
        if solve_in_slices(cadical, clauses, deadline):
            raise SolverError(
                f"the solver's verdict is wrong: node {piece[0]!r}'s piece has a coloring"
            )
        return [line.strip() for line in cadical.get_proof()]
