"""Read single cells as names or numbers."""

import math
import re
import unicodedata
from collections.abc import Callable, Sequence
from decimal import Decimal
from numbers import Real

import numpy as np

from satisficing._advice import option

MISSING = frozenset(
    ["", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "none", "-", "–", "—", "."]
)
UNCALCULATED = "(formula without a saved value)"

_TRUTH = {"true": 1.0, "false": 0.0}
_OTHER_MARK = {".": ",", ",": "."}
_GROUPERS = " \u00a0\u202f\u2009'’"
_PLAIN = {
    mark: re.compile(rf" *[+-]?(?:\d+(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d+)? *")
    for mark in _OTHER_MARK
}
_GROUPED = {
    mark: re.compile(
        rf"[+-]?[1-9]\d{{0,2}}([{other}{_GROUPERS}])\d{{3}}(?:\1\d{{3}})*(?:[{mark}]\d*)?"
    )
    for mark, other in _OTHER_MARK.items()
}


def as_text(cell: object) -> str:
    """The cell as a spreadsheet shows it, without surrounding spaces and with accents composed."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return unicodedata.normalize("NFC", str(cell).strip())


def fold(cell: object) -> str:
    """A key that is equal for names that differ only in letter case, spacing or Unicode form."""
    return " ".join(unicodedata.normalize("NFKC", as_text(cell)).casefold().split())


def quote(cell: object) -> str:
    """The cell in quotes, short enough for a message."""
    text = as_text(cell)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def listing(items: Sequence[str], limit: int = 10) -> str:
    """The first few items, and how many more there are."""
    rest = f" and {len(items) - limit:,} more" if len(items) > limit else ""
    return ", ".join(items[:limit]) + rest


def is_label(cell: object) -> bool:
    """Whether the cell holds something other than a number or a missing value."""
    text = _tidy(cell)
    return text.lower() not in MISSING and not _possible_marks(text)


def _tidy(cell: object) -> str:
    return str(cell).strip().replace("−", "-")


def _possible_marks(text: str) -> list[str]:
    """The decimal marks with which the text is a number."""
    return [m for m in _OTHER_MARK if _PLAIN[m].fullmatch(text) or _GROUPED[m].fullmatch(text)]


def _evident_mark(cells: Sequence[object]) -> str | None:
    """The decimal mark of the first cell that can be read in only one way."""
    for cell in cells:
        if isinstance(cell, str) and ("." in cell or "," in cell):
            marks = _possible_marks(_tidy(cell))
            if len(marks) == 1:
                return marks[0]
    return None


def _groups_thousands(cells: Sequence[object], mark: str) -> bool:
    """Whether a cell such as 1,234.5 or 1,234,567 proves that the other mark groups digits."""
    other = _OTHER_MARK[mark]
    texts = (_tidy(cell) for cell in cells if isinstance(cell, str) and other in cell)
    return any(_possible_marks(text) == [mark] for text in texts)


def _why_not_a_number(text: str, mark: str) -> str:
    if text == UNCALCULATED:
        return "cannot be read. Open the workbook in a spreadsheet program and save it again"
    if text.lower().lstrip("+-") in ("inf", "infinity", "∞"):
        return "is not finite. Correct it, or empty the cell to count it as missing"
    if _possible_marks(text):
        return (
            f"does not fit the decimal mark {mark!r}, which {option('decimal')} or an earlier "
            "reward set. Use one decimal mark throughout"
        )
    return (
        "is not a number. Write a plain number without a unit or % sign, "
        "or empty the cell to count it as missing"
    )


def _read_cell(cell: object, mark: str, sure_of_mark: bool, sure_of_groups: bool) -> float:
    """The cell's number, NaN if it is missing, or a ValueError that gives the cause."""
    if isinstance(cell, Real | Decimal):
        return float(cell)
    text = _tidy(cell)
    if text.lower() in MISSING:
        return math.nan
    if text.lower() in _TRUTH:
        return _TRUTH[text.lower()]
    marks = _possible_marks(text)
    if mark not in marks:
        raise ValueError(_why_not_a_number(text, mark))
    if (mark in text and not sure_of_mark) or (_OTHER_MARK[mark] in text and not sure_of_groups):
        raise ValueError(
            f"could mean {re.sub('[.,]', '', text)} or a number with three decimals. "
            f"Give the decimal mark: {option('decimal', '.')} or {option('decimal', ',')}"
        )
    return float(re.sub(f"[{_OTHER_MARK[mark]}{_GROUPERS}]", "", text).replace(",", "."))


def read_numbers(
    cells: Sequence[object],
    locate: Callable[[int], str],
    notes: list[str],
    *,
    decimal: str | None,
    comma_separated: bool,
) -> np.ndarray:
    """Read cells that share one decimal mark, with NaN for the missing ones.

    `locate` names the place of the cell at an index. Assumptions are added to `notes`.
    """
    if decimal not in (None, ".", ","):
        raise ValueError(f"{option('decimal')} must be '.' or ',', not {decimal!r}.")
    known = decimal or _evident_mark(cells)
    mark = known or "."
    sure_of_mark = bool(known) or comma_separated
    sure_of_groups = bool(decimal) or _groups_thousands(cells, mark)
    plain = (_PLAIN[mark] if sure_of_mark else re.compile(r"[+-]?\d+")).fullmatch

    def read(index: int, cell: object) -> float:
        if isinstance(cell, float):
            return cell
        if cell.__class__ is str and plain(text := str(cell)):
            return float(text.replace(",", "."))
        try:
            return _read_cell(cell, mark, sure_of_mark, sure_of_groups)
        except (ValueError, OverflowError) as error:
            raise ValueError(f"{locate(index)}: {quote(cell)} {error}.") from None

    numbers = np.fromiter(map(read, range(len(cells)), cells), float, len(cells))
    for index in np.flatnonzero(np.isinf(numbers))[:1]:
        cause = _why_not_a_number("inf", mark)
        raise ValueError(f"{locate(index)}: {quote(cells[index])} {cause}.")
    if not known and comma_separated:
        dotted = (c for c in cells if isinstance(c, str) and "." in c and c.strip() not in MISSING)
        if example := next(dotted, None):
            notes.append(f"The point in rewards such as {quote(example)} was read as decimal.")
    return numbers
