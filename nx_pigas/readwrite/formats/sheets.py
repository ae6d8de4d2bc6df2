"""The sheets of an Excel workbook as CSV.

python-calamine gives the values. It gives an error, a formula without a value and the rest of a
merged cell as empty cells, and it fills the whole rectangle that the values span. So we look at
each sheet's XML first.
"""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from nx_pigas.readwrite.formats.xmltree import Element, elements
from nx_pigas.readwrite.opening import unzipped
from nx_pigas.readwrite.options import Malformed, ReadOptions
from nx_pigas.readwrite.source import decode

_BYTES_PER_CELL = 64  # roughly what an empty cell costs, in calamine and then in Python
_REFERENCE = re.compile(r"\$?([A-Z]{1,9})\$?([0-9]{1,12})")


class Sheet(NamedTuple):
    """A sheet as CSV, and why that is not all of it, if it is not."""

    text: str
    fault: str | None

    def whole(self) -> str:
        """The CSV, unless something is missing from it."""
        if self.fault:
            raise Malformed(self.fault)
        return self.text


class Cell(NamedTuple):
    """A position, counted from 1."""

    row: int
    column: int


@dataclass
class _Survey:
    """What calamine does not tell of a sheet."""

    rows: set[int] = field(default_factory=set)  # those that hold a value
    columns: set[int] = field(default_factory=set)
    merged: list[str] = field(default_factory=list)
    fault: str | None = None


def visible_sheets(data: bytes, options: ReadOptions) -> tuple[dict[str, Sheet], list[str]]:
    """Each visible sheet that has data, and the names of the hidden ones."""
    from python_calamine import CalamineError, CalamineWorkbook

    files = {name.lower(): content for name, content in unzipped(data, options).items()}
    paths, hidden, is_stale = _contents(files, options)
    found = {}
    cells = 0
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        for name, path in paths.items():
            survey = _survey(_xml(files, path), is_stale, options)
            if not survey.rows:
                continue
            corner = Cell(min(survey.rows), min(survey.columns))
            cells += (max(survey.rows) - corner.row + 1) * (max(survey.columns) - corner.column + 1)
            options.check("max_bytes", _BYTES_PER_CELL * cells, "bytes once the sheet is spelt out")
            sheet = book.get_sheet_by_name(name)
            if rows := sheet.to_python():
                top, left = sheet.start or (0, 0)
                merge_fault = _fill_merged(rows, Cell(top + 1, left + 1), survey.merged)
                fault = survey.fault or merge_fault
                found[name] = Sheet(_as_csv(rows), fault and f"in the sheet {name!r}, {fault}")
    except CalamineError as error:
        raise Malformed(f"the workbook is broken ({error})") from None
    return found, hidden


def _xml(files: Mapping[str, bytes], path: str) -> str:
    if path not in files:
        raise Malformed(f"the workbook is broken (it lacks {path})")
    return decode(files[path], ReadOptions())[0]  # --encoding is not meant for these


def _contents(
    files: Mapping[str, bytes], options: ReadOptions
) -> tuple[dict[str, str], list[str], bool]:
    """The path of each visible sheet, the hidden ones, and whether formulas await calculation."""
    links = _xml(files, "xl/_rels/workbook.xml.rels")
    targets = {
        link.required("id"): link.required("target").lower()
        for link in elements(links, "relationships", ["relationship"], options)
    }
    paths, hidden = {}, []
    is_stale = False
    book = _xml(files, "xl/workbook.xml")
    for entry in elements(book, "workbook", ["sheet", "calcpr"], options):
        if entry.tag == "calcpr":
            is_stale = entry.attributes.get("fullcalconload") in ("1", "true")
        elif entry.attributes.get("state", "visible") != "visible":
            hidden.append(entry.required("name"))
        elif "chartsheets/" not in (target := targets.get(entry.required("id"), "")):
            if entry.required("name") in paths:
                raise Malformed(f"two sheets are called {entry.required('name')!r}")
            paths[entry.required("name")] = "xl/" + target.removeprefix("/").removeprefix("xl/")
    return paths, hidden, is_stale


def _survey(xml: str, is_stale: bool, options: ReadOptions) -> _Survey:
    survey = _Survey()
    for element, cell in _positioned(
        elements(xml, "worksheet", ["c", "row", "mergecell"], options)
    ):
        if element.tag == "mergecell":
            survey.merged.append(element.required("ref"))
        elif element.children:
            survey.rows.add(cell.row)
            survey.columns.add(cell.column)
            if not survey.fault and (fault := _fault(element, is_stale)):
                survey.fault = (
                    f"the cell {element.attributes.get('r', f'in row {cell.row}')} {fault}"
                )
    return survey


def _positioned(parts: Iterator[Element]) -> Iterator[tuple[Element, Cell]]:
    """A row or a cell without a reference comes right after the one before it."""
    row = column = 1
    for element in parts:
        owner = element if element.tag == "row" else element.parent
        if owner and re.fullmatch("[0-9]{1,12}", owner.attributes.get("r", "")):
            row = int(owner.attributes["r"])
        if element.tag == "row":
            row += 1
            column = 1
        else:
            cell = (
                _cell(element.attributes["r"]) if "r" in element.attributes else Cell(row, column)
            )
            column = cell.column + 1
            yield element, cell


def _cell(reference: str) -> Cell:
    if not (match := _REFERENCE.fullmatch(reference.upper())):
        raise Malformed(f"the workbook is broken (no cell is called {reference!r:.40})")
    column = 0
    for letter in match[1]:
        column = 26 * column + ord(letter) - ord("A") + 1
    return Cell(int(match[2]), column)


def _fault(cell: Element, is_stale: bool) -> str | None:
    if cell.attributes.get("t") == "e":
        return "holds a spreadsheet error"
    parts = {child.tag: child.text for child in cell.children}
    if "f" not in parts:
        return None
    is_empty_text = cell.attributes.get("t") == "str" and "v" in parts
    # Some programs write 0 for every formula, and ask Excel to work them out.
    if not (parts.get("v") or is_empty_text) or (is_stale and parts["v"] == "0"):
        return "has a formula without its value; open the workbook in a spreadsheet and save it"
    return None


def _fill_merged(rows: list[list[Any]], corner: Cell, ranges: list[str]) -> str | None:
    """Repeat a value down the rows that it is merged over. Returns a fault, if there is one."""
    wide_rows = (at for at, row in enumerate(rows) if sum(value != "" for value in row) > 1)
    header = next(wide_rows, len(rows))
    filled = 0
    for span in ranges:
        first, last = _cell(span.partition(":")[0]), _cell(span.rpartition(":")[2])
        top, left = first.row - corner.row, first.column - corner.column
        if not (header <= top < len(rows) and 0 <= left < len(rows[top])) or rows[top][left] == "":
            continue  # a title, or nothing
        if last.column > first.column and top > header:
            return f"the cells {span} are merged across the columns of the table; unmerge them"
        below = rows[top + 1 : last.row - corner.row + 1]
        filled += len(below)
        if filled > len(rows) * len(rows[0]):
            return "merged cells overlap"
        for row in below:
            row[left] = rows[top][left]
    return None


def _as_csv(rows: list[list[Any]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_ALL, lineterminator="\n")
    writer.writerows(map(_plain, row) for row in rows)
    return f"sep=,\n{text.getvalue()}"


def _plain(value: object) -> object:
    return int(value) if isinstance(value, float) and value.is_integer() else value
