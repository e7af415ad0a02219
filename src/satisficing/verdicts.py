"""Is an arm good enough? Intervals for its mean, and the verdict that they give.

Each interval misses its arm's mean with probability at most `risk`. An `anytime` interval does
so over all looks together, and an ordinary one at a single look that was planned in advance.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import betaincinv, betaln, stdtrit, xlog1py, xlogy

from ._checks import Floats, Mask

DEFAULT_RISK = 0.05  # for an objective whose delta is 0


@dataclass
class Tally:
    """All that the verdicts need of the rewards. The arrays have one entry for each arm."""

    count: Floats
    mean: Floats
    squares: Floats  # the sum of squared deviations from the mean
    least: float = np.inf  # of any arm
    most: float = -np.inf
    binary: bool = True  # whether every reward is 0 or 1

    @classmethod
    def of(cls, samples: Sequence[Floats], weights: Sequence[Floats] | None = None) -> "Tally":
        """From each arm's rewards, and perhaps how often each of them occurred."""
        count, mean, squares = np.zeros((3, len(samples)))
        for i, values in enumerate(samples):
            if len(values):
                often = np.ones(len(values)) if weights is None else weights[i]
                offsets = values - values[0]  # all exactly 0, if the arm has no spread
                count[i] = often.sum()
                centre = often @ offsets / count[i]
                mean[i], squares[i] = values[0] + centre, often @ (offsets - centre) ** 2
        pool = np.concatenate([np.zeros(0), *samples])
        ends = float(pool.min(initial=np.inf)), float(pool.max(initial=-np.inf))
        return cls(count, mean, squares, *ends, bool(np.isin(pool, (0, 1)).all()))

    def add_arm(self) -> None:
        parts = self.count, self.mean, self.squares
        self.count, self.mean, self.squares = (np.append(part, 0) for part in parts)

    def add(self, arm: int, reward: float) -> None:
        """Welford's update."""
        self.count[arm] += 1
        surprise = reward - self.mean[arm]
        self.mean[arm] += surprise / self.count[arm]
        self.squares[arm] += surprise * (reward - self.mean[arm])
        self.least, self.most = min(self.least, reward), max(self.most, reward)
        self.binary &= reward in (0, 1)

    @property
    def sd(self) -> Floats:
        """Each arm's sample sd, or NaN if it has fewer than two rewards."""
        return np.sqrt(self.squares / np.where(self.count > 1, self.count - 1, np.nan))

    @property
    def varies(self) -> Mask:
        """Whether each arm's rewards differ by more than rounding."""
        return np.asarray(self.sd > 1e-14 * np.abs(self.mean))

    def is_rate(self, threshold: float) -> bool:
        """Rewards of 0 and 1 against a threshold of 1 or more are likelier to be small counts."""
        return self.binary and 0 < threshold < 1

    def working_sds(self) -> Floats:
        """Positive sds to give a policy: each arm's own, drawn towards that of all the rewards.

        For rewards of 0 or 1 an arm's own sd says only what its mean does, so all share one.
        """
        total = self.count.sum()
        centre = self.count @ self.mean / max(total, 1)
        overall = (self.squares.sum() + self.count @ (self.mean - centre) ** 2) / max(total - 1, 1)
        if self.binary or not overall:
            return np.full(len(self.count), np.sqrt(overall) or abs(centre) / 2 or 0.5)
        freedom = np.maximum(self.count - 1, 0)
        pooled = self.squares.sum() / freedom.sum() if self.squares.any() else overall
        return np.asarray(np.sqrt((self.squares + 2 * pooled) / (freedom + 2)))


def share_interval(n: Floats, share: Floats, risk: float, anytime: bool) -> tuple[Floats, Floats]:
    """For rewards of 0 or 1: Clopper and Pearson's interval, or Robbins' for all looks."""
    ones = n * share
    return _lowest_share(ones, n, risk, anytime), 1 - _lowest_share(n - ones, n, risk, anytime)


def _lowest_share(ones: Floats, n: Floats, risk: float, anytime: bool) -> Floats:
    if not anytime:
        return np.where(ones > 0, betaincinv(ones, n - ones + 1, risk / 2), 0)
    # Keep the m with B(k + 1, n - k + 1) / (m^k (1 - m)^(n - k)) < 1 / risk.
    floor = betaln(ones + 1, n - ones + 1) + np.log(risk)
    outside, inside = np.zeros_like(ones), ones / np.maximum(n, 1)
    for _ in range(50):
        m = (outside + inside) / 2
        kept = xlogy(ones, m) + xlog1py(n - ones, -m) > floor
        outside, inside = np.where(kept, outside, m), np.where(kept, m, inside)
    return outside


def half_width(n: Floats, risk: float, anytime: bool) -> Floats:
    """For Gaussian rewards, in sample sds: Student's interval, or Lai's for all looks."""
    with np.errstate(divide="ignore", invalid="ignore"):
        if anytime:
            lack = -np.expm1((2 * np.log(risk) - np.log(n + 1)) / n)  # 1 - (risk^2 / (n + 1))^(1/n)
            width = np.sqrt((n - 1) / n * (n + 1) * lack / (n - (n + 1) * lack))
        else:
            width = -stdtrit(n - 1, risk / 2) / np.sqrt(n)
    return np.where((n > 1) & np.isfinite(width), width, np.inf)


def intervals(
    tally: Tally, threshold: float, delta: float, anytime: bool, count: Floats | None = None
) -> tuple[Floats, Floats]:
    """Each arm's interval. The chance that any of them misses is at most delta.

    With `count`, the intervals that the same means and sds would give after so many rewards.
    """
    n, risk = tally.count if count is None else count, (delta or DEFAULT_RISK) / len(tally.count)
    if tally.is_rate(threshold):
        return share_interval(n, tally.mean, risk, anytime)
    # An arm that has always paid the same may yet pay otherwise. We bound how often, and take
    # such a reward to be as far off as the whole span of the rewards and the threshold.
    same = _lowest_share(n, n, risk, anytime)
    span = max(tally.most, threshold) - min(tally.least, threshold)
    with np.errstate(divide="ignore", invalid="ignore"):
        half = np.where(
            tally.varies, tally.sd * half_width(n, risk, anytime), span * (1 / same - 1)
        )
    half = np.where((n > 1) & (span > 0), half, np.inf)
    return tally.mean - half, tally.mean + half


def judge(
    tally: Tally, threshold: float, delta: float, anytime: bool, sign: int = 1
) -> dict[str, np.ndarray]:
    """Each arm's `low`, `high` and `verdict`, and how many `more` rewards might settle it.

    An arm passes if its mean is at least the threshold or, with `sign` -1, at most that.
    """

    def verdicts(low: Floats, high: Floats) -> np.ndarray:
        worst, best = (low, high) if sign > 0 else (-high, -low)
        passes, fails = worst >= sign * threshold, best < sign * threshold
        return np.where(
            (passes | fails) & (tally.count > 0), np.where(passes, "yes", "no"), "unsure"
        )

    low, high = intervals(tally, threshold, delta, anytime)
    now = verdicts(low, high)
    enough, too_few = np.full(len(now), 1e13), np.full(len(now), 0.5)  # further rewards
    for _ in range(12):
        more = np.sqrt(enough * too_few)
        settled = (
            verdicts(*intervals(tally, threshold, delta, anytime, tally.count + more)) != "unsure"
        )
        enough, too_few = np.where(settled, more, enough), np.where(settled, too_few, more)
    unit = np.maximum(10 ** np.floor(np.log10(enough) - 1), 1)  # two significant digits
    more = np.where((enough < 1e13) & (tally.count > 1), np.ceil(enough / unit) * unit, np.nan)
    return {"low": low, "high": high, "verdict": now, "more": np.where(now == "unsure", more, 0)}
