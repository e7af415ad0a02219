"""One rule for days that differ, for trends and for clumps: each stretch counts as one result.

The arm's interval is widened to hold Student's interval on the averages of its stretches. So a
verdict stands if its margin dwarfs their differences. This is a heuristic, which simulation
supports. It takes the stretches to be independent, with roughly Gaussian averages.
"""

from typing import NamedTuple

import numpy as np

from ..typing import Floats, Mask
from .independence import Pattern, Shift, batches_differ, pattern, pattern_of_batches
from .intervals import guarded_widths, half_width
from .judging import Judge
from .tally import Tally

REACH = 2  # rows are cut into so few stretches that their interval spans about so many sds each way
SLIGHT = 1 / 4  # a batch that is smaller than this part of the median one is no stretch


class Stretches(NamedTuple):
    """An arm's results in order, and what they show.

    Attributes:
        results: single rewards, or the averages of batches.
        sizes: the number of rewards in each result.
        pattern: what their order shows. With None, each batch is a stretch.
        differ: whether batches differ beyond chance.
    """

    results: Floats
    sizes: Floats
    pattern: Pattern
    differ: bool = False

    @classmethod
    def of_rows(cls, rewards: Floats, risk: float, anytime: bool) -> "Stretches":
        """Single rewards, tested with this risk of a false alarm."""
        return cls(rewards, np.ones(len(rewards)), pattern(rewards, risk, anytime))

    @classmethod
    def of_batches(
        cls, outcomes: Floats, counts: Floats, risk: float, anytime: bool
    ) -> "Stretches":
        """The same for batches. Each has a row of `counts`: how often each outcome occurred."""
        totals, sizes, span = counts @ outcomes, counts.sum(axis=1), np.ptp(outcomes) or 1
        variance = counts.sum(axis=0) @ (outcomes - totals.sum() / sizes.sum()) ** 2 / sizes.sum()
        scaled = totals / span, sizes, variance / span**2, risk / 2
        found = pattern_of_batches(*scaled, anytime)
        return cls(totals / sizes, sizes, found, batches_differ(*scaled))

    @property
    def is_flawed(self) -> bool:
        """Whether the arm's interval must be widened."""
        return bool(self.pattern) or self.differ or _is_lopsided(self.sizes)

    def levels(self) -> tuple[float, float]:
        """The averages before and after a shift."""
        assert isinstance(self.pattern, Shift)
        before, after = self._averages(np.array([0, self.pattern.place]))
        return float(before), float(after)

    def blocks(self, threshold: float) -> bool:
        """Whether a shift has crossed the threshold, so that no more rows can settle the arm."""
        return isinstance(self.pattern, Shift) and (
            min(self.levels()) <= threshold <= max(self.levels())
        )

    def interval(self, judge: Judge, growth: float) -> tuple[float, float]:
        """As for any `Flaw`."""
        risk, n = judge.delta, len(self.results)
        if self.pattern is None:
            return _by_batch(self.results[_not_slight(self.sizes)], judge, growth)

        # Neighbouring stretches may share a clump, so they are few, and get the wider interval.
        parts = next((k for k in range(2, n) if _half(k, risk, anytime=True) <= REACH), n)
        averages = self._averages(np.arange(parts) * n // parts)
        mean = averages.mean()
        half = _half(parts, risk, anytime=True) * averages.std(ddof=1) / np.sqrt(growth)
        if not isinstance(self.pattern, Shift):
            return mean - half, mean + half

        # A shift does not average out. Both levels count, and more rows tell only of the later.
        before, after = self.levels()
        noise = np.sqrt(np.mean(np.diff(self.results) ** 2) / 2)
        margin = _half(n, risk, False) * noise * np.sqrt(n / (n * growth - self.pattern.place))
        mean = after + (mean - after) / growth
        return min(mean - half, before, after - margin), max(mean + half, before, after + margin)

    def _averages(self, starts: np.ndarray) -> Floats:
        totals = np.add.reduceat(self.results * self.sizes, starts)
        return np.asarray(totals / np.add.reduceat(self.sizes, starts))


def _not_slight(sizes: Floats) -> Mask:
    return np.asarray(sizes >= SLIGHT * np.quantile(sizes, 0.5, method="lower"))


def _is_lopsided(sizes: Floats) -> bool:
    """Whether a few large batches set the mean, and so would hide it if batches differed.

    A test on k batches misses differences that add a few times 1 / sqrt(k) to a batch's variance.
    In the mean, those count k / `worth` times over.
    """
    if len(sizes) < 3 or len(sizes := sizes[_not_slight(sizes)]) < 3:
        return False
    k, worth = len(sizes), sizes.sum() ** 2 / (sizes @ sizes)  # as so many equal batches
    return bool(worth < min(2 / 3 * k, 3.5 * np.sqrt(k)))


def _half(results: float, risk: float, anytime: bool) -> float:
    """As `half_width`. Over all looks that has no ends at first, so spend a little risk on each."""
    n = np.array(float(results))
    at_this_look = half_width(n, risk * 0.5**results, anytime=False) if anytime else np.inf
    return float(min(half_width(n, risk, anytime), at_this_look))


def _by_batch(averages: Floats, judge: Judge, growth: float) -> tuple[float, float]:
    """With the judge's guard against skew, if it has one, but no wait for twenty results."""
    seen, n = Tally.of([averages]), growth * len(averages)
    below = above = np.array([_half(n, judge.delta, judge.anytime)])
    if judge.anytime and not judge.gaussian:
        below, above = guarded_widths(np.array([n]), seen.skewness, judge.delta, above)
    return (seen.mean - seen.sd * below).item(), (seen.mean + seen.sd * above).item()
