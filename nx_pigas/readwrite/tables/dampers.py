"""Reading a list or a table of damped nodes."""

from __future__ import annotations

import re
from collections.abc import Callable

from nx_pigas.core.problem import Node, is_set
from nx_pigas.exceptions import InputError
from nx_pigas.readwrite.options import Malformed
from nx_pigas.readwrite.tables.rows import Row, Table, in_service, split_table, word
from nx_pigas.readwrite.values import NUMBER, python_literal

Matches = Callable[[str], list[Node]]
Names = list[tuple[int, str]]

_NODE = re.compile(
    r"(damped|damper|gen)?(node|bus|vertex|vertices)(e?s)?(id|i|name|number|num|no)?"
)
_ID = re.compile(rf"{_NODE.pattern}|(damped|damper)?(damper|id|name|label)s?(id|number|no)?")
_FLAGS = ("damped", "isdamped", "damping", "damper")
_FLAG_WORDS = {"0", "1", "0.0", "1.0", "true", "false", "yes", "no"}


def listed_names(text: str, matches: Matches, is_numbered: bool) -> tuple[Names, list[str]]:
    """The names of the damped nodes with their lines, and remarks on how they were found."""
    lines = [(line, row.strip()) for line, row in enumerate(text.split("\n"), 1) if row.strip()]
    if not lines:
        raise Malformed('the file is empty; for no dampers, use --damped ""')
    if all(matches(row) for _, row in lines):
        return _no_mask(lines), []
    if inner := re.fullmatch(r"\s*(?:array\()?[\[{(](.*?)[\]})]\)?\s*", text, re.DOTALL):
        items = python_literal(f"[{inner[1]}]")
        if not isinstance(items, list):
            items = [
                cell for _, cells in split_table(inner[1].replace("\n", " ")).rows for cell in cells
            ]
        return _no_mask([(0, str(tuple(v) if isinstance(v, list) else v)) for v in items]), []
    table = split_table(text)
    whole = {line: [row] for line, row in lines if matches(row)}
    table.rows = sorted((dict(table.rows) | whole).items())
    return _from_rows(table, matches, is_numbered)


def _from_rows(table: Table, matches: Matches, is_numbered: bool) -> tuple[Names, list[str]]:
    rows = table.rows
    for line, cells in table.headings():
        below, words = [row for row in rows if row[0] > line], list(map(word, cells))
        is_wide = len(cells) > 1 and any(len(other) > 1 for _, other in below)
        is_first = not any(matches(other[0]) for at, other in rows[:30] if at <= line)
        if is_wide and is_first and any(_ID.fullmatch(w) or w in _FLAGS for w in words):
            return _from_table(cells, [row for row in below if row[1] != cells], matches)
    # Text above the first node is a title only where it cannot be a misspelt name.
    start = next((i for i, (_, cells) in enumerate(rows) if matches(cells[0])), len(rows))
    if start and not any(map(matches, rows[start - 1][1][:2])):
        title = word("".join(cells := rows[start - 1][1]))
        is_words = title.isalpha() or (title[:1].isalpha() and len(" ".join(cells).split()) > 1)
        if is_words and (_ID.fullmatch(title) or "damp" in title or (is_numbered and rows[start:])):
            rows = rows[start:]
    seconds = {cells[1].lower() for _, cells in rows if cells[1:]}
    if rows and len(widths := {len(cells) for _, cells in rows}) == 1 and seconds:
        if widths == {2} and seconds <= _FLAG_WORDS and not all(map(matches, seconds)):
            return _from_table(["node", "damped"], rows, matches)[0], []
        if len(rows) > 1 and all(map(NUMBER.fullmatch, seconds)):
            raise Malformed(
                "is the second column flags or nodes? Add a header, such as 'node,damped'"
            )
    return _no_mask([(line, cell) for line, cells in rows for cell in cells if cell]), []


def _no_mask(names: Names) -> Names:
    values = [name.lower().removesuffix(".0") for _, name in names]
    if len(set(values)) < len(values) and (set(values) <= _FLAG_WORDS or values.count("0") > 1):
        raise Malformed("these look like flags, not nodes; use the columns 'node,damped'")
    return names


def _from_table(headings: list[str], rows: list[Row], matches: Matches) -> tuple[Names, list[str]]:
    for line, cells in rows:
        if len(cells) > len(headings):
            raise Malformed(f"{len(cells)} cells under {len(headings)} headings", line)
    words, notes = list(map(word, headings)), list[str]()
    rows = in_service([(at, c + [""] * (len(words) - len(c))) for at, c in rows], headings, notes)
    flag = next((words.index(w) for w in _FLAGS if w in words and words.count(w) == 1), None)
    others = [i for i, w in enumerate(words) if w and i != flag and w not in ("index", "unnamed0")]
    ids = [i for i in others if _ID.fullmatch(words[i])] or others[:1] * (len(others) == 1)
    if not ids and flag is not None and words[flag] == "damper":
        ids, flag = [flag], None
    nodes = {i: [matches(cells[i]) for _, cells in rows] for i in ids}
    fitting = [i for i in ids if all(nodes[i])]
    column = next((i for i in ids if _NODE.fullmatch(words[i])), next(iter(fitting or ids), None))
    if column is None:
        raise Malformed("which column has the nodes? Call it 'node'")
    for other in (i for i in fitting if nodes[i] != nodes[column] and column in fitting):
        raise Malformed(
            f"the columns {headings[column]!r} and {headings[other]!r} "
            "could both be the nodes; keep one"
        )
    for other in (i for i in others if flag is None and i not in ids):
        values = {cells[other].lower() for _, cells in rows}
        if (
            values <= {"", "x", *_FLAG_WORDS}
            and len(values) > 1
            and values & {"", "0", "false", "no"}
        ):
            raise Malformed(
                f"if the column {headings[other]!r} marks the dampers, call it 'damped'"
            )
    names = []
    for line, cells in rows:
        try:
            if flag is None or is_set(cells[flag], cells[column]):
                names.append((line, cells[column]))
        except InputError as error:
            raise Malformed(str(error), line) from None
    return names, [f"column {headings[column]!r}", *notes]
