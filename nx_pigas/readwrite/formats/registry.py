"""The formats, and how to tell which one a file is in."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from pathlib import PurePath
from typing import NamedTuple

from nx_pigas.readwrite.builder import Builder
from nx_pigas.readwrite.formats import (
    cnf,
    dot,
    gexf,
    gml,
    graph6,
    graphml,
    matrix_market,
    nodelink,
    pajek,
)
from nx_pigas.readwrite.grids import matpower
from nx_pigas.readwrite.options import ReadOptions
from nx_pigas.readwrite.tables import readers as tables


class Format(NamedTuple):
    """A reader, its extensions, and a pattern that gives its files away."""

    read: Callable[[str, ReadOptions], Iterator[Builder]]
    extensions: str = ""
    signature: str | None = None


FORMATS = {
    "graphml": Format(graphml.read, ".graphml .graphmlz", r"<(\w+:)?graphml[\s>]"),
    "gexf": Format(gexf.read, ".gexf", r"<(\w+:)?gexf[\s>]"),
    "gml": Format(gml.read, ".gml", r"^[ \t]*graph\s*\[\s*(?!\s*\w+\s*=)\w"),
    "dot": Format(
        dot.read, ".dot .gv", r'^[ \t]*(strict\s+)?(di)?graph\s*("[^"]*"|\w*)\s*\{(?![\'}])'
    ),
    "pajek": Format(pajek.read, ".net .paj .pajek", r"^[ \t]*\*[ \t]*vertices\b"),
    "mtx": Format(matrix_market.read, ".mtx .mm", r"^[ \t]*%+[ \t]*MatrixMarket\s"),
    "matpower": Format(matpower.read, ".m", r"^[ \t]*(function\s.*=|\w+\.(bus|baseMVA)\s*=)"),
    "cnf": Format(cnf.read, ".cnf .dimacs", r"^[ \t]*p\s+(cnf|edge|col|sp|tw)\s+\d"),
    "json": Format(nodelink.read, ".json .jsonl .cyjs", r'\A\s*\[?\s*\{\s*"|"(nodes|links)"\s*:'),
    "graph6": Format(graph6.read, ".g6 .graph6"),
    "sparse6": Format(graph6.read, ".s6 .sparse6"),
    "adjlist": Format(tables.read_adjacency_list, ".adjlist .adj"),
    "edgelist": Format(tables.read_edge_list, ".edgelist .edges .el .konect .snap .ncol"),
    "matrix": Format(tables.read_matrix),
    "csv": Format(tables.read_any, ".csv"),
    "tsv": Format(tables.read_any, ".tsv .tab"),
}
LINE_FORMATS = ("graph6", "sparse6")
_BY_EXTENSION = {ext: name for name, kind in FORMATS.items() for ext in kind.extensions.split()}
_GENERIC = (".txt", ".xml", ".dat")


def is_graph_file(name: str) -> bool:
    """Whether a file's name suggests a graph; `read_graph` takes any name."""
    return _extension(name) in (*_BY_EXTENSION, *_GENERIC) or name.startswith("out.")  # KONECT


def find_format(name: str, head: str) -> str:
    """The format that the extension names, or else the one that the first lines show."""
    if by_extension := _BY_EXTENSION.get(_extension(name)):
        return by_extension
    head = head.lstrip("\ufeff").replace("\r", "\n")
    for kind, (_, _, signature) in FORMATS.items():
        if signature and re.search(signature, head, re.IGNORECASE | re.MULTILINE):
            return kind
    if head.lstrip().startswith("<?xml"):
        return "graphml"  # whose reader will say what it is instead
    lines = [line for line in map(str.strip, head.split("\n")) if not graph6.is_remark(line)]
    whole = lines[:-1] or lines  # the last may be cut off
    if whole and (all(map(graph6.is_graph, whole[:20])) or re.fullmatch("~[?-~]{99,}", whole[0])):
        return "graph6"
    return "csv"


def _extension(name: str) -> str:
    return PurePath(name.lower().removesuffix(".gz")).suffix
