"""A wide table, which has a column for each arm, as the columns of a long one."""

import re
from collections.abc import Sequence
from itertools import chain

import numpy as np

from satisficing.messages import Message, Option, refusal

from .cells import Cells, Column, Columns, fold, is_filled
from .headers import Table
from .numerals import is_label

_NO_HEADER = re.compile(r"(Unnamed: \d+)?")  # as pandas writes it
_INDEX_NAME = re.compile(
    r"#|no\.|nr\.?|number|id|index|(row|obs|observation|rep|replicate|round|run|trial|sample|plot"
    r"|block|step|subject|date|time|timestamp|day|week|month|year)([ _]?(#|id|no\.?|number))?"
)
_HOW_TO_IGNORE = Message("leave it out with {ignore} if it is no option")


def columns(table: Table, ignore: Sequence[str], reward: str) -> Columns:
    ignored = {column for name in ignore for column in table.find(name, Option("ignore"))}
    rows, cells = table.take(range(len(table.header)), wide=True)
    arms, unnamed = _arm_columns(table, {c: cells[c] for c in cells if c not in ignored})
    names = [table.header[column] for column in arms]
    notes = [f"Column {c + 1} has no name, and was left out as row labels." for c in unnamed]
    if names and not any(map(is_label, names)):
        notes.append(f"The numbers in {table.header_place} were taken as the options' names.")

    labels: list[Cells] = [cells[column] for column in sorted({*ignored, *unnamed})]
    if not labels and len(rows):  # a frame's index labels its rows, or else the last is blank
        labels = [rows.tolist() if isinstance(rows[-1], str) else ["row"] * (len(rows) - 1) + [""]]

    def place(entry: int) -> str:
        row, arm = divmod(entry, len(arms))
        return Message("Row {}, column {} ({})", rows[row], table.label(arms[arm]), _HOW_TO_IGNORE)

    entries = list(chain.from_iterable(zip(*(cells[column] for column in arms), strict=True)))
    return Columns(
        rows.repeat(len(arms)),
        arms=[Column("arm", names * len(rows), lambda entry: f"Column {arms[entry] + 1}")],
        reward=Column(reward, entries, place),
        labels=[np.fromiter(column, object).repeat(len(arms)).tolist() for column in labels],
        delimiter=table.delimiter,
        notes=[*table.notes, *notes],
        listed=names,
    )


def _arm_columns(table: Table, cells: dict[int, Cells]) -> tuple[list[int], list[int]]:
    """The columns with a header, and leading ones without it, which are row labels."""
    named: dict[str, int] = {}
    unnamed = []
    for column, values in cells.items():
        if not _NO_HEADER.fullmatch(name := table.header[column]):
            _refuse_row_labels(table, column, is_first=not named)
            table.only(sorted({named.setdefault(name, column), column}))
        elif is_filled(values):
            if named:
                raise ValueError(f"Column {column + 1} holds values but has no name. Name it.")
            unnamed.append(column)
    return list(named.values()), unnamed


def _refuse_row_labels(table: Table, column: int, is_first: bool) -> None:
    """The first column needs less evidence than the others."""
    named, counts_up = _INDEX_NAME.fullmatch(fold(table.header[column])), table.counts_up(column, 5)
    if (is_first and (named or counts_up)) or (named and counts_up) or table.counts_up(column, 10):
        fault = f"Column {table.label(column)} looks like row labels"
        raise refusal("{}: {}, or else move it behind another.", fault, _HOW_TO_IGNORE)
