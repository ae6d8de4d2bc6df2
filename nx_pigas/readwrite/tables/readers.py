"""The readers of text tables: edge lists, adjacency lists and adjacency matrices."""

from __future__ import annotations

from collections.abc import Iterator

from nx_pigas.readwrite.builder import Builder
from nx_pigas.readwrite.options import Malformed, ReadOptions
from nx_pigas.readwrite.tables.edge_list import edge_list, konect_kind
from nx_pigas.readwrite.tables.headers import named_header
from nx_pigas.readwrite.tables.matrix import labelled_matrix_start, matrix, may_be_matrix
from nx_pigas.readwrite.tables.rows import Table, split_table


def read_any(text: str, options: ReadOptions) -> Iterator[Builder]:
    """Tell the three apart where the content does."""
    table = _split(text)
    header = named_header(table.rows)
    if konect_kind(table) or (header and header.is_plain):
        yield edge_list(table, options)
    elif (start := labelled_matrix_start(table.rows)) is not None:
        yield matrix(table.rows[start:], options)
    elif may_be_matrix(table.rows):
        raise Malformed(
            "this may be an adjacency matrix or an edge list; "
            "say which with --format matrix or --format edgelist"
        )
    else:
        yield edge_list(table, options, may_be_adjacency=True)


def read_edge_list(text: str, options: ReadOptions) -> Iterator[Builder]:
    yield edge_list(_split(text), options)


def read_matrix(text: str, options: ReadOptions) -> Iterator[Builder]:
    rows = _split(text).rows
    width = len(rows[-1][1])
    yield matrix(rows[next(i for i, row in enumerate(rows) if len(row[1]) >= width - 1) :], options)


def read_adjacency_list(text: str, options: ReadOptions) -> Iterator[Builder]:
    builder = Builder(options)
    rows = _split(text).rows[1 if options.header else 0 :]
    colons = all(
        cells[0].endswith(":") or cells[1:2] == [":"] or ": " in cells[0] for _, cells in rows
    )
    for line, cells in rows:
        if colons:  # "1: 2 3"
            others = [cell.rstrip(",") for cell in cells[1:] if cell != ":"]
            cells = [*cells[0].rsplit(":", 1), *others]
        if any(cell.startswith("{") for cell in cells):
            raise Malformed("edge data in an adjacency list; try --format edgelist", line)
        first, *others = [cell.strip() for cell in cells if cell] or [""]
        for node in (first, *others):
            builder.nodes.setdefault(node, {})
        for other in others:
            builder.add_edge(first, other, {}, line)
    builder.name_by_number()
    yield builder


def _split(text: str) -> Table:
    table = split_table(text)
    if not table.rows:
        raise Malformed("the file holds no data")
    return table
