"""The readers of text tables: edge lists, adjacency lists and adjacency matrices."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from nx_pigas.readwrite.builder import Builder
from nx_pigas.readwrite.options import Malformed, ReadOptions
from nx_pigas.readwrite.tables.edge_list import edge_list, konect_kind
from nx_pigas.readwrite.tables.headers import named_header
from nx_pigas.readwrite.tables.matrix import labelled_matrix_start, matrix, may_be_matrix
from nx_pigas.readwrite.tables.rows import Table, split_table, word


def read_any(text: str, options: ReadOptions) -> Iterator[Builder]:
    """Tell the three apart where the content does."""
    table = _split(text)
    header = named_header(table)
    if konect_kind(table) or (header and header.is_plain):
        yield edge_list(table, options, is_declared=False)
    elif (start := labelled_matrix_start(table.rows)) is not None:
        yield matrix(table.rows[start:], options)
    elif may_be_matrix(table.rows):
        raise Malformed(
            "this may be an adjacency matrix or an edge list; "
            "say which with --format matrix or --format edgelist"
        )
    else:
        yield edge_list(table, options, is_declared=False)


def read_edge_list(text: str, options: ReadOptions) -> Iterator[Builder]:
    yield edge_list(_split(text), options, is_declared=True)


def read_matrix(text: str, options: ReadOptions) -> Iterator[Builder]:
    rows = _split(text).rows
    width = len(rows[-1][1])
    yield matrix(rows[next(i for i, row in enumerate(rows) if len(row[1]) >= width - 1) :], options)


def read_adjacency_list(text: str, options: ReadOptions) -> Iterator[Builder]:
    builder, has_braces = Builder(options), "{" in text
    rows = _split(text).rows[1 if options.header else 0 :]
    colons = all(
        cells[0].endswith(":") or cells[1:2] == [":"] or ": " in cells[0] for _, cells in rows
    )
    names: list[str] = []
    for line, cells in rows:
        if colons:  # "1: 2 3"
            others = [cell.rstrip(",") for cell in cells[1:] if cell != ":"]
            cells = [*cells[0].rsplit(":", 1), *others]
        if has_braces and any(cell.startswith("{") for cell in cells):
            raise Malformed("edge data in an adjacency list", line)
        first, *others = cells = list(filter(None, map(str.strip, cells))) or [""]
        names += cells
        builder.edges += [(first, other, {}, line) for other in others]
    builder.nodes = {name: {} for name in dict.fromkeys(names)}
    builder.name_by_number()
    yield builder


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
