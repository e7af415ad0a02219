"""The policy that the book recommends for a known threshold."""

from dataclasses import dataclass

import numpy as np

from ..beliefs import Beliefs
from ..choices import highest
from ..typing import Floats, Generator, Ints, Real
from .protocol import ThresholdPolicy


def promise(z: Real, n: Real) -> Real:
    """z n^(1/4), which is (mean - S) n^(3/4) / s: halfway between the z-score and RS."""
    return z * np.sqrt(np.sqrt(n))


def out_of_reach(t: Real) -> Real:
    """The z-score under which even the most promising arm is taken to fail: -sqrt(log t)."""
    return -np.sqrt(np.log(t))


def imed(behind: Real, log_n: Real) -> Real:
    """Honda and Takemura's index, for an average that is `behind` the best by so many sds."""
    return behind * behind / 2 + log_n


@dataclass(frozen=True)
class Satisficer(ThresholdPolicy):
    """The policy that we recommend when you know what mean is good enough.

    For an arm with n pulls and the sd s, and the threshold S, the score is
    (mean - S) n^(3/4) / s, and 0 while the arm is untried. The highest score is pulled, unless
    that arm's (mean - S) sqrt(n) / s is under -sqrt(log t) at step t. The threshold then looks
    out of reach, and Honda and Takemura's IMED seeks the best arm: it pulls the least
    n (best mean - mean)^2 / (2 s^2) + log n.

    It has nothing to tune. If rewards are Gaussian with known sds, and an arm beats the threshold,
    `bounds.satisficer_bound` bounds the expected regret at every horizon. Heavy tails or
    understated sds can keep it on a bad arm for a very long time, and the bound is then lost.

    See :doc:`/book/satisficer`.

    Args:
        objective: one with a threshold, and a delta of 0. A robust one is standardised first.

    Example:
        >>> import satisficing as sf
        >>> policy = sf.Satisficer(sf.Objective(threshold=2.5))
        >>> result = sf.simulate(sf.GaussianBandit([1, 2, 3, 4]), policy)
        >>> print(f"mean regret {result.regret[:, -1].mean():.1f}")
        mean regret 1.1
    """

    def _standardised(self, beliefs: Beliefs) -> tuple[Floats, Floats]:
        """The beliefs' means and sds, in the threshold's units."""
        mean = self.objective.standardise(beliefs.mean, beliefs.sds)
        return mean, beliefs.sd if self.objective.happiness is None else beliefs.sd / beliefs.sds

    def remembered(self, beliefs: Beliefs) -> Floats:
        """The n of each arm: all its pulls, unless a subclass forgets some."""
        return beliefs.pulls

    def indices(self, beliefs: Beliefs, t: int, rng: Generator) -> Floats:
        mean, sd = self._standardised(beliefs)
        return np.asarray(promise((mean - self.level) / sd, self.remembered(beliefs)))

    def choose(self, beliefs: Beliefs, t: int, rng: Generator) -> Ints:
        scores = beliefs.without_dropped(self.indices(beliefs, t, rng))
        mean, sd = self._standardised(beliefs)
        leader = np.arange(len(mean)), scores.argmax(axis=1)
        hopeless = (mean[leader] - self.level) / sd[leader] < out_of_reach(float(t))
        if np.count_nonzero(hopeless):  # all scores are negative there, so every arm was tried
            mean = beliefs.without_dropped(mean)
            behind = (np.maximum.reduce(mean, axis=1, keepdims=True) - mean) / sd
            seeking = -imed(behind, np.log(np.maximum(self.remembered(beliefs), 1)))
            scores = np.where(hopeless[:, None], seeking, scores)
        return highest(scores, rng)
