"""Cells as text: to name an arm, to match a header, or to quote in a message."""

import re
import unicodedata
from collections.abc import Callable, Sequence

import numpy as np

Cells = Sequence[object]
Place = Callable[[int], str]  # says where the cell with a given index is, for a refusal
Row = tuple[object, Cells]  # the number or label by which the user knows it, and its cells

JOINER = " / "  # between the parts of a name that comes from several columns
UNCALCULATED = "(formula without a saved value)"
_SHEET_ERROR = re.compile(r"#(N/A|REF!|NAME\?|VALUE!|DIV/0!|NUM!|NULL!|SPILL!|CALC!)")


def as_text(cell: object) -> str:
    """The cell as a spreadsheet shows it, without surrounding spaces and with accents composed."""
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


def is_filled(cells: Cells) -> bool:
    for cell in cells:  # noqa: SIM110 (runs once a row, and any() is several times slower)
        if not isinstance(cell, str) or cell.strip():
            return True
    return False


def is_sheet_fault(text: object) -> bool:
    """Whether a spreadsheet failed to work the cell out."""
    return text == UNCALCULATED or bool(_SHEET_ERROR.fullmatch(str(text)))


def refuse_sheet_fault(name: str, place: str) -> None:
    if is_sheet_fault(name):
        raise ValueError(f"{place}: {name} is not an arm name. Correct the cell and save again.")
