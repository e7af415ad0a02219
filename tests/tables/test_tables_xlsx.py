"""Reading xlsx workbooks."""

import datetime
import subprocess
import sys
import zipfile
from pathlib import Path

import openpyxl
import pytest
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH
from openpyxl.xml.constants import SHEET_MAIN_NS

from satisficing_tables import read_measurements
from satisficing_tables._reading import workbooks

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
        (["#REF!", 1], "'arm': #REF! is not an arm name"),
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


@pytest.mark.parametrize("name", ["spill_elsewhere.xlsx", "strict.xlsx", "chart_sheet.xlsx"])
def test_sound_but_unusual_workbooks(name):
    assert read(CASES / name) == {"a": [1, 3], "b": [2, 4]}


@pytest.mark.parametrize(
    ("row", "name"),
    [
        (b'<c t="inlineStr"><is><t>x</t></is></c>', "x"),
        (b'<c t="inlineStr"><is><r><t>x</t></r><r><t>y</t></r><rPh><t>z</t></rPh></is></c>', "xy"),
        (b'<c t="str"><f>A1</f><v>x_x0009_y</v></c>', "x\ty"),
        (b'<c t="d"><v>2024-01-02T00:00:00</v></c>', "2024-01-02"),
        (b'<c t="b"><v>1</v></c>', "True"),
    ],
)
def test_kinds_of_cell_in_a_row_without_addresses(save, row, name):
    path = save(Data=ROWS)
    rewrite(path, b"</sheetData>", b"<row>" + row + b"<c><v>5</v></c></row></sheetData>")
    assert read(path) == VALUES | {name: [5]}


def test_shared_strings(save):
    path = save(Data=ROWS)
    rewrite(path, b"</sheetData>", b'<row><c t="s"><v>1</v></c><c><v>5</v></c></row></sheetData>')
    link = b'<Relationship Id="s" Type="x/sharedStrings" Target="strings.xml"/></Relationships>'
    rewrite(path, b"</Relationships>", link)
    with pytest.raises(ValueError, match="damaged"):
        read(path)
    with zipfile.ZipFile(path, "a") as archive:
        strings = "<si><t>first</t></si><si><t>second</t></si>"
        archive.writestr("xl/strings.xml", f'<sst xmlns="{SHEET_MAIN_NS}">{strings}</sst>')
    assert read(path) == VALUES | {"second": [5]}


@pytest.fixture(params=[WINDOWS_EPOCH, MAC_EPOCH], ids=["1900", "1904"])
def dated(request, tmp_path):
    book = openpyxl.Workbook()
    book.epoch = request.param
    book.active.append(["arm", "reward"])
    for moment in DATES.values():
        book.active.append([moment, 1])
    book.save(tmp_path / "dated.xlsx")
    return tmp_path / "dated.xlsx"


def test_an_east_asian_date_format(save):
    path = save(Data=[*ROWS, [datetime.time(0), 5]])
    rewrite(path, b'<xf numFmtId="21"', b'<xf numFmtId="31"')
    rewrite(path, b's="1" t="n"><v>0<', b's="1" t="n"><v>45007<')
    assert read(path) == VALUES | {"2023-03-22": [5]}


def test_dates_as_arm_names(dated):
    assert set(read(dated)) == set(DATES)


@pytest.mark.parametrize("dated", [WINDOWS_EPOCH], indirect=True, ids=["1900"])
def test_the_browsers_set_up_changes_no_reading(dated):
    paths = [str(dated), str(CASES / "chart_sheet.xlsx"), str(CASES / "strict.xlsx")]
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
    with pytest.raises(ValueError, match="damaged"):
        read(path)


def test_limits(save, monkeypatch):
    path = save(Data=ROWS)
    rewrite(path, b"</sheetData>", b'<row r="99999"><c r="XFD99999"><v>1</v></c></row></sheetData>')
    with pytest.raises(ValueError, match="Sheet 'Data' reaches at least row 99999 and column XFD"):
        read(path)
    monkeypatch.setattr(workbooks, "MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(ValueError, match="unpacks to more than"):
        read(path)


def test_a_stray_cell_on_another_sheet_is_named_and_can_be_passed_by():
    path = CASES / "stray_on_other_sheet.xlsx"
    with pytest.raises(ValueError, match=r"Sheet 'notes' reaches .* another with `sheet=`"):
        read(path)
    assert read(path, sheet="data") == {"a": [1.5], "b": [2.5]}


@pytest.mark.parametrize("value", [1.5, "text"])
def test_a_dense_sheet_past_the_limit_is_refused_before_its_rows_are_parsed(
    save, monkeypatch, value
):
    path = save(Data=[["arm", "reward"], *[["a" if value == "text" else 7, value]] * 1000])
    rewrite(path, b"</sheetData>", b'<row><c s="0"/></row>' * 1000 + b"</sheetData>")  # only styled
    parsed, parse = [], workbooks.Workbook._read_row
    monkeypatch.setattr(
        workbooks.Workbook, "_read_row", lambda *given: parsed.append(1) or parse(*given)
    )
    monkeypatch.setattr(workbooks, "MAX_SHEET_CELLS", 1900)
    with pytest.raises(ValueError, match="past the limit of 1,900 cells"):
        read(path)
    assert len(parsed) == 1
    monkeypatch.setattr(workbooks, "MAX_SHEET_CELLS", 2002)
    assert len(list(workbooks.Workbook(path.read_bytes()).rows("Data"))) == 1001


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


@pytest.mark.parametrize("name", ["workbook_elsewhere.xlsx", "part_name_case.xlsx"])
@pytest.mark.parametrize("spell", [str, str.upper, lambda part: part.replace("/", "\\")])
@pytest.mark.parametrize("link", [b"worksheets/", b"/XL/Worksheets/", b"\\xl\\work%73heets\\"])
def test_parts_are_found_through_their_links(name, spell, link, tmp_path):
    path = tmp_path / "t.xlsx"
    with zipfile.ZipFile(CASES / name) as source, zipfile.ZipFile(path, "w") as archive:
        for part in source.namelist():
            archive.writestr(spell(part), source.read(part))
    rewrite(path, b'Target="worksheets/', b'Target="' + link)
    assert read(path) == {"a": [1.5], "b": [2.5]}


def test_another_office_document_is_not_called_damaged(tmp_path):
    copy_with(CASES / "part_name_case.xlsx", path := tmp_path / "t.docx", b"<workbook ", b"<text ")
    rewrite(path, b"</workbook>", b"</text>")
    with pytest.raises(ValueError, match="but not xlsx"):
        read(path)
