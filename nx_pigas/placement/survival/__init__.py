"""Placement that survives the loss of one damper or edge. docs/placement_method.md explains it."""
