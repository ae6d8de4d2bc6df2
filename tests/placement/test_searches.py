from itertools import islice

import pytest

from nx_pigas.placement.exact.exhaustive import exhaust
from nx_pigas.placement.searches import SEARCHES
from placing import small_cases

PRICES = [[1], [1, 2, 3], [10**30, 10**30 + 1, 10**30 + 2]]
EXACT = ["exhaustion", "tree decomposition", "branch and bound", "constraint generation"]


@pytest.mark.parametrize("name", [*EXACT, "annealing"])
@pytest.mark.parametrize("prices", PRICES)
@pytest.mark.parametrize("zero_forcing", [False, True])
def test_each_search_alone_reaches_the_optimum(name, prices, zero_forcing):
    """For PI-GAS, the annealing is that with a solver."""
    for best, expected in small_cases(zero_forcing, prices):
        chosen = name
        if name not in EXACT:
            chosen = "annealing" if zero_forcing else "solver swaps"
        steps = [exhaust(best)] if name == "exhaustion" else SEARCHES[chosen].run(best)
        for _ in islice(steps, 100_000):
            assert best.lower <= expected
            if best.solved or (name not in EXACT and best.upper == expected):
                break
        assert best.upper == expected
        assert best.solved or name not in EXACT
