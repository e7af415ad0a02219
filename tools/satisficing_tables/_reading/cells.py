"""What the steps hand on, and a cell as text: to name an arm, match a header, or be quoted."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

Cells = Sequence[object]
Place = Callable[[int], str]  # says where the cell with a given index is, for a refusal
Row = tuple[object, Cells]  # the number or label by which the user knows it, and its cells

HEAD_ROWS = 100
JOINER = " / "  # between the parts of a name that comes from several columns
UNCALCULATED = "(formula without a saved value)"
_SHEET_ERROR = re.compile(r"#(N/A|REF!|NAME\?|VALUE!|DIV/0!|NUM!|NULL!|SPILL!|CALC!)")


class Grid(NamedTuple):
    """The rows that hold anything. All but the first are read only when they are asked for."""

    head: list[Row]
    rest: Iterator[Row]
    height: int = 0  # below the first row, if that is known beforehand
    delimiter: str | None = None
    notes: Sequence[str] = ()


class Column(NamedTuple):
    header: str
    cells: Cells
    place: Place


class Columns(NamedTuple):
    """A table in long form, with an entry for each reward, or for each count of rewards."""

    rows: np.ndarray
    arms: list[Column]  # each combination of their cells is one arm
    reward: Column
    counts: Column | None = None  # of trials, or of how often the reward occurred
    labels: list[Cells] | None = None  # other columns, if the table may hold summaries
    delimiter: str | None = None
    notes: Sequence[str] = ()
    listed: Sequence[str] = ()  # arms that may have no entry
    rates: Sequence[float] = ()  # as in `Measurements`


@dataclass(frozen=True)
class Merged:
    """A cell that is merged with the one above it."""

    value: object


def as_text(cell: object) -> str:
    """The cell as a spreadsheet shows it, without surrounding spaces and with accents composed."""
    cell = cell.value if isinstance(cell, Merged) else cell
    if isinstance(cell, float | np.floating) and cell.is_integer():
        return f"{cell:.0f}"
    return unicodedata.normalize("NFC", str(cell).strip())


def as_name(key: object) -> str:
    """An arm's name, from a key in Python. A tuple is a combination."""
    return JOINER.join(filter(None, map(as_text, key if isinstance(key, tuple) else [key])))


def fold(cell: object) -> str:
    """A key that is equal for names that differ only in letter case, spacing or Unicode form."""
    return " ".join(unicodedata.normalize("NFKC", as_text(cell)).casefold().split())


def quote(cell: object) -> str:
    text = as_text(cell)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def listing(items: Sequence[object], limit: int = 10) -> str:
    rest = f" and {len(items) - limit:,} more" if len(items) > limit else ""
    return ", ".join(map(str, items[:limit])) + rest


def name_rows(rows: np.ndarray) -> str:
    distinct = list(dict.fromkeys(rows.tolist()))
    return f"{'rows' if len(distinct) > 1 else 'row'} {listing(distinct, 5)}"


def is_filled(cells: Cells) -> bool:
    return any(map(as_text, cells))


def is_sheet_fault(text: object) -> bool:
    """Whether a spreadsheet failed to work the cell out."""
    return text == UNCALCULATED or bool(_SHEET_ERROR.fullmatch(str(text)))


def find_header(rows: Sequence[Row], names: Sequence[str]) -> int | None:
    """The place of the first row that holds all of `names`."""
    wanted = set(map(fold, names))
    fitting = (i for i, (_, cells) in enumerate(rows) if wanted <= set(map(fold, cells)))
    return next(fitting, None) if wanted else None
