"""Cells as names, numbers or outcomes."""

import math
import re
import unicodedata
from collections.abc import Callable, Sequence
from decimal import Decimal
from numbers import Real

import numpy as np

from ..._advice import option

UNCALCULATED = "(formula without a saved value)"
MISSING = {"", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "none", "-", "–", "—", "."}
OUTCOMES = dict.fromkeys(["true", "yes", "y", "pass", "passed", "success"], 1.0)
OUTCOMES |= dict.fromkeys(["false", "no", "n", "fail", "failed", "failure"], 0.0)
_OTHER_MARK = {".": ",", ",": "."}
_GROUPERS = " \u00a0\u202f\u2009'’"
_PLAIN = {m: rf" *[+-]?(?:\d+(?:[{m}]\d*)?|[{m}]\d+)(?:[eE][+-]?\d+)? *" for m in ".,"}
_GROUPED = r"[+-]?[1-9]\d{{0,2}}([{}{}])\d{{3}}(?:\1\d{{3}})*(?:[{}]\d*)?"
_NUMBER = {m: f"{_PLAIN[m]}|{_GROUPED.format(_OTHER_MARK[m], _GROUPERS, m)}" for m in ".,"}
Cells = Sequence[object]


def as_text(cell: object) -> str:
    """The cell as a spreadsheet shows it, without surrounding spaces and with accents composed."""
    whole = isinstance(cell, float) and cell.is_integer()
    return f"{cell:.0f}" if whole else unicodedata.normalize("NFC", str(cell).strip())


def fold(cell: object) -> str:
    """A key that is equal for names that differ only in letter case, spacing or Unicode form."""
    return " ".join(unicodedata.normalize("NFKC", as_text(cell)).casefold().split())


def quote(cell: object) -> str:
    return repr(text if len(text := as_text(cell)) <= 60 else text[:57] + "...")


def listing(items: Sequence[object], limit: int = 10) -> str:
    rest = f" and {len(items) - limit:,} more" if len(items) > limit else ""
    return ", ".join(map(str, items[:limit])) + rest


def is_label(cell: object) -> bool:
    """Whether the cell holds something other than a number or a missing value."""
    return str(cell).strip().lower() not in MISSING and not _marks(cell)


def _marks(cell: object) -> list[str]:
    """The decimal marks with which the cell is a number."""
    return [m for m in ".," if re.fullmatch(_NUMBER[m], str(cell).strip().replace("−", "-"))]


def _read(cell: object, mark: str, sure_of_mark: bool, sure_of_groups: bool) -> float:
    """The cell's number, NaN if it is missing, or a ValueError that gives the cause."""
    if isinstance(cell, Real | Decimal):
        return float(cell)
    if (text := str(cell).strip().lower().replace("−", "-")) in MISSING or text in OUTCOMES:
        return OUTCOMES.get(text, math.nan)
    if text.lstrip("+-") in ("inf", "infinity", "∞"):
        return math.inf
    if text == UNCALCULATED:
        raise ValueError("cannot be read. Open the workbook in a spreadsheet and save it again")
    if not _marks(text):
        words = f"For outcomes in words, name the good one with {option('success')}"
        raise ValueError(f"is not a number. Remove any unit or % sign, or empty the cell. {words}")
    if mark not in _marks(text):
        raise ValueError(f"does not fit the decimal mark {mark!r}. Use one mark throughout")
    if (mark in text and not sure_of_mark) or (_OTHER_MARK[mark] in text and not sure_of_groups):
        fix = f"Give the decimal mark: {option('decimal', '.')} or {option('decimal', ',')}"
        raise ValueError(f"could mean {re.sub('[.,]', '', text)} or have three decimals. {fix}")
    return float(re.sub(f"[{_OTHER_MARK[mark]}{_GROUPERS}]", "", text).replace(",", "."))


def read_numbers(
    cells: Cells, place: Callable[[int], str], notes: list[str], decimal: str | None, commas: bool
) -> np.ndarray:
    """Cells that share one decimal mark, with NaN for the missing. `commas` separate the cells."""
    if decimal not in (None, ".", ","):
        raise ValueError(f"{option('decimal')} must be '.' or ',', not {decimal!r}.")
    marked = [c for c in cells if isinstance(c, str) and ("." in c or "," in c)]
    known = decimal or next((marks[0] for marks in map(_marks, marked) if len(marks) == 1), None)
    mark, sure_of_mark = known or ".", bool(known) or commas
    # A cell such as 1,234.5 or 1,234,567 proves that the other mark groups digits.
    groups = bool(decimal) or any(_OTHER_MARK[mark] in c and _marks(c) == [mark] for c in marked)
    plain = re.compile(_PLAIN[mark] if sure_of_mark else r"[+-]?\d+").fullmatch

    def read(index: int, cell: object) -> float:
        if isinstance(cell, str) and plain(cell):
            return float(cell.replace(",", "."))
        try:
            return cell if isinstance(cell, float) else _read(cell, mark, sure_of_mark, groups)
        except (ValueError, OverflowError) as error:
            raise ValueError(f"{place(index)}: {quote(cell)} {error}.") from None

    numbers = np.fromiter(map(read, range(len(cells)), cells), float, len(cells))
    for index in np.flatnonzero(np.isinf(numbers)).tolist():
        raise ValueError(f"{place(index)}: {quote(cells[index])} is not finite. Correct it.")
    if not known and (example := next(filter(_marks, marked), None)):
        notes.append(f"The point in numbers such as {quote(example)} was read as decimal.")
    return numbers


def read_outcomes(cells: Cells, success: str | None, notes: list[str]) -> Cells:
    """`success` as 1, and any other word as 0. Without it, the same for "click" and "no click"."""
    if success is None and not any(map(is_label, cells[:100])):
        return cells
    words = {cell: fold(cell) for cell in set(cells)}
    kinds = sorted(sorted(set(words.values()) - MISSING), key=len)
    if success is None:
        if len(kinds) != 2 or not re.fullmatch(f"no[tn]?[ _-]?{re.escape(kinds[0])}", kinds[1]):
            return cells
        success = kinds[0]
    good = fold(success)
    others = listing([quote(kind) for kind in kinds if kind != good]) or "any other"
    never = ", which never occurs," * (good not in kinds)
    notes.append(f"The outcome {quote(success)}{never} was read as 1, and {others} as 0.")
    return ["" if words[cell] in MISSING else float(words[cell] == good) for cell in cells]
