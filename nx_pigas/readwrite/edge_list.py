"""Reading the rows of a table as edges, with the habits of SNAP and KONECT."""

from __future__ import annotations

import ast
import re

from nx_pigas.readwrite.builder import Attributes, Builder
from nx_pigas.readwrite.headers import MOST_TITLES, Header, find_header, named_header
from nx_pigas.readwrite.options import Malformed, ReadOptions
from nx_pigas.readwrite.rows import SEPARATORS, Row, Table
from nx_pigas.readwrite.values import INTEGER, NUMBER, loose

_KONECT = re.compile(r"%\s*(sym|asym|bip)\b")
_KONECT_SIZE = re.compile(r"%\s*([0-9]{1,18})\s+([0-9]{1,18})\s+([0-9]{1,18})")
_SNAP_SIZE = re.compile(r"#\s*Nodes:\s*([0-9]{1,18})\s+Edges:")


def edge_list(table: Table, options: ReadOptions, may_be_adjacency: bool = False) -> Builder:
    builder = Builder(options)
    kind = konect_kind(table)
    header = Header() if kind else find_header(table, options.header)
    if header.start and not named_header(table.rows):
        builder.notes.append(f"line {table.rows[header.start - 1][0]} read as a header")
    builder.note(header.start - 1 if header.start else 0, "row", "above the header skipped")
    rows = [row for row in table.rows[header.start :] if tuple(row[1]) != header.names]
    if not rows:
        raise Malformed("there is a header, but no edge")
    if may_be_adjacency and not header.names:
        _refuse_adjacency(rows)
    _check_rows(table, rows, header)
    prefixes = ("L", "R") if kind == "bip" else ("", "")  # each side counts from 1
    lone = []
    for line, cells in rows:
        ends = [p + cells[i] for p, i in zip(prefixes, header.ends, strict=True) if _has(cells, i)]
        for node in ends:
            if node not in builder.nodes:
                builder.nodes[node] = {}
        if len(ends) == 2:
            attributes = _attributes(cells, header, line) if len(cells) > 2 else {}
            builder.add_edge(ends[0], ends[1], attributes, line)
        else:
            lone.append((line, ends))
    _check_lone_nodes(lone, builder)
    builder.directed = kind == "asym" or any(
        str(data.get("Type", data.get("type"))).lower() == "directed"
        for *_, data, _ in builder.edges
    )
    _use_declared_size(table, builder, kind, len(rows))
    builder.name_by_number()
    return builder


def _has(cells: list[str], column: int) -> bool:
    return column < len(cells) and bool(cells[column])


def _attributes(cells: list[str], header: Header, line: int) -> Attributes:
    if cells[2].startswith("{") and not header.names:  # as NetworkX writes them
        try:
            literal = ast.literal_eval(re.sub(r"np\.\w+\(([^()]*)\)", r"\1", ",".join(cells[2:])))
            return {str(key): value for key, value in literal.items()}
        except (ValueError, SyntaxError, TypeError, AttributeError, MemoryError):
            raise Malformed("the {...} is not a dictionary of plain values", line) from None
    names = header.names or ("", "", "weight" if NUMBER.fullmatch(cells[2]) else "")
    return {
        (names[i] if i < len(names) else "") or f"column{i + 1}": loose(cell)
        for i, cell in enumerate(cells)
        if cell and i not in header.ends
    }


def _check_rows(table: Table, rows: list[Row], header: Header) -> None:
    for line, cells in rows if header.names else ():
        if len(cells) > len(header.names):
            cause = (
                f"{len(cells)} cells under {len(header.names)} headings; is a separator unquoted?"
            )
            raise Malformed(cause, line)
    line, last = rows[-1]
    is_short = not table.ends_in_newline and len(last) <= max(header.ends) and len(rows) > 1
    if is_short and all(len(cells) > max(header.ends) for _, cells in rows[:-1]):
        raise Malformed("the last edge has one end; is the file cut off?", line)
    # With named nodes, "#tag,other" may be an edge.
    if table.separator and not all(INTEGER.fullmatch(cells[0]) for _, cells in rows):
        first = table.rows[max(header.start - 1, 0)][0]
        for line, comment in table.comments:
            if line > first and table.separator in comment and re.match(r"[#%]\w", comment):
                cause = "a comment or an edge? Quote the name, or put a space after the mark"
                raise Malformed(cause, line)


def _check_lone_nodes(lone: list[Row], builder: Builder) -> None:
    """A row with one name is an isolated node, which decides the verdict: be sure of it."""
    if not lone:
        return
    linked = {str(node) for edge in builder.edges for node in edge[:2]}
    numbered = bool(linked) and all(map(INTEGER.fullmatch, linked))
    spaced = any(" " in name for name in linked)
    for line, ends in lone:
        if not ends:
            raise Malformed("this row names no node", line)
        (name,) = ends
        odd = any(mark in name for mark in SEPARATORS) or (" " in name and not spaced)
        is_total = name.lower().rstrip(":") in ("total", "sum")
        if name not in linked and (odd or is_total or (numbered and not INTEGER.fullmatch(name))):
            raise Malformed(f"{name!r:.60} is neither an edge nor like the other nodes", line)
    builder.note(len(builder.nodes) - len(linked), "isolated node", "from rows with one name")


def konect_kind(table: Table) -> str | None:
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


def _refuse_adjacency(rows: list[Row]) -> None:
    """Further cells may be more neighbors, or a weight and other data."""
    wide = [(line, cells) for line, cells in rows if len(cells) > 2]
    firsts = {cells[0] for _, cells in rows}
    line, settle = wide[0][0] if wide else rows[0][0], "--format adjlist or --format edgelist"
    if all(first.endswith(":") for first in firsts):
        raise Malformed(f"this looks like an adjacency list; say which with {settle}", line)
    if not wide or any(cells[2].startswith("{") for _, cells in wide):
        return
    names = {cell for _, cells in rows for cell in cells[:2]}
    extras = {cell for _, cells in wide for cell in cells[2:]}
    if all(map(INTEGER.fullmatch, names)):
        are_names = all(map(INTEGER.fullmatch, extras))
    else:
        are_names = not any(NUMBER.fullmatch(cell) and cell not in names for cell in extras)
    is_ragged = len({len(cells) for _, cells in rows}) > 1
    is_listing = len(firsts) == len(rows) and all(len(set(c)) == len(c) for _, c in wide)
    if are_names and (is_ragged or (is_listing and extras <= names)):
        raise Malformed(
            f"this may be an adjacency list or an edge list; say which with {settle}", line
        )
