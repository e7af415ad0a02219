"""The policy that the book recommends for a known threshold."""

from dataclasses import dataclass, field
from typing import cast

import numpy as np

from .. import _checks as check
from .._choices import highest
from ..beliefs import Beliefs
from ..typing import Floats, Generator, Ints, Real
from .learning import LearningBeliefs
from .protocol import ThresholdPolicy

__all__ = ["Satisficer"]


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

    If rewards are Gaussian with known sds, and an arm beats the threshold,
    `bounds.satisficer_bound` bounds the expected regret at every horizon. Heavy tails or
    understated sds can keep it on a bad arm for a very long time, and the bound is then lost.

    With `learn_sds` it uses no sd that it is given, and no bound is proved. Let v be the variance
    of an arm's rewards so far, and top the highest reward of any arm, or S if that is higher. The
    score and the test take s^2 = v + abs(mean - S) (top - min(mean, S)) / 2. IMED pulls the
    least (n - 1) / 2 log(1 + (best mean - mean)^2 / u) + log n, where u is the largest of v,
    2 (best mean - mean)^2 / n, and the v of any most pulled arm.

    That form also waits for an arm that has *yet to pay*: one with two rewards or more, all under
    S, which are all equal or have 4 (v + (best mean - mean)^2) under the v of a most pulled arm.
    While no average of the N arms reaches S, such an arm is owed (t / N)^0.9 pulls, times
    2 (S - best mean) / (S - mean) if that is under 1. The least pulled comes first. That is costly
    if no arm is good enough. And it can still give up on an arm with a rare jackpot, if that arm's
    small rewards reach S, or vary more than this allows.

    Neither form has anything to tune. See :doc:`/book/satisficer`.

    Args:
        objective: one with a threshold, and a delta of 0. A robust one is standardised first or,
            with `learn_sds`, judges each reward as 1 if it is happy and 0 if not. No reward can
            then be a surprise, so no arm is owed any pulls.
        learn_sds: learn the noise from the rewards. An `Agent` that is given no sds turns this on.

    Example:
        >>> import satisficing as sf
        >>> policy = sf.Satisficer(sf.Objective(threshold=2.5), learn_sds=True)
        >>> result = sf.simulate(sf.GaussianBandit([1, 2, 3, 4]), policy)
        >>> print(f"mean regret {result.regret[:, -1].mean():.1f}")
        mean regret 1.1
    """

    learn_sds: bool = field(default=False, kw_only=True)

    def __post_init__(self) -> None:
        super().__post_init__()
        check.instance("learn_sds", self.learn_sds, bool)

    def start(self, sds: Floats, runs: int) -> Beliefs:
        if not self.learn_sds:
            return Beliefs(sds, runs)
        goal = self.objective
        return LearningBeliefs(len(sds), runs, cast(float, goal.threshold), goal.happiness)

    def _standardised(self, beliefs: Beliefs) -> tuple[Floats, Floats]:
        """The beliefs' means and sds, in the threshold's units."""
        mean = self.objective.standardise(beliefs.mean, beliefs.sds)
        return mean, beliefs.sd if self.objective.happiness is None else beliefs.sd / beliefs.sds

    def remembered(self, beliefs: Beliefs) -> Floats:
        """The n of each arm when the sds are told: its pulls, unless a subclass forgets some."""
        return beliefs.pulls

    def indices(self, beliefs: Beliefs, t: int, rng: Generator) -> Floats:
        if self.learn_sds:
            return np.asarray(promise(cast(LearningBeliefs, beliefs).z_scores(), beliefs.pulls))
        mean, sd = self._standardised(beliefs)
        return np.asarray(promise((mean - self.level) / sd, self.remembered(beliefs)))

    def choose(self, beliefs: Beliefs, t: int, rng: Generator) -> Ints:
        scores = beliefs.without_dropped(self.indices(beliefs, t, rng))
        leading = self._leaders_z_score(beliefs, scores)[:, None]
        # Where the leader's z-score is negative, every arm was tried and no average satisfies.
        hopeless = leading < out_of_reach(float(t))
        if self.learn_sds and np.count_nonzero(short := leading < 0):
            scores = cast(LearningBeliefs, beliefs).ranked_again(scores, short, hopeless, t)
        elif np.count_nonzero(hopeless):
            scores = np.where(hopeless, beliefs.without_dropped(-self._imed(beliefs)), scores)
        return highest(scores, rng)

    def _leaders_z_score(self, beliefs: Beliefs, scores: Floats) -> Floats:
        leader = np.arange(len(scores)), scores.argmax(axis=1)
        if self.learn_sds:
            return np.asarray(scores[leader] / promise(1.0, np.maximum(beliefs.pulls[leader], 1)))
        mean, sd = self._standardised(beliefs)
        return np.asarray((mean[leader] - self.level) / sd[leader])

    def _imed(self, beliefs: Beliefs) -> Floats:
        log_n = np.log(np.maximum(self.remembered(beliefs), 1))
        mean, sd = self._standardised(beliefs)
        best = np.maximum.reduce(beliefs.without_dropped(mean), axis=1, keepdims=True)
        return np.asarray(imed((best - mean) / sd, log_n))
