"""Published policies for a known threshold: Michel, Hajiabolhassan and Ortner's three, and RS.

Their formulas are for unit variance. Here each width is scaled by the arm's known sd, and a
robust objective is standardised as in Lemma 5.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from .. import _checks as check
from .._choices import top, uniform_among
from ..beliefs import Beliefs
from ..typing import Floats, Generator, Ints, Mask, Real
from .maximisers import UCB
from .protocol import ThresholdPolicy

__all__ = ["RS", "SatUCB", "SatUCBPlus", "SimpleSat"]


@dataclass(frozen=True)
class _KnownThreshold(ThresholdPolicy, UCB, ABC):
    """Pull every arm once, and then any of the `candidates`."""

    @abstractmethod
    def candidates(self, beliefs: Beliefs, mean: Floats, upper: Floats) -> Mask:
        """The arms from which each run draws uniformly."""

    def choose(self, beliefs: Beliefs, t: int, rng: Generator) -> Ints:
        if 0 in beliefs.pulls[0].tolist():  # every run finishes its first round at the same step
            if (untried := beliefs.without_dropped(beliefs.pulls) == 0).any():
                return uniform_among(untried, rng)
            with np.errstate(invalid="ignore"):  # an arm was dropped untried, and has no interval
                return self._any_candidate(beliefs, t, rng)
        return self._any_candidate(beliefs, t, rng)

    def _any_candidate(self, beliefs: Beliefs, t: int, rng: Generator) -> Ints:
        mean = self.objective.standardise(beliefs.mean, beliefs.sds)
        upper = self.indices(beliefs, t, rng)
        return uniform_among(self.candidates(beliefs, mean, upper), rng)


def _any_arm(reached: Mask) -> Mask:
    """Whether each run has a marked arm, as a column."""
    return np.asarray(np.logical_or.reduce(reached, axis=1, keepdims=True))


def share_above(mean: Real, upper: Real, threshold: float) -> Real:
    """F = (U - max(S, L)) / b: how much of the interval [L, U] lies above S, in half-widths."""
    return np.minimum((upper - threshold) / (upper - mean), 2)


@dataclass(frozen=True)
class SimpleSat(_KnownThreshold):
    """Simple-Sat, which pulls the highest average if that is good enough, and otherwise any arm.

    It is Michel, Hajiabolhassan and Ortner's, and first pulls every arm once.

    See :doc:`/book/later_algorithms`.

    Args:
        objective: one with a threshold, and a delta of 0. A robust one is standardised first.

    Example:
        >>> import satisficing as sf
        >>> policy = sf.SimpleSat(sf.Objective(threshold=2.5))
        >>> result = sf.simulate(sf.GaussianBandit([1, 2, 3, 4]), policy)
        >>> print(f"mean regret {result.regret[:, -1].mean():.1f}")
        mean regret 2.3
    """

    def candidates(self, beliefs: Beliefs, mean: Floats, upper: Floats) -> Mask:
        mean = beliefs.without_dropped(mean)
        return np.where(_any_arm(mean >= self.level), top(mean), mean > -np.inf)


@dataclass(frozen=True)
class SatUCB(_KnownThreshold):
    """Sat-UCB, which prefers the arm whose confidence interval lies most above the threshold.

    It is Michel, Hajiabolhassan and Ortner's, and first pulls every arm once. An arm's interval
    runs from L = mean - b to U = mean + b, with the b of `UCB`. For the threshold S, let
    F = (U - max(S, L)) / b. If some average reaches S, it pulls the highest F. Otherwise it draws
    among the arms with U >= S or, if there are none, pulls the highest U.

    See :doc:`/book/later_algorithms`.

    Args:
        objective: one with a threshold, and a delta of 0. A robust one is standardised first.

    Example:
        >>> import satisficing as sf
        >>> policy = sf.SatUCB(sf.Objective(threshold=2.5))
        >>> result = sf.simulate(sf.GaussianBandit([1, 2, 3, 4]), policy)
        >>> print(f"mean regret {result.regret[:, -1].mean():.1f}")
        mean regret 2.4
    """

    def candidates(self, beliefs: Beliefs, mean: Floats, upper: Floats) -> Mask:
        share = share_above(mean, upper, self.level)
        mean, upper, share = map(beliefs.without_dropped, (mean, upper, share))
        explore = (upper >= self.level) | top(upper)
        return np.where(_any_arm(mean >= self.level), top(share), explore)


@dataclass(frozen=True)
class SatUCBPlus(_KnownThreshold):
    """Sat-UCB+, a form of `SatUCB` that never explores at random.

    With the F and U of `SatUCB`, it pulls the highest F if some arm reaches the threshold, and
    otherwise the highest U.

    See :doc:`/book/later_algorithms`.

    Args:
        objective: one with a threshold, and a delta of 0. A robust one is standardised first.
        form: with "code" an arm reaches the threshold when its U does, as in the authors' code.
            With "printed" its average must, as in their paper.

    Example:
        >>> import satisficing as sf
        >>> policy = sf.SatUCBPlus(sf.Objective(threshold=2.5))
        >>> result = sf.simulate(sf.GaussianBandit([1, 2, 3, 4]), policy)
        >>> print(f"mean regret {result.regret[:, -1].mean():.1f}")
        mean regret 2.2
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
    """Risk-sensitive satisficing, which pulls the arm whose rewards most exceed the threshold.

    It is Tamatsukuri and Takahashi's. It pulls every arm once, and then the highest n (mean - S),
    for an arm with n pulls and the threshold S.

    See :doc:`/book/satisficer`.

    Args:
        objective: one with a threshold, and a delta of 0. A robust one is standardised first.

    Example:
        >>> import satisficing as sf
        >>> policy = sf.RS(sf.Objective(threshold=2.5))
        >>> result = sf.simulate(sf.GaussianBandit([1, 2, 3, 4]), policy)
        >>> print(f"mean regret {result.regret[:, -1].mean():.1f}")
        mean regret 2.1
    """

    def indices(self, beliefs: Beliefs, t: int, rng: Generator) -> Floats:
        mean = self.objective.standardise(beliefs.mean, beliefs.sds)
        return np.where(beliefs.pulls > 0, reference_score(mean, beliefs.pulls, self.level), np.inf)
