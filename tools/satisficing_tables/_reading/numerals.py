"""Cells as numbers or outcomes, written in any of the usual ways."""

import math
import re
from collections import Counter
from decimal import Decimal
from numbers import Real
from typing import NamedTuple

import numpy as np

from satisficing.messages import refusal

from .cells import UNCALCULATED, Cells, Place, fold, is_sheet_fault, listing, quote

MISSING = {"", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "none", "-", "–", "—", "."}
OUTCOMES = {
    **dict.fromkeys(["true", "yes", "y", "pass", "passed", "success"], 1.0),
    **dict.fromkeys(["false", "no", "n", "fail", "failed", "failure"], 0.0),
}
_OTHER_MARK = {".": ",", ",": "."}
_GROUPERS = " \u00a0\u202f\u2009'’"  # besides the other mark, these may stand between thousands


def _plain_pattern(mark: str) -> str:
    """Such as 12, -1.5, .5 or 1e-3."""
    return rf" *[+-]?(?:\d+(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d+)? *"


def _grouped_pattern(mark: str) -> str:
    """Such as 1,234.5 or 1 234 567, with one grouper throughout."""
    grouper = f"[{_OTHER_MARK[mark]}{_GROUPERS}]"
    return rf"[+-]?[1-9]\d{{0,2}}({grouper})\d{{3}}(?:\1\d{{3}})*(?:[{mark}]\d*)?"


_NUMBER = {mark: re.compile(f"{_plain_pattern(mark)}|{_grouped_pattern(mark)}") for mark in ".,"}


class _Notation(NamedTuple):
    """How a column writes its numbers, as far as it shows."""

    mark: str  # the decimal mark
    sure_of_mark: bool
    sure_of_groups: bool  # that the other mark groups thousands


def is_label(cell: object) -> bool:
    """Whether the cell holds something other than a number or a missing value."""
    if isinstance(cell, Real | Decimal) and not isinstance(cell, bool):
        return False
    return str(cell).strip().lower() not in MISSING and not _possible_marks(cell)


def _possible_marks(cell: object) -> list[str]:
    """The decimal marks with which the cell is a number."""
    text = str(cell).strip().replace("−", "-")
    return [mark for mark, number in _NUMBER.items() if number.fullmatch(text)]


def read_numbers(
    cells: Cells, place: Place, notes: list[str], decimal: str | None, commas: bool, counts: bool
) -> np.ndarray:
    """Cells that share one decimal mark, with NaN for the missing.

    Unless the user gave the mark as `decimal`, it matters whether `commas` separate the file's
    cells, and whether these are `counts`, which should be whole.
    """
    if decimal not in (None, ".", ","):
        raise refusal("{decimal} must be '.' or ',', not {}.", repr(decimal))
    marked = [cell for cell in cells if isinstance(cell, str) and ("." in cell or "," in cell)]
    if decimal:
        notation = _Notation(decimal, sure_of_mark=True, sure_of_groups=True)
    else:
        notation = _infer_notation(marked, commas, counts, notes)
    is_plain = re.compile(_plain_pattern(notation.mark) if notation.sure_of_mark else r"[+-]?\d+")

    def read(index: int, cell: object) -> float:
        if isinstance(cell, float):
            return cell
        if isinstance(cell, str) and is_plain.fullmatch(cell):  # most cells, and much the quickest
            return float(cell.replace(",", "."))
        try:
            return _read_number(cell, notation)
        except (ValueError, OverflowError) as error:
            raise refusal("{}: {} {}.", place(index), quote(cell), error) from None

    numbers = np.fromiter(map(read, range(len(cells)), cells), float, len(cells))
    if np.isinf(numbers).any():
        index = int(np.isinf(numbers).argmax())
        raise refusal("{}: {} is not finite. Correct it.", place(index), quote(cells[index]))
    return numbers


def _infer_notation(
    marked: list[str], comma_separated: bool, counts: bool, notes: list[str]
) -> _Notation:
    """From the cells that hold a point or a comma."""
    for marks in map(_possible_marks, marked):
        if len(marks) == 1:
            (mark,) = marks
            # A cell such as 1,234.5 or 1,234,567 proves that the other mark groups digits.
            groups = any(
                _OTHER_MARK[mark] in cell and _possible_marks(cell) == [mark] for cell in marked
            )
            return _Notation(mark, sure_of_mark=True, sure_of_groups=groups)
    if ambiguous := list(filter(_possible_marks, marked)):  # such as 2,400 or 2.400
        example = quote(ambiguous[0])
        if counts and (grouper := _grouper_of_counts(ambiguous, comma_separated)):
            notes.append(f"Counts are whole, so those such as {example} were read as thousands.")
            return _Notation(_OTHER_MARK[grouper], sure_of_mark=False, sure_of_groups=True)
        notes.append(f"The point in numbers such as {example} was read as decimal.")
    return _Notation(".", sure_of_mark=comma_separated, sure_of_groups=False)


def _grouper_of_counts(ambiguous: list[str], comma_separated: bool) -> str | None:
    """The mark that must group thousands. 2,400 shows it, but 2,000 may be a whole 2."""
    mark = "," if "," in ambiguous[0] else "."
    if comma_separated:
        return mark if mark == "," else None
    has_fraction = any(not cell.strip().endswith("000") for cell in ambiguous)
    return mark if has_fraction else None


def _read_number(cell: object, notation: _Notation) -> float:
    """The cell's number, NaN if it is missing, or a ValueError that gives the cause."""
    if isinstance(cell, np.float32 | np.float16):  # it stands for its shortest decimal
        return float(np.format_float_scientific(cell))
    if isinstance(cell, Real | Decimal):
        return float(cell)
    text = str(cell).strip().lower().replace("−", "-")
    if text in MISSING:
        return math.nan
    if text in OUTCOMES:
        return OUTCOMES[text]
    if text.lstrip("+-") in ("inf", "infinity", "∞"):
        return math.inf
    if text == UNCALCULATED:
        raise ValueError(
            "cannot be read. Open the workbook in a spreadsheet, with automatic calculation on, "
            "and save it again"
        )
    marks = _possible_marks(text)
    if not marks:
        raise refusal(
            "is not a number. Remove any unit or % sign, give a failure a value, or empty the "
            "cell if its result was lost by chance. For outcomes in words, name the good one with "
            "{success}"
        )
    mark, grouper = notation.mark, _OTHER_MARK[notation.mark]
    if mark not in marks:
        raise ValueError(f"does not fit the decimal mark {mark!r}. Use one mark throughout")
    doubtful_mark = mark in text and not notation.sure_of_mark
    doubtful_grouper = grouper in text and not notation.sure_of_groups
    if doubtful_mark or doubtful_grouper:
        raise refusal(
            "could mean {} or have three decimals. Give the decimal mark: {decimal=.} or "
            "{decimal=,}",
            re.sub("[.,]", "", text),
        )
    return float(re.sub(f"[{grouper}{_GROUPERS}]", "", text).replace(",", "."))


def read_outcomes(cells: Cells, success: str | None, notes: list[str]) -> tuple[Cells, bool]:
    """Outcomes in words as 1 and 0, and True. Any other cells come back as they are, and False."""
    first = next((cell for cell in cells if fold(cell) not in MISSING), "")
    if success is None and not is_label(first):
        return cells, False
    words = {cell: fold(cell) for cell in set(cells) if not is_sheet_fault(cell)}
    missing = MISSING if success is None else MISSING - {fold(success)}
    kinds = sorted(set(words.values()) - missing, key=lambda kind: (len(kind), kind))
    if success is None and _is_word_and_its_negation(kinds):
        success = kinds[0]
    values = OUTCOMES | {"0": 0.0, "1": 1.0}
    if success is not None:
        values = {kind: float(kind == fold(success)) for kind in kinds}
        others = listing([quote(kind) for kind in kinds if not values[kind]]) or "any other"
        never = "" if any(values.values()) else ", which never occurs,"
        notes.append(f"The outcome {quote(success)}{never} was read as 1, and {others} as 0.")
    if not values.keys() >= set(kinds):
        return cells, False
    _refuse_lost_failures([*map(words.get, cells)], {k: values[k] for k in kinds})
    return [values.get(words[cell], "") if cell in words else cell for cell in cells], True


def _refuse_lost_failures(words: list[str | None], values: dict[str, float]) -> None:
    """Failures are often written as "none", or left blank. A few such cells may be missing ones."""
    counts = Counter(words)
    failures = sum(counts[word] for word, value in values.items() if not value)
    for mark in sorted(MISSING - values.keys()):
        signs = counts[mark] >= len(words) / 20, counts[mark] > 20 * failures
        if counts[mark] >= 3 and (any(signs) if mark == "none" else all(signs) and bool(values)):
            raise ValueError(
                f"{counts[mark]:,} outcomes are {quote(mark) if mark else 'empty'}, which marks a "
                "missing value but may mean a failure. Write 'no' for each failure, and delete the "
                "rows that have no result."
            )


def _is_word_and_its_negation(kinds: list[str]) -> bool:
    return len(kinds) == 2 and bool(re.fullmatch(f"no[tn]?[ _-]?{re.escape(kinds[0])}", kinds[1]))
