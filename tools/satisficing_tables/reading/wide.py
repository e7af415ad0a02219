"""Wide tables, which have a column for each arm."""

import re
from collections.abc import Sequence

import numpy as np

from satisficing.messages import Message, Option, refusal

from . import totals
from .cells import as_text, fold, is_sheet_fault
from .headers import Table
from .numerals import is_label
from .records import Records

_NO_HEADER = re.compile(r"(Unnamed: \d+)?")  # as pandas writes it
_INDEX_NAME = re.compile(
    r"#|no\.|nr\.?|number|id|index|(row|obs|observation|rep|replicate|round|run|trial|sample|plot"
    r"|block|step|subject|date|time|timestamp|day|week|month|year)([ _]?(#|id|no\.?|number))?"
)
_HOW_TO_IGNORE = Message("leave it out with {ignore} if it is not an arm")
CellsByColumn = dict[int, list[object]]


def read_wide(table: Table, ignore: Sequence[str], reward: str) -> Records:
    """Empty cells below a column's last entry are padding, and not missing rewards."""
    ignored = {column for name in ignore for column in table.find(name, Option("ignore"))}
    wanted = [column for column in range(len(table.header)) if column not in ignored]
    rows, cells = table.take(wanted, wide=True)
    cells = _named_columns(table, cells)
    columns = list(cells)
    rewards = _read_rewards(table, rows, cells)

    if (row := totals.total_row(rewards, rows, table.notes)) is not None:
        rewards, rows = np.delete(rewards, row, axis=1), np.delete(rows, row)
        for values in cells.values():
            del values[row]
    names = [table.header[column] for column in columns]
    if (arm := totals.total_column(rewards, names, table.notes)) is not None:
        rewards = np.delete(rewards, arm, axis=0)
        del columns[arm], names[arm]

    lengths = np.array([_length(cells[column]) for column in columns], int)
    if padding := (lengths.max(initial=0) - lengths).sum():
        table.notes.append(f"Empty cells that end columns ({padding:,}) do not count as missing.")
    for arm, column in enumerate(columns):
        _check_not_row_labels(table, column, rewards[arm, : lengths[arm]], is_first=arm == 0)
    if names and not any(map(is_label, names)):
        table.notes.append(f"The numbers in {table.header_place} were taken as arm names.")
    arms, offsets = np.nonzero(np.arange(len(rows)) < lengths[:, None])
    return Records(names, "arm", reward, rows[offsets], arms, rewards[arms, offsets])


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
        if is_sheet_fault(name):
            raise ValueError(
                f"Column {column + 1} of {table.header_place}: {name} is not an arm name. "
                "Correct the cell and save again."
            )
        if not _NO_HEADER.fullmatch(name):
            namesakes = [other for other in named if table.header[other] == name]
            named[table.only([*namesakes, column])] = values
        elif _length(values):
            if named:
                raise ValueError(f"Column {column + 1} holds values but has no name. Name the arm.")
            table.notes.append(f"Column {column + 1} has no name, and was left out as row labels.")
    return named


def _read_rewards(table: Table, rows: np.ndarray, cells: CellsByColumn) -> np.ndarray:
    """By arm and row, with NaN where there is none. All the columns share one decimal mark."""
    columns = list(cells)
    entries = [values[: _length(values)] for values in cells.values()]
    lengths = np.array([len(values) for values in entries], int)
    arms, offsets = np.nonzero(np.arange(len(rows)) < lengths[:, None])

    def place(entry: int) -> str:
        label = table.label(columns[arms[entry]])
        return Message("Row {}, column {} ({})", rows[offsets[entry]], label, _HOW_TO_IGNORE)

    rewards = np.full((len(columns), len(rows)), np.nan)
    rewards[arms, offsets] = table.numbers([cell for values in entries for cell in values], place)
    return rewards


def _check_not_row_labels(table: Table, column: int, values: np.ndarray, is_first: bool) -> None:
    """Refuse a first column that evidently numbers the rows, and note any other that may."""
    steps = np.diff(values)
    counts_up = len(values) >= 5 and (steps == 1).all()
    rises = len(values) >= 3 and (steps > 0).all()
    evident = counts_up or _INDEX_NAME.fullmatch(fold(table.header[column]))
    doubt = Message("Column {} looks like row labels: {}", table.label(column), _HOW_TO_IGNORE)
    if is_first and evident:
        raise refusal("{}, or else move it behind another arm.", doubt)
    if evident or (is_first and rises):
        table.notes.append(Message("{}.", doubt))
