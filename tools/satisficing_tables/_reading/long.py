"""Long tables, which have a row for each reward, or for each count of rewards."""

from collections.abc import Callable, Mapping
from functools import partial

import numpy as np

from satisficing.messages import refusal

from . import totals
from .cells import JOINER, Cells, Place, as_name, as_text, listing, quote, refuse_sheet_fault
from .columns import Layout, choose_columns
from .headers import Table
from .numerals import read_outcomes
from .records import Records

LARGEST_COUNT = 1e15
CellPlace = Callable[[int, int], str]  # says where a cell is, given its column and its record


def read_long(table: Table, layout: Layout, may_have_totals: bool) -> Records:
    columns, has_trials = choose_columns(table, layout), layout.trials is not None
    counted = [] if columns.counts is None else [columns.counts]
    rows, cells = table.take([*columns.arms, columns.reward, *counted], wide=False)

    def place(column: int, record: int) -> str:
        return f"Row {rows[record]}, column {table.label(column)}"

    outcomes, in_words = read_outcomes(cells[columns.reward], layout.success, table.notes)
    rewards = table.numbers(outcomes, partial(place, columns.reward), counts=has_trials)
    arm_cells = {column: cells[column] for column in columns.arms}
    names, arm_numbers = _number_arms(arm_cells, place)
    records = Records(
        names=names,
        arm_header=JOINER.join(table.header[column] for column in columns.arms) or "arm",
        reward_header=table.header[columns.reward],
        rows=rows,
        arms=arm_numbers,
        rewards=rewards,
        outcomes=has_trials or in_words,
        counted=tuple(table.header[column] for column in [columns.reward] * has_trials + counted),
    )
    if columns.counts is not None:
        counts = table.numbers(cells[columns.counts], partial(place, columns.counts), counts=True)
        _check_counts(counts, LARGEST_COUNT, "from 0 to 10^15", partial(place, columns.counts))
        records = records._replace(weights=counts)
        if has_trials:
            _check_counts(rewards, counts, "up to the trials", partial(place, columns.reward))

    if "" in names:
        unnamed = arm_numbers == names.index("")
        if not layout.skip_unnamed:
            _refuse_unnamed(unnamed & ~np.isnan(rewards), arm_cells, place)
        lacking = "no arm" if layout.skip_unnamed else "no arm and no reward"
        table.notes.append(f"Rows with {lacking} were skipped: {listing(rows[unnamed].tolist())}.")
        records = records.without_arms(np.array([not name for name in names]))
    if may_have_totals and (counted or not np.isin(np.nan_to_num(rewards), (0, 1)).all()):
        records = records.without_arms(_totals(records, has_trials, table.notes))
    if records.weights is not None:  # a reward without its count is missing
        records.rewards[np.isnan(records.weights)] = np.nan
    return _successes_and_failures(records) if has_trials else records


def _totals(records: Records, has_trials: bool, notes: list[str]) -> np.ndarray:
    """The arms whose rewards add up the others' or, in a table of counts, whose counts do."""
    figures = [records.rewards] if has_trials or records.weights is None else []
    figures += [] if records.weights is None else [records.weights]
    sums = [np.bincount(records.arms, np.nan_to_num(f), len(records.names)) for f in figures]

    def describe(arm: int) -> tuple[str, Cells]:
        name, rows = records.names[arm], records.rows[records.arms == arm].tolist()
        return f"{quote(name)} (row{'s' * (len(rows) > 1)} {listing(rows, 3)})", [name]

    return totals.find(np.transpose(sums), describe, notes)


def _number_arms(cells: Mapping[int, Cells], place: CellPlace) -> tuple[list[str], np.ndarray]:
    """The arms' names in order of appearance, and each row's place among them.

    A row that leaves any of the columns empty has the name "", unless it is called a total.
    """
    combinations: dict[tuple[str, ...], int] = {}
    texts = zip(*(map(as_text, column) for column in cells.values()), strict=True)
    by_row = np.array([combinations.setdefault(parts, len(combinations)) for parts in texts], int)

    numbers: dict[str, int] = {}
    renumbered = []
    for parts, first in zip(combinations, np.unique(by_row, return_index=True)[1], strict=True):
        for column, part in zip(cells, parts, strict=True):
            refuse_sheet_fault(part, place(column, first))
        name = as_name(parts) if all(parts) or totals.means_total(as_name(parts)) else ""
        if name and name in numbers:
            raise ValueError(
                f"Two different arms would both be named {quote(name)}. "
                f"Remove the {JOINER.strip()!r} from their cells."
            )
        renumbered.append(numbers.setdefault(name, len(numbers)))
    return list(numbers), np.array(renumbered, int)[by_row]


def _refuse_unnamed(faulty: np.ndarray, arm_cells: Mapping[int, Cells], place: CellPlace) -> None:
    if faulty.any():
        record = int(faulty.argmax())
        column = next(column for column, cells in arm_cells.items() if not as_text(cells[record]))
        raise refusal(
            "{}: the reward has no arm name. Write it in every row, or skip such rows with "
            "{skip_unnamed=True}.",
            place(column, record),
        )


def _check_counts(counts: np.ndarray, most: np.ndarray | float, bounds: str, place: Place) -> None:
    """A row whose `most` is missing is skipped, and so goes unchecked."""
    faulty = ((counts < 0) | (counts % 1 > 0) | (counts > most)) & ~np.isnan(most)
    if faulty.any():
        record = int(faulty.argmax())
        raise ValueError(f"{place(record)}: {counts[record]:g} is not a count {bounds}.")


def _successes_and_failures(records: Records) -> Records:
    """Each record of successes in trials as two: a weighted 1 and a weighted 0."""
    successes, trials = records.rewards, records.weights
    assert trials is not None
    known = ~np.isnan(successes)  # a missing row stays one record
    return records._replace(
        rows=np.append(records.rows, records.rows[known]),
        arms=np.append(records.arms, records.arms[known]),
        rewards=np.append(np.where(known, 1.0, np.nan), np.zeros(known.sum())),
        weights=np.append(successes, (trials - successes)[known]),
        batches=np.column_stack([records.arms, successes, trials])[known & (trials > 0)],
    )
