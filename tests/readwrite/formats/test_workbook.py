"""What a workbook can hide. Each sheet of edges holds the path 1 - 2 - 3 - 4."""

import io
import zipfile

import openpyxl
import pandapower
import pandapower.networks
import pytest
from openpyxl.styles import Font

from nx_pigas import InputError, read_graph

EDGES = [["From", "To"], [1, 2], [3, 2], [3, 4]]


def book(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def saved(book, old="", new=""):
    """The file, with one change to the XML of its sheets."""
    book.save(data := io.BytesIO())
    with zipfile.ZipFile(data) as source, zipfile.ZipFile(changed := io.BytesIO(), "w") as target:
        for name in source.namelist():
            text = source.read(name).decode()
            target.writestr(name, text.replace(old, new) if "sheets/" in name else text)
    return io.BytesIO(changed.getvalue())


def assert_path(G):
    assert sorted(map(sorted, G.edges)) == [[1, 2], [2, 3], [3, 4]]
    assert len(G) == 4


@pytest.mark.parametrize("span", ["C4:C5", "B5:B6"])
def test_a_value_that_is_merged_down_stands_in_each_row(span):
    rows = [[], [None, "My grid"], *([None, *row] for row in EDGES)]
    merged = book(Lines=rows)
    merged["Lines"].merge_cells("B2:C2")
    merged["Lines"].merge_cells(span)
    assert_path(read_graph(saved(merged)))


def test_a_heading_that_is_merged_across_the_rows_is_no_node():
    merged = book(Lines=[*EDGES[:2], [5], *EDGES[2:]])
    merged["Lines"].merge_cells("A3:B3")
    with pytest.raises(InputError, match="A3:B3 are merged"):
        read_graph(saved(merged))


def test_formulas():
    formula = book(Lines=[*EDGES[:3], [3, "=A4+1"]])
    empty = "<v></v>" if b"<v></v>" in saved(formula).getvalue() else "<v />"
    assert_path(read_graph(saved(formula, empty, "<v>4</v>")))
    for value in ("", empty, "<v>0</v>"):
        with pytest.raises(InputError, match="B4 has a formula without its value"):
            read_graph(saved(formula, empty, value))


def test_what_is_hidden_or_elsewhere_does_not_count():
    cluttered = book(
        Old=[*EDGES, [4, 5]], Lines=EDGES, Sums=[["Nodes", "=1+1"], ["Mean", "#DIV/0!"]]
    )
    cluttered["Old"].sheet_state = "hidden"
    cluttered["Lines"]["XFD1000000"].font = Font(bold=True)
    G = read_graph(saved(cluttered), max_bytes=10**6)
    assert_path(G)
    assert "hidden sheets passed over: 'Old'" in G.graph["pigas_notes"]


def test_cells_without_references_count_against_the_limit():
    value = "<c><v>1</v></c>"
    far = f"<row>{'<c/>' * 3000}{value}</row>{'<row/>' * 3000}<row>{value}</row></sheetData>"
    with pytest.raises(InputError, match="--max-bytes"):
        read_graph(saved(book(Lines=EDGES), "</sheetData>", far), max_bytes=10**6)


@pytest.mark.parametrize(
    ("name", "headings"), [("Nodes", ["id"]), ("Loads", ["bus"]), ("Sheet2", ["Id", "Label"])]
)
def test_a_node_on_another_sheet_is_not_lost(name, headings):
    assert_path(read_graph(saved(book(Lines=EDGES, **{name: [headings, [1], [4]]}))))
    with pytest.raises(InputError, match=f"{name!r} has nodes .* lacks: 5"):
        read_graph(saved(book(Lines=EDGES, **{name: [headings, [1], [5]]})))


def test_a_whole_grid_is_no_table_of_edges(tmp_path):
    pandapower.to_excel(pandapower.networks.case9(), tmp_path / "net.xlsx")
    with pytest.raises(InputError, match=r"pandapower.*from_grid"):
        read_graph(tmp_path / "net.xlsx")
