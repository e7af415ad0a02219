"""From the cells of a long table's columns to each reward and its arm."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from satisficing.messages import Message, refusal
from satisficing.typing import Floats, Real

from .cells import JOINER, Column, Columns, name_rows
from .names import Names, combine, read_names, with_more
from .numerals import Numbers, read_numbers
from .options import Reading
from .outcomes import read_outcomes
from .summaries import find_summaries

LARGEST_COUNT = 1e15


class Records(NamedTuple):
    """A table's rewards, with NaN for the missing. The arrays have an entry for each."""

    places: dict[str, np.ndarray]  # by arm, which entries are its own, in order
    rows: np.ndarray
    rewards: Numbers
    counts: np.ndarray | None  # of trials, or of how often the reward occurred
    headers: list[str]  # of the arms, the rewards and any counts
    notes: list[str]
    rates: Sequence[float]


def read_columns(columns: Columns, reading: Reading) -> Records:
    has_trials = reading.get("trials") is not None
    style = reading.get("decimal"), columns.delimiter
    rewards = read_outcomes(columns.reward, reading.get("success"))
    rewards = rewards or read_numbers(columns.reward, *style, counts=has_trials)
    counts = read_numbers(columns.counts, *style, counts=True) if columns.counts else None
    names = [read_names(column) for column in columns.arms]
    arms, rows = combine(names), columns.rows
    notes = [note for step in (columns, rewards, counts, *names) if step for note in step.notes]

    kept = np.ones(len(rows), bool)
    if columns.labels is not None:
        figures, labels = [rewards, counts], columns.labels
        if counts and not has_trials:  # the rewards then only say what is counted
            figures, labels = [counts], [*labels, columns.reward.cells]
        table = np.column_stack([figure.values for figure in figures if figure])
        is_summary, summed = find_summaries(table, rows, arms, names, labels)
        kept, notes = ~is_summary, notes + summed
    is_unnamed = kept & np.array([not name for name in arms.texts], bool)[arms.codes]
    if not reading.get("skip_unnamed"):
        _refuse_unnamed(is_unnamed & ~np.isnan(rewards.values), names, columns.arms)
    if is_unnamed.any():
        notes.append(f"Results with no option were skipped, in {name_rows(rows[is_unnamed])}.")
    kept &= ~is_unnamed

    headers = [JOINER.join(c.header for c in columns.arms) or "arm", columns.reward.header]
    if columns.counts and counts:
        _check_counts(kept * counts.values, LARGEST_COUNT, "from 0 to 10^15", columns.counts)
        if has_trials:
            _check_counts(kept * rewards.values, counts.values, "up to the trials", columns.reward)
        rewards.values[np.isnan(counts.values)] = np.nan  # a reward without its count is missing
        headers.append(columns.counts.header)
    places = _places(arms, kept, columns.listed)
    if reading.get("wide"):  # what follows a column's last reward only pads it
        known = {name: np.flatnonzero(~np.isnan(rewards.values[at])) for name, at in places.items()}
        places = {name: at[: known[name].max(initial=-1) + 1] for name, at in places.items()}
    return Records(places, rows, rewards, counts and counts.values, headers, notes, columns.rates)


def _places(arms: Names, kept: np.ndarray, listed: Sequence[str]) -> dict[str, np.ndarray]:
    """For each arm that is not all summaries, in order of name."""
    order = np.flatnonzero(kept)[np.argsort(arms.codes[kept], kind="stable")]
    parts = np.split(order, np.bincount(arms.codes[kept], minlength=len(arms.texts)).cumsum())
    places = {name: at for name, at in zip(arms.texts, parts, strict=False) if len(at)}
    empty = with_more(arms.texts, listed)[len(arms.texts) :]
    return dict(sorted((places | dict.fromkeys(empty, order[:0])).items()))


def _refuse_unnamed(faulty: np.ndarray, names: list[Names], columns: list[Column]) -> None:
    """Skipping them is no cure if they are many, as when a name stands only above its block."""
    if faulty.any():
        row = int(faulty.argmax())
        empty = next(i for i, column in enumerate(names) if not column.texts[column.codes[row]])
        where = columns[empty].place(row)
        skip = Message(", or skip them with {skip_unnamed=True}") if faulty.mean() < 0.5 else ""
        raise refusal("{}: the reward names no option. Fill in such rows{}.", where, skip)


def _check_counts(counts: Floats, most: Real, bounds: str, column: Column) -> None:
    """A row whose `most` is missing is skipped, and so goes unchecked."""
    faulty = ((counts < 0) | (counts % 1 > 0) | (counts > most)) & ~np.isnan(most)
    if faulty.any():
        row = int(faulty.argmax())
        raise ValueError(f"{column.place(row)}: {counts[row]:g} is not a count {bounds}.")
