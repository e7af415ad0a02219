"""Published policies for a known threshold: Michel, Hajiabolhassan and Ortner's three, and RS.

Their formulas are for unit variance. Here each width is scaled by the arm's known sd, and a
robust objective is standardised as in Lemma 5.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from .. import checks as check
from ..beliefs import Beliefs
from ..choices import top, uniform_among
from ..typing import Floats, Generator, Ints, Mask, Real
from .maximisers import UCB
from .protocol import ThresholdPolicy


@dataclass(frozen=True)
class _KnownThreshold(ThresholdPolicy, UCB, ABC):
    """Pull every arm once, and then any of the `candidates`."""

    @abstractmethod
    def candidates(self, beliefs: Beliefs, mean: Floats, upper: Floats) -> Mask:
        """The arms from which each run draws uniformly."""

    def choose(self, beliefs: Beliefs, t: int, rng: Generator) -> Ints:
        if not beliefs.pulls[0].all():  # every run finishes its first round at the same step
            return uniform_among(beliefs.pulls == 0, rng)
        mean = self.objective.standardise(beliefs.mean, beliefs.sds)
        upper = self.indices(beliefs, t, rng)
        return uniform_among(self.candidates(beliefs, mean, upper), rng)


def _any_arm(reached: Mask) -> Mask:
    """Whether each run has a marked arm, as a column."""
    return np.asarray(reached.any(axis=1, keepdims=True))


def share_above(mean: Real, upper: Real, threshold: float) -> Real:
    """F = (U - max(S, L)) / b: how much of the interval [L, U] lies above S, in half-widths."""
    return np.minimum((upper - threshold) / (upper - mean), 2)


@dataclass(frozen=True)
class SimpleSat(_KnownThreshold):
    """Simple-Sat: the highest average if it reaches the threshold, and otherwise any arm."""

    def candidates(self, beliefs: Beliefs, mean: Floats, upper: Floats) -> Mask:
        mean = beliefs.without_dropped(mean)
        return np.where(_any_arm(mean >= self.level), top(mean), mean > -np.inf)


@dataclass(frozen=True)
class SatUCB(_KnownThreshold):
    """Sat-UCB: the highest F if an average reaches S, else any U >= S, else the highest U."""

    def candidates(self, beliefs: Beliefs, mean: Floats, upper: Floats) -> Mask:
        share = share_above(mean, upper, self.level)
        mean, upper, share = map(beliefs.without_dropped, (mean, upper, share))
        explore = (upper >= self.level) | top(upper)
        return np.where(_any_arm(mean >= self.level), top(share), explore)


@dataclass(frozen=True)
class SatUCBPlus(_KnownThreshold):
    """Sat-UCB+: the highest F if some arm reaches S, and otherwise the highest U.

    With `form="code"` an arm reaches S when its U does, as in the authors' code. With
    `form="printed"` its average must, as in their paper.
    """

    form: str = "code"

    def __post_init__(self) -> None:
        super().__post_init__()
        check.one_of("form", self.form, ("code", "printed"))

    def candidates(self, beliefs: Beliefs, mean: Floats, upper: Floats) -> Mask:
        judged = beliefs.without_dropped(upper if self.form == "code" else mean)
        share = share_above(mean, upper, self.level)
        return top(beliefs.without_dropped(np.where(_any_arm(judged >= self.level), share, upper)))


def reference_score(mean: Real, n: Real, threshold: float) -> Real:
    """n (mean - S): how far the rewards so far exceed the threshold, in all."""
    return n * (mean - threshold)


@dataclass(frozen=True)
class RS(ThresholdPolicy):
    """Tamatsukuri and Takahashi's RS: pull every arm once, and then the highest n (mean - S)."""

    def indices(self, beliefs: Beliefs, t: int, rng: Generator) -> Floats:
        mean = self.objective.standardise(beliefs.mean, beliefs.sds)
        return np.where(beliefs.pulls > 0, reference_score(mean, beliefs.pulls, self.level), np.inf)
