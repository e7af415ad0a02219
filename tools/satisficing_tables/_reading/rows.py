"""Numbered rows of cells, in each way that a source might be meant: by delimiter, or by sheet."""

import csv
import io
import re
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from os import PathLike
from typing import Any, NamedTuple

import pandas as pd

from satisficing.messages import refusal

from . import frames, sources
from .cells import Row, is_filled

Source = str | PathLike[str] | pd.DataFrame | frames.PolarsFrame | Mapping[Any, Any]
DELIMITERS = "\t;,| "  # a comma may be a decimal mark, so it yields to tabs and semicolons
_DECLARED_DELIMITER = re.compile(r'(?i)"?sep=([ -~\t])"?[,;\t ]*(?=\n)')  # Excel's first line


class Grid(NamedTuple):
    """One way to read a source. `rows` gives those that hold anything, and may add to notes."""

    rows: Callable[[list[str]], Iterator[Row]]
    delimiter: str | None = None
    sheet: str | None = None


def grids(source: Source, encoding: str | None, sheet: str | None, notes: list[str]) -> list[Grid]:
    if isinstance(source, pd.DataFrame | frames.PolarsFrame):
        frame = source if isinstance(source, pd.DataFrame) else frames.from_polars(source)
        return [Grid(lambda notes: frames.frame_rows(frame))]
    if not isinstance(source, str | PathLike):
        kind = f"{type(source).__module__}.{type(source).__name__}".removeprefix("builtins.")
        raise TypeError(
            f"source must be a path, a DataFrame of pandas or polars, or a mapping, not {kind}"
        )
    data = sources.read(source)
    if data.startswith(sources.ZIP):
        return _sheet_grids(data, sheet)
    if sheet is not None:
        raise refusal("This file is not xlsx, so it has no sheets. Omit {sheet}.")
    return _text_grids(sources.decode(data, encoding, notes))


def _sheet_grids(data: bytes, wanted: str | None) -> list[Grid]:
    from .workbooks import Workbook  # it is slow to import, and text does not need it

    workbook = Workbook(data)

    def rows(sheet: str, notes: list[str]) -> Iterator[Row]:
        return workbook.rows(sheet)

    return [Grid(partial(rows, sheet), sheet=sheet) for sheet in workbook.sheets(wanted)]


def _text_grids(text: str) -> list[Grid]:
    delimiters = DELIMITERS
    if declared := _DECLARED_DELIMITER.match(text):
        text, delimiters = text[declared.end() :], declared[1]
    data = text.encode()  # a stream of bytes takes a quarter of the memory of a stream of text
    return [Grid(partial(_split, data, delimiter), delimiter) for delimiter in delimiters]


def _split(data: bytes, delimiter: str, notes: list[str]) -> Iterator[Row]:
    if delimiter == " ":
        lines = (line.decode().strip() for line in io.BytesIO(data))
    else:
        lines = (line.decode() for line in io.BytesIO(_trim_after_quotes(data, delimiter)))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    number, noted = 1, False
    try:
        for cells in reader:
            if reader.line_num > number and not noted:
                noted = True
                notes.append(f"A quoted cell runs from row {number} to row {reader.line_num}.")
            if is_filled(cells):
                yield number, cells
            number = reader.line_num + 1
    except csv.Error as error:
        raise ValueError(
            f"Row {number} has a stray or unclosed quote, or a very long cell ({error}). "
            'Put quotes around the whole cell and double those inside it: "5"" pot".'
        ) from None


def _trim_after_quotes(data: bytes, delimiter: str) -> bytes:
    """Remove the spaces that follow a quoted cell, which strict CSV forbids."""
    within_cell = b"[^" + re.escape(delimiter.encode()) + b"\n]"
    trailing_spaces = b" +(?!" + within_cell + b")"
    if not re.search(b'"' + trailing_spaces, data):
        return data
    quoted_cell = b"(?<!" + within_cell + b')( *+"(?:[^"]|"")*+")'
    return re.sub(quoted_cell + b"(?:" + trailing_spaces + b")?", rb"\1", data)
