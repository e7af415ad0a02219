"""The sheets of an xlsx workbook, read from its XML.

The usual libraries give a formula that was never calculated as an empty cell or as 0, which would
pass for a missing or a real reward. They also differ over error cells and the strict form of the
format, and the fast ones do not run in a browser. So the cells are read here, and openpyxl is
asked only about dates, addresses and escapes.
"""

import datetime
import io
import posixpath
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from string import digits
from typing import NamedTuple
from xml.etree.ElementTree import Element, ParseError, fromstring, iterparse
from zipfile import BadZipFile, ZipFile

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format
from openpyxl.utils.cell import column_index_from_string, get_column_letter, range_boundaries
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel, from_ISO8601
from openpyxl.utils.escape import unescape

from satisficing.messages import Message, refusal

from .cells import UNCALCULATED, Row, fold, is_filled, listing, quote
from .sources import NOT_XLSX, part_name

MAX_UNPACKED_BYTES = 500_000_000
MAX_SHEET_CELLS = 20_000_000
# The built-in formats of dates in East Asian locales, which openpyxl does not list.
_LOCAL_DATE_FORMATS = dict.fromkeys([*range(27, 37), *range(50, 59)], "yyyy-mm-dd")
_FAULTS = (BadZipFile, EOFError, LookupError, ParseError, RuntimeError, ValueError, zlib.error)


class _Sheet(NamedTuple):
    part: str | None  # its file in the archive; a chart has none with cells
    visible: bool


class _UnfitError(ValueError):
    """A sound file that is past a limit, or is no workbook."""


@contextmanager
def _reporting_damage() -> Iterator[None]:
    try:
        yield
    except _UnfitError as error:
        raise ValueError(*error.args) from None
    except _FAULTS as error:
        raise ValueError(
            "This is a damaged workbook. Open it in a spreadsheet program and save it again."
        ) from error


class Workbook:
    """Every fault in it is raised as a ValueError that a user can act on."""

    def __init__(self, data: bytes) -> None:
        with _reporting_damage():
            self._archive = ZipFile(io.BytesIO(data))
            if sum(part.file_size for part in self._archive.infolist()) > MAX_UNPACKED_BYTES:
                raise _UnfitError(
                    f"The workbook unpacks to more than {MAX_UNPACKED_BYTES / 1e6:g} MB. "
                    "Save a sheet as CSV."
                )
            self._files = {part_name(name): name for name in self._archive.namelist()}
            self._main = next(iter(self._parts("officeDocument", "").values()), "xl/workbook.xml")
            book = Element("binary") if self._main.endswith(".bin") else self._parse(self._main)
            if not book.tag.endswith("workbook"):
                raise _UnfitError(NOT_XLSX)
            # The ordinary and the strict form differ in this namespace, and in little else.
            self._namespace = book.tag.removesuffix("workbook")
            self._value_tag = self._namespace + "v"
            self._sheets = self._list_sheets(book)
            self._strings = self._shared_strings()
            self._date_formats = self._find_date_formats()
        self._epoch = MAC_EPOCH if _setting(book, "workbookPr", "date1904") else WINDOWS_EPOCH
        # A program that writes formulas but cannot work them out stores 0, and sets one of these.
        on_load, on_save = (_setting(book, "calcPr", f) for f in ("fullCalcOnLoad", "calcOnSave"))
        self._awaits_calculation = on_load or on_save is False
        self._loaded: dict[str, list[Row]] = {}

    def sheets(self, wanted: str | None) -> list[str]:
        """The name of the sheet `wanted`, or else of each visible one."""
        if wanted is None:
            found = [name for name, sheet in self._sheets.items() if sheet.visible]
        else:
            found = [name for name in self._sheets if fold(name) == fold(wanted)]
        if not found:
            lacking = "visible sheet" if wanted is None else f"sheet {quote(wanted)}"
            names = listing([quote(name) for name in self._sheets], 30)
            raise refusal("The workbook has no {}. Choose one with {sheet}: {}.", lacking, names)
        return found

    def rows(self, name: str) -> Iterator[Row]:
        """A sheet's rows that hold anything, all of one length, from column A."""
        if name not in self._loaded:
            part = self._sheets[name].part
            with _reporting_damage():
                self._loaded[name] = self._read_sheet(name, part) if part else []
        rows = self._loaded[name]
        width = max((len(cells) for _, cells in rows), default=0)
        for number, cells in rows:
            yield number, [*cells, *[""] * (width - len(cells))]

    def _parse(self, part: str) -> Element:
        return fromstring(self._archive.read(self._files[part]))

    def _elements(self, part: str, tag: str) -> Iterator[Element]:
        """A large part's elements with this tag, each forgotten once it has been used."""
        tag = self._namespace + tag
        with self._archive.open(self._files[part]) as xml:
            for _, element in iterparse(xml):
                if element.tag == tag:
                    yield element
                    element.clear()

    def _parts(self, kind: str, source: str) -> dict[str, str]:
        """The files of one kind that a part links to, by the link's id. The whole is part ""."""
        folder, name = posixpath.split(source)
        links = part_name(f"_rels/{name}.rels", folder)
        return {
            link.attrib["Id"]: part_name(link.attrib["Target"], folder)
            for link in (self._parse(links) if source or links in self._files else ())
            if link.attrib["Type"].endswith(f"/{kind}")
        }

    def _list_sheets(self, book: Element) -> dict[str, _Sheet]:
        parts, sheets = self._parts("worksheet", self._main), {}
        for sheet in book.iterfind("{*}sheets/{*}sheet"):
            link = next((value for key, value in sheet.items() if key.endswith("}id")), "")
            visible = sheet.get("state", "visible") == "visible"
            sheets[sheet.attrib["name"]] = _Sheet(parts.get(link), visible)
        return sheets

    def _shared_strings(self) -> list[str]:
        parts = set(self._parts("sharedStrings", self._main).values()) & set(self._files)
        return [self._text(string) for part in parts for string in self._elements(part, "si")]

    def _find_date_formats(self) -> dict[str, str]:
        """The formats that show a number as a date, time or duration, by a cell's style."""
        found = {}
        for part in set(self._parts("styles", self._main).values()) & set(self._files):
            styles = self._parse(part)
            formats = {**BUILTIN_FORMATS, **_LOCAL_DATE_FORMATS}
            for custom in styles.iterfind("{*}numFmts/{*}numFmt"):
                formats[int(custom.attrib["numFmtId"])] = custom.attrib["formatCode"]
            for number, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")):
                code = formats.get(int(style.get("numFmtId", 0)), "General")
                if is_date_format(code):
                    found[str(number)] = code
        return found

    def _rows_before_last_value(self, part: str) -> int:
        """From a scan of the bytes, which is far quicker than parsing. It may count too few."""
        rows = before = 0
        with self._archive.open(self._files[part]) as xml:
            root = re.search(rb"<(\w+:|)worksheet", xml.read(1000))
            closing = b"</" + (root[1] if root else b"")
            while chunk := xml.read(2**22):
                if (last := max(chunk.rfind(closing + b"v>"), chunk.rfind(closing + b"is>"))) > 0:
                    before = rows + chunk.count(closing + b"row>", 0, last)
                rows += chunk.count(closing + b"row>")
        return before

    def _read_sheet(self, name: str, part: str) -> list[Row]:
        rows: list[Row] = []
        number, width, least = 0, 0, self._rows_before_last_value(part)
        for row in self._elements(part, "row"):
            number = int(row.get("r", number + 1))
            cells = self._read_row(row)
            if not is_filled(cells):
                continue
            rows.append((number, cells))
            width = max(width, len(cells))
            if (height := max(number, len(rows), least)) * width > MAX_SHEET_CELLS:
                raise _UnfitError(
                    Message(
                        "Sheet {} reaches {}, which is past the limit of {:,} cells. Delete stray "
                        "cells, save it as CSV, or choose another with {sheet}.",
                        quote(name),
                        f"at least row {height} and column {get_column_letter(width)}",
                        MAX_SHEET_CELLS,
                    )
                )
        return rows

    def _read_row(self, row: Element) -> list[object]:
        cells: list[object] = []
        column, spilled = 0, list[int]()
        for cell in row:
            address = cell.get("r")
            column = column_index_from_string(address.rstrip(digits)) if address else column + 1
            value = self._value(cell)
            if value == "":
                continue
            if value is UNCALCULATED and (array := cell.find("{*}f[@t='array'][@ref]")) is not None:
                first, _, last, _ = range_boundaries(array.attrib["ref"])
                spilled += range(first or 1, (last or 0) + 1)  # they do not hold their formula
            if column == len(cells) + 1:  # as most are, and much the quickest
                cells.append(value)
            else:
                cells += [""] * (column - len(cells))
                cells[column - 1] = value
        for column in spilled:  # one row of them is enough to refuse any column that is read
            cells += [""] * (column - len(cells))
            cells[column - 1] = UNCALCULATED
        return cells

    def _value(self, cell: Element) -> object:
        """What a cell holds, or "" if it is empty. An error is its text, such as "#REF!"."""
        kind, stored = cell.get("t", "n"), cell.findtext(self._value_tag)
        if kind == "inlineStr":
            string = cell.find(self._namespace + "is")
            return (stored or "") if string is None else self._text(string)
        if kind == "str" and stored is not None:  # a formula's result, which may be empty text
            return unescape(stored)
        is_placeholder = not stored or (self._awaits_calculation and kind == "n" and stored == "0")
        if is_placeholder and cell.find(self._namespace + "f") is not None:
            return UNCALCULATED
        if not stored:
            return ""
        if kind == "n":
            return self._number(float(stored), cell.get("s", "0"))
        if kind == "s":
            return self._strings[int(stored)]
        if kind == "b":
            return stored in ("1", "true")
        if kind == "d":
            return _without_midnight(from_ISO8601(stored))  # type: ignore[no-untyped-call]
        return stored

    def _number(self, number: float, style: str) -> object:
        if style not in self._date_formats:
            return number
        is_duration = is_timedelta_format(self._date_formats[style])
        try:
            return _without_midnight(from_excel(number, self._epoch, timedelta=is_duration))
        except (OverflowError, ValueError):  # no calendar reaches that far
            return number

    def _text(self, string: Element) -> str:
        """Plain text, or runs in several fonts. A guide to pronunciation is left out."""
        runs = [string, *string.findall(self._namespace + "r")]
        return unescape("".join(run.findtext(self._namespace + "t", "") for run in runs))


def _setting(book: Element, tag: str, attribute: str) -> bool | None:
    found = book.find(f"{{*}}{tag}[@{attribute}]")
    return None if found is None else found.get(attribute) in ("1", "true")


def _without_midnight(moment: object) -> object:
    if isinstance(moment, datetime.datetime) and moment.time() == datetime.time():
        return moment.date()
    return moment
