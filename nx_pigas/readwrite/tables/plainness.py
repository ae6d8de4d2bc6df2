"""A table is read only if its rows are regular and its ends are plain."""

from __future__ import annotations

import re
from collections.abc import Collection
from itertools import pairwise
from operator import itemgetter

from nx_pigas.readwrite.options import Malformed
from nx_pigas.readwrite.tables.headers import Header
from nx_pigas.readwrite.tables.rows import SEPARATORS, SPREADSHEET_ERROR, Row, Table, column
from nx_pigas.readwrite.values import INTEGER, NUMBER, number

_GAP = re.compile(rf"(?i)nan|n/?a|null|none|-?inf|[-–?.]+|{SPREADSHEET_ERROR.pattern}")
# Punctuation, code, fractions, and brackets or quotes that open or close elsewhere.
_ODD = re.compile(
    r"[!-/:-@\[-`{-~]+|.*[=<>].*|.*[:;,]|[-+]?[0-9]*[.,][0-9]*[1-9][0-9]*|'[^']*"
    r"|[^(\[{]*[)\]}].*|.*[(\[{][^)\]}]*",
    re.DOTALL,
)
_ROW_NUMBERS = {"id", "index", "no", "nr", "number", "key", "edge", "line", "branch", "link"}
_WEIGHT = re.compile("(?i)w|.*(weight|cost|length|count|times|value|distance|capacity).*")
_WHICH = "which columns are the ends? Call them source and target"


class MayBeAdjacency(Malformed):
    """The further cells of each row may be more neighbors."""


def check_regular(table: Table, rows: list[Row], header: Header, is_declared: bool) -> None:
    """Refuse rows that are too long, ragged, cut off, or taken for comments."""
    widths, last = set(map(len, map(itemgetter(1), rows))), max(header.ends)
    if header.names and max(widths) > len(header.names):
        line, cells = next(row for row in rows if len(row[1]) > len(header.names))
        raise Malformed(
            f"{len(cells)} cells under {len(header.names)} headings; is a separator unquoted?", line
        )
    if not (header.names or is_declared) and (max(widths) > 2 or rows[0][1][0].endswith(":")):
        _check_further_cells(rows, widths)
    is_short = table.text.rstrip(" \t")[-1] != "\n" and len(rows[-1][1]) <= last and len(rows) > 1
    if is_short and all(len(cells) > last for _, cells in rows[:-1]):
        raise Malformed("the last edge has one end; is the file cut off?", rows[-1][0])
    first = table.rows[max(header.start - 1, 0)][0]
    for line, comment in table.comments if table.separator else ():  # "#tag,other" may be an edge
        is_edgelike = (
            line > first and str(table.separator) in comment and re.match(r"[#%]\w", comment)
        )
        if is_edgelike and not all(INTEGER.fullmatch(cells[0]) for _, cells in rows):
            raise Malformed(
                "a comment or an edge? Quote the name, or put a space after the mark", line
            )


def _check_further_cells(rows: list[Row], widths: set[int]) -> None:
    """Without a header they may be a weight and other data, more neighbors, or no graph at all."""
    wide = [row for row in rows if len(row[1]) > 2 and row[1][2][:1] != "{"]
    line, settle = (wide or rows)[0][0], "say which with --format adjlist or --format edgelist"
    if all(cells[0].endswith(":") and INTEGER.fullmatch(cells[0][:-1]) for _, cells in rows):
        raise Malformed("this looks like an adjacency list; if so, use --format adjlist", line)
    if not wide or (len(widths) == 1 and re.fullmatch(r"-?\d*[.,]\d+", wide[0][1][2])):
        return
    firsts = {cells[0] for _, cells in rows}
    names = firsts | {cells[1] for _, cells in rows if cells[1:]}
    extras = {cell for _, cells in wide for cell in cells[2:]}
    is_numbered = all(map(INTEGER.fullmatch, names))
    are_names = (
        all(map(INTEGER.fullmatch, extras))
        if is_numbered
        else not any(map(NUMBER.fullmatch, extras - names))
    )
    is_listing = len(firsts) == len(rows) and all(len(set(c)) == len(c) for _, c in wide)
    is_linked = is_numbered or not firsts.isdisjoint(
        names - firsts | extras | {c[1] for _, c in wide}
    )
    if are_names and is_listing and is_linked and (len(widths) > 1 or extras <= names):
        if not is_numbered and len({cells[1] for _, cells in wide}) == 1 < len(wide):
            raise Malformed(_WHICH, line)  # "a likes b"
        raise MayBeAdjacency(f"this may be an adjacency list or an edge list; {settle}", line)
    if len(widths - {1}) > 1 and (are_names or widths - {1, 2, 3}):
        odd = next(at for at, cells in rows if len(cells) not in (1, len(wide[0][1])))
        raise MayBeAdjacency("rows of different lengths: this is no format that we know", odd)
    if are_names and not is_numbered and extras & names:
        raise Malformed(_WHICH, line)


def check_ends(
    rows: list[Row], names: Collection[str], header: Header, is_declared: bool, is_forced: bool
) -> None:
    """Refuse ends that are gaps or not like names, and columns that may not be the ends."""
    if not rows:
        raise Malformed("no row holds an edge: this is no format that we know")
    source, target = header.ends
    words = {name for name in names if name and not name.isdecimal()}
    odd = {name for name in words if not NUMBER.fullmatch(name)}
    if not (len(odd) < len(names) - ("" in names) and all(map(_GAP.fullmatch, odd))):
        odd = set(filter(SPREADSHEET_ERROR.fullmatch, words))
    if not ((header.is_named and header.start) or is_forced):
        odd.update(filter(_ODD.fullmatch, words))
    for line, cells in rows if odd else ():
        for name in odd.intersection([cells[source]]) or odd.intersection([cells[target]]):
            raise Malformed(f"{name!r:.40} stands where a node should be", line)
    width = min(map(len, map(itemgetter(1), rows)))
    if header.is_named or is_forced or width < target + 2:
        return
    columns = [column(rows, position) for position in range(source, width)]
    further = set().union(*columns[2:])
    if len(rows) > 1 and "0" in further and further.union(columns[1]) <= {"0", "1", "-1"}:
        raise Malformed("a matrix that is not square is no adjacency matrix", rows[0][0])
    first, second = (
        set(re.findall("[a-z]+", n.lower())) for n in header.names[source : target + 1] or ("", "")
    )
    is_counted = all(number(b) == (number(a) or 0) + 1 for a, b in pairwise(columns[0]))
    is_unsure = not _WEIGHT.fullmatch(header.names[target + 1]) if header.names else width > 3
    is_unsure &= not is_declared and len(rows) > 1
    is_third_a_node = (
        is_unsure and all(map(INTEGER.fullmatch, columns[2])) and len(set(columns[2])) > 1
    )
    has_status = width > 10 and not header.names and set(columns[10]) == {"0", "1"}  # MATPOWER's
    if (
        (first - second) & _ROW_NUMBERS
        or (is_unsure and is_counted and is_third_a_node)
        or has_status
    ):
        raise Malformed(_WHICH, rows[0][0] - bool(header.names))


def check_lone_rows(rows: list[Row], full: list[Row], source: int) -> int:
    """Count the rows with one name. An isolated node decides the verdict, so be sure of it."""
    if len(rows) == len(full):
        return 0
    lines, linked = (
        {line for line, _ in full},
        {c for _, cells in full for c in cells[source : source + 2]},
    )
    is_numbered, is_spaced = (
        all(map(INTEGER.fullmatch, linked)),
        any(" " in name for name in linked),
    )
    for line, cells in (row for row in rows if row[0] not in lines):
        name = cells[-1]
        if sum(map(bool, cells)) > 1 or len(cells) != source + 1:
            raise Malformed(
                f"this row, of {cells[0] or name!r:.40}, lacks an end of its edge", line
            )
        is_odd = any(mark in name for mark in SEPARATORS) or (" " in name and not is_spaced)
        is_odd |= bool(_ODD.fullmatch(name) or re.fullmatch("(?i)total|sum|end|eof", name))
        if name not in linked and (is_odd or (is_numbered and not INTEGER.fullmatch(name))):
            raise Malformed(f"{name!r:.60} is neither an edge nor like the other nodes", line)
    return len(rows) - len(full)
