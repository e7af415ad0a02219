"""Turn a file into numbered rows of cells."""

import codecs
import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from satisficing._advice import option
from satisficing.data.workbooks import read_sheet

MAX_FILE_BYTES = 200_000_000
SAMPLE_ROWS = 100

Row = tuple[object, Sequence[object]]
"""The number (or DataFrame label) by which the user knows a row, and its cells."""

_DELIMITERS = "\t;,|"  # a comma may be a decimal mark, so it yields to tabs and semicolons
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


@dataclass(frozen=True)
class Grid:
    """The rows that hold anything, to be read once."""

    rows: Iterator[Row]
    height: int  # counts empty rows too
    delimiter: str | None = None


def is_filled(cells: Sequence[object]) -> bool:
    """Whether any cell holds more than spaces."""
    for cell in cells:  # noqa: SIM110 (runs once a row, and any() is several times slower)
        if not isinstance(cell, str) or cell.strip():
            return True
    return False


def read_grid(
    path: Path,
    is_header: Callable[[Sequence[object]], bool],
    notes: list[str],
    *,
    encoding: str | None,
    sheet: str | None,
) -> Grid:
    """Read a workbook or delimited text, told apart by content and not by the file's name."""
    data = _read_bytes(path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError(
            "This is an old .xls workbook or one with a password. "
            "Save it as .xlsx without a password, or as CSV."
        )
    if data.startswith(b"PK\x03\x04"):
        cells, height = read_sheet(data, sheet, is_header, notes)
        return Grid((row for row in enumerate(cells, 1) if is_filled(row[1])), height)
    if sheet is not None:
        raise ValueError(
            f"This file is not an xlsx workbook, so it has no sheets. Omit {option('sheet')}."
        )
    text = _decode(data, encoding, notes).lstrip("\ufeff").rstrip("\x1a")
    data = text.replace("\r\n", "\n").replace("\r", "\n").encode()
    if declared := re.match(rb'"?sep=([ -~\t])"?[,;\t ]*\n', data, re.IGNORECASE):
        delimiter = declared[1].decode()
        data = data[declared.end() - 1 :]  # the line end stays, to keep the row numbers
    else:
        delimiter = _find_delimiter(data, is_header)
    data = _trim_after_quotes(data, delimiter)
    return Grid(_split(data, delimiter, notes), data.count(b"\n") + 1, delimiter)


def _read_bytes(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise ValueError(f"{path} is a folder. Name a CSV, TSV or xlsx file in it.")
        with path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise ValueError(
            f"Cannot read {path}: {error.strerror}. Check the path and the file's permissions."
        ) from None
    if len(data) > MAX_FILE_BYTES:
        raise ValueError(
            f"The file is larger than the limit of {MAX_FILE_BYTES / 1e6:g} MB. "
            "Remove the columns or rows that you do not need."
        )
    return data


def _marked_encoding(data: bytes) -> str | None:
    return next((name for bom, name in _BYTE_ORDER_MARKS.items() if data.startswith(bom)), None)


def _guess_encoding(data: bytes, notes: list[str]) -> str:
    start = data[:1000]
    if start.count(0) > len(start) / 8:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    # Bytes beyond ASCII, none of which form a UTF-8 character, mean a legacy code page.
    if not data.isascii() and data.decode(errors="ignore").isascii():
        notes.append(
            "The file is not UTF-8 and was read as Windows-1252. "
            f"If names look wrong, give its encoding with {option('encoding')}."
        )
        return "windows-1252"
    return "utf-8"


def _decode(data: bytes, encoding: str | None, notes: list[str]) -> str:
    encoding = _marked_encoding(data) or encoding or _guess_encoding(data, notes)
    fix = f"Save the table as UTF-8 CSV or as xlsx, or give its encoding with {option('encoding')}."
    try:
        text = data.decode(encoding)
    except LookupError:
        raise ValueError(
            f"{encoding!r} is not a known encoding. Give one such as utf-8 or windows-1250."
        ) from None
    except UnicodeDecodeError as error:
        row = len(re.findall("\r\n?|\n", data[: error.start].decode(encoding, "ignore"))) + 1
        raise ValueError(f"Row {row} is not {encoding} text. {fix}") from None
    if (null := text.find("\0")) >= 0:
        row = len(re.findall("\r\n?|\n", text[:null])) + 1
        raise ValueError(f"Row {row} holds a null byte, so the file is not plain text. {fix}")
    return text


def _lines(data: bytes) -> Iterator[str]:
    return map(bytes.decode, io.BytesIO(data))


def _find_delimiter(data: bytes, is_header: Callable[[Sequence[object]], bool]) -> str:
    """The delimiter that reveals the header, or else the first that splits most early rows."""
    lines = list(islice(filter(str.strip, _lines(data)), SAMPLE_ROWS))
    splits = dict.fromkeys(_DELIMITERS, 0)
    for delimiter in _DELIMITERS:
        with suppress(csv.Error):
            for cells in csv.reader(lines, delimiter=delimiter, skipinitialspace=True):
                if is_header(cells):
                    return delimiter
                splits[delimiter] += sum(bool(cell.strip()) for cell in cells) > 1
    return next((d for d in _DELIMITERS if 2 * splits[d] >= max(1, *splits.values())), ",")


def _trim_after_quotes(data: bytes, delimiter: str) -> bytes:
    """Remove spaces between a quoted cell and the delimiter, which strict CSV forbids."""
    ends = re.escape(delimiter.encode()) + b"\n"
    spaces = rb" +(?![^%b])" % ends
    if not re.search(b'"' + spaces, data):
        return data
    return re.sub(rb'(?<![^%b])( *+"(?:[^"]|"")*+")(?:%b)?' % (ends, spaces), rb"\1", data)


def _split(data: bytes, delimiter: str, notes: list[str]) -> Iterator[Row]:
    reader = csv.reader(_lines(data), delimiter=delimiter, skipinitialspace=True, strict=True)
    number, noted = 1, False
    try:
        for cells in reader:
            if reader.line_num > number and not noted:
                noted = True
                notes.append(
                    f"A quoted cell runs from row {number} to row {reader.line_num}. "
                    "Lines joined by quotes were read as one row."
                )
            if is_filled(cells):
                yield number, cells
            number = reader.line_num + 1
    except csv.Error as error:
        raise ValueError(
            f"Row {number} has a stray or unclosed quote, or a very long cell ({error}). "
            'Put quotes around the whole cell and double those inside it: "5"" pot".'
        ) from None
