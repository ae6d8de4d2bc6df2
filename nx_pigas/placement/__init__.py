"""Placing the fewest dampers.

`minimum` turns the user's question into a `task`, and `repair` splits that into pieces. Each piece
has an `incumbent`: its best set and its best bound. `schedule` gives turns to the `searches`, which
improve them. docs/placement_method.md explains the methods.
"""
