"""Signs that some of an arm's numbers are no single rewards, and the flaw that follows."""

import re
from typing import NamedTuple

import numpy as np

from ..typing import Floats
from ._independence import is_sorted
from ._judging import Judge
from .tally import Tally

LASTING_GAPS = 20  # fewer may be a run of bad luck, which more rows would thin out
MANY_GAPS = 0.15  # of an arm's results
_CODE = re.compile(r"-?(9+[678]?|66+|77+|88+)(\.9+)?|-1|255|65535|32767|-32768|2147483647")


class OtherReading(NamedTuple):
    """The flaw that these may be the arm's true rewards."""

    seen: Tally

    def interval(self, judge: Judge, growth: float) -> tuple[float, float]:
        (low,), (high,) = judge.intervals(self.seen.grown((growth - 1) * self.seen.count))
        return low, high


def may_be_zeros(gaps: int, written: Floats, counts: Floats) -> bool:
    """Whether missing numbers are many, or stand among many ones and outnumber the zeros."""
    are_many = gaps >= 3 and gaps > MANY_GAPS * (gaps + counts.sum())
    ones_are_common = counts[written == 1].sum() >= counts.sum() / 5
    return bool(are_many or (ones_are_common and gaps > counts[written == 0].sum()))


def codes(rewards: Floats, counts: Floats, lower_is_better: bool) -> list[float]:
    """Values that recur, stand apart from the others, and may be codes for "missing".

    Such codes are written as 99 or -1 are. Where lower is better, any negative value may be one,
    and so may a 0 in under half the rows. Where it is not, a large one among zeros is a rare sale.
    """
    values, kinds = np.unique(rewards, return_inverse=True)
    often, suspects = np.bincount(kinds, counts), np.zeros(len(values), bool)
    for end in {*range(len(values))[:3], *range(len(values))[-3:]}:
        flatters = values[end] < 0 or (values[end] == 0 and often[end] < often.sum() / 2)
        looks_so = _CODE.fullmatch(f"{values[end]:.10g}") or (lower_is_better and flatters)
        suspects[end] = often[end] > 1 and bool(looks_so)
    if len(values) == 1 and lower_is_better and values[0] < 0:  # as of a server that is down
        return [*values[suspects & bool(_CODE.fullmatch(f"{values[0]:.10g}"))]]
    rest, weights = values[~suspects], often[~suspects]
    if len(rest) < 2 or not suspects.any():
        return []
    with np.errstate(over="ignore"):
        reach = 3 * np.sqrt(np.cov(rest, aweights=weights, ddof=0))
    # A -1 may be a lost stake, if that is the usual result or other rewards are small.
    is_stake = (values == -1) & ((rest[0] < 1) | (2 * often > often.sum()) & (not lower_is_better))
    below = ((values < rest[0] - reach) | ((values < 0) & (rest[0] >= 1))) & ~is_stake
    rare_sales = rest[0] == 0 and rest[-1] > 1 and 2 * weights[0] > weights.sum()
    above = (values > rest[-1] + reach) & (lower_is_better or not rare_sales)
    return [*values[suspects & (below | above)]]


def may_be_running(counts: Floats) -> bool:
    """Whether rows of counts only rise or only fall, as one series or as a few that take turns."""
    return any(
        all(_only_rise(rows[first::series]) for first in range(series))
        for rows in (counts, counts[::-1])
        for series in range(1, 5)
        if len(rows) >= (3 if series == 1 else 5 * series)
    )


def _only_rise(counts: Floats) -> bool:
    """But for a rare correction. Few rows must rise steeply."""
    sizes, falls = counts.sum(axis=1), (np.diff(counts, axis=0) < 0).any(axis=1).sum()
    steep = sizes[-1] >= sizes[0] * (2.5 if len(sizes) < 4 else 2 if len(sizes) < 5 else 1)
    steady = falls <= len(sizes) // 10 and (np.diff(sizes) > 0).mean() > 0.5
    return bool(steep and steady)


def increments(rewards: Floats, threshold: float) -> Floats | None:
    """The steps of rewards that are in order, if the threshold is nearer to those in size."""
    if len(rewards) < 8 or threshold <= 0 or not is_sorted(rewards):
        return None
    steps = abs(np.diff(rewards))
    return steps if threshold**2 < steps.mean() * rewards.mean() and np.median(steps) else None
