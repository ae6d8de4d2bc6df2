"""Reading a list or a table of damped nodes."""

from __future__ import annotations

import re
from collections.abc import Callable

from nx_pigas.core.flags import is_set
from nx_pigas.core.graphs import Node
from nx_pigas.exceptions import InputError
from nx_pigas.readwrite.options import Malformed
from nx_pigas.readwrite.tables.headers import ID_HEADING, NODE_HEADING
from nx_pigas.readwrite.tables.rows import MOST_TITLES, Row, Table, in_service, split_table, word
from nx_pigas.readwrite.values import NUMBER, python_literal

Matches = Callable[[str], list[Node]]
Names = list[tuple[int, str]]

_FLAGS = ("damped", "isdamped", "damping", "damper")
_FLAG_WORDS = {"0", "1", "0.0", "1.0", "true", "false", "yes", "no"}
# A list as Python, NumPy, MATLAB or R would have it: "dampers = [1 6 7];"
_BRACKETED = re.compile(
    r"\s*(?:(?P<variable>[\w.]+)\s*(?:=|<-)\s*)?(?:(?:np\.)?array\(|c(?=\())?"
    r"[\[{(](?P<items>.*?)[\]})]\)?;?\s*",
    re.DOTALL,
)
_COMMENT = re.compile(r"(?:^|\s)(?:#|%|//).*")
_WORD = re.compile(r"""[^\s,;:|=#%"'()\[\]{}]+""")


def listed_names(text: str, matches: Matches, is_numbered: bool) -> tuple[Names, list[str]]:
    """The names of the damped nodes with their lines, and remarks on how they were found."""
    lines = [(line, row.strip()) for line, row in enumerate(text.split("\n"), 1) if row.strip()]
    if not lines:
        raise Malformed('the file is empty; for no dampers, use --damped ""')
    whole = {line: [row] for line, row in lines if matches(row)}
    if len(whole) == len(lines):
        return _no_mask(lines), []
    code = "\n".join(_COMMENT.sub("", row) for row in text.split("\n"))
    remarks: list[str] = []
    if bracketed := _BRACKETED.fullmatch(text) or _BRACKETED.fullmatch(code):
        _check_titles([(0, [bracketed["variable"] or ""])], matches)
        names = _from_brackets(bracketed["items"])
    else:
        table = split_table(text)
        table.rows = sorted((dict(table.rows) | whole).items())
        names, remarks = _from_rows(table, matches, is_numbered)
    taken = {node for _, name in names for node in matches(name)}
    for line, row in lines:
        comment = _COMMENT.search(row) if line not in whole else None
        for name in _named_nodes(comment[0], matches) if comment else ():
            if taken.isdisjoint(matches(name)):
                return names, [*remarks, f"not {name!r} in the comment on line {line}"]
    return names, remarks


def _named_nodes(text: str, matches: Matches) -> list[str]:
    """The words of a text, or the whole of it, that name nodes."""
    words = [word for found in _WORD.findall(text) for word in (found.rstrip(".!?"), found)]
    return [name for name in (*words, text.strip("#%/ ")) if name and matches(name)]


def _from_brackets(inner: str) -> Names:
    items = python_literal(f"[{inner}]")
    if not isinstance(items, list):
        rows = split_table(re.sub(r";\s*$", "", inner, flags=re.MULTILINE)).rows
        items = [cell for _, cells in rows for cell in cells if cell]
    return _no_mask([(0, str(tuple(v) if isinstance(v, list) else v)) for v in items])


def _from_rows(table: Table, matches: Matches, is_numbered: bool) -> tuple[Names, list[str]]:
    rows = table.rows
    for line, cells in table.headings():
        below = [row for row in rows if row[0] > line]
        is_wide = len(cells) > 1 and any(len(other) > 1 for _, other in below)
        is_first = not any(matches(other[0]) for at, other in rows[:MOST_TITLES] if at <= line)
        if is_wide and is_first and any(map(_is_heading, cells)):
            # A column may be called "x" though a node is too, but no column is called "7".
            numbers = [cell for cell in cells if re.search(r"\d", cell)]
            _check_titles([*(row for row in rows if row[0] < line), (line, numbers)], matches)
            return _from_table(cells, [row for row in below if row[1] != cells], matches)
    start = next((i for i, (_, cells) in enumerate(rows) if matches(cells[0])), len(rows))
    if start and _is_title(rows[start - 1][1], is_numbered and start < len(rows)):
        _check_titles(rows[:start], matches)
        # With no node below it, only a bare heading can mean that there are no dampers.
        if start < len(rows) or _is_heading("".join(rows[-1][1])):
            rows = rows[start:]
    seconds = {cells[1].lower() for _, cells in rows if cells[1:]}
    widths = {len(cells) for _, cells in rows}
    if len(widths) == 1 and seconds:
        if widths == {2} and seconds <= _FLAG_WORDS and not all(map(matches, seconds)):
            return _from_table(["node", "damped"], rows, matches)[0], []
        if len(rows) > 1 and all(map(NUMBER.fullmatch, seconds)):
            raise Malformed(
                "is the second column flags or nodes? Add a header, such as 'node,damped'"
            )
    return _no_mask([(line, cell) for line, cells in rows for cell in cells if cell]), []


def _is_heading(cell: str) -> bool:
    return bool(ID_HEADING.fullmatch(word(cell))) or word(cell) in _FLAGS


def _is_title(cells: list[str], is_above_numbers: bool) -> bool:
    """Text above the first node is a title only where it cannot be a misspelt name."""
    title = word("".join(cells))
    is_words = title.isalpha() or (title[:1].isalpha() and len(" ".join(cells).split()) > 1)
    return is_words and (bool(ID_HEADING.fullmatch(title)) or "damp" in title or is_above_numbers)


def _check_titles(titles: list[Row], matches: Matches) -> None:
    """Refuse to pass over a word that names a node, as in "Dampers at bus 1"."""
    for line, cells in titles:
        for cell in cells:
            if named := _named_nodes(cell, matches):
                raise Malformed(
                    f"is {named[0]!r} a damper, or part of a title? List the names alone, "
                    "and put # before any title",
                    line,
                )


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
    ids = [i for i in others if ID_HEADING.fullmatch(words[i])] or others[:1] * (len(others) == 1)
    if not ids and flag is not None and words[flag] == "damper":
        ids, flag = [flag], None
    nodes = {i: [matches(cells[i]) for _, cells in rows] for i in ids}
    fitting = [i for i in ids if all(nodes[i])]
    column = next(
        (i for i in ids if NODE_HEADING.fullmatch(words[i])), next(iter(fitting or ids), None)
    )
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
