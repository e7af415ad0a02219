"""The sheets of an xlsx workbook.

Calamine reads the values. It gives error cells and uncalculated formulas as empty, and allocates
the whole rectangle that the cells span, so an XML parser looks for those cases first.
"""

import io
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import IO, Any
from xml.parsers import expat
from zipfile import BadZipFile

from openpyxl.reader.excel import ExcelReader
from openpyxl.reader.workbook import WorkbookParser
from openpyxl.utils.cell import column_index_from_string, coordinate_to_tuple, get_column_letter
from python_calamine import CalamineError, CalamineWorkbook

from ..._advice import option
from .cells import UNCALCULATED, fold, listing, quote

MAX_UNPACKED_BYTES = 500_000_000
MAX_SHEET_CELLS = 20_000_000
_DAMAGE = (BadZipFile, CalamineError, expat.ExpatError, SyntaxError, EOFError, KeyError, zlib.error)
_DAMAGED = "This is a damaged workbook. Open it in a spreadsheet program and save it again."


def sheets(
    data: bytes, wanted: str | None
) -> list[tuple[str, Callable[[], Iterator[list[object]]]]]:
    """The sheet `wanted`, or else each visible one, with a function for its rows from cell A1."""
    try:
        archive = ExcelReader(io.BytesIO(data)).archive
        if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
            limit = f"{MAX_UNPACKED_BYTES / 1e6:g} MB"
            raise ValueError(f"The workbook unpacks to more than {limit}. Save a sheet as CSV.")
        book: Any = WorkbookParser(archive, "xl/workbook.xml")
        book.parse()
        parts = {sheet.name: link.target for sheet, link in book.find_sheets()}
    except (*_DAMAGE, RuntimeError, TypeError) as error:
        raise ValueError(_DAMAGED) from error
    found = [s.name for s in book.sheets if s.state == "visible"]
    if wanted is not None and not (found := [n for n in parts if fold(n) == fold(wanted)]):
        choose = f"Choose one with {option('sheet')}: {listing([quote(n) for n in parts], 30)}"
        raise ValueError(f"The workbook has no sheet {quote(wanted)}. {choose}.")

    @cache
    def load(name: str) -> tuple[Any, dict[int, dict[int, str]]]:
        try:
            flaws = _inspect(archive.open(parts[name]))
            return CalamineWorkbook.from_filelike(io.BytesIO(data)).get_sheet_by_name(name), flaws
        except _DAMAGE as error:
            raise ValueError(_DAMAGED) from error

    def rows(name: str) -> Iterator[list[object]]:
        sheet, flaws = load(name)
        values, margin = (sheet.iter_rows(), sheet.start[1]) if sheet.start else (iter(()), 0)
        for number in range(1, max([sheet.end[0] + 1 if sheet.end else 0, *flaws]) + 1):
            cells = [""] * margin + next(values, [])
            for column, text in flaws.get(number, {}).items():
                cells += [""] * (column - len(cells))
                cells[column - 1] = text if cells[column - 1] == "" else cells[column - 1]
            yield cells

    return [(name, partial(rows, name)) for name in found]


def _inspect(xml: IO[bytes]) -> dict[int, dict[int, str]]:
    """Refuse a sheet that spans too much. By row and column: what an "empty" cell really is."""
    flaws: dict[int, dict[int, str]] = defaultdict(dict)
    cell: dict[str, str] = {}
    parser, letters, last = expat.ParserCreate(namespace_separator=" "), {"A"}, "A1"

    def note(text: str) -> None:
        row, column = coordinate_to_tuple(cell["r"])
        flaws[row][column], parser.CharacterDataHandler = text, None

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal cell, last
        if (tag := tag[-2:]) == " c":
            cell = attributes
        elif tag in (" v", "is", " f"):
            last = cell.get("r", last)
            letters.add(last.rstrip("0123456789"))
            if tag == " f":
                note(UNCALCULATED)
            elif cell.get("t") == "e":
                parser.CharacterDataHandler = note
            elif cell.get("t") == "str" and "r" in cell:
                note("")  # a formula's result may be empty text

    parser.StartElementHandler = start
    parser.ParseFile(xml)
    height, width = coordinate_to_tuple(last)[0], max(map(column_index_from_string, letters))
    if height * width > MAX_SHEET_CELLS:
        raise ValueError(
            f"The sheet reaches row {height} and column {get_column_letter(width)}, which is past "
            f"the limit of {MAX_SHEET_CELLS:,} cells. Delete stray cells, or save it as CSV."
        )
    return flaws
