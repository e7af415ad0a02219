"""From the cells of a long table's columns to each reward and its arm."""

from itertools import compress
from typing import NamedTuple

import numpy as np

from satisficing.messages import Message, refusal

from .cells import JOINER, Column, Columns, Place, name_rows
from .names import Names, combine, encode, read_names, with_more
from .numerals import Numbers, read_numbers
from .options import Reading
from .outcomes import read_outcomes
from .summaries import find_summaries

LARGEST_COUNT = 1e15


class Records(NamedTuple):
    """Reward `rewards[i]`, NaN if missing, is in row `rows[i]` and belongs to `names[arms[i]]`."""

    names: list[str]
    rows: np.ndarray
    arms: np.ndarray
    rewards: np.ndarray
    counts: np.ndarray | None  # each record's trials, or how often its reward occurred
    headers: list[str]  # of the arms, the rewards and any counts
    unit: str
    outcomes: bool  # whether the rewards were words for success and failure
    notes: list[str]

    def select(self, kept: np.ndarray) -> "Records":
        """Only the records where `kept` is true."""
        return self._replace(
            rows=self.rows[kept],
            arms=self.arms[kept],
            rewards=self.rewards[kept],
            counts=None if self.counts is None else self.counts[kept],
        )

    def only_arms(self, kept: np.ndarray) -> "Records":
        """Only the arms where `kept` is true."""
        rest, names = self.select(kept[self.arms]), list(compress(self.names, kept))
        return rest._replace(names=names, arms=kept.cumsum()[rest.arms] - 1)


def read_columns(columns: Columns, reading: Reading) -> Records:
    def numbers(column: Column, are_counts: bool) -> Numbers:
        return read_numbers(column, reading.get("decimal"), columns.delimiter, are_counts)

    has_trials = reading.get("trials") is not None
    rewards = read_outcomes(columns.reward.cells, reading.get("success"))
    rewards = rewards or numbers(columns.reward, has_trials)
    counts = numbers(columns.counts, True) if columns.counts else None
    names = [read_names(column) for column in columns.arms]
    arms = combine(names)
    notes = [note for step in (columns, rewards, counts, *names) if step for note in step.notes]

    kept = np.ones(len(columns.rows), bool)
    if columns.labels is not None:
        # With weights, a total's reward may be anything, so only its count is held to the others'.
        figures = [rewards, counts] if has_trials else [counts or rewards]
        table = np.column_stack([figure.values for figure in figures if figure])
        labels = [*map(encode, columns.labels)]
        is_summary, summed = find_summaries(table, columns.rows, arms, names, labels)
        kept, notes = ~is_summary, notes + summed
    is_unnamed = kept & np.array([not name for name in arms.texts], bool)[arms.codes]
    if not reading.get("skip_unnamed"):
        _refuse_unnamed(is_unnamed & ~np.isnan(rewards.values), names, columns.arms)
    if is_unnamed.any():
        notes.append(f"For lack of an option, we skipped {name_rows(columns.rows[is_unnamed])}.")
    kept &= ~is_unnamed
    present = np.bincount(arms.codes, kept, len(arms.texts)) > 0
    if reading.get("wide") and columns.labels is not None:
        kept &= ~_is_padding(arms, kept & ~np.isnan(rewards.values))

    values, sizes = rewards.values, counts and counts.values
    headers = [JOINER.join(c.header for c in columns.arms) or "arm", columns.reward.header]
    if columns.counts and sizes is not None:
        _check_counts(kept * sizes, LARGEST_COUNT, "from 0 to 10^15", columns.counts.place)
        if has_trials:
            _check_counts(kept * values, sizes, "up to the trials", columns.reward.place)
        values = np.where(np.isnan(sizes), np.nan, values)  # a reward without its count is missing
        headers.append(columns.counts.header)
    kind = rewards.unit, rewards.outcomes
    records = Records(arms.texts, columns.rows, arms.codes, values, sizes, headers, *kind, notes)
    records = records.select(kept).only_arms(present)
    empty = [name for name in columns.listed if name not in arms.texts]
    return records._replace(names=with_more(records.names, empty))


def _is_padding(arms: Names, is_known: np.ndarray) -> np.ndarray:
    """The entries of a wide table that lie below their column's last reward."""
    ends, places = np.full(len(arms.texts), -1), np.arange(len(is_known))
    np.maximum.at(ends, arms.codes[is_known], places[is_known])
    return np.asarray(places > ends[arms.codes])


def _refuse_unnamed(faulty: np.ndarray, names: list[Names], columns: list[Column]) -> None:
    """Skipping them is no cure if they are many, as when a name stands only above its block."""
    if faulty.any():
        row = int(faulty.argmax())
        empty = next(i for i, column in enumerate(names) if not column.texts[column.codes[row]])
        skip = Message(", or skip such rows with {skip_unnamed=True}")
        raise refusal(
            "{}: the reward names no option. Write the name in every row{}.",
            columns[empty].place(row),
            skip if faulty.mean() < 0.5 else "",
        )


def _check_counts(counts: np.ndarray, most: np.ndarray | float, bounds: str, place: Place) -> None:
    """A row whose `most` is missing is skipped, and so goes unchecked."""
    faulty = ((counts < 0) | (counts % 1 > 0) | (counts > most)) & ~np.isnan(most)
    if faulty.any():
        record = int(faulty.argmax())
        raise ValueError(f"{place(record)}: {counts[record]:g} is not a count {bounds}.")
