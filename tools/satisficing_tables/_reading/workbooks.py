"""The cells of one sheet of an xlsx workbook.

Openpyxl streams them. In that mode it tells neither which cells are merged nor whether the
formulas were calculated, so those two facts are looked up in the XML.
"""

import datetime
import io
import re
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from itertools import islice, repeat
from typing import Any

import openpyxl
from openpyxl.utils.cell import column_index_from_string, range_boundaries

from satisficing.messages import refusal

from .cells import HEAD_ROWS, UNCALCULATED, Grid, Merged, Row, find_header, fold, listing, quote
from .sources import NO_TABLE, see_recipe

MAX_SHEET_CELLS = 20_000_000
# A program that writes formulas but cannot work them out stores 0, and sets one of these.
_AWAITS_CALCULATION = re.compile(rb'fullCalcOnLoad="(1|true)"|calcOnSave="(0|false)"')


def grid(data: bytes, sheet: str | None, names: Sequence[str]) -> Grid:
    """The sheet that is named, or the only one with data, or the only one with the header."""
    with_formulas = cache(partial(_open, data, results=False))
    streams = {each.title: _rows(each, with_formulas) for each in _sheets(_open(data), sheet)}
    heads = {title: list(islice(rows, HEAD_ROWS)) for title, rows in streams.items()}
    fitting = [title for title, head in heads.items() if head] or list(heads)[:1]
    if len(fitting) > 1:
        fitting = [title for title in fitting if find_header(heads[title], names) is not None]
    if len(fitting) != 1:
        titles, join = listing([*map(quote, heads)]), see_recipe("join a sheet for each option")
        raise refusal("Data are on several sheets. Choose one with {sheet}: {}. {}", titles, join)
    (title,) = fitting
    others = listing([quote(other) for other in heads if other != title])
    notes = [f"Sheet {quote(title)} was read, and not {others}."] if others else []
    return Grid(heads[title], streams[title], notes=notes)


def _open(data: bytes, results: bool = True) -> Any:
    """With the formulas' saved results, or else with the formulas themselves."""
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and the like
            return openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=results)
    except Exception as error:  # openpyxl raises whatever its parsers do
        raise ValueError(NO_TABLE) from error


def _sheets(book: Any, wanted: str | None) -> list[Any]:
    if wanted is None:
        found = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    else:
        found = [sheet for sheet in book.worksheets if fold(sheet.title) == fold(wanted)]
    if not book.worksheets:  # as in the strict form of the format
        raise ValueError(NO_TABLE)
    if not found:
        lacking = "visible sheet" if wanted is None else f"sheet {quote(wanted)}"
        titles = listing([quote(sheet.title) for sheet in book.worksheets], 30)
        raise refusal("The workbook has no {}. Choose one with {sheet}: {}.", lacking, titles)
    return found


def _rows(sheet: Any, with_formulas: Callable[[], Any]) -> Iterator[Row]:
    """The rows that hold anything, from column A."""
    has_formulas, merges = _survey(sheet)
    formulas = _stream(with_formulas()[sheet.title]) if has_formulas else repeat(())
    archive = sheet.parent._archive
    settings = [archive.read(part) for part in archive.namelist() if part.endswith("workbook.xml")]
    placeholders = (None, 0) if any(map(_AWAITS_CALCULATION.search, settings)) else (None,)

    size = 0
    above: dict[int, tuple[int, Merged]] = {}  # by column, where a merge ends and what it holds
    for number, (results, written) in enumerate(zip(_stream(sheet), formulas, strict=False), 1):
        if (size := size + max(len(results), 10)) > MAX_SHEET_CELLS:
            raise ValueError(
                f"Sheet {quote(sheet.title)} is past the limit of {MAX_SHEET_CELLS:,} cells, with "
                "its empty ones. Delete stray cells, or save it as CSV."
            )
        cells = ["" if cell.value is None else _value(cell) for cell in results]
        for column in _uncalculated(results, written, placeholders):
            _put(cells, column, UNCALCULATED)
        if cells.count("") == len(cells):
            continue
        for column, (last, merged) in above.items():
            if number <= last:
                _put(cells, column, merged)
        for column, last in merges.get(number, ()):
            if cells[column : column + 1] not in ([], [""]):
                above[column] = last, Merged(cells[column])
        yield number, cells


def _survey(sheet: Any) -> tuple[bool, dict[int, list[tuple[int, int]]]]:
    """Whether it has formulas and, by first row, the column and last row of each merged range."""
    xml, merges = sheet.parent._archive.read(sheet._worksheet_path), defaultdict(list)
    for column, first, last in re.findall(rb'mergeCell ref="([A-Z]{1,3})(\d+):[A-Z]+(\d+)"', xml):
        merges[int(first)].append((column_index_from_string(column.decode()) - 1, int(last)))
    return any(tag in xml for tag in (b"</f>", b":f>")), merges


def _stream(sheet: Any) -> Iterator[Sequence[Any]]:
    sheet.reset_dimensions()  # those that a file declares may be too small
    try:
        yield from sheet.iter_rows()
    except Exception as error:
        raise ValueError(NO_TABLE) from error


def _value(cell: Any) -> object:
    """An error is its text, such as "#REF!"."""
    value = cell.value.strip() if cell.data_type == "s" else cell.value
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date()
    if cell.data_type == "n" and re.search(r"[0#?](\\? )?%", cell.number_format):
        return f"{100 * value:.15g}%"
    return value


def _uncalculated(results: Sequence[Any], written: Sequence[Any], marks: Any) -> Iterator[int]:
    """The columns of a row's formulas that have no result, and those into which they spill."""
    for column, (result, formula) in enumerate(zip(results, written, strict=False)):
        if formula.data_type == "f" and result.data_type == "n" and result.value in marks:
            spill = getattr(formula.value, "ref", formula.coordinate)
            yield from range(column, range_boundaries(spill)[2] or 0)


def _put(cells: list[object], column: int, value: object) -> None:
    cells += [""] * (column + 1 - len(cells))
    cells[column] = value
