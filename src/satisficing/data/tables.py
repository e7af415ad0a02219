"""Find a table's header and take columns out of the rows below it."""

import difflib
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from os import PathLike
from pathlib import Path

import pandas as pd

from satisficing.data.cells import as_text, fold, is_label, listing, quote
from satisficing.data.files import SAMPLE_ROWS, Grid, Row, is_filled, read_grid

MAX_REWARDS = 12_000_000

Source = str | PathLike[str] | pd.DataFrame


@dataclass(frozen=True)
class Table:
    """A header and the rows below it, with notes on what reading them skipped or assumed."""

    header: list[str]
    header_place: str
    body: Grid
    notes: list[str]

    def column_names(self) -> str:
        """The headers, for a message."""
        return listing([quote(name) for name in self.header if name], 30)

    def label(self, column: int) -> str:
        """A column's header, or its position if it has none."""
        return quote(self.header[column]) if self.header[column] else str(column + 1)

    def find(self, name: str, given_as: str) -> list[int]:
        """The columns of this name. The exact spelling wins over another letter case."""
        found = [i for i, text in enumerate(self.header) if text == as_text(name)]
        found = found or [i for i, text in enumerate(self.header) if fold(text) == fold(name)]
        if not found:
            spellings = {fold(text): text for text in self.header}
            near = difflib.get_close_matches(fold(name), spellings, n=1)
            hint = f" Did you mean {quote(spellings[near[0]])}?" if near else ""
            raise ValueError(
                f"There is no column {quote(name)} in {self.header_place}.{hint} "
                f"Give {given_as} one of: {self.column_names()}."
            )
        return found

    def refuse_duplicates(self, columns: Sequence[int]) -> None:
        """Raise if a name stands for several columns."""
        if len(columns) > 1:
            raise ValueError(
                f"Columns {listing([str(i + 1) for i in columns])} are all named "
                f"{self.label(columns[0])} in {self.header_place}. Rename all but one."
            )

    def take(self, columns: Sequence[int], *, wide: bool) -> tuple[list[object], list[object]]:
        """The rows' numbers, and their cells in these columns, row after row in one list."""
        if self.body.height * (len(columns) if wide else 1) > MAX_REWARDS:
            raise ValueError(
                f"The table has room for more than the limit of {MAX_REWARDS:,} rewards. "
                "Remove some rows."
            )
        width = len(self.header)
        named = max((i + 1 for i, name in enumerate(self.header) if name), default=0)
        numbers: list[object] = []
        cells: list[object] = []
        uneven: list[object] = []
        beyond: list[object] = []
        for number, row in self.body.rows:
            if len(row) != width:
                if self.body.delimiter:
                    self._check_length(number, row, named, wide, len(uneven) == len(numbers))
                    uneven.append(number)
                elif is_filled(row[width:]):
                    beyond.append(number)
                row = [*row, *[""] * (width - len(row))]
            if named < width and not wide and is_filled(row[named:]):
                beyond.append(number)
            numbers.append(number)
            cells += map(row.__getitem__, columns)
        if uneven:
            self.notes.append(
                "Rows with more or fewer cells than the header were read from the left: "
                f"{listing([str(number) for number in uneven])}."
            )
        if beyond:
            self.notes.append(
                f"Cells to the right of the last header were not read, first in row {beyond[0]}."
            )
        return numbers, cells

    def _check_length(
        self, number: object, row: Sequence[object], named: int, wide: bool, all_uneven: bool
    ) -> None:
        """Refuse a row whose cells may have slipped into other columns."""
        width = len(self.header)
        # Even an empty extra cell can come from a decimal comma, unless every row has one.
        slipped = self.body.delimiter == "," and not all_uneven
        if len(row) > width and (slipped or is_filled(row[width:])):
            fix = f"Name every column, and put quotes around cells with {self.body.delimiter!r}"
        elif len(row) < named and not wide:
            fix = "Add the absent cells, even if they are empty, or delete the row"
        else:
            return
        raise ValueError(
            f"Row {number} has {len(row)} cell{'s' * (len(row) != 1)}, "
            f"but {self.header_place} has {width}. {fix}."
        )


def open_table(
    source: Source, names: Sequence[str], *, encoding: str | None, sheet: str | None
) -> Table:
    """Open a table whose header probably holds all of `names`, if there are any."""
    notes: list[str] = []
    if isinstance(source, pd.DataFrame):
        header = [as_text(name) for name in source.columns]
        return Table(header, "the header", Grid(_frame_rows(source), len(source)), notes)

    wanted = {fold(name) for name in names}

    def is_header(cells: Sequence[object]) -> bool:
        return bool(wanted) and wanted <= set(map(fold, cells))

    grid = read_grid(Path(source), is_header, notes, encoding=encoding, sheet=sheet)
    sample = list(islice(grid.rows, SAMPLE_ROWS))
    if not sample:
        raise ValueError("The table is empty. It needs a header row with the rewards below it.")
    named = (i for i, (_, cells) in enumerate(sample) if is_header(cells))
    if (top := next(named, None)) is None:
        top = _guess_header(sample)
    for number, cells in sample[:top]:
        title = " ".join(filter(None, map(as_text, cells)))
        notes.append(f"Row {number} is above the header and was skipped: {quote(title)}.")
    number, cells = sample[top]
    body = Grid(chain(sample[top + 1 :], grid.rows), grid.height, grid.delimiter)
    return Table([as_text(cell) for cell in cells], f"the header (row {number})", body, notes)


def _frame_rows(frame: pd.DataFrame) -> Iterator[Row]:
    step = 10_000  # rows turned into Python objects at a time
    for start in range(0, len(frame), step):
        part = frame.iloc[start : start + step]
        cells = part.astype(object).where(part.notna(), "").to_numpy().tolist()
        yield from zip(part.index, cells, strict=True)


def _guess_header(sample: Sequence[Row]) -> int:
    """The first row with several cells, unless a wider row of words precedes the numbers."""
    top, widest = 0, 1
    for index, (_, cells) in enumerate(sample):
        texts = [text for text in map(as_text, cells) if text]
        labels = [is_label(text) or bool(re.fullmatch(r"NA|0\d+", text)) for text in texts]
        if widest > 1 and not any(map(is_label, texts)):
            break
        if len(labels) > widest and (widest == 1 or all(labels)):
            top = index
        widest = max(widest, len(labels))
    return top
