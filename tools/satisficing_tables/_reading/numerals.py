"""Cells as numbers, written in any of the usual ways. A column has one notation and one unit."""

import math
import re
from collections.abc import Collection
from decimal import Decimal
from numbers import Real
from typing import NamedTuple

import numpy as np

from satisficing.messages import Message, refusal

from .cells import UNCALCULATED, Column, Merged, fold, quote

MISSING = {"", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "none", "-", "–", "—", "."}
_OTHER_MARK = {".": ",", ",": "."}
_GROUPERS = " \u00a0\u202f\u2009'’"  # besides the other mark, these may stand between thousands
_CURRENCY = "$£¥\u20a0-\u20bf"
_BEFORE = rf"[A-Z]{{0,2}}[{_CURRENCY}]|[A-Z]{{3}}(?=\s)|kr\.?"
_AFTER = rf"(?!(?:[kKM]|bn|[eE])$)(?:[^\W\d_]|[%‰°/{_CURRENCY}])+\.?"  # a factor is no unit
_QUANTITY = re.compile(rf"([-+−]?)(?:({_BEFORE})\s*(.*\d)|(.*\d)\s*({_AFTER}))")
_NO_NUMBER = Message(
    "is not a number. Give a failure the value that it deserves, or empty the cell if its result "
    "was lost by chance. If all the results are words, name the good one with {success}"
)


def _plain_pattern(mark: str) -> str:
    """Such as 12, -1.5, .5 or 1e-3."""
    return rf" *[+-]?(?:\d+(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d+)? *"


def _grouped_pattern(mark: str) -> str:
    """Such as 1,234.5 or 1 234 567, with one grouper throughout."""
    grouper = f"[{_OTHER_MARK[mark]}{_GROUPERS}]"
    return rf"[+-]?[1-9]\d{{0,2}}({grouper})\d{{3}}(?:\1\d{{3}})*(?:[{mark}]\d*)?"


_NUMBER = {mark: re.compile(f"{_plain_pattern(mark)}|{_grouped_pattern(mark)}") for mark in ".,"}


class Numbers(NamedTuple):
    """A typed column."""

    values: np.ndarray  # NaN where one is missing
    notes: list[str]
    unit: str = ""
    outcomes: bool = False  # whether they were words for success and failure


class _Notation(NamedTuple):
    """How a column writes its numbers, as far as it shows."""

    mark: str  # the decimal mark
    sure_of_mark: bool = True
    sure_of_groups: bool = True  # that the other mark groups thousands
    assumption: str = ""


def is_label(cell: object) -> bool:
    """Whether the cell holds something other than a number or a missing value."""
    if isinstance(cell, Real | Decimal) and not isinstance(cell, bool):
        return False
    return str(cell).strip().lower() not in MISSING and not _possible_marks(cell)


def split_unit(text: str) -> tuple[str, str]:
    """The number and the unit of such as "12 ms" or "-$5". Other text has the unit ""."""
    if text[:1].isdecimal() and text[-1].isdecimal():  # most cells, and much the quickest
        return text, ""
    found = _QUANTITY.fullmatch(text.strip()) if len(text) < 100 else None
    if found and _possible_marks(number := found[1] + (found[3] or found[4])):
        unit = found[2] or found[5]
        return number, unit.removesuffix("s") if len(unit) > 3 else unit
    return text, ""


def from_percent(number: float) -> float:
    """Exactly the fraction that one would type for it."""
    return float(Decimal(repr(number)).scaleb(-2))


def read_numbers(
    column: Column, decimal: str | None, delimiter: str | None, counts: bool
) -> Numbers:
    """Without `decimal`, the mark depends on the file's delimiter, and on `counts` being whole."""
    distinct = dict.fromkeys(column.cells)
    parts = {cell: split_unit(cell) for cell in distinct if isinstance(cell, str)}
    texts = [number for number, _ in parts.values()]
    notation = _Notation(decimal) if decimal else _infer_notation(texts, delimiter == ",", counts)
    is_plain = re.compile(_plain_pattern(notation.mark) if notation.sure_of_mark else r"[+-]?\d+")

    values: dict[object, float] = {}
    first, first_unit = None, ""  # the first reward that shows a unit or none, as a 0 need not
    for cell in distinct:
        text, unit = parts[cell] if isinstance(cell, str) else (None, "")
        try:
            if text and is_plain.fullmatch(text):  # most cells, and much the quickest
                value = float(text.replace(",", "."))
            else:
                value = _read_value(cell) if text is None else _read_text(text, notation)
            if math.isinf(value):
                raise ValueError("is not finite. Correct it")
            if first is None and abs(value) > 0:
                first, first_unit = cell, unit
            if unit != first_unit and abs(value) > 0:
                raise ValueError(f"is not in the unit of {quote(first)}. Use one unit throughout")
        except (ValueError, OverflowError) as error:
            where = column.place(column.cells.index(cell))
            fault = "repeats the header. Delete it" if fold(cell) == fold(column.header) else error
            raise refusal("{}: {} {}.", where, quote(cell), fault) from None
        values[cell] = from_percent(value) if unit == "%" else value

    notes = [notation.assumption] if notation.assumption else []
    if first_unit:
        notes.append(f"Cells such as {quote(first)} were read as {values[first]:g}.")
    return Numbers(np.fromiter(map(values.__getitem__, column.cells), float), notes, first_unit)


def _possible_marks(cell: object) -> list[str]:
    """The decimal marks with which the cell is a number."""
    text = str(cell).strip().replace("−", "-")
    return [mark for mark, number in _NUMBER.items() if number.fullmatch(text)]


def _infer_notation(texts: Collection[str], comma_separated: bool, counts: bool) -> _Notation:
    """From the cells that hold a point or a comma."""
    marked = [text for text in texts if "." in text or "," in text]
    for marks in map(_possible_marks, marked):
        if len(marks) == 1:
            # A cell such as 1,234.5 or 1,234,567 proves that the other mark groups digits.
            with_other = (text for text in marked if _OTHER_MARK[marks[0]] in text)
            return _Notation(marks[0], sure_of_groups=marks in map(_possible_marks, with_other))
    ambiguous = list(filter(_possible_marks, marked))  # such as 2,400 or 2.400
    if not ambiguous:
        return _Notation(".")
    example = quote(ambiguous[0])
    # 2,400 counts must be thousands, but 2,000 may be a whole 2, unless commas part the cells.
    mark = "," if "," in ambiguous[0] else "."
    has_fraction = any(not text.strip().endswith("000") for text in ambiguous)
    if counts and (has_fraction or (comma_separated and mark == ",")):
        assumption = f"Counts are whole, so those such as {example} were read as thousands."
        return _Notation(_OTHER_MARK[mark], sure_of_mark=False, assumption=assumption)
    # A whole number far above those with a point, as 970 is beside 1.472, suggests thousands.
    far = max(10, 3 * min(float(re.sub(r"\D", "", text)) for text in ambiguous) / 1000)
    sure = comma_separated and not any(t.strip().isdecimal() and float(t) >= far for t in texts)
    return _Notation(".", sure, False, f"The point in such as {example} was read as decimal.")


def _read_value(cell: object) -> float:
    """The number in a cell that is not text, or a ValueError that gives the cause."""
    if isinstance(cell, np.float32 | np.float16):  # it stands for its shortest decimal
        return float(np.format_float_scientific(cell))
    if isinstance(cell, float | Real | Decimal) and not isinstance(cell, bool):
        return float(cell)
    if isinstance(cell, Merged):
        raise ValueError("is merged with the cell above. Give each row a cell of its own")
    raise ValueError(_NO_NUMBER)


def _read_text(text: str, notation: _Notation) -> float:
    """The text's number, NaN if it is missing, or a ValueError that gives the cause."""
    text = text.strip().lower().replace("−", "-")
    if text in MISSING:
        return math.nan
    if text == UNCALCULATED:
        raise ValueError(
            "cannot be read. Open the workbook in a spreadsheet, with automatic calculation on, "
            "and save it again"
        )
    if not (marks := _possible_marks(text)):
        raise ValueError(_NO_NUMBER)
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
