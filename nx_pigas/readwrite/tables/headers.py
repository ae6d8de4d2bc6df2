"""Finding the header of an edge table, and the columns that hold the ends."""

from __future__ import annotations

import re
from dataclasses import dataclass

from nx_pigas.readwrite.options import Malformed
from nx_pigas.readwrite.tables.rows import Row, Table
from nx_pigas.readwrite.values import NUMBER

MOST_TITLES = 30
_AFFIXES = re.compile(r"node|vertex|bus|name|label|id\b|[\W_]")
_PAIRS = [
    *(("source", end) for end in ("target", "destination", "dest", "sink")),
    *(("src", end) for end in ("dst", "dest", "tgt", "target")),
    *(("origin", end) for end in ("destination", "dest")),
    ("from", "to"),
    ("start", "end"),
    ("tail", "head"),
    ("parent", "child"),
    ("sending", "receiving"),
]
# These could as well be the names of nodes, as in "u v" or "node1 node2".
_WEAK_PAIRS = [("u", "v"), ("i", "j"), ("f", "t"), ("0", "1"), ("1", "2"), ("a", "b")]
_ROW_NUMBERS = ("id", "index", "no", "nr", "number", "key", "edge", "line", "branch", "link")
_NODE_COLUMNS = ("label", "name", "damped", "damping", "mass", "x", "type")
_SETTLE = "say which with --header or --no-header"


@dataclass(frozen=True)
class Header:
    """The position of the first row of data, the names of the columns, and the two ends."""

    start: int = 0
    names: tuple[str, ...] = ()
    ends: tuple[int, int] = (0, 1)
    is_plain: bool = False  # its words leave no doubt that it is a header


def find_header(table: Table, has_header: bool | None) -> Header:
    """Find where the edges start. Raises `Malformed` rather than guess."""
    rows = table.rows
    if has_header is False:
        return Header()
    if header := named_header(rows):
        return header
    first = next((i for i, (_, cells) in enumerate(rows) if len(cells) > 1), None)
    if first is None:
        return Header()
    line, cells = rows[first]
    if cells[0].lower() in ("id", "node", "bus", "name") and cells[1].lower() in _NODE_COLUMNS:
        raise Malformed("this is a table of nodes, not edges; --damped-file takes those", line)
    if has_header and _is_numeric(rows[first][1]):
        return Header(max(first, 1))
    start = next((i for i, (_, cells) in enumerate(rows) if _is_numeric(cells)), 0)
    numbered = all(len(cells) < 2 or _is_numeric(cells) for _, cells in rows[start:])
    text_above_numbers = numbered and 0 < start <= MOST_TITLES
    if has_header:
        return _by_position(rows, start if text_above_numbers else first + 1)
    if text_above_numbers:
        return _above_numbers(rows, start)
    if numbered:
        _refuse_counts(rows)
        return Header()
    return _above_names(table, first)


def named_header(rows: list[Row]) -> Header | None:
    """The header, if it calls two columns something like source and target."""
    for position, (line, cells) in enumerate(rows[:MOST_TITLES]):
        if _is_numeric(cells):
            break
        stems = [_AFFIXES.sub("", cell.lower()) for cell in cells]
        for pair in _PAIRS + _WEAK_PAIRS:
            if not set(pair) <= set(stems):
                continue
            ends = stems.index(pair[0]), stems.index(pair[1])
            names = {cells[end] for end in ends}
            below = _ends_below(rows, position, ends)
            if pair in _WEAK_PAIRS:
                looks = {name[:-1] for name in below if not NUMBER.fullmatch(name)}
                has_letters = pair != ("a", "b") or len(cells[ends[0]]) > 1
                if position or any(name[:-1] in looks or name.isdecimal() for name in names):
                    continue
                if not has_letters and not all(map(NUMBER.fullmatch, below)):
                    continue
            if names & below:
                continue
            if any(len(c) == len(cells) and c[ends[1]] in below for _, c in rows[:position]):
                raise Malformed("edges seem to stand above this header", line)
            if stems.count(pair[0]) > 1 or stems.count(pair[1]) > 1:
                ends = (
                    _plainest(cells, stems, pair[0], line),
                    _plainest(cells, stems, pair[1], line),
                )
            return Header(position + 1, tuple(cells), ends, pair not in _WEAK_PAIRS)
    return None


def _plainest(cells: list[str], stems: list[str], stem: str, line: int) -> int:
    """Among "Source Name" and "Source Id", the one that identifies a node."""
    columns = [i for i, other in enumerate(stems) if other == stem]
    if len({cells[i].lower() for i in columns}) < len(columns):
        raise Malformed(f"two columns are called {cells[columns[0]]!r}; rename one", line)
    return min(columns, key=lambda i: len(cells[i]))


def _is_numeric(cells: list[str]) -> bool:
    return len(cells) > 1 and bool(NUMBER.fullmatch(cells[0]) and NUMBER.fullmatch(cells[1]))


def _ends_below(rows: list[Row], position: int, ends: tuple[int, int] = (0, 1)) -> set[str]:
    """The names in two columns below a row, leaving out repeats of that row."""
    this = rows[position][1]
    others = (cells for _, cells in rows[position + 1 :] if cells != this)
    return {cells[end] for cells in others for end in ends if end < len(cells)}


def _by_position(rows: list[Row], start: int) -> Header:
    line, cells = rows[start - 1]
    if len(cells) < 2 or start == len(rows) or len(cells) < len(rows[start][1]):
        return Header(start)
    if len(cells) > 2 and not cells[0]:  # the index that pandas and R write
        return Header(start, tuple(cells), (1, 2))
    first, second = (set(re.findall("[a-z]+", cell.lower())) for cell in cells[:2])
    if len(cells) > 2 and (first - second).intersection(_ROW_NUMBERS):
        raise Malformed("which columns are the ends? Call them source and target", line)
    return Header(start, tuple(cells))


def _above_numbers(rows: list[Row], start: int) -> Header:
    """Text above numbered nodes is a title or a header, unless it may be an edge."""
    below = _ends_below(rows, start - 1)
    edgelike = [(line, cells) for line, cells in rows[:start] if len(cells) == len(rows[start][1])]
    names = [name for _, cells in edgelike for name in cells[:2]]
    if below.intersection(names) or len(set(names)) < len(names):
        return Header()
    if len(edgelike) > 1 or any(map(NUMBER.fullmatch, names)):
        raise Malformed(f"this may be a title or an edge; {_SETTLE}", edgelike[0][0])
    if all(len(cells) == 1 and cells[0].isdecimal() for _, cells in rows[:start]):
        _refuse_counts(rows)
        return Header()
    return _by_position(rows, start)


def _refuse_counts(rows: list[Row]) -> None:
    """Some files open with the numbers of nodes and of edges, which look like data."""
    line, cells = rows[0]
    if len(cells) > 3 or not all(cell.isdecimal() for cell in cells) or len(rows) < 3:
        return
    if len(cells) > 1 and cells[-1] != str(len(rows) - 1):
        return
    names = _ends_below(rows, 0)
    top = max((int(name) for name in names if name.isdecimal() and len(name) < 19), default=0)
    sizes = {str(len(names)), str(top), str(top + ("0" in names))}
    if cells[0] in sizes and (len(cells) < 3 or cells[0] == cells[1]):
        raise Malformed(f"this may be data, or a count of the nodes and edges; {_SETTLE}", line)


def _above_names(table: Table, first: int) -> Header:
    rows = table.rows
    line, cells = rows[first]
    below = _ends_below(rows, first)
    if below.intersection(cells[:2]) or not below:
        return Header()
    body = [other for _, other in rows[first + 1 : first + 200]]
    for column, name in enumerate(cells):
        values = [other[column] for other in body if column < len(other)]
        if column > 1 and values and all(map(NUMBER.fullmatch, values)):
            return Header() if NUMBER.fullmatch(name) else _by_position(rows, first + 1)
    # Lists that are separated by spaces seldom have a header, but a blank line may follow a title.
    if table.separator is None and rows[first + 1][0] - line <= rows[-1][0] - rows[-2][0]:
        return Header()
    raise Malformed(f"this may be a header or an edge; {_SETTLE}", line)
