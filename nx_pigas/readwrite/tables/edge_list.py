"""Reading the rows of a table as edges, with the habits of SNAP and KONECT."""

from __future__ import annotations

import ast
import re

from nx_pigas.readwrite.builder import Attributes, Builder
from nx_pigas.readwrite.options import Malformed, ReadOptions
from nx_pigas.readwrite.tables.edge_checks import (
    check_lone_nodes,
    check_placeholders,
    check_rows,
    refuse_adjacency,
)
from nx_pigas.readwrite.tables.headers import MOST_TITLES, Header, find_header
from nx_pigas.readwrite.tables.rows import Table
from nx_pigas.readwrite.values import NUMBER, loose, number

_THOUSANDS = re.compile(r"[1-9][0-9]{0,2},[0-9]{3}")
_KONECT = re.compile(r"%\s*(sym|asym|bip)\b")
_KONECT_SIZE = re.compile(r"%\s*([0-9]{1,18})\s+([0-9]{1,18})\s+([0-9]{1,18})")
_SNAP_SIZE = re.compile(r"#\s*Nodes:\s*([0-9]{1,18})\s+Edges:")


def edge_list(table: Table, options: ReadOptions, may_be_adjacency: bool = False) -> Builder:
    """The graph of a table with an edge in each row."""
    builder = Builder(options)
    kind = konect_kind(table)
    header = Header() if kind else find_header(table, options.header)
    if header.start and not header.is_plain:
        where = " and ".join(repr(header.names[end]) for end in header.ends if header.names)
        line = table.rows[header.start - 1][0]
        builder.notes.append(
            f"line {line} read as a header" + f", with the ends under {where}" * bool(where)
        )
    builder.note(header.start - 1 if header.start else 0, "row", "above the header skipped")
    rows = [row for row in table.rows[header.start :] if tuple(row[1]) != header.names]
    if not rows:
        raise Malformed("there is a header, but no edge")
    if may_be_adjacency and not header.names:
        refuse_adjacency(rows)
    check_rows(table, rows, header)
    prefixes = ("L", "R") if kind == "bip" else ("", "")  # each side counts from 1
    lone = []
    for line, cells in rows:
        ends = [p + cells[i] for p, i in zip(prefixes, header.ends, strict=True) if _has(cells, i)]
        for node in ends:
            if node not in builder.nodes:
                builder.nodes[node] = {}
        if len(ends) == 2:
            attributes = _attributes(cells, header, table.separator, line) if len(cells) > 2 else {}
            builder.add_edge(ends[0], ends[1], attributes, line)
        else:
            lone.append((line, cells))
    check_lone_nodes(lone, header.ends[0], builder)
    check_placeholders(builder)
    builder.directed = kind == "asym" or any(
        str(data.get("Type", data.get("type"))).lower() == "directed"
        for *_, data, _ in builder.edges
    )
    _use_declared_size(table, builder, kind, len(rows))
    builder.name_by_number()
    if not builder.names:
        _name_by_value(builder)
    return builder


def _name_by_value(builder: Builder) -> None:
    """NumPy writes node 2 as 2.0e+00, and pandas may write 2.0 in one column and 2 in the other."""
    values = {node: number(str(node)) for node in builder.nodes}
    if any(value is None or value % 1 or abs(value) > 2**53 for value in values.values()):
        return
    columns = {edge[0] for edge in builder.edges}, {edge[1] for edge in builder.edges}
    is_padded = any(re.match(r"[-+]?0[0-9]", str(node)) for node in values)
    if not is_padded and all(len({values[v] for v in column}) == len(column) for column in columns):
        whole = {node: int(value or 0) for node, value in values.items()}
        builder.nodes = {node: {} for node in whole.values()}
        builder.edges = [(whole[u], whole[v], data, line) for u, v, data, line in builder.edges]
    elif len(set(values.values())) < len(values):
        builder.notes.append("numbers that are spelt differently, such as 7 and 07, kept apart")


def _has(cells: list[str], column: int) -> bool:
    return column < len(cells) and bool(cells[column])


def _attributes(cells: list[str], header: Header, separator: str | None, line: int) -> Attributes:
    if cells[2].startswith("{") and not header.names:  # as NetworkX writes them
        try:
            literal = ast.literal_eval(re.sub(r"np\.\w+\(([^()]*)\)", r"\1", ",".join(cells[2:])))
            return {str(key): value for key, value in literal.items()}
        except (ValueError, SyntaxError, TypeError, AttributeError, MemoryError):
            raise Malformed("the {...} is not a dictionary of plain values", line) from None
    names = header.names or ("", "", "weight" if NUMBER.fullmatch(cells[2]) else "")
    # Where commas separate, "1,234" may have a thousands mark, so it stays text.
    return {
        (names[i] if i < len(names) else "") or f"column{i + 1}": cell
        if separator == "," and _THOUSANDS.fullmatch(cell)
        else loose(cell)
        for i, cell in enumerate(cells)
        if cell and i not in header.ends
    }


def konect_kind(table: Table) -> str | None:
    """One of "sym", "asym" or "bip", if the table opens as KONECT's do."""
    match = _KONECT.match(table.comments[0][1]) if table.comments else None
    return match[1] if match else None


def _use_declared_size(table: Table, builder: Builder, kind: str | None, count: int) -> None:
    for line, comment in table.comments[:MOST_TITLES]:
        if kind and (match := _KONECT_SIZE.fullmatch(comment)):
            edges, left, right = map(int, match.groups())
            if count < edges:
                raise Malformed(f"{edges:,} edges declared, {count:,} found; cut off?", line)
            builder.options.check_nodes(left + right * (kind == "bip"), line)
            known = len(builder.nodes)
            sides = [("L", left), ("R", right)] if kind == "bip" else [("", left)]
            if known < sum(size for _, size in sides) and "0" not in builder.nodes:
                for prefix, size in sides:
                    for index in range(1, size + 1):
                        builder.nodes.setdefault(f"{prefix}{index}", {})
            builder.note(len(builder.nodes) - known, "isolated node", "from the declared size")
        elif (match := _SNAP_SIZE.match(comment)) and int(match[1]) != len(builder.nodes):
            builder.notes.append(f"{match[1]} nodes declared, but {len(builder.nodes)} named")
        elif comment.lower().startswith("# directed"):
            builder.directed = True
