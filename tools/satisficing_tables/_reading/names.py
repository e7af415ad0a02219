"""Columns of text, and the arms that they name."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from .cells import Cells, Column, as_name, as_text, fold, is_sheet_fault, listing, quote

MAX_ARMS = 1_000


class Names(NamedTuple):
    """A typed column. Row i holds `texts[codes[i]]`, and `texts` are in order of appearance."""

    texts: list[str]
    codes: np.ndarray
    notes: Sequence[str] = ()


def encode(cells: Cells) -> Names:
    codes, distinct = pd.factorize(np.fromiter(cells, object, len(cells)), use_na_sentinel=False)
    return Names([cell if type(cell) is str else as_text(cell) for cell in distinct], codes)


def _key(name: str) -> str:
    """Equal for the spellings of one name. Case is all that tells such as AA and aa apart."""
    return name if len(name) <= 2 else fold(name).removesuffix(".")


def with_more(names: Iterable[str], more: Iterable[str]) -> list[str]:
    """The names, and then each of `more` that is no spelling of an earlier one."""
    firsts: dict[str, str] = {}
    for name in *names, *more:
        firsts.setdefault(_key(name), name)
    return list(firsts.values())


def check_arm_count(count: int, limit: int = MAX_ARMS) -> None:
    if count > limit:
        raise ValueError(f"The table has {count:,} options, and the limit is {MAX_ARMS:,}.")


def read_names(column: Column) -> Names:
    """Each name as it is first spelt."""
    texts, codes, _ = encode(column.cells)
    check_arm_count(len(texts), 100 * MAX_ARMS)  # `min_count` may yet leave some out
    spellings: dict[str, dict[str, None]] = defaultdict(dict)
    for code, name in enumerate(texts := [*map(as_text, texts)]):
        if is_sheet_fault(name):
            where = column.place(int((codes == code).argmax()))
            raise ValueError(f"{where}: {name} is not a name. Correct the cell and save again.")
        spellings[_key(name)][name] = None
    joined = [" and ".join(map(quote, alike)) for alike in spellings.values() if len(alike) > 1]
    notes = [f"These spellings were read as one name: {listing(joined, 5)}."] if joined else []
    firsts = [next(iter(alike)) for alike in spellings.values()]
    return Names(firsts, encode([*map(_key, texts)]).codes[codes], notes)


def combine(columns: Sequence[Names]) -> Names:
    """The arm of each row. One that leaves any of the columns empty has the name ""."""
    codes = np.zeros(len(columns[0].codes), int)
    for column in columns:
        codes = pd.factorize(codes * len(column.texts) + column.codes)[0]
    firsts = np.unique(codes, return_index=True)[1]
    parts = [tuple(column.texts[column.codes[row]] for column in columns) for row in firsts]
    arms = encode([as_name(combination) if all(combination) else "" for combination in parts])
    for name, count in zip(arms.texts, np.bincount(arms.codes), strict=True):
        if name and count > 1:
            raise ValueError(f"Two options would both be named {quote(name)}. Remove their '/'.")
    return Names(arms.texts, arms.codes[codes])
