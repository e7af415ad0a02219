"""Which columns of a long table hold the arms, the rewards and the counts."""

from collections.abc import Sequence
from typing import NamedTuple

from satisficing.messages import Message, Option, refusal

from .cells import fold
from .headers import Table
from .numerals import OUTCOMES, is_label


class Layout(NamedTuple):
    """What the user has said of a long table, as in `read_measurements`."""

    arms: Sequence[str] = ()
    reward: str | None = None
    trials: str | None = None
    weight: str | None = None
    success: str | None = None
    skip_unnamed: bool = False


class Columns(NamedTuple):
    """Positions in the header."""

    arms: list[int]  # each combination of their cells is one arm
    reward: int
    counts: int | None  # of trials, or of how often the reward occurred


def choose_columns(table: Table, layout: Layout) -> Columns:
    """Each role's column: as named, else by the role's own name, else those that are left."""
    headers = set(map(fold, table.header))
    arms = layout.arms or (["arm"] if "arm" in headers else [])
    reward = "reward" if layout.reward is None and "reward" in headers else layout.reward
    wanted: list[tuple[str, str | None]] = [("arm", name) for name in arms]
    wanted += [("reward", reward), ("trials", layout.trials), ("weight", layout.weight)]

    roles: dict[int, str] = {}  # by column
    for role, name in wanted:
        if name is None:
            continue
        column = table.only(table.find(name, Option(role)))
        if roles.setdefault(column, role) != role:
            label = table.label(column)
            raise ValueError(f"Column {label} is both the {roles[column]} and the {role}.")
    if unnamed := [role for role in ("arm", "reward") if role not in roles.values()]:
        roles |= _guess(table, roles, unnamed)

    column_of = {role: column for column, role in roles.items()}
    return Columns(
        arms=[column for column, role in roles.items() if role == "arm"],
        reward=column_of["reward"],
        counts=column_of.get("trials", column_of.get("weight")),
    )


def _guess(table: Table, taken: dict[int, str], roles: list[str]) -> dict[int, str]:
    """Give `roles` to the other columns, if there are just enough beside any that count rows."""
    left = [column for column in range(len(table.header)) if column not in taken]
    free, worded = [c for c in left if table.header[c]], [c for c in left if _has_words(table, c)]
    if_wide = Message("give {wide=True} if each column is an arm")
    holds = f"{table.header_place} holds {table.column_names()}"
    if len(free) != len(roles):
        free = [c for c in left if c in worded or (c in free and not _counts_rows(table, c))]
        if len(free) != len(roles) or ("arm" in roles and len(worded) != 1):
            names = Message("{arm} and {reward}")
            raise refusal("Name the columns with {}, or {}: {}.", names, if_wide, holds)
    has_words = [column in worded for column in free]
    if has_words == [False, True]:
        free.reverse()
    guessed = dict(zip(free, roles, strict=True))

    column_of = {role: column for column, role in (taken | guessed).items()}
    if "reward" in roles and not is_label(table.header[column_of["reward"]]):
        raise ValueError(f"The table seems to have no header: {holds}. Add column names.")
    arm = " with ".join(table.label(c) for c, role in (taken | guessed).items() if role == "arm")
    reward = table.label(column_of["reward"])
    doubt = "" if worded or taken else Message("; {}", if_wide)
    taken_as = f"Column {arm} was taken as the arm, and {reward} as the reward"
    table.notes.append(Message("{}{}.", taken_as, doubt))
    return guessed


def _has_words(table: Table, column: int) -> bool:
    return any(is_label(cell) and fold(cell) not in OUTCOMES for cell in table.first_cells(column))


def _counts_rows(table: Table, column: int) -> bool:
    """Whether it is called id, or its first cells go up in ones."""
    cells = [*map(fold, table.first_cells(column))]
    start = int(cells[0]) if len(cells) > 2 and cells[0].isdecimal() else None
    in_ones = start is not None and cells == [str(start + i) for i in range(len(cells))]
    return in_ones or fold(table.header[column]) == "id"
