"""One rule for days that differ, for trends and for clumps: each stretch counts as one result.

The arm's interval is widened to hold Student's interval on the averages of its stretches. So a
verdict stands if its margin dwarfs their differences. This is a heuristic, which simulation
supports. It takes the stretches to be independent, with roughly Gaussian averages.
"""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..typing import Floats, Mask
from ._independence import Pattern, Shift, batches_differ, is_sorted, pattern, pattern_of_batches
from ._intervals import guarded_widths, half_width
from ._judging import DEFAULT_RISK, Judge
from .tally import Tally

REACH = 2  # rows are cut into so few stretches that their interval spans about so many sds each way
PAST = 1 / 8  # the level before a shift counts in full if it held for this part of the results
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
        """The averages before and after a shift or else, of the typical batch and of them all."""
        if isinstance(self.pattern, Shift):
            first, second = self._averages(np.array([0, self.pattern.place]))
        else:
            first, (second,) = self._typical().mean(), self._averages(np.array([0]))
        return float(first), float(second)

    def blocks(self, judge: Judge) -> bool:
        """Whether the two `levels` get opposite verdicts, so that more rows must swamp one."""
        if self.pattern and not self._has_long_past():
            return False
        first, second = judge.sign * (np.array(self.levels()) - judge.threshold)
        if self.pattern is None:  # the typical batch must be clearly on its side
            typical = self._typical()
            if abs(first) <= _half(len(typical), DEFAULT_RISK, False) * typical.std(ddof=1):
                return False
        return bool((first >= 0) != (second >= 0))

    def interval(self, judge: Judge, growth: float) -> tuple[float, float]:
        """As for any `Flaw`."""
        risk, n = judge.delta, len(self.results)
        if self.pattern is None:
            if judge.anytime and not self.differ:  # a precaution, which needs less allowance
                judge = replace(judge, delta=risk / 4, anytime=False)
            return _by_batch(self._typical(), judge, growth)

        # Neighbouring stretches may share a clump, so they are few, and get the wider interval.
        parts = next((k for k in range(2, n) if _half(k, risk, anytime=True) <= REACH), n)
        averages = self._averages(np.arange(parts) * n // parts)
        mean = averages.mean()
        held = [mean + (level - mean) / growth for level in self._unusual_end()]
        half = _half(parts, risk, anytime=True) * averages.std(ddof=1) / np.sqrt(growth)
        if is_sorted(self.results):  # a steady trend, which has come this far
            held.append(self.results[-1])
        if isinstance(self.pattern, Shift):  # which does not average out
            before, after = self.levels()
            noise = np.sqrt(np.mean(np.diff(self.results) ** 2) / 2)
            margin = _half(n, risk, False) * noise * np.sqrt(n / (n * growth - self.pattern.place))
            mean = after + (mean - after) / growth
            held += [after - margin, after + margin]
            if self._has_long_past():
                held.append(before)
        return min([mean - half, *held]), max([mean + half, *held])

    def _has_long_past(self) -> bool:
        return isinstance(self.pattern, Shift) and self.pattern.place >= PAST * len(self.results)

    def _unusual_end(self) -> list[float]:
        """The average of the last sixtieth, if it lies three sds from those well before it."""
        n, size = len(self.results), max(len(self.results) // 60, 3)
        averages = self._averages(np.arange(n % size, n, size))
        earlier, last = averages[: len(averages) * 7 // 8], averages[-1]
        unusual = len(earlier) >= 8 and abs(last - earlier.mean()) > 3 * earlier.std(ddof=1)
        return [last] if unusual else []

    def _typical(self) -> Floats:
        return self.results[_not_slight(self.sizes)]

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


@lru_cache(maxsize=1024)  # every arm of a table asks for the same few, at each step of `more`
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
