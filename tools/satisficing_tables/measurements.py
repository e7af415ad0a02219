"""Read users' tables of rewards from CSV, TSV and xlsx files or DataFrames."""

import warnings
from dataclasses import dataclass, replace
from functools import partial
from typing import Unpack

import numpy as np
import pandas as pd

from satisficing.messages import Message, Option, refusal

from ._reading import options
from ._reading.cells import listing, name_rows, quote
from ._reading.names import check_arm_count
from ._reading.options import ColumnNames, Reading
from ._reading.pipeline import Source, read_records
from ._reading.records import Records

__all__ = ["Measurements", "ReadingWarning", "read_history", "read_measurements"]


class ReadingWarning(UserWarning):
    """A warning that something in a table was skipped or assumed.

    See :doc:`/book/file_formats`.

    Example:
        >>> import satisficing as sf
        >>> import warnings
        >>> table = {"arm": ["soup", "pie"], "reward": [5, None]}
        >>> with warnings.catch_warnings(record=True) as caught:
        ...     history = sf.read_history(table, "arm", "reward")
        >>> caught[0].category.__name__
        'ReadingWarning'
    """


@dataclass(frozen=True)
class Measurements:
    """The rewards of each arm in a table, and what reading it skipped or assumed.

    See :doc:`/book/file_formats`.

    Attributes:
        values: Each arm's finite rewards in file order. The arms are sorted by name.
        missing: The number of missing rewards of each arm in `values`.
        notes: Plain sentences on all that was skipped, left out or assumed.
        arm: The header of the arm column, or "arm" for a wide table. Several are joined by " / ".
        reward: The header of the reward column, or the name given to a wide table's rewards.
        weights: For a table of counts, how often each of the `values` occurred.
        rows: The row of each of the `values`, as an editor or the DataFrame's index names it.
        batches: For a table with `trials`, each arm's rows as pairs of successes and trials.
        outcomes: Whether the rewards are known to be 0 or 1, as counts of successes or words are.
        counted: The headers of the columns that hold counts.
        left_out: The arms that had too few rewards to be kept, and how many they had.
        unit: The unit that stood with the rewards. With "%", they are held as fractions.
        point_assumed: Whether every point in the rewards might group thousands instead.
        rates: The rate of success by each other column that could hold trials.
        zero_filled: If any rewards are missing, the same table with a 0 for each.

    Example:
        >>> from satisficing_tables import read_measurements
        >>> table = {"arm": ["a", "b", "b"], "reward": [5, 3, None]}
        >>> found = read_measurements(table)
        >>> found.missing
        {'a': 0, 'b': 1}
        >>> found.notes
        ('1 missing reward was skipped, in row 2.',)
    """

    values: dict[str, np.ndarray]
    missing: dict[str, int]
    notes: tuple[str, ...]
    arm: str
    reward: str
    weights: dict[str, np.ndarray] | None = None
    rows: dict[str, np.ndarray] | None = None
    batches: dict[str, np.ndarray] | None = None
    outcomes: bool = False
    counted: tuple[str, ...] = ()
    left_out: dict[str, int] | None = None
    unit: str = ""
    point_assumed: bool = False
    rates: tuple[float, ...] = ()
    zero_filled: "Measurements | None" = None


def read_measurements(
    source: Source,
    arm: ColumnNames = None,
    reward: str | None = None,
    *,
    running: bool = False,
    **reading: Unpack[Reading],
) -> Measurements:
    """Read the rewards of each arm from a table, and note all that was skipped or assumed.

    See :doc:`/book/file_formats`.

    Args:
        source: A file ("-" for standard input), a DataFrame of pandas or polars, or a mapping
            from each arm to its rewards.
        arm: The column of arm names. By default "arm", or of two columns the one with words.
            With several columns, each combination of their cells is an arm.
        reward: The column of rewards. By default "reward", or the other of the two. A column that
            counts the rows is passed over. For a wide table, just a name for what was measured.
        running: Whether the experiment is under way, so that an arm may have no reward yet.

    Keyword Args:
        trials (str): A column of numbers of trials. The reward is then the number of successes.
        weight (str): A column that says how often each row's reward occurred.
        success (str): The outcome that counts as 1, where outcomes are words.
        skip_unnamed (bool): Whether to skip rows that have a reward but no arm name.
        wide (bool): Whether each column is an arm.
        ignore (list[str]): Columns of a wide table that are not arms.
        min_count (int): Arms with fewer rewards are left out. Not for a running experiment.
        decimal (str): The decimal mark, "." or ",", where the rewards do not show it.
        encoding (str): The encoding of a text file that has no byte-order mark.
        sheet (str): The sheet to read, where several hold data.

    Returns:
        The `Measurements`, which `compare` and `next_trial` take as their source.

    Raises:
        ValueError: For any problem with the input. The message names the cause and the fix.

    Example:
        >>> from satisficing_tables import read_measurements
        >>> table = {"dish": ["soup", "pie", "soup"], "stars": [5, 3, 4]}
        >>> read_measurements(table, arm="dish", reward="stars").values
        {'pie': array([3.]), 'soup': array([5., 4.])}
    """
    min_count = reading.get("min_count", 1)
    if running and min_count > 1:
        raise refusal("Omit {min_count}, since a running experiment keeps every option.")
    records = read_records(source, arm, reward, reading)
    counts = {name: _count(records, at) for name, at in records.places.items()}
    left_out = {name: count for name, count in counts.items() if count < min_count and not running}
    if len(left_out) == len(counts) and not running:
        fix = Message("Lower {min_count}") if any(counts.values()) else "Check the columns"
        raise refusal("No option has {} or more rewards. {}.", min_count, fix)
    check_arm_count(len(counts) - len(left_out))

    notes = [*records.notes, *_note_missing(records)]
    if left_out:
        shortfall = "no rewards" if min_count == 1 else f"fewer than {min_count} rewards"
        which = listing([f"{quote(name)} ({count})" for name, count in left_out.items()], 5)
        notes.append(f"Options with {shortfall} were left out: {which}.")
    kept = {name: at for name, at in records.places.items() if name not in left_out}
    gather = partial(_by_arm, records._replace(places=kept), reading.get("trials") is not None)
    table = gather(records.rewards.values)
    filled = gather(np.nan_to_num(records.rewards.values)) if any(table.missing.values()) else None
    return replace(table, notes=tuple(notes), left_out=left_out, zero_filled=filled)


def measurements_of(
    source: Source | Measurements,
    arm: ColumnNames,
    reward: str | None,
    reading: Reading,
    running: bool = False,
) -> Measurements:
    """The source as it is, if it has been read already."""
    if not isinstance(source, Measurements):
        return read_measurements(source, arm, reward, running=running, **reading)
    options.check(arm, reading)
    for name, value in {"arm": arm, "reward": reward, **reading}.items():
        if value is not None:
            raise refusal("Omit {}, since the table has been read already.", Option(name))
    return source


def read_history(
    source: Source, arm: ColumnNames, reward: str, **reading: Unpack[Reading]
) -> pd.DataFrame:
    """Read an experiment's pulls in the order in which they came, to replay them to an `Agent`.

    The arguments and errors are those of `read_measurements`, for a long table without counts.
    One arm or none is fine. Rows with a missing reward are skipped. One `ReadingWarning` reports
    all that was skipped or assumed.

    See :doc:`/book/live_experiment`.

    Returns:
        A row for each pull, with the columns "arm" and "reward".

    Example:
        >>> import satisficing as sf
        >>> table = {"dish": ["soup", "pie", "soup"], "stars": [5, 3, 4]}
        >>> sf.read_history(table, arm="dish", reward="stars")
            arm  reward
        0  soup     5.0
        1   pie     3.0
        2  soup     4.0
    """
    if unfit := sorted(reading.keys() & {"trials", "weight", "wide", "ignore", "min_count"}):
        raise TypeError(f"a history is every row of a long table, so it takes no {unfit[0]!r}")
    records = read_records(source, arm, reward, reading)
    check_arm_count(len(records.places))
    notes, arms = [*records.notes, *_note_missing(records)], np.full(len(records.rows), None)
    for name, at in records.places.items():
        arms[at] = name
    if untried := [quote(name) for name, at in records.places.items() if not _count(records, at)]:
        notes.append(f"Options with no rewards are not in the history: {listing(untried, 5)}.")
    if notes:
        warnings.warn(" ".join(notes), ReadingWarning, stacklevel=2)
    pulls = pd.DataFrame({"arm": arms, "reward": records.rewards.values}).dropna(ignore_index=True)
    return pulls.astype({"arm": str})


def _count(records: Records, at: np.ndarray) -> int:
    known = at[~np.isnan(records.rewards.values[at])]
    return len(known) if records.counts is None else int(records.counts[known].sum())


def _by_arm(records: Records, has_trials: bool, rewards: np.ndarray) -> Measurements:
    """With no notes. Successes in trials become a weighted 1 and a weighted 0."""
    values, missing, weights, rows, batches = {}, {}, {}, {}, {}
    for name, places in records.places.items():
        at = places[~np.isnan(rewards[places])]
        own, missing[name] = rewards[at], len(places) - len(at)
        counts = np.ones(len(at)) if records.counts is None else records.counts[at]
        if has_trials:
            batches[name] = np.column_stack([own, counts])[counts > 0]
            counts = np.append(own, counts - own)
            own, at = np.repeat([1.0, 0.0], len(at)), np.tile(at, 2)
        values[name], weights[name] = own[counts > 0], counts[counts > 0]
        rows[name] = records.rows[at[counts > 0]]
    return Measurements(
        values,
        missing,
        notes=(),
        arm=records.headers[0],
        reward=records.headers[1],
        weights=None if records.counts is None else weights,
        rows=rows,
        batches=batches if has_trials else None,
        outcomes=has_trials or records.rewards.outcomes,
        counted=tuple(records.headers[1 if has_trials else 2 :]),
        unit=records.rewards.unit,
        point_assumed=records.rewards.point_assumed and not has_trials,
        rates=tuple(records.rates),
    )


def _note_missing(records: Records) -> list[str]:
    at = np.concatenate([np.zeros(0, int), *records.places.values()])
    rows = records.rows[np.sort(at[np.isnan(records.rewards.values[at])])]
    count = "1 missing reward was" if len(rows) == 1 else f"{len(rows):,} missing rewards were"
    return [f"{count} skipped, in {name_rows(rows)}."] if len(rows) else []
