"""Numbered rows of cells, in each way that a source might be meant: by delimiter, or by sheet."""

import csv
import io
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from ..._advice import option
from . import sources

Source = str | PathLike[str] | pd.DataFrame | Mapping[Any, Any]
Row = tuple[object, Sequence[object]]  # the number or label by which the user knows it; its cells
DELIMITERS = "\t;,| "  # a comma may be a decimal mark, so it yields to tabs and semicolons


class Grid(NamedTuple):
    rows: Callable[[list[str]], Iterator[Row]]  # those that hold anything; it may add notes
    delimiter: str | None = None
    sheet: str | None = None


def is_filled(cells: Sequence[object]) -> bool:
    for cell in cells:  # noqa: SIM110 (runs once a row, and any() is several times slower)
        if not isinstance(cell, str) or cell.strip():
            return True
    return False


def grids(source: Source, encoding: str | None, sheet: str | None, notes: list[str]) -> list[Grid]:
    if isinstance(source, pd.DataFrame):
        return [Grid(lambda _: _frame_rows(source))]
    if not isinstance(source, str | PathLike):
        raise TypeError(f"source must be a path, DataFrame or mapping, not {type(source).__name__}")
    if (data := sources.read(Path(source))).startswith(sources.ZIP):
        from .workbooks import sheets  # text needs none of its libraries

        return [Grid(partial(_numbered, load), sheet=name) for name, load in sheets(data, sheet)]
    if sheet is not None:
        raise ValueError(f"This file is not xlsx, so it has no sheets. Omit {option('sheet')}.")
    text, delimiters = sources.decode(data, encoding, notes), DELIMITERS
    if declared := re.match(r'(?i)"?sep=([ -~\t])"?[,;\t ]*(?=\n)', text):
        text, delimiters = text[declared.end() :], declared[1]
    data = text.encode()
    return [Grid(partial(_split, data, delimiter), delimiter) for delimiter in delimiters]


def _numbered(load: Callable[[], Iterator[list[object]]], notes: list[str]) -> Iterator[Row]:
    return (row for row in enumerate(load(), 1) if is_filled(row[1]))


def _frame_rows(frame: pd.DataFrame) -> Iterator[Row]:
    yield None, list(frame.columns)
    # A float32 stands for the short decimal that it prints as.
    narrow = [
        i for i, kind in enumerate(frame.dtypes) if str(kind).lower() in ("float32", "float16")
    ]
    for start in range(0, len(frame), 10_000):
        part = frame.iloc[start : start + 10_000]
        cells = part.astype(object).to_numpy(copy=True)
        for i in narrow:
            cells[:, i] = part.iloc[:, i].fillna(0).to_numpy().astype(str).astype(float)
        cells[part.isna().to_numpy()] = ""
        yield from zip(part.index, cells.tolist(), strict=True)


def _split(data: bytes, delimiter: str, notes: list[str]) -> Iterator[Row]:
    ends = re.escape(delimiter.encode()) + b"\n"
    spaces = rb" +(?![^%b])" % ends  # after a quoted cell, which strict CSV forbids
    if delimiter != " " and re.search(b'"' + spaces, data):
        data = re.sub(rb'(?<![^%b])( *+"(?:[^"]|"")*+")(?:%b)?' % (ends, spaces), rb"\1", data)
    lines = map(bytes.decode, io.BytesIO(data))
    if delimiter == " ":
        lines = map(str.strip, lines)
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
