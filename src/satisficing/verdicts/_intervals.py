"""Intervals for one arm's mean, from n independent rewards.

Each misses the mean with probability at most `risk`. An `anytime` interval (a confidence
sequence) does so over all looks together, and an ordinary one at a single look that was planned.
"""

import numpy as np
from scipy.special import betaincinv, betaln, stdtrit, xlog1py, xlogy

from ..typing import Floats

Ends = tuple[Floats, Floats]
LEAST_VARIED = 20  # rewards unlike the commonest one, before their skewness means anything


def half_width(n: Floats, risk: float, anytime: bool) -> Floats:
    """For Gaussian rewards, in sample sds: Student's, or Wang and Ramdas's for all looks."""
    with np.errstate(divide="ignore", invalid="ignore"):
        if anytime:
            lack = -np.expm1((2 * np.log(risk) - np.log(n + 1)) / n)  # 1 - (risk^2 / (n + 1))^(1/n)
            width = np.sqrt((n - 1) / n * (n + 1) * lack / (n - (n + 1) * lack))
        else:
            width = -stdtrit(n - 1, risk / 2) / np.sqrt(n)
    return np.where((n > 1) & np.isfinite(width), width, np.inf)


def guarded_widths(n: Floats, skewness: Floats, risk: float) -> Ends:
    """How far the anytime interval reaches below and above the average, in sample sds.

    The side of the long tail gains G (2 z^2 + 1) / (3 n), where z is the half-width in standard
    errors. With G the skewness |g|, that is twice the first term of the Edgeworth expansion. But
    the samples that mislead have missed the tail, and understate g, so G = |g| min(1 + 2 |g|, 3).
    This is a heuristic, which simulation supports. It needs `LEAST_VARIED` rewards.
    """
    half = half_width(n, risk, anytime=True)
    feared = np.abs(skewness) * np.minimum(1 + 2 * np.abs(skewness), 3)
    with np.errstate(divide="ignore", invalid="ignore"):
        tail = feared * (2 * half**2 + 1 / n) / 3
    return half + np.where(skewness < 0, tail, 0), half + np.where(skewness > 0, tail, 0)


def share_interval(n: Floats, share: Floats, risk: float, anytime: bool) -> Ends:
    """For rewards of 0 or 1: Clopper and Pearson's interval, or Robbins' for all looks.

    With k ones, Robbins' keeps the means m whose likelihood m^k (1 - m)^(n - k) is above `risk`
    times its average over all m.
    """
    ones, zeros = n * share, n - n * share
    if not anytime:
        low = np.where(ones > 0, betaincinv(ones, zeros + 1, risk / 2), 0)
        return low, 1 - np.where(zeros > 0, betaincinv(zeros, ones + 1, risk / 2), 0)

    floor = betaln(ones + 1, zeros + 1) + np.log(risk)
    outside, inside = np.array([np.zeros_like(floor), np.ones_like(floor)]), share
    for _ in range(50):  # a bisection for both ends at once
        m = (outside + inside) / 2
        kept = xlogy(ones, m) + xlog1py(zeros, -m) > floor
        outside, inside = np.where(kept, outside, m), np.where(kept, m, inside)
    return outside[0], outside[1]
