"""Reading a list or a table of damped nodes."""

from __future__ import annotations

import re
from collections.abc import Iterator

import networkx as nx

from nx_pigas.core.problem import Node, is_set
from nx_pigas.exceptions import InputError
from nx_pigas.readwrite.formats.nodelink import json_values
from nx_pigas.readwrite.names import NodeNames
from nx_pigas.readwrite.options import Malformed, ReadOptions
from nx_pigas.readwrite.tables.rows import Row, split_table

_ID_HEADING = re.compile(
    r"(damped|damper)?(node|bus|vertex|damper|id|name|label)(e?s)?(id|i|name|number|no)?"
)
_FLAG_HEADINGS = ("damped", "isdamped", "damping", "damper")
_FLAG_WORDS = {"true", "false", "yes", "no"}


def listed_nodes(text: str, names: NodeNames) -> Iterator[Node]:
    """The nodes that the text names as damped."""
    for line, name in _listed_names(text, names):
        try:
            yield names.find(name)
        except (InputError, nx.NodeNotFound) as error:
            raise Malformed(str(error), line) from None


def _listed_names(text: str, names: NodeNames) -> Iterator[tuple[int | None, str]]:
    lines = [(line, row.strip()) for line, row in enumerate(text.split("\n"), 1) if row.strip()]
    if not lines:
        raise Malformed('the file is empty; for no dampers, use --damped ""')
    if all(names.matches(row) for _, row in lines):
        yield from lines
        return
    if re.fullmatch(r"\s*\[.*\]\s*", text, re.DOTALL):
        for items in json_values(text, ReadOptions()):
            yield from ((None, str(tuple(v) if isinstance(v, list) else v)) for v in items)
        return
    whole = {line: row for line, row in lines if names.matches(row)}
    rows = split_table(text).rows
    rows = sorted((dict(rows) | {line: [row] for line, row in whole.items()}).items())
    start = next((i for i, row in enumerate(rows) if _names_a_node(row, names)), len(rows))
    numbered = all(name.isdecimal() for name in names.values()) and start < len(rows)
    for position in reversed(range(start)):
        cells, below = rows[position][1], rows[position + 1 :]
        headings = _headings(cells)
        is_wide = len(cells) > 1 and any(len(other) > 1 for _, other in below)
        if is_wide and any(map(_is_heading, headings)):
            yield from _from_table(headings, below)
            return
        # Text above the first node is a title only where it cannot be a misspelt name.
        title = "".join(headings)
        is_words = title.isalpha() or (
            title[:1].isalpha() and len(cells[0].split() + cells[1:]) > 1
        )
        if is_words and not is_wide and (_is_heading(title) or "damp" in title or numbered):
            rows = below
            break
    seconds = {cells[1].lower() if len(cells) == 2 else "" for _, cells in rows}
    if seconds <= {"0", "1"} and len(rows) > 1 and all(map(names.matches, seconds)):
        raise Malformed("is the second column flags or nodes? Add the header 'node,damped'")
    if seconds <= {"0", "1", *_FLAG_WORDS} and not all(map(names.matches, seconds)):
        yield from _from_table(["node", "damped"], rows)
        return
    for line, cells in rows:
        yield from ((line, cell) for cell in cells if cell)


def _headings(cells: list[str]) -> list[str]:
    return [re.sub(r"[\W_]", "", cell.lower()) for cell in cells]


def _is_heading(word: str) -> bool:
    return bool(_ID_HEADING.fullmatch(word)) or word in _FLAG_HEADINGS


def _names_a_node(row: Row, names: NodeNames) -> bool:
    cells = row[1]
    is_sentence = len(cells) > 2 and sum(not names.matches(cell) for cell in cells[:3]) > 1
    return bool(names.matches(cells[0])) or (
        not is_sentence and any(map(names.matches, cells[1:2]))
    )


def _from_table(headings: list[str], rows: list[Row]) -> Iterator[tuple[int, str]]:
    ids = [i for i, heading in enumerate(headings) if _ID_HEADING.fullmatch(heading)]
    column = headings.index("id") if "id" in headings else ids[0] if ids else 0
    flags = [
        headings.index(h) for h in _FLAG_HEADINGS if h in headings and headings.index(h) != column
    ]
    for other in () if flags else set(range(len(headings))) - {column}:
        values = {cells[other].lower() if other < len(cells) else "" for _, cells in rows}
        if values <= {"", "0", "1", "x", *_FLAG_WORDS} and values & {"", "0", "false", "no"}:
            raise Malformed("if a column says which nodes are damped, call it 'damped'")
    for line, cells in rows:
        if len(cells) > len(headings):
            raise Malformed(f"{len(cells)} cells under {len(headings)} headings", line)
        cells = cells + [""] * len(headings)
        if _headings(cells[: len(headings)]) == headings:
            continue
        try:
            if not flags or is_set(cells[flags[0]], cells[column]):
                yield line, cells[column]
        except InputError as error:
            raise Malformed(str(error), line) from None
