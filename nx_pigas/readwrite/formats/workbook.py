"""Finding the one table of edges in an Excel workbook."""

from __future__ import annotations

from collections.abc import Iterator

from nx_pigas.core.text import listed
from nx_pigas.readwrite.builder import Builder
from nx_pigas.readwrite.formats.sheets import visible_sheets
from nx_pigas.readwrite.opening import zip_names
from nx_pigas.readwrite.options import Malformed, ReadOptions
from nx_pigas.readwrite.tables import readers
from nx_pigas.readwrite.tables.headers import ID_HEADING, NODE_HEADING, named_header
from nx_pigas.readwrite.tables.rows import TextTable, column, word
from nx_pigas.readwrite.tables.splitting import split_table

# Whole grids, by their sheets. Their lines alone would be another graph.
_GRIDS = {
    "pandapower; load it with from_excel": {"bus", "dtypes"},
    "PyPSA; load it with import_from_excel": {"buses", "network"},
}


def claims(data: bytes) -> bool:
    """Whether this is an .xlsx file."""
    return "xl/workbook.xml" in zip_names(data)


def read(data: bytes, options: ReadOptions) -> Iterator[Builder]:
    sheets, hidden = visible_sheets(data, options)
    for owner, names in _GRIDS.items():
        if names <= sheets.keys():
            raise Malformed(f"a whole grid of {owner}, and pass it to nx_pigas.from_grid")
    tables = {name: split_table(sheet.text) for name, sheet in sheets.items() if len(sheets) > 1}
    found = [name for name in sheets if len(sheets) == 1 or named_header(tables[name])]
    if len(found) != 1:
        which = listed([repr(name) for name in found or sheets]) or "none with data"
        raise Malformed(
            f"expected one visible sheet with columns such as source and target; it has {which}"
        )
    (chosen,) = found
    read_table = readers.BY_NAME.get(options.format or "", readers.read_any)
    builder = read_table(sheets[chosen].whole(), options)
    nodes = set(map(str, builder.nodes))
    for name, table in tables.items():
        missing = [] if name == chosen else _further_nodes(name, table, nodes)
        if missing:
            raise Malformed(
                f"the sheet {name!r} has nodes that the sheet {chosen!r} lacks: "
                f"{listed(missing, 5)}. Give each a row of its own there, or delete {name!r}"
            )
    if tables or hidden:
        builder.notes.append(f"only the sheet {chosen!r} read")
    if hidden:
        builder.notes.append(f"hidden sheets passed over: {listed(list(map(repr, hidden)))}")
    yield builder


def _further_nodes(name: str, table: TextTable, known: set[str]) -> list[str]:
    """Those of a sheet whose name or headings say that it lists nodes."""
    is_of_nodes = NODE_HEADING.fullmatch(word(name))
    for position, (_, cells) in enumerate(table.headings()):
        words = list(map(word, cells))
        pattern = ID_HEADING if is_of_nodes or words[:2] == ["id", "label"] else NODE_HEADING
        columns = [at for at, heading in enumerate(words) if pattern.fullmatch(heading)]
        if columns:  # of an id and a name, the edges use the one that fits better
            rows = table.rows[position + 1 :]
            best = max((column(rows, at) for at in columns), key=lambda ids: len(known & {*ids}))
            if is_of_nodes or not known.isdisjoint(best):
                return [node for node in best if node and node not in known]
    return []


def only_sheet(data: bytes, options: ReadOptions) -> str:
    """The CSV of a workbook that has one visible sheet with data."""
    sheets, _ = visible_sheets(data, options)
    if len(sheets) != 1:
        raise Malformed(f"the workbook has {len(sheets)} visible sheets with data; keep one")
    (sheet,) = sheets.values()
    return sheet.whole()
