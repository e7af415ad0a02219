"""Rows that sum up others, and so are no measurements.

One goes only if its label and its figures both say so, since a real option may be called Total,
or add up by chance. Each row with that label must agree with some natural group of the others.
"""

import re
from collections.abc import Iterator
from itertools import chain

import numpy as np
import pandas as pd

from satisficing.typing import Floats, Ints, Mask

from .cells import Cells, listing, name_rows, quote
from .labels import Label, find_labels, statistics, stem
from .names import Names, encode

MOST_CHECKS = 30  # of the rows with one label
_NO_REAL_NAME = re.compile(r"(?i)total:|grand total|sub-?total")
_NO_DIGITS = str.maketrans("", "", "0123456789:")
Trials = Iterator[tuple[Floats, Iterator[Floats]]]  # a row's figures, and groups that it may sum up


def find_summaries(
    figures: Floats, rows: np.ndarray, arms: Names, names: list[Names], texts: list[Cells]
) -> tuple[Mask, list[str]]:
    """Which rows they are, and a note. The columns `names` and `texts` may label them."""
    others = [encode(cells) for cells in texts if _may_matter(cells)]
    is_data = np.asarray(~np.isnan(figures).all(axis=1))
    by_column = [[*find_labels(column, figures, False)] for column in others]
    by_column += [[*find_labels(column, figures, True)] for column in names]
    found, gone = np.zeros(len(rows), bool), list[Label]()
    if not any(by_column):
        return found, []
    rounds = pd.Series(arms.codes).groupby(arms.codes).cumcount().to_numpy()
    keys = [*map(_by_stem, names), np.zeros(len(rows)), *map(_by_stem, others), arms.codes]

    def trials(label: Label, suspects: list[Label]) -> Trials:
        excluded = found.copy()
        excluded[np.concatenate([suspect.at for suspect in suspects])] = True
        shared = [*keys, rounds] if len(label.at) > 1 else keys
        for at in label.at[:: len(label.at) // MOST_CHECKS + 1]:
            groups = _groups(shared, arms.codes, excluded, at)
            yield figures[at], (figures[group] for group in groups)

    for labels in by_column:
        # A real arm with such a name would spoil the sums, so each try suspects fewer labels.
        lone = [label for label in labels if len(set(arms.codes[label.at])) == len(label.at)]
        for suspects in labels, lone, *([label] for label in labels):
            for label in (label for label in suspects if not found[label.at].all()):
                # Such as Max and N are real names too, and as summaries they do not come alone.
                is_apt = gone or not label.is_slight or label.named & {"sum", "mean"}
                if is_apt and _is_borne_out(label, trials(label, suspects), len(suspects) == 1):
                    found[label.at], is_data[label.at] = True, False
                    gone.append(label)

    for label in chain(*by_column):
        is_last = label.at[-1] == len(rows) - 1
        if not found[label.at].all() and _is_nearly_total(label, trials(label, [label]), is_last):
            raise ValueError(
                f"Row {rows[label.at[0]]}: {quote(label.text)} looks like a total, but is not the "
                "sum of the others. Delete it or, if it is no total, rename it."
            )
    footers = (x for x in gone if not x.is_name and "sum" not in x.named and not stem(x.text))
    end = min((footer.at[-1] for footer in footers), default=0)
    if 2 * end > len(rows) and is_data[end:].any():
        row = rows[end + is_data[end:].argmax()]
        raise ValueError(f"Row {row} may be a summary, as row {rows[end]} is. Delete them all.")
    which = [quote(x.text) if x.is_name and x.text else name_rows(rows[x.at]) for x in gone]
    return found, [f"These sum up others, and were left out: {listing(which, 5)}."] if gone else []


def _may_matter(cells: Cells) -> bool:
    """Whether a column repeats itself or may hold a label. Identifiers are slow to encode."""
    is_plain = len(set(cells[:999])) >= 900 and "" not in cells
    return not is_plain or bool(statistics(" ".join(map(str, cells)).translate(_NO_DIGITS)))


def _by_stem(column: Names) -> np.ndarray:
    """A column's codes, in which "North Total" goes with "North"."""
    return encode([stem(text) or text for text in column.texts]).codes.take(column.codes)


def _groups(keys: list[Ints], arms: Ints, excluded: Mask, at: int) -> Iterator[np.ndarray]:
    """The other rows that share one of its keys, and then the runs of them above and below."""
    yield from ((key == key[at]) & ~excluded for key in keys)
    others = np.flatnonzero(~excluded)
    runs, place = excluded.cumsum()[others], others.searchsorted(at)
    for run in runs[max(place - 1, 0) : place + 1]:
        if len(block := others[runs == run]) > 2 or excluded.sum() > 1:
            yield from (block, block[arms[block] == arms[at]])


def _is_borne_out(label: Label, trials: Trials, is_sole_suspect: bool) -> bool:
    """Some row must sum up enough figures that are neither zeros nor equal to its own."""
    for_few_rows = 10 if "sum" not in label.named else 2 if is_sole_suspect else 4
    telling, least = False, for_few_rows if label.is_slight else 2
    for own, groups in trials:
        fits = (parts for parts in groups if any(_agrees(own, parts, s) for s in label.named))
        if (parts := next(fits, None)) is None:
            return False
        differ = len(parts) == 1 or (parts != own).any(axis=1).mean() > 0.5
        telling |= bool(differ and np.count_nonzero(np.nan_to_num(parts)) >= least)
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
def _is_nearly_total(label: Label, trials: Trials, is_last: bool) -> bool:
    """A total that is out of date, or covers more than the table, cannot be told from a result."""
    least, most = 0.9 if label.is_name else 0.5, 1.1 if label.is_slight else np.inf

    def is_near(own: Floats, parts: Floats) -> bool:
        share = own / np.nansum(parts, axis=0)
        dominates = is_last and len(parts) > 2 and (share > 0.7).all()
        fits = dominates or ((least < share) & (share < most)).all() or (share == 1).any()
        are_enough = len(parts) > 1 and parts.size * len(label.at) > 3
        return bool(are_enough and fits and not (own <= parts).any())

    near = (any(is_near(own, parts) for parts in groups) for own, groups in trials)
    return bool(_NO_REAL_NAME.search(label.text)) or ("sum" in statistics(label.text) and all(near))
