"""Reading the rows of a table as edges, with the habits of SNAP and KONECT."""

from __future__ import annotations

import re
from itertools import chain
from typing import Any

from nx_pigas.readwrite.builder import Attributes, Builder
from nx_pigas.readwrite.options import Malformed, ReadOptions
from nx_pigas.readwrite.tables.headers import Header, find_header
from nx_pigas.readwrite.tables.plainness import check_ends, check_lone_rows, check_regular
from nx_pigas.readwrite.tables.rows import MOST_TITLES, Table, in_service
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
    last = max(header.ends)
    full = [row for row in rows if len(row[1]) > last and row[1][source] and row[1][target]]
    check_regular(table, rows, header, is_declared or bool(kind))
    check_ends(full, header, is_declared or bool(kind), is_forced=options.format == "edgelist")
    builder.note(
        check_lone_rows(rows, full, source), "row", "with one name read as nodes without an edge"
    )
    if kind == "bip":  # each side counts from 1
        rows = full = [(line, [f"L{u}", f"R{v}", *rest]) for line, (u, v, *rest) in full]
    ends = (cells[source : source + 1] + cells[target : target + 1] for _, cells in rows)
    builder.nodes = {node: {} for node in dict.fromkeys(chain.from_iterable(ends)) if node}
    values = _Values(table.separator)
    builder.edges = [
        (
            cells[source],
            cells[target],
            _attributes(cells, header, values, line) if cells[2:] else {},
            line,
        )
        for line, cells in in_service(full, header.names, builder.notes)
    ]
    key = next((name for name in header.names if name.lower() == "type"), None)
    kinds = {str(data.get(key)).lower() for *_, data, _ in builder.edges} if key else ()
    builder.directed = kind == "asym" or "directed" in kinds
    _use_declared_size(table.comments[:MOST_TITLES], builder, kind)
    builder.name_by_value()
    return builder


class _Values(dict[str, Any]):
    """Each distinct cell is read once. Where commas separate, "1,234" may be thousands."""

    def __init__(self, separator: str | None) -> None:
        self.separator = separator

    def __missing__(self, cell: str) -> Any:
        is_unclear = self.separator == "," and "," in cell and _THOUSANDS.fullmatch(cell)
        return self.setdefault(cell, cell if is_unclear else loose(cell))


def _attributes(cells: list[str], header: Header, values: _Values, line: int) -> Attributes:
    if not header.names and cells[2].startswith("{"):  # as NetworkX writes them
        literal = {} if cells[2] == "{}" else python_literal(",".join(cells[2:]))
        if not isinstance(literal, dict):
            raise Malformed("the {...} is not a dictionary of plain values", line)
        return {str(key): value for key, value in literal.items()}
    if len(cells) == 3 and header.ends == (0, 1):
        value = values[cells[2]]
        unnamed = "weight" if type(value) in (int, float) or NUMBER.fullmatch(cells[2]) else ""
        return {(header.names[2] if header.names else unnamed) or "column3": value}
    names = header.names or ("", "", "weight" if NUMBER.fullmatch(cells[2]) else "")
    return {
        (names[i] if i < len(names) else "") or f"column{i + 1}": values[cell]
        for i, cell in enumerate(cells)
        if cell and i not in header.ends
    }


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
