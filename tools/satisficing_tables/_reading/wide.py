"""Wide tables, which have a column for each arm."""

import re
from collections.abc import Sequence

import numpy as np

from satisficing.messages import Message, Option, refusal

from . import totals
from .cells import Cells, as_text, fold, quote, refuse_sheet_fault
from .headers import Table
from .numerals import is_label, read_outcomes
from .records import Records

_NO_HEADER = re.compile(r"(Unnamed: \d+)?")  # as pandas writes it
_INDEX_NAME = re.compile(
    r"#|no\.|nr\.?|number|id|index|(row|obs|observation|rep|replicate|round|run|trial|sample|plot"
    r"|block|step|subject|date|time|timestamp|day|week|month|year)([ _]?(#|id|no\.?|number))?"
)
_HOW_TO_IGNORE = Message("leave it out with {ignore} if it is not an arm")
CellsByColumn = dict[int, list[object]]


def read_wide(table: Table, ignore: Sequence[str], reward: str, success: str | None) -> Records:
    """Empty cells below a column's last entry are padding, and not missing rewards."""
    ignored = {column for name in ignore for column in table.find(name, Option("ignore"))}
    rows, every = table.take(range(len(table.header)), wide=True)
    cells = _named_columns(table, {c: values for c, values in every.items() if c not in ignored})
    columns, names = list(cells), [table.header[column] for column in cells]
    lengths = np.array([_length(values) for values in cells.values()], int)
    arms, offsets = np.nonzero(np.arange(len(rows)) < lengths[:, None])

    def place(entry: int) -> str:
        label = table.label(columns[arms[entry]])
        return Message("Row {}, column {} ({})", rows[offsets[entry]], label, _HOW_TO_IGNORE)

    # All the columns share one decimal mark.
    entries = [cell for c, length in zip(cells, lengths, strict=True) for cell in cells[c][:length]]
    read, outcomes = read_outcomes(entries, success, table.notes)
    grid = np.full((len(columns), len(rows)), np.nan)
    grid[arms, offsets] = rewards = table.numbers(read, place)

    def describe_row(row: int) -> tuple[str, Cells]:
        return f"Row {rows[row]}", [rows[row], *(values[row] for values in every.values())]

    summing = totals.find(grid.T, describe_row, table.notes)
    total = totals.find(grid, lambda i: (f"Column {quote(names[i])}", [names[i]]), table.notes)
    if len(rows) and summing[-1]:  # the columns end above it
        lengths = np.array([_length(values[:-1]) for values in cells.values()], int)
    if padding := (lengths.max(initial=0) - lengths).sum():
        table.notes.append(f"Empty cells that end columns ({padding:,}) do not count as missing.")
    kept = ~summing[offsets] & (offsets < lengths[arms])
    for arm, column in enumerate(columns):
        _check_not_row_labels(table, column, grid[arm, : lengths[arm]], is_first=arm == 0)
    if names and not any(map(is_label, names)):
        table.notes.append(f"The numbers in {table.header_place} were taken as arm names.")
    records = Records(names, "arm", reward, rows[offsets], arms, rewards, outcomes=outcomes)
    return records.select(kept).without_arms(total)


def _length(cells: list[object]) -> int:
    """The number of cells down to the last that holds anything."""
    length = len(cells)
    while length and not as_text(cells[length - 1]):
        length -= 1
    return length


def _named_columns(table: Table, cells: CellsByColumn) -> CellsByColumn:
    """The columns with a header. Leading ones without it are row labels."""
    named: CellsByColumn = {}
    for column, values in cells.items():
        name = table.header[column]
        refuse_sheet_fault(name, f"Column {column + 1} of {table.header_place}")
        if not _NO_HEADER.fullmatch(name):
            namesakes = [other for other in named if table.header[other] == name]
            named[table.only([*namesakes, column])] = values
        elif _length(values):
            if named:
                raise ValueError(f"Column {column + 1} holds values but has no name. Name the arm.")
            table.notes.append(f"Column {column + 1} has no name, and was left out as row labels.")
    return named


def _check_not_row_labels(table: Table, column: int, values: np.ndarray, is_first: bool) -> None:
    """Refuse a first column that evidently numbers the rows, and note any other that may."""
    steps = np.diff(values)
    counts_up = len(values) >= 5 and (steps == 1).all()
    evident = counts_up or _INDEX_NAME.fullmatch(fold(table.header[column]))
    if evident or (is_first and len(values) >= 3 and (steps > 0).all()):
        doubt = Message("Column {} looks like row labels: {}", table.label(column), _HOW_TO_IGNORE)
        if is_first and evident:
            raise refusal("{}, or else move it behind another arm.", doubt)
        table.notes.append(Message("{}.", doubt))
