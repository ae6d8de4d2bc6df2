"""Searches that give lower bounds, and no sets."""
