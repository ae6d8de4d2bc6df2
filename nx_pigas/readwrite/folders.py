"""Finding the graph files under a folder."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from pathlib import Path

from nx_pigas.readwrite.formats.registry import is_graph_file
from nx_pigas.readwrite.grids import cgmes_files, pypsa
from nx_pigas.readwrite.outputs import is_output

_SKIPPED = ("__pycache__", "node_modules", "site-packages")


def find_graph_files(folder: Path) -> Iterator[tuple[Path, str | None]]:
    """Yield the graph files under a folder in natural order, each with None.

    A folder that cannot be listed, or a link that is broken or leads back, comes with the
    reason instead. Hidden files and folders are passed over, and so are our own exports and
    certificates. A folder that holds one grid counts as a file.
    """
    stack = [(folder, frozenset[str]())]
    while stack:
        path, above = stack.pop()
        try:
            real = os.path.realpath(path)
            if real in above:
                yield path, "this link leads back to a folder above it"
                continue
            with os.scandir(path) as listing:
                entries = sorted(listing, key=lambda entry: _natural(entry.name))
        except OSError as error:
            yield path, error.strerror or str(error)
            continue
        if grid_files(path):
            yield path, None
            continue
        folders = []
        for entry in entries:
            if entry.name.startswith(".") or entry.name in _SKIPPED:
                continue
            if os.path.isdir(entry):
                folders.append((path / entry.name, above | {real}))
            elif is_graph_file(entry.name):
                if not os.path.isfile(entry):
                    yield path / entry.name, "a broken link, or not a regular file"
                elif not is_output(path / entry.name):
                    yield path / entry.name, None
        stack += reversed(folders)


def grid_files(folder: Path) -> list[Path]:
    """The files of the one grid that a folder holds as PyPSA's CSV or as CGMES, if it does."""
    if (folder / "buses.csv").is_file() and (folder / "network.csv").is_file():
        return [folder / name for name in pypsa.FILES if (folder / name).is_file()]
    return cgmes_files.in_folder(folder)


def _natural(name: str) -> tuple[list[str], str]:
    """A key that sorts "case9" before "case14"."""
    parts = re.split(r"(\d+)", name.lower())
    return [part.zfill(20) if part.isdecimal() else part for part in parts], name
