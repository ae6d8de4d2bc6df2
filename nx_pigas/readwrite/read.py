"""Opening graph files."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from itertools import chain
from typing import TYPE_CHECKING, TypedDict, Unpack

from nx_pigas.core.problem import Graph
from nx_pigas.exceptions import InputError
from nx_pigas.readwrite.builder import NOTES
from nx_pigas.readwrite.formats import graph6
from nx_pigas.readwrite.formats.registry import FORMATS, LINE_FORMATS, find_format
from nx_pigas.readwrite.options import Malformed, ReadOptions
from nx_pigas.readwrite.source import blaming, preview, read_blocks, read_lines, read_text

if TYPE_CHECKING:
    from _typeshed import StrPath


class _Options(TypedDict, total=False):
    format: str | None
    header: bool | None
    encoding: str | None
    max_bytes: int
    max_nodes: int
    max_depth: int


@dataclass(frozen=True)
class Document:
    """Text that can be parsed on its own, on any machine: a file, or one `line` of graph6."""

    name: str
    format: str
    text: str
    notes: tuple[str, ...] = ()
    line: int | None = None

    @property
    def place(self) -> str:
        """The name for messages."""
        return self.name if self.line is None else f"{self.name}, line {self.line}"

    def graphs(self, options: ReadOptions) -> Iterator[Graph]:
        """Parse the text."""
        with blaming(self.place):
            if not self.text or self.text.isspace():
                raise Malformed("the file is empty")
            found = False
            for builder in FORMATS[self.format].read(self.text, options):
                builder.notes[:0], found = self.notes, True
                yield builder.finish()
            if not found:
                raise Malformed(f"no graph in it, read as {self.format}; --format names another")


def read_documents(path: StrPath, options: ReadOptions) -> Iterator[Document]:
    """Cut a file into documents, lazily."""
    name = os.fspath(path)
    kind = options.format and options.format.lower()
    if kind and kind not in FORMATS:
        raise InputError(f"unknown format {options.format!r}; choose from {', '.join(FORMATS)}")
    with blaming(name), closing(read_blocks(path)) as blocks:
        head = next(blocks, b"")
        kind = kind or find_format(name, preview(head, options).decode(head))
        if kind not in LINE_FORMATS:
            text, notes = read_text(chain([head], blocks), options)
            yield Document(name, kind, text, tuple(notes))
            return
        found = False
        for line, text in read_lines(chain([head], blocks), options):
            if not graph6.is_remark(text):
                found = True
                yield Document(name, kind, text, line=line)
        if not found:
            raise Malformed("the file is empty")


def read_graphs(path: StrPath, **options: Unpack[_Options]) -> Iterator[Graph]:
    """Yield each graph of a file, lazily. The parameters are those of `read_graph`."""
    settings = ReadOptions(**options)
    for document in read_documents(path, settings):
        yield from document.graphs(settings)


def read_graph(path: StrPath, **options: Unpack[_Options]) -> Graph:
    """Read a graph file as a simple undirected graph with its attributes.

    It reads GraphML, GML, GEXF, Pajek, node-link JSON, edge and adjacency lists, CSV and TSV
    tables, Matrix Market, graph6, sparse6, DOT, MATPOWER and DIMACS CNF, gzipped or not. Of
    a file of many graphs it returns the first. ``G.graph["pigas_notes"]`` lists what was
    changed on the way in.

    Parameters
    ----------
    path : str or path
        ``"-"`` is standard input.
    format : str, optional
        By default the extension tells, or else the content.
    header : bool, optional
        Whether a table starts with a header, where its content leaves that open.
    encoding : str, optional
        By default as the file is marked, else UTF-8, else Windows-1252.
    max_bytes, max_nodes, max_depth : int, optional
        Limits on the size after decompression (512 MiB), nodes (5 million) and nesting (100).

    Raises
    ------
    InputError
        With the file, the place and the cause, if it is missing, broken or ambiguous.

    Examples
    --------
    >>> G = nx_pigas.read_graph(nx_pigas.EXAMPLES / "ieee_14.graphml")
    >>> len(G), G.nodes[1]["generator"]
    (14, True)
    """
    graphs = read_graphs(path, **options)
    G = next(graphs)
    if next(graphs, None) is not None:
        G.graph[NOTES].append("the first of several graphs; read_graphs() yields them all")
    return G
