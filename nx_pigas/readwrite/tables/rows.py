"""Splitting a text table into rows of cells, whatever separates them."""

from __future__ import annotations

import csv
import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, repeat
from operator import itemgetter

from nx_pigas.core.text import counted
from nx_pigas.readwrite.options import Malformed
from nx_pigas.readwrite.values import NUMBER, cells_of_any_length, number

Row = tuple[int, list[str]]
"""A line number, and the cells that start on that line."""

SEPARATORS = "\t;,|"
MOST_TITLES = 30
SPREADSHEET_ERROR = re.compile(r"#(N/A|DIV/0!|REF!|VALUE!|NAME\?|NUM!|NULL!)")
_STATUS_HEADINGS = dict.fromkeys(
    "inservice status brstatus linestatus genstatus state active enabled closed".split(),
    True,
) | dict.fromkeys("outofservice open disabled".split(), False)
_STATES: dict[object, bool] = {
    **dict.fromkeys(
        [1, *"true t yes y on in inservice closed active enabled online".split()], True
    ),
    **dict.fromkeys(
        [0, *"false f no n off out outofservice open inactive disabled offline".split()], False
    ),
}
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
    text: str

    def headings(self) -> list[Row]:
        """The rows that may be a header: the first few, and a comment that fits right above."""
        line, cells = self.rows[0] if self.rows else (0, [])
        marked = [(at, text.lstrip("#%/! ")) for at, text in self.comments if at < line][-3:]
        splits = (
            (at, [c.strip() for c in text.split(mark)])
            for at, text in marked
            for mark in (self.separator, None)
        )
        return [*self.rows[:MOST_TITLES], *(row for row in splits if len(row[1]) == len(cells))]


def column(rows: list[Row], position: int) -> list[str]:
    """The cell at this position in each row; empty where a row is shorter."""
    try:
        return list(map(itemgetter(position), map(itemgetter(1), rows)))
    except IndexError:
        return [cells[position] if position < len(cells) else "" for _, cells in rows]


def word(heading: str) -> str:
    """A heading in lower case, without spaces or punctuation."""
    return re.sub(r"[\W_]", "", heading.lower())


def in_service(rows: list[Row], headings: Sequence[str], notes: list[str]) -> list[Row]:
    """The rows that no column such as ``in_service`` or ``status`` switches off."""
    for position, heading in enumerate(headings):
        if (wanted := _STATUS_HEADINGS.get(word(heading))) is None:
            continue
        cells = column(rows, position)
        states = [_STATES.get(word(cell) if (x := number(cell)) is None else x) for cell in cells]
        if set(states) == {None} and (word(heading) in ("status", "state") or not any(cells)):
            notes.append(f"the column {heading!r} not understood, so all rows kept")
            continue
        if None in states:
            at = states.index(None)
            raise Malformed(f"is {cells[at]!r:.40} under {heading!r} on or off?", rows[at][0])
        kept = [row for row, state in zip(rows, states, strict=True) if state == wanted]
        if len(kept) < len(rows):
            notes.append(
                f"{counted(len(rows) - len(kept), 'row')} left out by the column {heading!r}"
            )
        rows = kept
    return rows


@cells_of_any_length()
def split_table(text: str) -> Table:
    """Split text into rows, leaving out blank rows and comments."""
    text = unicodedata.normalize("NFC", text)
    lines = text.split("\n")
    if declared := re.fullmatch('"?sep=(.)"?', lines[0].strip(" "), re.IGNORECASE):  # Excel's
        lines[0], separator = "", declared[1]
    else:
        separator = _find_separator(lines)
    table = Table([], separator, [], text)
    quote = "'" if re.match(r"\s*'[^'\n]*' *[\t;,|]", text) else '"'
    numbered = enumerate(lines, 1)
    marks = [
        *"\"'{#%/",
        *(",;" if separator is None else [*" \t\xa0\f".replace(separator, ""), separator + "\n"]),
    ]
    last_marked = (
        text.count("\n", 0, max(map(f"{text}\n".rfind, marks)) + 1) + 1
        if text.isascii()
        else len(lines)
    )
    for line, content in numbered:
        if line > last_marked:  # the rest needs no care
            rest = enumerate(map(str.split, lines[line - 1 :], repeat(separator)), line)
            table.rows += [row for row in rest if row[1] and row[1][-1]]
            break
        if content.lstrip().startswith(_COMMENTS):
            if SPREADSHEET_ERROR.match(content.lstrip()):
                raise Malformed("a spreadsheet error stands where a node should be", line)
            table.comments.append((line, content.strip()))
            continue
        if separator is None:
            cells = split_words(content, line, comments="#%")
            if len(cells) > 1 and cells[0][-1:] in (",", ";") and content.lstrip()[0] != '"':
                raise Malformed("this row has another separator than the rest", line)
        elif quote in content:
            cells = _quoted_cells(content, numbered, separator, quote, line)
        else:
            cells = list(map(str.strip, _uncommented(content).split(separator)))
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
        found = match[match.lastindex or 0]
        words.append(re.sub(r'["\\]"', '"', found) if match.lastindex == 1 else found)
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
