"""Rows that sum up others, and so are no measurements.

One goes only if its label and its figures both say so, since a real option may be called Total,
or add up by chance. Each row with that label must agree with some natural group of the others.
"""

import re
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np
import pandas as pd

from satisficing.typing import Floats, Mask

from .cells import Cells, listing, name_rows, quote
from .names import Names, encode
from .vocabulary import statistics, stem

MOST_LABELS = 1_000  # a column with more holds remarks
MOST_CHECKS = 30  # of the rows with one label
_NO_REAL_NAME = re.compile(r"(?i)total:|grand total|sub-?total")
_NO_DIGITS = str.maketrans("", "", "0123456789:")
Trials = Iterator[tuple[Floats, Iterator[Floats]]]  # a row's figures, and groups that it may sum up


class _Label(NamedTuple):
    text: str
    at: np.ndarray  # the places of its rows
    is_name: bool  # whether it stands where arms are named


def find_summaries(
    figures: Floats, rows: np.ndarray, arms: Names, names: list[Names], texts: list[Cells]
) -> tuple[Mask, list[str]]:
    """Which rows they are, and a note. The columns `names` and `texts` may label them."""
    others = [encode(cells) for cells in texts if _may_matter(cells)]
    is_data = np.asarray(~np.isnan(figures).all(axis=1))
    by_column = [[*_labels(column, is_data, False)] for column in others]
    by_column += [[*_labels(column, is_data, True)] for column in names]
    found, gone = np.zeros(len(rows), bool), list[_Label]()
    if not any(by_column):
        return found, []
    rounds = pd.Series(arms.codes).groupby(arms.codes).cumcount().to_numpy()
    keys = [*map(_by_stem, names), np.zeros(len(rows)), *map(_by_stem, others), arms.codes]

    def trials(label: _Label, suspects: list[_Label]) -> Trials:
        excluded = found.copy()
        excluded[np.concatenate([suspect.at for suspect in suspects])] = True
        shared = [*keys, rounds] if len(label.at) > 1 else keys
        for at in label.at[:: len(label.at) // MOST_CHECKS + 1]:
            yield figures[at], (figures[group] for group in _groups(shared, excluded, at))

    for labels in by_column:
        # A real arm with such a name would spoil the sums, so each try suspects fewer labels.
        lone = [label for label in labels if len(set(arms.codes[label.at])) == len(label.at)]
        for suspects in labels, lone, *([label] for label in labels):
            for label in suspects:
                if not found[label.at].all() and _is_borne_out(label, trials(label, suspects)):
                    found[label.at], is_data[label.at] = True, False
                    gone.append(label)

    for label in chain(*by_column):
        if not found[label.at].all() and _is_nearly_total(label, trials(label, [label])):
            raise ValueError(
                f"Row {rows[label.at[0]]}: {quote(label.text)} looks like a total, but is not the "
                "sum of the others. Delete it or, if it is no total, rename it."
            )
    end = max((at[-1] for text, at, _ in gone if statistics(text) - {"sum"}), default=0)
    if 2 * end > len(rows) and is_data[end:].any():
        row = rows[end + is_data[end:].argmax()]
        raise ValueError(f"Row {row} follows a summary, and may be one too. Delete the summaries.")
    which = [f"{quote(text or 'no label')} ({name_rows(rows[at])})" for text, at, _ in gone]
    return found, [f"These sum up others, and were left out: {listing(which, 5)}."] if gone else []


def _may_matter(cells: Cells) -> bool:
    """Whether a column repeats itself or may hold a label. Identifiers are slow to encode."""
    if len(set(cells[:999])) < 900 or "" in cells:
        return True
    return bool(statistics(" ".join(map(str, cells)).translate(_NO_DIGITS)))


def _labels(column: Names, has_figures: Mask, is_name: bool) -> Iterator[_Label]:
    """Those that may mark a summary. A blank does only in a column that is mostly filled."""
    codes = [code for code, text in enumerate(column.texts) if statistics(text) or not text.strip()]
    for code in codes if len(codes) <= MOST_LABELS else []:
        text, at = column.texts[code].strip(), np.flatnonzero((column.codes == code) & has_figures)
        if len(at) and (text or 2 * len(at) < len(has_figures)):
            yield _Label(text, at, is_name)


def _by_stem(column: Names) -> np.ndarray:
    """A column's codes, in which "North Total" goes with "North"."""
    return encode([stem(text) or text for text in column.texts]).codes.take(column.codes)


def _groups(keys: list[np.ndarray], excluded: Mask, at: int) -> Iterator[np.ndarray]:
    """The other rows that share one of its keys, and then the unbroken runs above and below."""
    yield from ((key == key[at]) & ~excluded for key in keys)
    others = np.flatnonzero(~excluded)
    runs, place = excluded.cumsum()[others], others.searchsorted(at)
    for run in runs[max(place - 1, 0) : place + 1]:
        if len(block := others[runs == run]) > 2 or excluded.sum() > 1:
            yield block


def _is_borne_out(label: _Label, trials: Trials) -> bool:
    """Zeros and constants agree too easily, so some row must also sum up figures that are not."""
    named = statistics(label.text) or {"sum"}
    if "sum" in named and label.text and not (label.is_name and len(label.at) < 3):
        named.add("mean")  # which a real arm with so few rows could match by chance
    telling = False
    for own, groups in trials:
        fits = (parts for parts in groups if any(_agrees(own, parts, s) for s in named))
        if (parts := next(fits, None)) is None:
            return False
        differ = len(parts) == 1 or (parts != own).any(axis=1).mean() > 0.5
        telling |= bool(differ and np.count_nonzero(np.nan_to_num(parts)) > 1)
    return telling


@np.errstate(all="ignore")
def _agrees(own: Floats, parts: Floats, statistic: str) -> bool:
    """To within the rounding of all the figures, and a twentieth at most."""
    if not len(parts):
        return False
    expected = pd.DataFrame(parts).agg(statistic).to_numpy(float)
    spread = len(parts) ** (0.5 if statistic == "sum" else -0.5)
    slack = _last_place(own) / 2 + _last_place(parts) * spread
    if statistic == "std":  # which may be that of a whole population
        slack += expected / len(parts)
    scale = np.maximum(abs(expected), abs(np.nan_to_num(parts)).mean(axis=0))
    return bool(((abs(own - expected) <= np.minimum(slack, scale / 20)) | np.isnan(own)).all())


def _last_place(figures: Floats) -> float:
    known = np.nan_to_num(figures.ravel()[:1000])
    return next((10.0**-k for k in range(6) if (known == known.round(k)).all()), 1e-6)


@np.errstate(all="ignore")
def _is_nearly_total(label: _Label, trials: Trials) -> bool:
    """A total that is out of date, or covers more than the table, cannot be told from a result."""
    least, most = (0.9, 1.1) if label.is_name else (0.5, np.inf)

    def is_near(own: Floats, parts: Floats) -> bool:
        share = own / np.nansum(parts, axis=0)
        return len(parts) > 1 and bool(((least < share) & (share < most) & ~(own <= parts)).all())

    near = (any(is_near(own, parts) for parts in groups) for own, groups in trials)
    return bool(_NO_REAL_NAME.search(label.text)) or ("sum" in statistics(label.text) and all(near))
