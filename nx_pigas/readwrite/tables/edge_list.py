"""Reading the rows of a table as edges, with the habits of SNAP and KONECT."""

from __future__ import annotations

import re
from itertools import chain
from operator import itemgetter

from nx_pigas.readwrite.builder import Attributes, Builder
from nx_pigas.readwrite.options import Malformed, ReadOptions
from nx_pigas.readwrite.tables.headers import Header, find_header
from nx_pigas.readwrite.tables.plainness import check_ends, check_lone_rows, check_regular
from nx_pigas.readwrite.tables.rows import MOST_TITLES, Row, Table, column, in_service
from nx_pigas.readwrite.values import NUMBER, loose, python_literal

_THOUSANDS = re.compile(r"[1-9][0-9]{0,2},[0-9]{3}")
_KONECT = re.compile(r"%\s*(sym|asym|bip)\b")
_KONECT_SIZE = re.compile(r"%\s*([0-9]{1,18})\s+([0-9]{1,18})\s+([0-9]{1,18})")
_SNAP_SIZE = re.compile(r"#\s*Nodes:\s*([0-9]{1,18})\s+Edges:")


def edge_list(table: Table, options: ReadOptions, is_declared: bool) -> Builder:
    """The graph of a table with an edge in each row. Its name or an option may declare it one."""
    builder, kind = Builder(options), konect_kind(table)
    header = Header() if kind else find_header(table, options.header)
    if (header.start or header.names) and not header.is_plain:
        where = " and ".join(repr(header.names[end]) for end in header.ends if header.names)
        builder.notes.append(f"the ends read under {where}" if where else "1 row read as a header")
    builder.note(max(0, header.start - 1), "row", "above the header skipped")
    repeat, (source, target) = list(header.names), header.ends
    if not (rows := [row for row in table.rows[header.start :] if row[1] != repeat]):
        raise Malformed("there is a header, but no edge")
    is_declared |= bool(kind)
    check_regular(table, rows, header, is_declared)
    if kind == "bip":  # each side counts from 1
        rows = [
            (line, [f"{side}{cell}" for side, cell in zip("LR", cells, strict=False)] + cells[2:])
            for line, cells in rows
        ]
    ends = column(rows, source), column(rows, target)
    names = dict.fromkeys(chain.from_iterable(zip(*ends, strict=True)))
    full = [row for row, u, v in zip(rows, *ends, strict=True) if u and v] if "" in names else rows
    check_ends(full, names, header, is_declared, is_forced=options.format == "edgelist")
    builder.note(
        check_lone_rows(rows, full, source), "row", "with one name read as nodes without an edge"
    )
    builder.nodes = {name: {} for name in names if name}
    if (live := in_service(full, header.names, builder.notes)) is not rows:
        ends = column(live, source), column(live, target)
    attributes = _attributes(live, header, table.separator, options)
    builder.edges = list(zip(*ends, attributes, map(itemgetter(0), live), strict=True))
    key = next((name for name in header.names if name.lower() == "type"), None)
    kinds = {str(data.get(key)).lower() for *_, data, _ in builder.edges} if key else ()
    builder.directed = kind == "asym" or "directed" in kinds
    _use_declared_size(table.comments[:MOST_TITLES], builder, kind)
    builder.name_by_value()
    return builder


def _attributes(
    rows: list[Row], header: Header, separator: str | None, options: ReadOptions
) -> list[Attributes]:
    width = max(map(len, map(itemgetter(1), rows)), default=0)
    if width > 2 and not header.names and any(cell[:1] == "{" for cell in set(column(rows, 2))):
        return [_dictionary(",".join(cells[2:]) or "{}", line) for line, cells in rows]
    options.check("max_bytes", width * len(rows), "cells")
    attributes: list[Attributes] = [{} for _ in rows]
    for position in (i for i in range(width) if i not in header.ends):
        cells = column(rows, position)
        # Where commas separate, "1,234" may have a thousands mark, so it stays text.
        values = {
            c: c if separator == "," and _THOUSANDS.fullmatch(c) else loose(c) for c in set(cells)
        }
        is_weight = position == 2 and any(map(NUMBER.fullmatch, values))
        name = (
            header.names[position] if header.names else is_weight and "weight"
        ) or f"column{position + 1}"
        for data, cell in zip(attributes, cells, strict=True):
            if cell:
                data[name] = values[cell]
    return attributes


def _dictionary(text: str, line: int) -> Attributes:
    """An edge's data as NetworkX writes it."""
    if not isinstance(literal := {} if text == "{}" else python_literal(text), dict):
        raise Malformed("the {...} is not a dictionary of plain values", line)
    return {str(key): value for key, value in literal.items()}


def konect_kind(table: Table) -> str | None:
    """One of "sym", "asym" or "bip", if the table opens as KONECT's do."""
    match = _KONECT.match(table.comments[0][1]) if table.comments else None
    return match[1] if match else None


def _use_declared_size(comments: list[tuple[int, str]], builder: Builder, kind: str | None) -> None:
    known, count = len(builder.nodes), len(builder.edges)
    for line, comment in comments:
        if kind and (match := _KONECT_SIZE.fullmatch(comment)):
            edges, left, right = map(int, match.groups())
            if count < edges:
                raise Malformed(f"{edges:,} edges declared, {count:,} found; cut off?", line)
            sides = {"L": left, "R": right} if kind == "bip" else {"": left}
            builder.options.check_nodes(sum(sides.values()), line)
            if known < sum(sides.values()) and "0" not in builder.nodes:
                names = (f"{side}{i + 1}" for side, size in sides.items() for i in range(size))
                builder.nodes |= {name: {} for name in names}
            builder.note(len(builder.nodes) - known, "isolated node", "from the declared size")
        elif (match := _SNAP_SIZE.match(comment)) and int(match[1]) != known:
            builder.notes.append(f"{match[1]} nodes declared, but {known} named")
        elif comment.lower().startswith("# directed"):
            builder.directed = True
