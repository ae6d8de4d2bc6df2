"""Everything that a solver plugin needs, and the list of those installed."""

from nx_pigas.core.deadline import Deadline
from nx_pigas.core.pieces import Piece
from nx_pigas.solvers.api import Answer, Outcome, Solver, hookimpl
from nx_pigas.solvers.registry import SolverInfo, list_solvers

__all__ = [
    "Answer",
    "Deadline",
    "Outcome",
    "Piece",
    "Solver",
    "SolverInfo",
    "hookimpl",
    "list_solvers",
]
