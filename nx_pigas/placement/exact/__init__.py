"""Searches that give both sets and bounds, and in the end the optimum."""
