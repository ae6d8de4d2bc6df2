"""The readers of text tables: edge lists, adjacency lists and adjacency matrices."""

from __future__ import annotations

from contextlib import suppress
from itertools import chain

from nx_pigas.readwrite.builder import Builder
from nx_pigas.readwrite.options import Malformed, ReadOptions
from nx_pigas.readwrite.tables.edge_list import edge_list, konect_kind
from nx_pigas.readwrite.tables.headers import named_header
from nx_pigas.readwrite.tables.matrix import labelled_matrix_start, matrix, may_be_matrix
from nx_pigas.readwrite.tables.rows import Table, split_table, word


def read_any(text: str, options: ReadOptions) -> Builder:
    """Tell the three apart where the content does."""
    table = _split(text)
    header = named_header(table)
    if konect_kind(table) or (header and header.is_plain):
        return edge_list(table, options, is_declared=False)
    if (start := labelled_matrix_start(table.rows)) is not None:
        return matrix(table.rows[start:], options)
    if may_be_matrix(table.rows):
        raise Malformed(
            "this may be an adjacency matrix or an edge list; "
            "say which with --format matrix or --format edgelist"
        )
    return edge_list(table, options, is_declared=False)


def read_edge_list(text: str, options: ReadOptions) -> Builder:
    return edge_list(_split(text), options, is_declared=True)


def read_matrix(text: str, options: ReadOptions) -> Builder:
    rows = _split(text).rows
    width = len(rows[-1][1])
    return matrix(
        rows[next(i for i, row in enumerate(rows) if len(row[1]) >= width - 1) :], options
    )


def read_adjacency_list(text: str, options: ReadOptions) -> Builder:
    builder, rows = Builder(options), _split(text).rows[1 if options.header else 0 :]
    if all(cells[0].endswith(":") or cells[1:2] == [":"] or ": " in cells[0] for _, cells in rows):
        rows = [  # "1: 2, 3"
            (line, [cell.strip(" ,") for cell in (*first.rsplit(":", 1), *rest) if cell != ":"])
            for line, (first, *rest) in rows
        ]
    for line, cells in rows if "{" in text else ():
        if any(cell.startswith("{") for cell in cells):
            raise Malformed("edge data in an adjacency list", line)
    builder.nodes = {
        name: {} for name in dict.fromkeys(chain.from_iterable(c for _, c in rows)) if name
    }
    builder.edges = [(cells[0], v, {}, line) for line, cells in rows for v in cells[1:] if v]
    builder.name_by_number()
    return builder


BY_NAME = {
    "csv": read_any,
    "edgelist": read_edge_list,
    "matrix": read_matrix,
    "adjlist": read_adjacency_list,
}


def has_named_ends(text: str) -> bool:
    """Whether the first line is a header such as "source,target"."""
    with suppress(Malformed):
        table = split_table(text[:1000].partition("\n")[0])
        header = named_header(table)
        return bool(header and header.is_plain and all(map(word, header.names[1:])))
    return False


def _split(text: str) -> Table:
    table = split_table(text)
    if not table.rows:
        raise Malformed("the file holds no data")
    return table
