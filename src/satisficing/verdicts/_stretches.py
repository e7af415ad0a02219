"""One rule for days, for trends and for clumps: each stretch of rewards counts as one result.

The arm's interval is widened to hold Student's interval on the averages of its stretches. So a
verdict stands if its margin dwarfs their differences. That takes the stretches to be independent,
with roughly Gaussian averages.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..typing import Floats
from ._independence import Clumps, Shift, is_sorted
from ._intervals import half_width
from ._judging import DEFAULT_RISK, Judge

REACH = 2  # rows are cut into so few stretches that their interval spans about so many sds each way
PAST = 1 / 8  # the level before a shift counts in full if it held for this part of the results
SLIGHT = 1 / 20  # a batch that is smaller than this part of the median one is no stretch


class Batches(NamedTuple):
    """The averages of two or more batches, such as days, and that of all their rewards pooled."""

    number: int
    mean: float
    sd: float
    pooled: float

    @classmethod
    def of(cls, averages: Floats, sizes: Floats) -> "Batches":
        kept = averages[sizes >= SLIGHT * np.quantile(sizes, 0.5, method="lower")]
        return cls(len(kept), kept.mean(), kept.std(ddof=1), np.average(averages, weights=sizes))

    def blocks(self, judge: Judge) -> bool:
        """Whether the typical batch is clearly on one side, and the pooled mean on the other."""
        typical, pooled = judge.leans_to_pass(np.array([self.mean, self.pooled]))
        margin = _half(self.number, DEFAULT_RISK, anytime=False) * self.sd
        return bool(typical != pooled and abs(self.mean - judge.threshold) > margin)

    def interval(self, judge: Judge, growth: float) -> tuple[float, float]:
        half = _half(int(growth * self.number), judge.delta, judge.anytime) * self.sd
        return self.mean - half, self.mean + half


class Stretches(NamedTuple):
    """An arm's results in order, and what that order shows."""

    results: Floats  # single rewards, or the averages of batches
    sizes: Floats  # the number of rewards in each
    pattern: Shift | Clumps

    def levels(self) -> Floats:
        """The averages before and after the shift."""
        assert isinstance(self.pattern, Shift)
        return self._averages(np.array([0, self.pattern.place]))

    def blocks(self, judge: Judge) -> bool:
        """Whether the two `levels` get opposite verdicts, so that more rows must swamp one."""
        return self._has_long_past() and len(set(judge.leans_to_pass(self.levels()))) > 1

    def interval(self, judge: Judge, growth: float) -> tuple[float, float]:
        risk, n = judge.delta, len(self.results)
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

    def _averages(self, starts: np.ndarray) -> Floats:
        totals = np.add.reduceat(self.results * self.sizes, starts)
        return np.asarray(totals / np.add.reduceat(self.sizes, starts))


@lru_cache(maxsize=1024)  # every arm of a table asks for the same few, at each step of `more`
def _half(results: float, risk: float, anytime: bool) -> float:
    """As `half_width`. Over all looks that has no ends at first, so spend a little risk on each."""
    n = np.array(float(results))
    at_this_look = half_width(n, risk * 0.5**results, anytime=False) if anytime else np.inf
    return float(min(half_width(n, risk, anytime), at_this_look))
