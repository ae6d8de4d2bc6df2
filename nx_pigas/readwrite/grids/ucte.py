"""UCTE-DEF, in which Europe's operators exchange load flow cases."""

from __future__ import annotations

import re
from collections.abc import Iterator

from nx_pigas.readwrite.builder import Builder
from nx_pigas.readwrite.grids import powsybl
from nx_pigas.readwrite.grids.model import Grid
from nx_pigas.readwrite.options import ReadOptions, signature

claims = signature(r"\A\s*##C(?s:.*?)^##N")
_NODE_BLOCK = re.compile(r"^##Z.*\n((?:(?!##).*\n)*+)", re.MULTILINE)


def read(text: str, options: ReadOptions) -> Iterator[Builder]:
    yield from_text(text, options).builder(options)


def from_text(text: str, options: ReadOptions) -> Grid:
    text = text.lstrip()
    rows = (row for block in _NODE_BLOCK.findall(text) for row in block.split("\n"))
    options.check_nodes(sum(1 for row in rows if row.strip() and not row.startswith("X")))
    return powsybl.from_network(powsybl.load("UCTE-DEF", "grid.uct", text))
