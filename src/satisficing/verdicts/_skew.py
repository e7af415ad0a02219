"""Rewards that are too skewed for Gaussian intervals, which are then widened."""

from typing import NamedTuple

import numpy as np

from ._intervals import guarded_widths, half_width
from ._judging import Judge
from .tally import Tally


class Skew(NamedTuple):
    """The flaw of an option whose rewards have a long tail."""

    rows: float
    mean: float
    sd: float
    skewness: float

    def interval(self, judge: Judge, growth: float) -> tuple[float, float]:
        n = np.array(growth * self.rows)
        half = half_width(n, judge.delta, judge.anytime)
        below, above = guarded_widths(n, np.array(self.skewness), judge.delta, half)
        return float(self.mean - self.sd * below), float(self.mean + self.sd * above)


def skews(seen: Tally) -> dict[int, Skew]:
    """By arm, if one or all together have a skewness g beyond chance, on under 100 g^2 rows.

    A sample that misleads has missed its tail, so each arm gets at least the skewness of them all.
    """
    arms = np.flatnonzero((seen.count > 3) & seen.varies)
    if not len(arms):
        return {}
    n = seen.count[arms]
    own = seen.skewness[arms] * np.sqrt(n * (n - 1)) / (n - 2)  # corrected for bias
    precisions = (n - 2) * (n + 1) * (n + 3) / (6 * n * (n - 1))
    alone = (own**2 * precisions > 12 + 2 * np.log(len(n))) & (n < 100 * own**2)
    pooled = np.average(own, weights=precisions)
    together = pooled**2 * precisions.sum() > 6 and n.min() < 100 * pooled**2
    feared = np.where(alone | (abs(own) > abs(pooled)), own, pooled)
    return {
        arm: Skew(seen.count[arm], seen.mean[arm], seen.sd[arm], skewness)
        for arm, skewness, is_skewed in zip(arms.tolist(), feared, alone | together, strict=True)
        if is_skewed
    }
