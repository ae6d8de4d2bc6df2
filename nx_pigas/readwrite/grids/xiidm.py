"""PowSyBl's own format, XIIDM."""

from __future__ import annotations

from collections.abc import Iterator

from nx_pigas.readwrite.builder import Builder
from nx_pigas.readwrite.formats.xmltree import elements, for_another_parser
from nx_pigas.readwrite.grids import powsybl
from nx_pigas.readwrite.grids.model import Grid
from nx_pigas.readwrite.options import ReadOptions, signature

claims = signature(r"\A\s*(?=<)(?s:.*?)<(\w+:)?network\s[^>]*/schema/iidm/")


def read(text: str, options: ReadOptions) -> Iterator[Builder]:
    yield from_text(text, options).builder(options)


def from_text(text: str, options: ReadOptions) -> Grid:
    buses = elements(text, "network", ("bus", "busbarsection"), options)
    options.check_nodes(sum("id" in bus.attributes for bus in buses))
    return powsybl.from_network(powsybl.load("XIIDM", "grid.xiidm", for_another_parser(text)))
