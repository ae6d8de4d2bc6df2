"""Refusing rows of an edge table that could be misread, since any one can turn the verdict."""

from __future__ import annotations

import re

from nx_pigas.readwrite.builder import Builder
from nx_pigas.readwrite.options import Malformed
from nx_pigas.readwrite.tables.headers import Header
from nx_pigas.readwrite.tables.rows import SEPARATORS, Row, Table
from nx_pigas.readwrite.values import INTEGER, NUMBER

_SPREADSHEET_ERROR = re.compile(r"#(N/A|DIV/0!|REF!|VALUE!|NAME\?|NUM!|NULL!)")
_PLACEHOLDER = re.compile(rf"(?i)nan|n/?a|null|none|-?inf|[-–?.]+|{_SPREADSHEET_ERROR.pattern}")


def check_rows(table: Table, rows: list[Row], header: Header) -> None:
    """Refuse rows that are too long, cut off, or taken for comments."""
    for line, comment in table.comments:
        if _SPREADSHEET_ERROR.match(comment):
            raise Malformed("a spreadsheet error stands where a node should be", line)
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


def check_lone_nodes(lone: list[Row], source: int, builder: Builder) -> None:
    """A row with one name is an isolated node, which decides the verdict: be sure of it."""
    if not lone:
        return
    if not builder.edges:
        raise Malformed("no row holds an edge; for a list of lone nodes, use --format adjlist")
    linked = {str(node) for edge in builder.edges for node in edge[:2]}
    numbered = all(map(INTEGER.fullmatch, linked))
    spaced = any(" " in name for name in linked)
    for line, cells in lone:
        name = cells[-1]
        if sum(map(bool, cells)) > 1 or len(cells) != source + 1:
            raise Malformed(
                f"this row, of {cells[0] or name!r:.40}, lacks an end of its edge", line
            )
        odd = any(mark in name for mark in SEPARATORS) or (" " in name and not spaced)
        is_total = name.lower().rstrip(":") in ("total", "sum")
        if name not in linked and (odd or is_total or (numbered and not INTEGER.fullmatch(name))):
            raise Malformed(f"{name!r:.60} is neither an edge nor like the other nodes", line)
    builder.note(len(lone), "row", "with one name read as nodes without an edge")


def refuse_adjacency(rows: list[Row]) -> None:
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


def check_placeholders(builder: Builder) -> None:
    """Among numbered nodes, "NaN" or "-" is a gap in the data."""
    words = {str(node) for node in builder.nodes if not NUMBER.fullmatch(str(node))}
    if words and len(words) < len(builder.nodes) and all(map(_PLACEHOLDER.fullmatch, words)):
        for u, v, _, line in builder.edges:
            for word in words.intersection((u, v)):
                raise Malformed(f"{word!r} stands where a node's number should be", line)
