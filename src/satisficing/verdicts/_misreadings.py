"""Signs that some of an arm's numbers are no single rewards, and the flaw that follows."""

import re
from typing import NamedTuple

import numpy as np

from ..typing import Floats
from ._judging import Judge
from .tally import Tally

MANY_GAPS = 0.15  # of an arm's results
_CODE = re.compile(r"-?(9+|777+|888+)(\.9+)?|-1|255|65535|32767|-32768|2147483647")


class OtherReading(NamedTuple):
    """The flaw that these may be the arm's true rewards."""

    seen: Tally

    def interval(self, judge: Judge, growth: float) -> tuple[float, float]:
        (low,), (high,) = judge.intervals(self.seen.grown((growth - 1) * self.seen.count))
        return low, high


def may_be_zeros(gaps: int, written: Floats, counts: Floats) -> bool:
    """Whether missing numbers outnumber the zeros, and are many or stand among many ones."""
    are_many = gaps >= 3 and gaps > MANY_GAPS * (gaps + counts.sum())
    ones_are_common = counts[written == 1].sum() >= counts.sum() / 5
    return bool(gaps > counts[written == 0].sum() and (are_many or ones_are_common))


def codes(rewards: Floats, counts: Floats, lower_is_better: bool) -> list[float]:
    """Values that recur, stand apart from the others, and are written as codes for "missing" are.

    Where lower is better, any that is not positive may be one. Where it is not, a large one among
    zeros is a rare sale.
    """
    values, kinds = np.unique(rewards, return_inverse=True)
    often, suspects = np.bincount(kinds, counts), np.zeros(len(values), bool)
    for end in {*range(len(values))[:3], *range(len(values))[-3:]}:
        looks_so = _CODE.fullmatch(f"{values[end]:.10g}") or (lower_is_better and values[end] <= 0)
        suspects[end] = often[end] > 1 and bool(looks_so)
    rest, weights = values[~suspects], often[~suspects]
    if len(rest) < 2 or not suspects.any():
        return []
    with np.errstate(over="ignore"):
        reach = 3 * np.sqrt(np.cov(rest, aweights=weights, ddof=0))
    # A -1 may be a lost stake, so it stands apart only from rewards that are all 1 or more.
    below = ((values < rest[0] - reach) & (values != -1)) | ((values < 0) & (rest[0] >= 1))
    rare_sales = rest[0] == 0 and rest[-1] > 1 and 2 * weights[0] > weights.sum()
    above = (values > rest[-1] + reach) & (lower_is_better or not rare_sales)
    return [*values[suspects & (below | above)]]


def only_rise(counts: Floats) -> bool:
    """Whether three rows or more rise, as running totals do. Few rows must rise steeply."""
    if len(counts) < 3:
        return False
    sizes, falls = counts.sum(axis=1), (np.diff(counts, axis=0) < 0).any(axis=1).sum()
    steep = sizes[-1] >= sizes[0] * (2.5 if len(sizes) < 4 else 2 if len(sizes) < 7 else 1)
    steady = falls <= len(sizes) // 10 and (np.diff(sizes) > 0).mean() > 0.5
    return bool(steep and steady)
