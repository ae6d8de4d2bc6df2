"""Splitting a text table into rows of cells, whatever separates them."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from nx_pigas.readwrite.options import Malformed
from nx_pigas.readwrite.values import NUMBER

Row = tuple[int, list[str]]
"""A line number, and the cells that start on that line."""

SEPARATORS = "\t;,|"
_COMMENTS = ("#", "%", "//")
_SAMPLE = 200
_WORD = re.compile(r""""((?:[^"\\]|\\.|"")*+)"|'([^']*)'(?!\S)|(\{.*)|(\S+)""")
_TRAILING_COMMENT = re.compile(r"((?:^|[\t;,|]) *+[-+0-9.]++)\s++#.*")
_SPACED = re.compile(r'[^\s,;"]+ +[^\s,;"]+ +(\{|[-+]?[0-9]+,[0-9]+(\s|$))')


@dataclass
class Table:
    """Rows without blank cells at their end. The separator None is any white space."""

    rows: list[Row]
    separator: str | None
    comments: list[tuple[int, str]]
    ends_in_newline: bool


def split_table(text: str) -> Table:
    """Split text into rows, leaving out blank rows and comments."""
    lines = text.split("\n")
    if declared := re.fullmatch('"?sep=(.)"?', lines[0].strip(" "), re.IGNORECASE):  # Excel's
        lines[0], separator = "", declared[1]
    else:
        separator = _find_separator(lines)
    table = Table([], separator, [], not lines[-1].strip())
    quote = "'" if re.match(r"\s*'[^'\n]*' *[\t;,|]", text) else '"'
    numbered = enumerate(lines, 1)
    for line, content in numbered:
        if content.lstrip().startswith(_COMMENTS):
            table.comments.append((line, content.strip()))
            continue
        if separator is None:
            cells = split_words(content, line, comments="#%")
            if len(cells) > 1 and cells[0][-1:] in (",", ";") and content.lstrip()[0] != '"':
                raise Malformed("this row has another separator than the rest", line)
        elif quote in content:
            cells = _quoted_cells(content, numbered, separator, quote, line)
        else:
            cells = [cell.strip() for cell in _uncommented(content).split(separator)]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            table.rows.append((line, cells))
    return table


def split_words(content: str, line: int, comments: str = "") -> list[str]:
    """Split at white space, keeping quoted text and a final {...} whole, up to a comment."""
    if not re.search("""["'{#%]""", content):
        return content.split()
    words = []
    for match in _WORD.finditer(content):
        if bare := match[4]:
            if bare[0] in comments:
                break
            if bare[0] == '"':
                raise Malformed("a quotation mark is never closed", line)
        word = match[match.lastindex or 0]
        words.append(re.sub(r'["\\]"', '"', word) if match.lastindex == 1 else word)
    return words


def _quoted_cells(
    content: str, more: enumerate[str], separator: str, quote: str, line: int
) -> list[str]:
    def lines() -> Iterator[str]:
        yield content + "\n"
        yield from (following + "\n" for _, following in more)
        raise Malformed("a quotation mark is never closed", line)

    try:
        cells = next(
            csv.reader(lines(), delimiter=separator, quotechar=quote, skipinitialspace=True)
        )
    except (csv.Error, ValueError) as error:
        raise Malformed(f"bad quoting: {error}", line) from None
    return [cell.strip() for cell in cells]


def _uncommented(content: str) -> str:
    """After a number, " #" starts a comment. After a word it may be a name, as in "Bus # 1"."""
    return _TRAILING_COMMENT.sub(r"\1", content) if "#" in content else content


def _find_separator(lines: list[str]) -> str | None:
    data = (line for line in lines if line.strip() and not line.lstrip().startswith(_COMMENTS))
    sample = [_uncommented(re.sub(r'"[^"]*"', "q", line)) for line in islice(data, _SAMPLE)]
    counts = {mark: sum(mark in line for line in sample) for mark in SEPARATORS}
    if any(map(_SPACED.match, sample)):
        counts[","] = 0  # decimal commas, or NetworkX's dictionaries
    # A title may hold another separator, and decimal commas are in every row but the header.
    best = max(counts.values())
    separator = next((m for m in SEPARATORS if counts[m] and counts[m] >= 0.8 * best), None)
    unsplit = [line for line in sample if separator and separator not in line]
    if separator is None or sum(len(line.split()) > 1 for line in unsplit) > counts[separator]:
        return None
    if separator == "\t":
        numeric = (line for line in sample if all(map(NUMBER.fullmatch, line.split())))
        if any(len(cell.split()) > 1 for line in numeric for cell in line.split("\t")):
            return None  # tabs and spaces mixed
    return separator
