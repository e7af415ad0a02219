"""Rows that sum up others, and so are no measurements.

One goes only if its label and its figures both say so, since a real option may be called Total,
or add up by chance. Each row with that label must agree with some natural group of the others.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from satisficing.typing import Floats, Mask

from . import vocabulary
from .cells import listing, name_rows, quote
from .names import Names, encode

MOST_LABELS = 1_000  # a column with more holds remarks
MOST_CHECKS = 30  # of the rows with one label
_NO_REAL_NAME = re.compile(r"(?i)total:|grand total|sub-?total")


class _Label(NamedTuple):
    text: str
    at: np.ndarray  # the places of its rows
    is_name: bool  # whether it stands where arms are named


def find_summaries(
    figures: Floats, rows: np.ndarray, arms: Names, names: list[Names], others: list[Names]
) -> tuple[Mask, list[str]]:
    """Which rows they are, and a note. The columns `names` and `others` may label them."""
    found, has_figures = np.zeros(len(rows), bool), ~np.isnan(figures).all(axis=1)
    by_column = [_labels(column, has_figures, False) for column in others]
    by_column += [_labels(column, has_figures, True) for column in names]
    if not any(by_column):
        return found, []
    rounds = pd.Series(arms.codes).groupby(arms.codes).cumcount().to_numpy()
    groupings = [*map(_by_stem, names), np.zeros(len(rows)), *map(_by_stem, others), arms.codes]

    def groups(label: _Label, suspects: list[_Label]) -> Iterator[tuple[Floats, list[Floats]]]:
        """The figures of some of its rows, each with those of the groups that it may sum up."""
        excluded = found.copy()
        excluded[np.concatenate([suspect.at for suspect in suspects])] = True
        for at in label.at[:: len(label.at) // MOST_CHECKS + 1]:
            alike = [figures[(key == key[at]) & ~excluded] for key in (*groupings, rounds)]
            blocks = [figures[block] for block in _blocks(excluded, at)]
            yield figures[at], [*alike, *(b for b in blocks if len(b) > 2 or excluded.sum() > 1)]

    gone = []
    for labels in by_column:
        # A real arm with such a name would spoil the sums, so each try suspects fewer labels.
        lone = [label for label in labels if len(set(arms.codes[label.at])) == len(label.at)]
        for suspects in labels, lone, [label for label in labels if label.at[-1] == len(rows) - 1]:
            for label in suspects:
                if not found[label.at].all() and _is_borne_out(label, groups(label, suspects)):
                    found[label.at] = True
                    gone.append(label)

    for label in (label for labels in by_column for label in labels if not found[label.at].all()):
        if _is_nearly_total(label, groups(label, [label])):
            raise ValueError(
                f"Row {rows[label.at[0]]}: {quote(label.text)} looks like a total, but is not the "
                "sum of the others. Delete it or, if it is no total, rename it."
            )
    ends = [label.at[-1] for label in gone if vocabulary.statistics(label.text) - {"sum"}]
    if (
        2 * max(ends, default=0) > len(rows)
        and (below := (has_figures & ~found)[max(ends) :]).any()
    ):
        row = rows[max(ends) + below.argmax()]
        raise ValueError(f"Row {row} follows a summary, and may be one too. Delete the summaries.")
    which = [
        f"{quote(text) if text else 'a blank'} ({name_rows(rows[at])})" for text, at, _ in gone
    ]
    return found, [f"These sum up others, and were left out: {listing(which, 5)}."] if gone else []


def _labels(column: Names, has_figures: Mask, is_name: bool) -> list[_Label]:
    """Those that may mark a summary. A blank does only in a column that is mostly filled."""
    codes = [code for code, text in enumerate(column.texts) if vocabulary.may_be_summary(text)]
    labels = [
        _Label(
            column.texts[code].strip(),
            np.flatnonzero((column.codes == code) & has_figures),
            is_name,
        )
        for code in (codes if len(codes) <= MOST_LABELS else [])
    ]
    return [x for x in labels if len(x.at) and (x.text or 2 * len(x.at) < len(has_figures))]


def _by_stem(column: Names) -> np.ndarray:
    """A column's codes, in which "North Total" goes with "North"."""
    return encode([vocabulary.stem(text) or text for text in column.texts]).codes[column.codes]


def _blocks(excluded: Mask, at: int) -> list[np.ndarray]:
    """The nearest unbroken runs of other rows, above and below."""
    others = np.flatnonzero(~excluded)
    runs, place = excluded.cumsum()[others], others.searchsorted(at)
    return [others[runs == runs[i]] for i in (place - 1, place) if 0 <= i < len(others)]


def _is_borne_out(label: _Label, groups: Iterator[tuple[Floats, list[Floats]]]) -> bool:
    """Zeros agree too easily, so some row must also sum up two figures that are not."""
    statistics = vocabulary.statistics(label.text) or {"sum"}
    if "sum" in statistics and label.text and not (label.is_name and len(label.at) < 3):
        statistics.add("mean")  # which a real arm with so few rows could match by chance
    evidence = 0
    for own, candidates in groups:
        fits = (parts for parts in candidates if any(_agrees(own, parts, s) for s in statistics))
        if (parts := next(fits, None)) is None:
            return False
        evidence = max(evidence, np.count_nonzero(np.nan_to_num(parts)))
    return evidence > 1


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
def _is_nearly_total(label: _Label, groups: Iterator[tuple[Floats, list[Floats]]]) -> bool:
    """A total that is out of date, or covers more than the table, cannot be told from a result."""
    least, most = (0.9, 1.1) if label.is_name else (0.5, np.inf)

    def is_near(own: Floats, parts: Floats) -> bool:
        share = own / np.nansum(parts, axis=0)
        return len(parts) > 1 and bool(((least < share) & (share < most) & ~(own <= parts)).all())

    if "sum" not in vocabulary.statistics(label.text):
        return False
    near = (any(is_near(own, parts) for parts in candidates) for own, candidates in groups)
    return bool(_NO_REAL_NAME.search(label.text)) or all(near)
