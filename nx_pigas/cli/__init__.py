"""The ``pigas`` command."""

from nx_pigas.cli.program import main

__all__ = ["main"]
