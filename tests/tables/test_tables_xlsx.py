"""Reading xlsx workbooks."""

import datetime
import subprocess
import sys
import zipfile
from pathlib import Path

import openpyxl
import pytest
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH

from satisficing_tables import read_measurements
from satisficing_tables._reading import sources, workbooks

ROOT = Path(__file__).parents[2]
CASES = ROOT / "tests" / "cases"
ROWS = [["arm", "reward"], ["007", 1.234], ["NA", 0], [7, "2,5"], ["NA", "#N/A"]]
VALUES = {"007": [1.234], "7": [2.5], "NA": [0]}
DATES = {
    "2024-01-02": datetime.date(2024, 1, 2),
    "2024-01-03": datetime.datetime(2024, 1, 3),
    "2024-01-04 09:30:00": datetime.datetime(2024, 1, 4, 9, 30),
    "09:30:00": datetime.time(9, 30),
    "1 day, 6:00:00": datetime.timedelta(hours=30),
}


@pytest.fixture
def save(tmp_path):
    def write(**sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        book.save(tmp_path / "table.xlsx")
        return tmp_path / "table.xlsx"

    return write


def read(path, **options):
    return {name: v.tolist() for name, v in read_measurements(path, **options).values.items()}


def copy_with(source, target, old, new):
    with zipfile.ZipFile(source) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert any(old in content for content in parts.values())
    with zipfile.ZipFile(target, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content.replace(old, new))


def rewrite(path, old, new):
    copy_with(path, path, old, new)


def test_table_away_from_the_corner(save):
    path = save(Data=[[], [None, "Seeds"], [], *([None, None, *row] for row in ROWS)], Empty=[])
    assert read(path) == VALUES
    assert read_measurements(path).notes == (
        "Sheet 'Data' was read, and not 'Empty'.",
        "Row 2 is above the header and was skipped: 'Seeds'.",
        "1 missing reward was skipped, in row 8.",
    )


def test_wide_sheet(save):
    path = save(Data=[["date", "b", "a"], [datetime.date(2024, 1, 2), 0, 2], [None, None, 3]])
    assert read(path, wide=True, ignore=["date"]) == {"a": [2, 3], "b": [0]}


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (["a", "#DIV/0!"], "'reward': '#DIV/0!' is not a number"),
        (["a", "=1+1"], "'reward': .*formula without a saved value"),
        (["=A2", "=1+1"], "'reward': .*formula without a saved value"),
        (["a", datetime.date(2024, 1, 2)], "'reward': '2024-01-02' is not a number"),
        (["#REF!", 1], "'arm': #REF! is not a name"),
        (["=A2", 1], "'arm': .*formula without a saved value"),
    ],
)
def test_cells_that_cannot_be_read(save, row, message):
    with pytest.raises(ValueError, match=f"Row 7, column {message}"):
        read(save(Data=[*ROWS, [], row]))


@pytest.mark.parametrize(
    ("cell", "rewards"),
    [
        (b'<c r="B6"><f>1+1</f><v>2</v></c>', [0, 2]),
        (b'<c r="B6"><f t="shared" si="0"/><v>2</v></c>', [0, 2]),
        (b'<c r="B6" t="str"><f>""</f><v></v></c>', [0]),
        (b'<c r="B6" t="e"><f>NA()</f><v>#N/A</v></c>', [0]),
    ],
)
def test_formulas_give_their_saved_values(save, cell, rewards):
    path = save(Data=[*ROWS, ["NA", 99]])
    rewrite(path, b'<c r="B6" t="n"><v>99</v></c>', cell)
    assert read(path)["NA"] == rewards


def test_zeros_that_stand_in_for_results_are_refused(tmp_path):
    with pytest.raises(ValueError, match=r"Row 4, column 'reward'.*formula without a saved value"):
        read(CASES / "formulas_not_calculated.xlsx")
    calculated = tmp_path / "calculated.xlsx"
    copy_with(CASES / "formulas_not_calculated.xlsx", calculated, b' fullCalcOnLoad="1"', b"")
    assert read(calculated) == {"a": [8, 9], "b": [0, 0]}


@pytest.mark.parametrize("name", ["spill_elsewhere.xlsx", "chart_sheet.xlsx"])
def test_sound_but_unusual_workbooks(name):
    assert read(CASES / name) == {"a": [1, 3], "b": [2, 4]}


@pytest.mark.parametrize(
    ("row", "name"),
    [
        (b'<c t="inlineStr"><is><t>x</t></is></c>', "x"),
        (b'<c t="inlineStr"><is><r><t>x</t></r><r><t>y</t></r></is></c>', "xy"),
        (b'<c t="str"><f>A1</f><v>xy</v></c>', "xy"),
        (b'<c t="d"><v>2024-01-02T00:00:00</v></c>', "2024-01-02"),
        (b'<c t="b"><v>1</v></c>', "True"),
    ],
)
def test_kinds_of_cell_in_a_row_without_addresses(save, row, name):
    path = save(Data=ROWS)
    rewrite(path, b"</sheetData>", b"<row>" + row + b"<c><v>5</v></c></row></sheetData>")
    assert read(path) == VALUES | {name: [5]}


@pytest.fixture(params=[WINDOWS_EPOCH, MAC_EPOCH], ids=["1900", "1904"])
def dated(request, tmp_path):
    book = openpyxl.Workbook()
    book.epoch = request.param
    book.active.append(["arm", "reward"])
    for moment in DATES.values():
        book.active.append([moment, 1])
    book.save(tmp_path / "dated.xlsx")
    return tmp_path / "dated.xlsx"


def test_dates_as_arm_names(dated):
    assert set(read(dated)) == set(DATES)


@pytest.mark.parametrize("dated", [WINDOWS_EPOCH], indirect=True, ids=["1900"])
def test_the_browsers_set_up_changes_no_reading(dated):
    paths = [str(dated), str(CASES / "chart_sheet.xlsx")]
    script = f"""
from website.browser import driver
driver.start()
from satisficing_tables import read_measurements
for path in {paths}:
    print({{name: v.tolist() for name, v in read_measurements(path).values.items()}})
"""
    printed = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert printed.splitlines() == [str(read(path)) for path in paths]


def test_choice_of_sheet(save):
    assert read(save(Notes=[["About"]], Data=ROWS)) == VALUES
    path = save(Old=ROWS[:3], New=ROWS)
    assert read(path, sheet="new") == VALUES
    with pytest.raises(ValueError, match=r"several sheets.*sheet=`: 'Old', 'New'"):
        read(path)
    with pytest.raises(ValueError, match="no sheet 'Newer'"):
        read(path, sheet="Newer")


def test_empty_and_damaged_workbooks(save):
    with pytest.raises(ValueError, match="empty"):
        read(save(Data=[]))
    path = save(Data=ROWS)
    rewrite(path, b"<sheetData>", b"<sheetData><")
    with pytest.raises(ValueError, match="Save the table again"):
        read(path)


def test_limits(save, monkeypatch):
    path = save(Data=ROWS)
    rewrite(path, b"</sheetData>", b'<row r="99999"><c r="XFD99999"><v>1</v></c></row></sheetData>')
    assert read(path) == VALUES
    monkeypatch.setattr(workbooks, "MAX_SHEET_CELLS", 100_000)
    with pytest.raises(ValueError, match="Sheet 'Data' is past the limit of 100,000 cells"):
        read(path)


def test_a_workbook_that_unpacks_past_the_limit_is_never_opened(save, monkeypatch):
    path = save(Data=ROWS * 1000)
    monkeypatch.setattr(sources, "MAX_FILE_BYTES", 2 * path.stat().st_size)
    monkeypatch.delattr(openpyxl, "load_workbook")
    with pytest.raises(ValueError, match="past the limit"):
        read(path)


def test_a_stray_cell_on_another_sheet_does_no_harm():
    assert read(CASES / "stray_on_other_sheet.xlsx") == {"a": [1.5], "b": [2.5]}


def merged(path, *ranges):
    book = openpyxl.load_workbook(path)
    for cells in ranges:
        book.active.merge_cells(cells)
    book.save(path)
    return path


def test_a_merged_name_holds_for_its_rows_and_a_merged_reward_is_refused(save):
    rows = [["My trial"], ["arm", "reward"], [], ["a", 1], [None, 2], ["b", 3], [None, 4]]
    path = merged(save(Data=rows), "A1:B1", "A2:A3", "B2:B3", "A4:A5", "A6:A7")
    assert read(path) == {"a": [1, 2], "b": [3, 4]}
    with pytest.raises(ValueError, match=r"Row 7, column 'arm'.*names no option"):
        read(merged(save(Data=rows), "A4:A5"))
    with pytest.raises(ValueError, match=r"Row 3, column 'reward'.*merged with the cell above"):
        read(merged(save(Data=[["arm", "reward"], ["a", 1], ["a"]]), "B2:B3"))


@pytest.mark.parametrize(
    ("shown", "unit"), [("0%", "%"), ("0.00\\ %", "%"), ('0.0"%"', ""), ("0.0\\%", "")]
)
def test_a_percentage_is_the_fraction_that_is_stored(save, shown, unit):
    book = openpyxl.load_workbook(
        path := save(Data=[["arm", "reward"], ["a", 0.07], ["a", 0.1234]])
    )
    for cell in book.active["B"]:
        cell.number_format = shown
    book.save(path)
    assert (read(path), read_measurements(path).unit) == ({"a": [0.07, 0.1234]}, unit)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("manual_calc", {}),
        ("manual_calc", {"success": "2"}),
        ("array_formula_wide", {"wide": True, "ignore": ["day"]}),
        ("array_formula_wide", {"wide": True, "ignore": ["day", "a"]}),
    ],
)
def test_other_marks_of_formulas_that_were_not_calculated(name, options, tmp_path):
    with pytest.raises(ValueError, match=r"Row 2, .*formula without a saved value"):
        read(CASES / f"{name}.xlsx", **options)
    mark = b' calcOnSave="0"' if name == "manual_calc" else b' fullCalcOnLoad="1"'
    copy_with(CASES / f"{name}.xlsx", tmp_path / "calculated.xlsx", mark, b"")
    assert set(read(tmp_path / "calculated.xlsx", **options)["b"]) == {0}


@pytest.mark.parametrize("name", ["strict.xlsx", "part_name_case.xlsx"])
def test_what_openpyxl_cannot_read_is_to_be_saved_again(name):
    with pytest.raises(ValueError, match="Save the table again"):
        read(CASES / name)
