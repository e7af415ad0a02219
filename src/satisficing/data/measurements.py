"""Read users' tables of rewards from CSV, TSV and xlsx files or DataFrames."""

import warnings
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from satisficing._advice import option
from satisficing.data.cells import fold, listing, quote
from satisficing.data.layouts import Records, check_arm_count, read_long, read_wide
from satisficing.data.tables import Source, open_table

_SUMMARY_NAMES = frozenset(["total", "totals", "grand total", "sum", "mean", "average"])


@dataclass(frozen=True)
class Measurements:
    """The rewards of each arm in a table, and what reading it skipped or assumed.

    Attributes:
        values: Each arm's finite rewards in file order. The arms are sorted by name.
        missing: The number of missing rewards of each arm in `values`.
        notes: Plain sentences on all that was skipped, left out or assumed.
        arm: The header of the arm column, or "arm" for a wide table.
        reward: The header of the reward column, or the name given to a wide table's rewards.
    """

    values: dict[str, np.ndarray]
    missing: dict[str, int]
    notes: tuple[str, ...]
    arm: str
    reward: str


def read_measurements(
    source: Source,
    arm: str | None = None,
    reward: str | None = None,
    *,
    wide: bool = False,
    ignore: Sequence[str] = (),
    min_count: int = 1,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Measurements:
    """Read the rewards of two or more arms.

    Args:
        source: A CSV, TSV or xlsx file, or a DataFrame.
        arm: The column of arm names. By default "arm", or the first of only two columns.
        reward: The column of rewards. By default "reward", or the second of only two columns.
            For a wide table, just a name for what was measured.
        wide: Whether each column is an arm.
        ignore: Columns of a wide table that are not arms.
        min_count: Arms with fewer rewards are left out.
        decimal: The decimal mark, "." or ",", where the rewards do not show it.
        encoding: The encoding of a text file that has no byte-order mark.
        sheet: The sheet to read, where several hold data.

    Raises:
        ValueError: For any problem with the input. The message names the cause and the fix.
    """
    if min_count < 1:
        raise ValueError(f"{option('min_count')} must be at least 1, not {min_count}.")
    if wide and arm is not None:
        raise ValueError(
            f"With {option('wide', True)} each column is an arm. Omit it or {option('arm')}."
        )
    if ignore and not wide:
        raise ValueError(
            f"{option('ignore')} names columns of a wide table. "
            f"Omit it, or add {option('wide', True)}."
        )
    if wide:
        table = open_table(source, (), encoding=encoding, sheet=sheet)
        ignore = [ignore] if isinstance(ignore, str) else ignore
        records = read_wide(table, ignore, reward or "reward", decimal)
    else:
        names = (arm or "arm", reward or "reward")
        table = open_table(source, names, encoding=encoding, sheet=sheet)
        records = read_long(table, arm, reward, decimal)

    absent = np.isnan(records.rewards)
    counts = np.bincount(records.arms[~absent], minlength=len(records.names))
    missing = np.bincount(records.arms[absent], minlength=len(records.names))
    enough = counts >= min_count
    _check_enough_arms(int(enough.sum()), len(records.names), min_count)
    kept = sorted(np.flatnonzero(enough).tolist(), key=records.names.__getitem__)
    order = np.argsort(records.arms[~absent], kind="stable")
    grouped, ends = records.rewards[~absent][order], counts.cumsum()
    values = {records.names[i]: grouped[ends[i] - counts[i] : ends[i]] for i in kept}

    notes = [*table.notes, *_note_missing(records), *_note_odd_names(values)]
    if few := sorted(f"{quote(records.names[i])} ({counts[i]})" for i in np.flatnonzero(~enough)):
        shortfall = "no rewards" if min_count == 1 else f"fewer than {min_count} rewards"
        notes.append(f"Arms with {shortfall} were left out: {listing(few, 25)}.")
    return Measurements(
        values=values,
        missing={records.names[i]: int(missing[i]) for i in kept},
        notes=tuple(notes),
        arm=records.arm_header,
        reward=records.reward_header,
    )


def read_history(
    source: Source,
    arm: str,
    reward: str,
    *,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> pd.DataFrame:
    """Read an experiment's pulls so far, as columns "arm" and "reward" in file order.

    The arguments and errors are those of `read_measurements`, but one arm or none is fine.
    Rows with a missing reward are skipped. One warning reports all that was skipped or assumed.
    """
    table = open_table(source, (arm, reward), encoding=encoding, sheet=sheet)
    records = read_long(table, arm, reward, decimal)
    check_arm_count(len(records.names))
    if notes := [*table.notes, *_note_missing(records)]:
        warnings.warn(" ".join(notes), stacklevel=2)
    present = ~np.isnan(records.rewards)
    arms = np.array(records.names, object)[records.arms[present]]
    return pd.DataFrame({"arm": pd.Series(arms, dtype=str), "reward": records.rewards[present]})


def _check_enough_arms(kept: int, found: int, min_count: int) -> None:
    check_arm_count(kept)
    if kept < 2:
        fix = (
            f"Lower {option('min_count')}"
            if min_count > 1 and found > 1
            else "Check the columns or add rows"
        )
        raise ValueError(
            f"At least two arms with {min_count} or more rewards are needed, "
            f"but the table has {kept}. {fix}."
        )


def _note_missing(records: Records) -> list[str]:
    rows = records.rows[np.isnan(records.rewards)]
    if not len(rows):
        return []
    count = "1 missing reward was" if len(rows) == 1 else f"{len(rows):,} missing rewards were"
    places = [str(row) for row in dict.fromkeys(rows)]
    return [f"{count} skipped, in row{'s' * (len(places) > 1)} {listing(places)}."]


def _note_odd_names(values: dict[str, np.ndarray]) -> list[str]:
    """Point out arms that may be typing slips or a row of totals."""
    alike = defaultdict(list)
    for name in values:
        alike[fold(name)].append(quote(name))
    notes = [
        f"These names are nearly the same but were read as separate arms: {listing(names)}."
        for names in alike.values()
        if len(names) > 1
    ]
    return notes + [
        f"{quote(name)} was read as an arm. If it sums up other arms, remove it from the table."
        for name in values
        if fold(name) in _SUMMARY_NAMES
    ]
