"""Running the annealing searches compiled and on other cores, with the extra ``fast``."""
