"""Reading the rows of a table as an adjacency matrix."""

from __future__ import annotations

from nx_pigas.readwrite.builder import Builder
from nx_pigas.readwrite.options import Malformed, ReadOptions
from nx_pigas.readwrite.tables.rows import MOST_TITLES, Row
from nx_pigas.readwrite.values import NUMBER, number


def labelled_matrix_start(rows: list[Row]) -> int | None:
    """The position of a header that repeats the first column, or has R's V1, V2, ..."""
    for position, (_, cells) in enumerate(rows[:MOST_TITLES]):
        size = len(rows) - position - 1
        if size > 1 and len(cells) in (size, size + 1):
            body = [other for _, other in rows[position + 1 :]]
            has_corner = len(cells) == size or not NUMBER.fullmatch(cells[0])
            is_wide = max(map(len, body)) == size + 1 or not cells[0]
            if (
                has_corner
                and is_wide
                and cells[-size:]
                in ([other[0] for other in body], [f"V{i + 1}" for i in range(size)])
            ):
                return position
    return None


def may_be_matrix(rows: list[Row]) -> bool:
    size = len(rows[-1][1])
    if not 2 <= size <= len(rows) <= size + MOST_TITLES:
        return False
    if sum(all(map(NUMBER.fullmatch, cells)) for _, cells in rows[:-size]) > (size > 2):
        return False
    cells = [[number(cell) for cell in row] for _, row in rows[-size:]]
    if any(len(row) != size or None in row for row in cells):
        return False
    is_symmetric = size > 2 and cells == [list(column) for column in zip(*cells, strict=True)]
    is_binary = all(value in (0, 1) for row in cells for value in row)
    return size > 4 or is_symmetric or is_binary or not any(cells[i][i] for i in range(size))


def matrix(rows: list[Row], options: ReadOptions) -> Builder:
    builder = Builder(options)
    names: list[str] = [str(index) for index in range(len(rows))]
    if labelled_matrix_start(rows) == 0:
        names = [cells[0] for _, cells in rows[1:]]
        rows = [(line, cells[1:] + [""] * (len(rows) - len(cells))) for line, cells in rows[1:]]
    elif len(rows[0][1]) == len(rows) - 1 and options.header is not False:
        names, rows = rows[0][1], rows[1:]
    builder.nodes = {name: {} for name in names}
    if len(builder.nodes) < len(names) or "" in names:
        raise Malformed("a row of the matrix has no name, or that of another")
    entries = []
    for u, (line, cells) in zip(names, rows, strict=True):
        if len(cells) != len(names):
            raise Malformed(f"{len(cells)} entries, but the matrix has {len(names)} rows", line)
        for v, cell in zip(names, cells, strict=True):
            if (value := number(cell or "0")) is None:
                raise Malformed(f"{cell!r:.40} is not a number", line)
            if value:
                entries.append((u, v, value))
    builder.add_matrix(entries)
    builder.name_by_number()
    return builder
