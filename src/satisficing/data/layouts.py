"""Read arms and rewards from long tables (a row a reward) and wide ones (a column an arm)."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from satisficing._advice import option
from satisficing.data.cells import UNCALCULATED, as_text, fold, is_label, listing, read_numbers
from satisficing.data.tables import Table

MAX_ARMS = 1_000

_NO_HEADER = re.compile(r"(Unnamed: \d+)?")
_INDEX_NAME = re.compile(
    r"#|no\.|nr\.?|number|id|index|(row|obs|observation|rep|replicate|round|run|trial|sample|plot"
    r"|block|step|subject|date|time|timestamp|day|week|month|year)([ _]?(#|id|no\.?|number))?"
)
_SHEET_ERROR = re.compile(r"#(N/A|REF!|NAME\?|VALUE!|DIV/0!|NUM!|NULL!|SPILL!|CALC!)")


@dataclass(frozen=True)
class Records:
    """Reward `rewards[i]`, NaN if missing, is in row `rows[i]` and belongs to `names[arms[i]]`."""

    names: list[str]
    arms: np.ndarray
    rewards: np.ndarray
    rows: np.ndarray
    arm_header: str
    reward_header: str


def check_arm_count(count: int) -> None:
    """Refuse more arms than the limit."""
    if count > MAX_ARMS:
        raise ValueError(
            f"The table has {count:,} arms, and the limit is {MAX_ARMS:,}. "
            "Check that the right columns were chosen, or keep fewer arms."
        )


def read_long(table: Table, arm: str | None, reward: str | None, decimal: str | None) -> Records:
    """Read a table that has a column of arm names and a column of rewards."""
    columns = _choose_columns(table, arm, reward)
    rows, cells = table.take(columns, wide=False)
    arm_label, reward_label = map(table.label, columns)
    rewards = read_numbers(
        cells[1::2],
        lambda i: f"Row {rows[i]}, column {reward_label}",
        table.notes,
        decimal=decimal,
        comma_separated=table.body.delimiter == ",",
    )
    codes = {"": -1}
    arms = np.array([codes.setdefault(as_text(c), len(codes) - 1) for c in cells[::2]], int)
    for name, code in codes.items():
        if name == UNCALCULATED or _SHEET_ERROR.fullmatch(name):
            raise ValueError(
                f"Row {rows[np.argmax(arms == code)]}, column {arm_label}: {name} is not an arm "
                "name. Correct the cell in a spreadsheet program and save the file again."
            )
    named = arms >= 0
    for index in np.flatnonzero(~named & ~np.isnan(rewards))[:1]:
        raise ValueError(
            f"Row {rows[index]}, column {arm_label}: the reward has no arm name. "
            "Write the name in every row, also where cells are merged, or delete the row."
        )
    if skipped := [str(rows[i]) for i in np.flatnonzero(~named)]:
        table.notes.append(f"Rows with no arm and no reward were skipped: {listing(skipped)}.")
    labels = np.fromiter(rows, object, len(rows))[named]
    headers = (table.header[column] for column in columns)
    return Records(list(codes)[1:], arms[named], rewards[named], labels, *headers)


def _choose_columns(table: Table, arm: str | None, reward: str | None) -> list[int]:
    """The arm and reward columns: as named, else 'arm' and 'reward', else the only two."""
    chosen: dict[str, int] = {}
    for role, name in (("arm", arm), ("reward", reward)):
        if name is not None or role in map(fold, table.header):
            found = table.find(role if name is None else name, option(role))
            table.refuse_duplicates(found)
            chosen[role] = found[0]
    if len(chosen) < 2:
        named = [i for i, name in enumerate(table.header) if name]
        if len(named) != 2:
            raise ValueError(
                f"Name the columns with {option('arm')} and {option('reward')}, or give "
                f"{option('wide', True)} if each column is an arm. "
                f"The columns in {table.header_place} are: {table.column_names()}."
            )
        rest = (i for i in named if i not in chosen.values())
        chosen = {
            role: chosen[role] if role in chosen else next(rest) for role in ("arm", "reward")
        }
        if reward is None and not is_label(table.header[chosen["reward"]]):
            raise ValueError(
                f"The table seems to have no header: {table.header_place} holds "
                f"{table.column_names()}. Add a row of column names above the data."
            )
        table.notes.append(
            f"Column {table.label(chosen['arm'])} was taken as the arm and column "
            f"{table.label(chosen['reward'])} as the reward. "
            f"If each is an arm, give {option('wide', True)}."
        )
    if chosen["arm"] == chosen["reward"]:
        raise ValueError(
            f"Column {table.label(chosen['arm'])} cannot be both the arm and the reward. "
            f"Name two columns with {option('arm')} and {option('reward')}."
        )
    return [chosen["arm"], chosen["reward"]]


def read_wide(table: Table, ignore: Sequence[str], reward: str, decimal: str | None) -> Records:
    """Read a table that has a column of rewards for each arm."""
    ignored = {i for name in ignore for i in table.find(name, option("ignore"))}
    columns = [i for i in range(len(table.header)) if i not in ignored]
    check_arm_count(sum(not _NO_HEADER.fullmatch(table.header[i]) for i in columns))
    rows, cells = table.take(columns, wide=True)
    grid = np.fromiter(cells, object, len(cells)).reshape(len(rows), len(columns))
    lengths = {i: _length(grid[:, place]) for place, i in enumerate(columns)}
    kept = _arm_columns(table, lengths)
    names = [table.header[i] for i in kept]

    # Empty cells below a column's last entry are padding, not missing rewards.
    sizes = np.array([lengths[i] for i in kept], int)
    if padding := int((sizes.max(initial=0) - sizes).sum()):
        table.notes.append(
            f"The columns differ in length. Empty cells at their ends ({padding:,}) were not "
            "counted as missing."
        )
    arms, offsets = np.nonzero(np.arange(len(rows)) < sizes[:, None])
    places = np.searchsorted(columns, kept)
    rewards = read_numbers(
        grid[offsets, places[arms]].tolist(),
        lambda i: (
            f"Row {rows[offsets[i]]}, column {table.label(kept[arms[i]])} "
            f"(leave it out with {option('ignore')} if it is not an arm)"
        ),
        table.notes,
        decimal=decimal,
        comma_separated=table.body.delimiter == ",",
    )
    for place, column in enumerate(kept):
        start = sizes[:place].sum()
        _check_not_an_index(table, column, rewards[start : start + sizes[place]], first=place == 0)
    if names and not any(map(is_label, names)):
        table.notes.append(f"The numbers in {table.header_place} were taken as arm names.")
    labels = np.fromiter(rows, object, len(rows))[offsets]
    return Records(names, arms, rewards, labels, "arm", reward)


def _length(cells: np.ndarray) -> int:
    """The number of cells up to the last that is not empty."""
    return next((int(i) + 1 for i in np.flatnonzero(cells != "")[::-1] if as_text(cells[i])), 0)


def _arm_columns(table: Table, lengths: dict[int, int]) -> list[int]:
    """The columns that have a name. Of the others, only a leading index may hold anything."""
    by_name: dict[str, list[int]] = {}
    for column, length in lengths.items():
        name = table.header[column]
        if name == UNCALCULATED or _SHEET_ERROR.fullmatch(name):
            raise ValueError(
                f"Column {column + 1} of {table.header_place}: {name} is not an arm name. "
                "Correct the cell in a spreadsheet program and save the file again."
            )
        if not _NO_HEADER.fullmatch(name):
            by_name.setdefault(name, []).append(column)
            table.refuse_duplicates(by_name[name])
        elif length and by_name:
            raise ValueError(
                f"Column {column + 1} holds values but has no name in {table.header_place}. "
                "Name the arm or delete the column."
            )
        elif length:
            table.notes.append(
                f"Column {column + 1} has no name, so it was taken as row labels and left out."
            )
    return [columns[0] for columns in by_name.values()]


def _check_not_an_index(table: Table, column: int, rewards: np.ndarray, *, first: bool) -> None:
    """Refuse a first column that evidently labels the rows, and note any other that may."""
    steps = np.diff(rewards)
    counts = len(rewards) >= 5 and bool(np.all(steps == 1))
    evident = counts or _INDEX_NAME.fullmatch(fold(table.header[column]))
    doubt = f"Column {table.label(column)} looks like row labels"
    if first and evident:
        raise ValueError(
            f"{doubt}. Leave it out with {option('ignore')} or, if it is an arm, "
            "move it behind another arm."
        )
    if evident or (first and len(rewards) >= 3 and np.all(steps > 0)):
        table.notes.append(
            f"{doubt} but was read as an arm. To leave it out, use {option('ignore')}."
        )
