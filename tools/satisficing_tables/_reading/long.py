"""Which columns of a long table hold the arms, the rewards and the counts."""

from collections.abc import Sequence

import pandas as pd

from satisficing.messages import Message, Option, refusal

from .cells import Column, Columns, as_text, fold, is_filled
from .headers import Table
from .labels import stem
from .numerals import is_label, split_unit
from .options import Reading
from .outcomes import OUTCOMES

MOST_COLUMNS = 50  # that are searched for one which the user has not named


def columns(table: Table, arms: Sequence[str], reward: str | None, reading: Reading) -> Columns:
    roles, notes = choose_roles(table, arms, reward, reading)
    (reward_at,) = (column for column, role in roles.items() if role == "reward")
    others = [c for c in range(len(table.header))[:MOST_COLUMNS] if c not in roles]
    leading = [c for c in others if c < reward_at and is_filled(table.first_cells(c))][:2]
    worded = [c for c in others if any(x and not stem(str(x)) for x in table.first_cells(c))]
    labels = sorted({*leading, *worded})  # in which a row may be called a total
    rows, cells = table.take([*roles, *labels], wide=False)

    def column(at: int) -> Column:
        label = table.label(at)
        return Column(table.header[at], cells[at], lambda i: f"Row {rows[i]}, column {label}")

    return Columns(
        rows,
        arms=[column(at) for at, role in roles.items() if role == "arm"],
        reward=column(reward_at),
        counts=next((column(at) for at in roles if roles[at] in ("trials", "weight")), None),
        labels=[cells[at] for at in labels],
        delimiter=table.delimiter,
        notes=[*table.notes, *notes],
        rates=[rate for c in others if (rate := _rate(table, reward_at, c))],
    )


def _rate(table: Table, successes: int, trials: int) -> float | None:
    """In the first rows, if they could be those. A day's number or the like could not."""
    cells = table.first_cells(successes), table.first_cells(trials)
    won, tried = (pd.to_numeric(pd.Series([*map(as_text, c)]), errors="coerce") for c in cells)
    if (won > tried).any() or (tried.is_monotonic_increasing and tried.nunique() > 1):
        return None
    return float(won.sum() / tried.sum()) if tried.sum() > 0 else None


def choose_roles(
    table: Table, arms: Sequence[str], reward: str | None, reading: Reading
) -> tuple[dict[int, str], list[str]]:
    """By column, its role: as named, else by the role's own name, else by a guess that is noted."""
    headers = set(map(fold, table.header))
    arms = arms or (["arm"] if "arm" in headers else [])
    reward = "reward" if reward is None and "reward" in headers else reward
    wanted = [*(("arm", name) for name in arms), ("reward", reward)]
    wanted += [("trials", reading.get("trials")), ("weight", reading.get("weight"))]

    roles: dict[int, str] = {}
    for role, name in wanted:
        if name is not None:
            column = table.only(table.find(name, Option(role)))
            if roles.setdefault(column, role) != role:
                both = Option(role), Option(roles[column])
                raise refusal("{} and {} both name column {}.", *both, table.label(column))
    unnamed = [role for role in ("arm", "reward") if role not in roles.values()]
    guessed = _guess(table, roles, unnamed) if unnamed else {}
    words = {"arm": "name the options", "reward": "hold the rewards"}
    notes = [f"Column {table.label(c)} was taken to {words[role]}." for c, role in guessed.items()]
    return roles | guessed, [" ".join(notes)] if notes else []


def _guess(table: Table, taken: dict[int, str], roles: list[str]) -> dict[int, str]:
    """Give `roles` to the other columns, if there are just enough beside any that count rows."""
    left = [c for c in range(len(table.header))[:MOST_COLUMNS] if c not in taken]
    free, worded = [c for c in left if table.header[c]], [c for c in left if _has_words(table, c)]
    holds = f"{table.header_place} holds {table.column_names()}"
    if not (fits := len(free) == len(roles)):
        count_rows = [c for c in free if fold(table.header[c]) == "id" or table.counts_up(c, 3)]
        free = [c for c in left if c in worded or (c in free and c not in count_rows)]
        fits = len(free) == len(roles) and ("arm" not in roles or len(worded) == 1)
    if not fits or (len(free) == 2 and not worded and _are_alike(table, *free)):
        if_wide = Message("give {wide=True} if each column is an option")
        raise refusal("Name the columns with {arm} and {reward}, or {}: {}.", if_wide, holds)
    if [column in worded for column in free] == [False, True]:
        free.reverse()
    if "reward" in roles and not _is_word(table.header[free[-1]]):
        raise ValueError(f"The table seems to have no header: {holds}. Add column names.")
    return dict(zip(free, roles, strict=True))


def _is_word(cell: object) -> bool:
    return is_label(cell) and is_label(split_unit(as_text(cell))[0])


def _has_words(table: Table, column: int) -> bool:
    return any(_is_word(cell) and fold(cell) not in OUTCOMES for cell in table.first_cells(column))


def _are_alike(table: Table, first: int, second: int) -> bool:
    """Whether two columns of numbers share a unit, and the first repeats itself no more."""
    kinds = [{*map(as_text, table.first_cells(column))} - {""} for column in (first, second)]
    units = [{split_unit(text)[1] for text in texts} for texts in kinds]
    return units[0] == units[1] and 2 * len(kinds[0]) > len(kinds[1])
