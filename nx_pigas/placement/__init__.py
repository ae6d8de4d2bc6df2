"""Placing the fewest dampers."""
