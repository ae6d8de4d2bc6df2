"""The solver ``milp`` for nx-pigas."""

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import block_array, csr_array, diags_array, eye_array

from nx_pigas import Color, SolverError
from nx_pigas.solvers import Answer, Deadline, Outcome, Piece, Solver, hookimpl

# SciPy's statuses.
_OUT_OF_TIME = 1
_INFEASIBLE = 2


class Milp:
    """An integer program, solved by SciPy's HiGHS."""

    name = "milp"

    def solve(self, piece: Piece, deadline: Deadline) -> Answer:
        n = len(piece.neighbors)
        degrees = [len(row) for row in piece.neighbors]
        A = csr_array(
            (np.ones(sum(degrees)), np.concatenate(piece.neighbors), np.cumsum([0, *degrees]))
        )
        D = diags_array(degrees, dtype=float)
        one = eye_array(n)
        # The variables say for each node: is it red, is it blue, does it see a color?
        rules = block_array(
            [
                [-A, -A, D],  # a node sees a color if a neighbor has one,
                [A + one, one, -one],  # and then it has a red neighbor or a color of its own,
                [one, A + one, -one],  # and likewise for blue
            ]
        )
        undamped = np.arange(n) < len(piece.undamped)
        targets = np.arange(n) < len(piece.targets)
        result = milp(
            np.zeros(3 * n),
            integrality=np.ones(3 * n, int),
            bounds=Bounds(0, np.concatenate([undamped, undamped, np.ones(n)])),
            constraints=[
                LinearConstraint(rules, lb=0),
                LinearConstraint(block_array([[one, one, 0 * one]]), ub=1),  # one color each
                LinearConstraint(np.concatenate([targets, targets, np.zeros(n)]), lb=1),
            ],
            options={"time_limit": deadline.remaining},
        )
        if result.x is not None:
            red, blue, _ = result.x.reshape(3, n) > 0.5
            return list(map(_color, red, blue))
        if result.status == _OUT_OF_TIME:
            return Outcome.OUT_OF_TIME
        if result.status == _INFEASIBLE:
            return Outcome.NONE
        raise SolverError(result.message)


def _color(is_red: bool, is_blue: bool) -> Color:
    if is_red:
        return Color.RED
    return Color.BLUE if is_blue else Color.BLACK


@hookimpl
def pigas_solvers() -> list[Solver]:
    return [Milp()]
