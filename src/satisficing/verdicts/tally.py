"""All that the intervals need to know of the rewards."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ..typing import Floats, Mask
from . import betting

__all__ = ["Tally"]


@dataclass
class Tally:
    """A summary of each arm's rewards. The arrays have one entry for each arm."""

    count: Floats
    mean: Floats
    squares: Floats  # the sum of squared deviations from the mean
    least: float = np.inf  # of any arm
    most: float = -np.inf
    binary: bool = True  # whether every reward is 0 or 1
    skewness: Floats = field(kw_only=True)
    varied: Floats = field(kw_only=True)  # how many rewards differ from the commonest one
    # Each arm's `betting.histogram`, unless only the rewards' moments were kept.
    histograms: Floats | None = field(default=None, kw_only=True, repr=False)

    @classmethod
    def of(cls, samples: Sequence[Floats], weights: Sequence[Floats] | None = None) -> "Tally":
        """From each arm's rewards, and perhaps how often each of them occurred."""
        summaries, histograms = [], []
        for arm, rewards in enumerate(samples):
            values, repeats = np.unique(rewards, return_counts=True)
            counts = repeats.astype(float)
            if weights is not None:
                counts = np.bincount(values.searchsorted(rewards), weights[arm]).astype(float)
            summaries.append((*_summary(values, counts), counts.sum() - counts.max(initial=0)))
            histograms.append(betting.histogram(values, counts))
        count, mean, squares, skewness, varied = np.reshape(summaries, (-1, 5)).T
        pool = np.concatenate([np.zeros(0), *samples])
        return cls(
            count,
            mean,
            squares,
            least=float(pool.min(initial=np.inf)),
            most=float(pool.max(initial=-np.inf)),
            binary=bool(np.isin(pool, (0, 1)).all()),
            skewness=skewness,
            varied=varied,
            histograms=np.array(histograms),
        )

    def grown(self, more: Floats) -> "Tally":
        """As it would be after so many more rewards, with the same means, sds and shapes."""
        count = self.count + more
        varied = (self.varied + 1) * count / np.maximum(self.count, 1) - 1
        squares = self.squares * (count - 1) / np.maximum(self.count - 1, 1)
        return replace(self, count=count, squares=squares, varied=varied)

    def frequencies(self, limits: tuple[float, float]) -> tuple[Floats, Floats]:
        """A row of rewards for each arm, and how often each occurred.

        Without histograms they are put at the `limits`, where a gambler gains least from them.
        """
        if self.histograms is None:
            high = np.clip((self.mean - limits[0]) / (limits[1] - limits[0]), 0, 1)
            return np.tile(limits, (len(high), 1)), np.c_[1 - high, high] * self.count[:, None]
        values, shares = self.histograms[..., self.histograms[:, 1].any(axis=0)].swapaxes(0, 1)
        return values, shares * self.count[:, None]

    @property
    def sd(self) -> Floats:
        """Each arm's sample sd, or NaN if it has fewer than two rewards."""
        return np.sqrt(self.squares / np.where(self.count > 1, self.count - 1, np.nan))

    @property
    def varies(self) -> Mask:
        """Whether each arm's rewards differ by more than rounding."""
        return np.asarray(self.sd > 1e-14 * np.abs(self.mean))

    def working_sds(self) -> Floats:
        """Positive sds to give a policy: each arm's own, drawn towards that of all the rewards.

        For rewards of 0 or 1 an arm's own sd says only what its mean does, so all share one.
        """
        total = self.count.sum()
        centre = self.count @ self.mean / max(total, 1)
        between = self.count @ (self.mean - centre) ** 2
        overall = (self.squares.sum() + between) / max(total - 1, 1)
        if self.binary or not overall:
            return np.full(len(self.count), np.sqrt(overall) or abs(centre) / 2 or 0.5)
        freedom = np.maximum(self.count - 1, 0)
        pooled = self.squares.sum() / freedom.sum() if self.squares.any() else overall
        return np.asarray(np.sqrt((self.squares + 2 * pooled) / (freedom + 2)))


def _summary(rewards: Floats, weights: Floats) -> tuple[float, float, float, float]:
    """One arm's count, mean, squares and skewness."""
    if not len(rewards):
        return 0, 0, 0, 0
    count = weights.sum()
    offsets = rewards - rewards[0]  # all exactly 0, if the arm has no spread
    centre = weights @ offsets / count
    deviations = offsets - centre
    squares = weights @ deviations**2
    scaled = deviations / (np.sqrt(squares) or 1)  # whose cubes cannot overflow
    cubes = scaled**2 * scaled  # a third power is many times slower
    return count, rewards[0] + centre, squares, np.sqrt(count) * weights @ cubes
