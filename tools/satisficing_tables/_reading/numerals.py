"""Cells as numbers, written in any of the usual ways. A column has one notation and one unit."""

import math
import re
import unicodedata
from collections.abc import Collection
from decimal import Decimal
from numbers import Real
from typing import NamedTuple, NoReturn

import numpy as np
import pandas as pd

from satisficing._checks import from_percent
from satisficing.messages import refusal

from .cells import UNCALCULATED, Column, Merged, fold, quote

MISSING = {"", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "none", "-", "--", "–", "—", "."}
_OTHER_MARK = {".": ",", ",": "."}
_AS_ASCII = str.maketrans("−－．，", "--.,")
_GROUPERS = " \u00a0\u202f\u2009'’"  # besides the other mark, these may stand between thousands
_CURRENCY = "$£¥\u20a0-\u20bf"
_BEFORE = rf"[A-Z]{{0,2}}[{_CURRENCY}]|[A-Z]{{3}}(?=\s)|kr\.?"
_FACTOR = "[kKMBTeE千万萬億亿]|(?i:bn|mn|mio|mrd|mln|tsd|[mb]illion|thousand|lakh|crore|тыс|млн)"
_AFTER = rf"(?!(?:{_FACTOR})s?\.?$)(?:[^\W\d_]|[%‰°/{_CURRENCY}])+\.?"  # a factor is no unit
_QUANTITY = re.compile(rf"([-+−]?)(?:({_BEFORE})\s*(.*\d)|(.*\d)\s*({_AFTER}))")


def _plain_pattern(mark: str) -> str:
    """Such as 12, -1.5, .5 or 1e-3."""
    return rf" *+[+-]?+(?:\d++[{mark}]?+\d*+|[{mark}]\d++)(?:[eE][+-]?\d+)?+ *+"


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
    point_assumed: bool = False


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
    found = _QUANTITY.fullmatch(text.strip()) if len(text) < 100 else None
    if found and _possible_marks(number := found[1] + (found[3] or found[4])):
        unit = unicodedata.normalize("NFKC", found[2] or found[5])
        return number, unit.removesuffix("s") if len(unit) > 3 else unit
    return text, ""


def read_numbers(
    column: Column, decimal: str | None, delimiter: str | None, counts: bool
) -> Numbers:
    """Without `decimal`, the mark depends on the file's delimiter, and on `counts` being whole."""
    codes, cells = np.arange(len(column.cells)), np.fromiter(column.cells, object)
    if len(set(column.cells[:999])) < 990:  # then it pays to read each distinct cell once
        codes, cells = pd.factorize(cells, use_na_sentinel=False)
    texts = [cell for cell in cells if isinstance(cell, str)]
    notation = _Notation(decimal) if decimal else _infer_notation(texts, delimiter == ",", counts)

    # Most cells are plain numbers, which need no closer look.
    plain = re.compile(_plain_pattern(notation.mark) if notation.sure_of_mark else r"[+-]?\d+")
    is_plain = np.array([isinstance(c, str) and bool(plain.fullmatch(c)) for c in cells], bool)
    values, units = np.zeros(len(cells)), np.full(len(cells), "", object)
    values[is_plain] = [float(text.replace(",", ".")) for text in cells[is_plain]]

    def refuse(i: int, fault: object) -> NoReturn:
        if fold(cells[i]) == fold(column.header):
            fault = "repeats the header. Delete it"
        where = column.place(int((codes == i).argmax()))
        raise refusal("{}: {} {}.", where, quote(cells[i]), fault)

    for i in np.flatnonzero(~is_plain).tolist():
        try:
            values[i], units[i] = _read_cell(cells[i], notation)
        except (ValueError, OverflowError) as error:
            refuse(i, error)
    if np.isinf(values).any():
        refuse(int(np.isinf(values).argmax()), "is not finite. Correct it")

    notes, unit = [notation.assumption] if notation.assumption else [], ""
    if len(telling := np.flatnonzero(abs(values) > 0)):  # a 0 needs no unit
        first, unit = quote(cells[telling[0]]), units[telling[0]]
        if len(odd := telling[units[telling] != unit]):
            refuse(odd[0], f"is not in the unit of {first}. Use one unit throughout")
        notes += [f"Cells such as {first} were read as {values[telling[0]]:g}."] if unit else []
    return Numbers(values[codes], notes, unit, point_assumed=bool(notation.assumption))


def _possible_marks(cell: object) -> list[str]:
    """The decimal marks with which the cell is a number."""
    text = str(cell).strip().translate(_AS_ASCII)
    return [mark for mark, number in _NUMBER.items() if number.fullmatch(text)]


def _infer_notation(texts: Collection[str], comma_separated: bool, counts: bool) -> _Notation:
    """From the cells that hold a point or a comma."""
    ambiguous = []  # such as 2,400 or 2.400
    for text in (split_unit(text)[0] for text in texts if "." in text or "," in text):
        if len(marks := _possible_marks(text)) == 1:
            # A cell such as 1,234.5 or 1,234,567 proves that the other mark groups digits.
            with_other = (split_unit(text)[0] for text in texts if _OTHER_MARK[marks[0]] in text)
            return _Notation(marks[0], sure_of_groups=marks in map(_possible_marks, with_other))
        if marks:
            ambiguous.append(text)
    if not ambiguous:
        return _Notation(".")
    example = quote(ambiguous[0])
    # 2,400 counts are thousands, but 2,000 may be a whole 2. Between commas, a point is decimal.
    mark = "," if "," in ambiguous[0] else "."
    has_fraction = any(not text.strip().endswith("000") for text in ambiguous)
    if counts and (mark == "," if comma_separated else has_fraction):
        assumption = f"Counts are whole, so those such as {example} were read as thousands."
        return _Notation(_OTHER_MARK[mark], sure_of_mark=False, assumption=assumption)
    # A whole number far above those with a point, as 970 is beside 1.472, suggests thousands.
    far = max(100, 3 * min(float(re.sub(r"\D", "", text)) for text in ambiguous) / 1000)
    bare = (split_unit(text)[0].strip() for text in texts if mark not in text)
    sure = comma_separated and not any(text.isdecimal() and float(text) >= far for text in bare)
    return _Notation(".", sure, False, f"The point in such as {example} was read as decimal.")


def _read_cell(cell: object, notation: _Notation) -> tuple[float, str]:
    """Its number and unit, or a ValueError that gives the cause."""
    if isinstance(cell, np.float32 | np.float16):  # it stands for its shortest decimal
        return float(np.format_float_scientific(cell)), ""
    if isinstance(cell, float | Real | Decimal) and not isinstance(cell, bool):
        return float(cell), ""
    if isinstance(cell, Merged):
        raise ValueError("is merged with the cell above. Give each row a cell of its own")
    text, unit = split_unit(str(cell))
    number = _read_text(text, notation)
    return from_percent(number) if unit == "%" else number, unit


def _read_text(text: str, notation: _Notation) -> float:
    """The text's number, NaN if it is missing, or a ValueError that gives the cause."""
    text = text.strip().lower().translate(_AS_ASCII)
    if text in MISSING:
        return math.nan
    if text == UNCALCULATED:
        raise ValueError(
            "cannot be read. Open the workbook in a spreadsheet, with automatic calculation on, "
            "and save it again"
        )
    if not (marks := _possible_marks(text)):
        raise refusal(
            "is not a number. Write one, also for a failure, or delete the row if it is no result. "
            "If all the results are words, name the good one with {success}"
        )
    mark, grouper = notation.mark, _OTHER_MARK[notation.mark]
    if mark not in marks:
        raise ValueError(f"does not fit the decimal mark {mark!r}. Use one mark throughout")
    doubtful_mark = mark in text and not notation.sure_of_mark
    doubtful_grouper = grouper in text and not notation.sure_of_groups
    if doubtful_mark or doubtful_grouper:
        fault = f"could mean {re.sub('[.,]', '', text)} or have three decimals"
        raise refusal("{}. Give the decimal mark: {decimal=.} or {decimal=,}", fault)
    return float(re.sub(f"[{grouper}{_GROUPERS}]", "", text).replace(",", "."))
