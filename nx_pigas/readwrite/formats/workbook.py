"""Reading the table in an Excel workbook, with python-calamine."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator

from nx_pigas.core.text import listed
from nx_pigas.readwrite.builder import Builder
from nx_pigas.readwrite.opening import ZIP, open_zip, unzipped
from nx_pigas.readwrite.options import Malformed, ReadOptions
from nx_pigas.readwrite.tables import readers
from nx_pigas.readwrite.tables.headers import named_header
from nx_pigas.readwrite.tables.rows import split_table

_BYTES_PER_CELL = 8


def claims(data: bytes) -> bool:
    """Whether this is an .xlsx file."""
    return data.startswith(ZIP) and "xl/workbook.xml" in open_zip(data)[1]


def read(data: bytes, options: ReadOptions) -> Iterator[Builder]:
    found = sheets(data, options)
    names = [n for n, text in found.items() if len(found) == 1 or named_header(split_table(text))]
    if len(names) != 1:
        which = listed([repr(name) for name in names or found]) or "none with data"
        raise Malformed(
            f"expected one sheet with columns such as source and target; it has {which}"
        )
    builder = readers.BY_NAME.get(options.format or "", readers.read_any)(found[names[0]], options)
    if len(found) > 1:
        builder.notes.append(f"only the sheet {names[0]!r} read")
    yield builder


def sheets(data: bytes, options: ReadOptions) -> dict[str, str]:
    """Each sheet that has data, as CSV."""
    from python_calamine import CalamineError, CalamineWorkbook

    for name, xml in unzipped(data, options).items():
        if name.startswith("xl/worksheets/"):
            _check_cells(xml, options)
    found = {}
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        for name in book.sheet_names:
            if rows := book.get_sheet_by_name(name).to_python():
                text = io.StringIO()
                writer = csv.writer(text, quoting=csv.QUOTE_ALL, lineterminator="\n")
                writer.writerows(map(_cell, row) for row in rows)
                found[name] = f"sep=,\n{text.getvalue()}"
    except CalamineError as error:
        raise Malformed(f"the workbook is broken ({error})") from None
    return found


def _check_cells(xml: bytes, options: ReadOptions) -> None:
    """calamine gives errors as empty cells, and fills the whole rectangle that the cells span."""
    if error := re.search(rb'<(?:\w+:)?c\s[^>]*\bt="e"[^>]*>', xml):
        raise Malformed(
            f"the cell {error[0].decode(errors='replace'):.40} holds a spreadsheet error"
        )
    cells = re.findall(rb"""\sr=["']([A-Za-z]{1,9})([0-9]{1,12})["']""", xml)
    letters = max((column.upper() for column, _ in cells), key=lambda c: (len(c), c), default=b"")
    width = sum((letter - 64) * 26**place for place, letter in enumerate(letters[::-1]))
    height = max((int(row) for _, row in cells), default=0)
    options.check(
        "max_bytes", _BYTES_PER_CELL * width * height, "bytes once the sheet is spelt out"
    )


def _cell(value: object) -> object:
    return int(value) if isinstance(value, float) and value.is_integer() else value
