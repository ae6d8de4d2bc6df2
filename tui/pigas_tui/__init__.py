"""``pigas-tui``: browse graph files and watch the forcing, step by step."""

from pigas_tui.program import main

__all__ = ["main"]
