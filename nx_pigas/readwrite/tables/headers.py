"""Finding the header of an edge table, and the columns that hold the ends."""

from __future__ import annotations

import re
from dataclasses import dataclass

from nx_pigas.readwrite.options import Malformed
from nx_pigas.readwrite.tables.rows import MOST_TITLES, Row, Table, column, word
from nx_pigas.readwrite.values import NUMBER

_AFFIXES = re.compile(r"node|vertex|bus|name|label|(?<=ing).?end|(id|no|num|number)\b|[\W_]")
_PAIRS = """source-target source-destination source-dest source-sink src-dst src-dest src-tgt
    src-target origin-destination origin-dest from-to start-end tail-head parent-child
    sending-receiving hv-lv"""
_WEAK_PAIRS = "u-v i-j f-t 0-1 1-2 a-b"  # these could as well be names, as in "node1 node2"
_NODE_TABLE = re.compile(r"(id|node|busi?|name) (label|name|damped|damping|mass|x|type|vn?kv|vnom)")
NODE_HEADING = re.compile(
    r"(damped|damper|gen)?(node|bus|vertex|vertices)(e?s)?(id|i|name|number|num|no)?"
)
ID_HEADING = re.compile(
    rf"{NODE_HEADING.pattern}|(damped|damper)?(damper|id|name|label)s?(id|number|no)?"
)
_SAMPLE = 1000
_SETTLE = "say which with --header or --no-header"


@dataclass(frozen=True)
class Header:
    """The position of the first row of data, the names of the columns, and the two ends."""

    start: int = 0
    names: tuple[str, ...] = ()
    ends: tuple[int, int] = (0, 1)
    is_named: bool = False  # its words say which columns are the ends
    is_plain: bool = False  # and they cannot be the names of nodes


def find_header(table: Table, has_header: bool | None) -> Header:
    """Find where the edges start. Raises `Malformed` rather than guess."""
    rows = table.rows
    if has_header is False:
        return Header()
    if header := named_header(table):
        return header
    first = next((i for i, (_, cells) in enumerate(rows) if len(cells) > 1), 0)
    line, cells = rows[first]
    if _NODE_TABLE.fullmatch(" ".join(map(word, [cell for cell in cells if cell][:2]))):
        raise Malformed("this is a table of nodes, not edges; --damped-file takes those", line)
    start = next((i for i, (_, row) in enumerate(rows[: MOST_TITLES + 1]) if _is_numeric(row)), 0)
    is_numbered = all(_is_numeric(row) for _, row in rows[start:_SAMPLE] if len(row) > 1)
    if has_header:
        return _by_position(
            rows, start if is_numbered and start else first + (not is_numbered) or 1
        )
    if is_numbered:
        return _above_numbers(rows, start)
    below = _ends([row for row in rows[first + 1 :] if row[1] != cells])
    if not below or below.intersection(cells[:2]):
        return Header()
    for position, name in list(enumerate(cells))[2:]:  # a heading stands out above numbers
        values = list(filter(None, column(rows[first + 1 : _SAMPLE], position)))
        if values and all(map(NUMBER.fullmatch, values)):
            return Header() if NUMBER.fullmatch(name) else _by_position(rows, first + 1)
    # Lists that are separated by spaces seldom have a header, but a blank line may follow a title.
    if table.separator is None and rows[first + 1][0] - line <= rows[-1][0] - rows[-2][0]:
        return Header()
    raise Malformed(f"this may be a header or an edge; {_SETTLE}", line)


def named_header(table: Table) -> Header | None:
    """The header, if it calls two columns something like source and target."""
    data = next((line for line, cells in table.rows[:MOST_TITLES] if _is_numeric(cells)), None)
    for line, cells in table.headings():
        stems = [_AFFIXES.sub("", cell.lower()) for cell in cells]
        for pair in (_PAIRS.split() + _WEAK_PAIRS.split()) if line < (data or line + 1) else ():
            if not set(words := pair.split("-")) <= set(stems):
                continue
            start = sum(at <= line for at, _ in table.rows[:MOST_TITLES])
            body = [row for row in table.rows[start:_SAMPLE] if row[1] != cells]
            # R leaves out the heading above its quoted row numbers.
            shift = {len(row) for _, row in body} == {len(cells) + 1} and '\n"1"' in table.text
            source, target = (_plainest(cells, stems, stem, line) for stem in words)
            names, ends = {cells[source], cells[target]}, (source + shift, target + shift)
            below, is_weak = _ends(body, ends), pair in _WEAK_PAIRS.split()
            if not start and ends == (0, 1) and not _is_numeric(table.rows[0][1]):
                continue  # a comment, which may stand above the real header
            if names & below or (is_weak and (start > 1 or _may_be_nodes(names, below))):
                continue
            if any(
                len(c) == len(cells) and c[target] in below
                for _, c in table.rows[: max(0, start - 1)]
            ):
                raise Malformed("edges seem to stand above this header", line)
            if "mv" in stems:
                raise Malformed("a table with three ends; open the whole grid instead", line)
            return Header(start, ("",) * shift + tuple(cells), ends, True, not is_weak)
    return None


def _may_be_nodes(names: set[str], below: set[str]) -> bool:
    looks = {name[:-1] for name in below if not NUMBER.fullmatch(name)}
    is_bare = {name.lower() for name in names} == {"a", "b"} and bool(looks)
    return is_bare or any(name[:-1] in looks or name.isdecimal() for name in names)


def _plainest(cells: list[str], stems: list[str], stem: str, line: int) -> int:
    """Among "Source Name" and "Source Id", the one that identifies a node."""
    columns = [i for i, other in enumerate(stems) if other == stem]
    if len({cells[i].lower() for i in columns}) < len(columns) and len(stem) > 1:
        raise Malformed(f"two columns are called {cells[columns[0]]!r}; rename one", line)
    return min(columns, key=lambda i: ("name" in cells[i].lower(), len(cells[i])))


def _is_numeric(cells: list[str]) -> bool:
    return len(cells) > 1 and all(map(NUMBER.fullmatch, cells[:2]))


def _ends(rows: list[Row], ends: tuple[int, int] = (0, 1)) -> set[str]:
    return {*column(rows, ends[0]), *column(rows, ends[1])} - {""}


def _by_position(rows: list[Row], start: int) -> Header:
    cells = rows[start - 1][1]
    if _is_numeric(cells) or start == len(rows) or len(cells) < max(2, len(rows[start][1])):
        return Header(start)
    has_index = len(cells) > 2 and not cells[0]  # as pandas and R write it
    return Header(start, tuple(cells), (1, 2) if has_index else (0, 1))


def _above_numbers(rows: list[Row], start: int) -> Header:
    """Text above numbered nodes is a title or a header, unless it may be an edge or counts."""
    line, cells = rows[0]
    is_count = len(cells) == 1 or (len(cells) < 4 and cells[-1] == str(len(rows) - 1))
    if is_count and len(rows) > 2 and all(map(str.isdecimal, cells)):
        below = _ends(rows[1:])
        top = max((int(name) for name in below if name.isdecimal() and len(name) < 19), default=0)
        if (
            len(cells[0]) < 19
            and max(len(below), top) <= int(cells[0])
            and len(set(cells[:-1])) < 2
        ):
            raise Malformed(f"this may be data, or a count of the nodes and edges; {_SETTLE}", line)
    edgelike = [row for row in rows[:start] if len(row[1]) == len(rows[start][1])]
    names = [name for _, cells in edgelike for name in cells[:2]]
    if all(len(cells) == 1 and cells[0].isdecimal() for _, cells in rows[:start]):
        return Header()
    if _ends(rows[start:]).intersection(names) or len(set(names)) < len(names):
        return Header()
    if len(edgelike) > 1 or any(map(NUMBER.fullmatch, names)):
        raise Malformed(f"this may be a title or an edge; {_SETTLE}", edgelike[0][0])
    return _by_position(rows, start)
