"""Read users' tables of rewards from CSV, TSV and xlsx files or DataFrames."""

import warnings
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from inspect import signature
from typing import Any

import numpy as np
import pandas as pd

from satisficing.messages import Message, Option, refusal

from ._reading.cells import JOINER, as_name, as_text, fold, listing, quote
from ._reading.columns import Layout
from ._reading.frames import from_rewards_by_arm
from ._reading.headers import open_table
from ._reading.long import read_long
from ._reading.records import Records
from ._reading.rows import Source, grids
from ._reading.totals import means_total
from ._reading.wide import read_wide

__all__ = ["Measurements", "ReadingWarning", "read_history", "read_measurements"]

MAX_ARMS = 1_000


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


def read_measurements(
    source: Source,
    arm: str | Sequence[str] | None = None,
    reward: str | None = None,
    *,
    wide: bool = False,
    ignore: Sequence[str] = (),
    min_count: int = 1,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    trials: str | None = None,
    weight: str | None = None,
    success: str | None = None,
    skip_unnamed: bool = False,
    running: bool = False,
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
        wide: Whether each column is an arm.
        ignore: Columns of a wide table that are not arms.
        min_count: Arms with fewer rewards are left out.
        decimal: The decimal mark, "." or ",", where the rewards do not show it.
        encoding: The encoding of a text file that has no byte-order mark.
        sheet: The sheet to read, where several hold data.
        trials: A column of numbers of trials. The reward is then the number of successes.
        weight: A column that says how often each row's reward occurred.
        success: The outcome that counts as 1, where outcomes are words.
        skip_unnamed: Whether to skip rows that have a reward but no arm name.
        running: Whether the experiment is under way, so that an arm may have no reward yet.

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
    if min_count < 1:
        raise refusal("{min_count} must be at least 1, not {}.", min_count)
    long_only = {"arm": arm, "trials": trials, "weight": weight}
    for name, value in long_only.items():
        if wide and value is not None:
            raise refusal("With {wide=True} each column is an arm. Omit it or {}.", Option(name))
    if ignore and not wide:
        raise refusal("{ignore} is for a wide table. Omit it, or add {wide=True}.")
    if trials is not None and weight is not None:
        raise refusal("Give {trials} or {weight}, but not both.")

    notes: list[str] = []
    if wide and not isinstance(source, Mapping):
        table = open_table(grids(source, encoding, sheet, notes), (), decimal, notes)
        records = read_wide(table, _names(ignore), reward or "reward", success)
    else:
        if isinstance(source, Mapping):
            source = {key: part for key, part in source.items() if key not in _names(ignore)}
        layout = Layout(_names(arm), reward, trials, weight, success, skip_unnamed)
        records = _read_long(source, layout, decimal, encoding, sheet, notes)
    return _by_arm(records, notes + _note_missing(records), 0 if running else min_count)


def measurements_of(
    source: Source | Measurements,
    arm: str | Sequence[str] | None,
    reward: str | None,
    reading: dict[str, Any],
    running: bool = False,
) -> Measurements:
    """The source as it is, if it has been read already. A misspelt option is refused either way."""
    if not isinstance(source, Measurements):
        return read_measurements(source, arm, reward, **{"running": running} | reading)
    signature(read_measurements).bind(source, **reading)
    unused = [Message("The table was read already, so {} was ignored.", Option(o)) for o in reading]
    return replace(source, notes=(*source.notes, *unused))


def read_history(
    source: Source,
    arm: str | Sequence[str],
    reward: str,
    *,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    success: str | None = None,
    skip_unnamed: bool = False,
) -> pd.DataFrame:
    """Read an experiment's pulls in the order in which they came, to replay them to an `Agent`.

    The arguments and errors are those of `read_measurements`, but one arm or none is fine.
    Rows with a missing reward are skipped. One `ReadingWarning` reports all that was skipped or
    assumed.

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
    notes: list[str] = []
    layout = Layout(_names(arm), reward, success=success, skip_unnamed=skip_unnamed)
    records = _read_long(source, layout, decimal, encoding, sheet, notes)
    _check_arm_count(len(records.names))
    notes += _note_missing(records)
    pulls = records.select(~np.isnan(records.rewards))
    arms = np.array(pulls.names, object)[pulls.arms]
    if untried := [quote(name) for name in sorted(set(pulls.names) - set(arms))]:
        notes.append(f"Arms with no rewards are not in the history: {listing(untried, 5)}.")
    if notes:
        warnings.warn(" ".join(notes), ReadingWarning, stacklevel=2)
    return pd.DataFrame({"arm": pd.Series(arms, dtype=str), "reward": pulls.rewards})


def _names(given: str | Sequence[str] | None) -> list[str]:
    """One column's name or several, as a list. A DataFrame's column may be named by a number."""
    if given is None:
        return []
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def _read_long(
    source: Source,
    layout: Layout,
    decimal: str | None,
    encoding: str | None,
    sheet: str | None,
    notes: list[str],
) -> Records:
    """A mapping holds columns if it has those that are wanted, and otherwise each arm's rewards."""
    headers = [*(layout.arms or ["arm"]), layout.reward or "reward"]
    listed_arms = []
    if isinstance(source, Mapping):
        if all(header in source for header in headers):
            source = pd.DataFrame(dict(source))
        else:
            listed_arms = [*map(as_name, source)]
            layout = layout._replace(arms=[JOINER.join(map(as_text, headers[:-1]))])
            source = from_rewards_by_arm(source, layout.arms[0], headers[-1])
    table = open_table(grids(source, encoding, sheet, notes), headers, decimal, notes)
    records = read_long(table, layout, may_have_totals=not listed_arms)
    # An arm with an empty list has no row in the table.
    names = dict.fromkeys([*records.names, *filter(None, listed_arms)])
    return records._replace(names=list(names))


def _by_arm(records: Records, notes: list[str], min_count: int) -> Measurements:
    arm_count, is_missing = len(records.names), np.isnan(records.rewards)
    missing = np.bincount(records.arms[is_missing], minlength=arm_count)
    occurred = ~is_missing if records.weights is None else ~is_missing & (records.weights > 0)
    records = records.select(occurred)
    counts = np.bincount(records.arms, records.weights, minlength=arm_count)

    numbers = {name: number for number, name in enumerate(records.names)}
    kept = {name: numbers[name] for name in sorted(numbers) if counts[numbers[name]] >= min_count}
    _check_arm_count(len(kept))
    few = {name: int(counts[i]) for name, i in sorted(numbers.items()) if name not in kept}
    if min_count and not kept:
        fix = Message("Lower {min_count}") if any(few.values()) else "Check the columns"
        raise refusal("No arm has {} or more rewards. {}.", min_count, fix)
    notes = notes + _note_odd_names(list(kept))
    if few:
        shortfall = "no rewards" if min_count == 1 else f"fewer than {min_count} rewards"
        which = listing([f"{quote(name)} ({count})" for name, count in few.items()], 5)
        notes.append(f"Arms with {shortfall} were left out: {which}.")

    def split(values: np.ndarray, arms: np.ndarray) -> dict[str, np.ndarray]:
        """Each kept arm's values, in file order."""
        ends = np.bincount(arms, minlength=arm_count).cumsum()
        parts = np.split(values[np.argsort(arms, kind="stable")], ends)
        return {name: parts[number] for name, number in kept.items()}

    weights, batches = records.weights, records.batches
    return Measurements(
        values=split(records.rewards, records.arms),
        missing={name: int(missing[number]) for name, number in kept.items()},
        notes=tuple(notes),
        arm=records.arm_header,
        reward=records.reward_header,
        weights=None if weights is None else split(weights, records.arms),
        rows=split(records.rows, records.arms),
        batches=None if batches is None else split(batches[:, 1:], batches[:, 0].astype(int)),
        outcomes=records.outcomes,
        counted=records.counted,
        left_out=few,
    )


def _check_arm_count(count: int) -> None:
    if count > MAX_ARMS:
        raise ValueError(f"The table has {count:,} arms, and the limit is {MAX_ARMS:,}.")


def _note_missing(records: Records) -> list[str]:
    rows = records.rows[np.isnan(records.rewards)]
    if not len(rows):
        return []
    count = "1 missing reward was" if len(rows) == 1 else f"{len(rows):,} missing rewards were"
    places = list(dict.fromkeys(rows))
    return [f"{count} skipped, in {'rows' if len(places) > 1 else 'row'} {listing(places)}."]


def _note_odd_names(names: list[str]) -> list[str]:
    """Point out arms that may be typing slips, or a summary of the others."""
    spellings = defaultdict(list)
    for name in names:
        spellings[fold(name)].append(quote(name))
    slips = [
        f"These names are nearly the same but were read as separate arms: {listing(alike)}."
        for alike in spellings.values()
        if len(alike) > 1
    ]
    summaries = [
        f"{quote(name)} was read as an arm. If it sums up other arms, remove it from the table."
        for name in names
        if means_total(name) or fold(name) in ("mean", "average")
    ]
    return slips + summaries
