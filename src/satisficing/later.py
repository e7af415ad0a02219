"""The policies of Michel, Hajiabolhassan and Ortner (2023), and two baselines.

Their formulas are for unit variance. Here each width is scaled by the arm's known sd, and a
robust objective is standardised as in Lemma 5.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from . import _checks as check
from ._checks import Floats, Ints, Mask
from .beliefs import Beliefs
from .choices import top, uniform_among
from .indices import upper_limit
from .policies import Policy


@dataclass(frozen=True)
class Thompson(Policy):
    """Gaussian Thompson sampling: pull the arm whose draw from the belief is highest."""

    def indices(self, beliefs: Beliefs, t: int, rng: Generator) -> Floats:
        noise = rng.standard_normal(beliefs.mean.T.shape).T
        draws = np.where(beliefs.pulls > 0, beliefs.mean + beliefs.sd * noise, np.inf)
        return self.objective.standardise(draws, beliefs.sds)


@dataclass(frozen=True)
class UCB(Policy):
    """Pull the highest U = mean + b, where b = s sqrt(2 log(1 + t log^2 t) / n)."""

    def indices(self, beliefs: Beliefs, t: int, rng: Generator) -> Floats:
        z = math.sqrt(2 * math.log(1 + t * math.log(t) ** 2))
        return self.objective.standardise(upper_limit(beliefs.mean, beliefs.sd, z), beliefs.sds)


@dataclass(frozen=True)
class _KnownThreshold(UCB, ABC):
    """Pull every arm once, and then any of the `candidates`."""

    def __post_init__(self) -> None:
        super().__post_init__()
        name = type(self).__name__
        if self.objective.threshold is None:
            raise ValueError(f"{name} needs an objective with a threshold")
        if self.objective.delta:
            raise ValueError(f"delta must be 0 for {name}, which has no delta form")

    @abstractmethod
    def candidates(self, mean: Floats, upper: Floats, threshold: float) -> Mask:
        """The arms from which each run draws uniformly."""

    def choose(self, beliefs: Beliefs, t: int, rng: Generator) -> Ints:
        if not beliefs.pulls[0].all():  # every run finishes its first round at the same step
            return uniform_among(beliefs.pulls == 0, rng)
        mean = self.objective.standardise(beliefs.mean, beliefs.sds)
        threshold = self.objective.standardised_threshold
        assert threshold is not None
        upper = self.indices(beliefs, t, rng)
        return uniform_among(self.candidates(mean, upper, threshold), rng)


def _some(reached: Mask) -> Mask:
    return np.asarray(reached.any(axis=1, keepdims=True))


def share_above(mean: Floats, upper: Floats, threshold: float) -> Floats:
    """F = (U - max(S, L)) / b: how much of the interval [L, U] lies above S, in half-widths."""
    return np.minimum((upper - threshold) / (upper - mean), 2)


@dataclass(frozen=True)
class SimpleSat(_KnownThreshold):
    """Simple-Sat: the highest average if it reaches the threshold, and otherwise any arm."""

    def candidates(self, mean: Floats, upper: Floats, threshold: float) -> Mask:
        return top(mean) | ~_some(mean >= threshold)


@dataclass(frozen=True)
class SatUCB(_KnownThreshold):
    """Sat-UCB: the highest F if an average reaches S, else any U >= S, else the highest U."""

    def candidates(self, mean: Floats, upper: Floats, threshold: float) -> Mask:
        exploit = top(share_above(mean, upper, threshold))
        explore = (upper >= threshold) | top(upper)
        return np.where(_some(mean >= threshold), exploit, explore)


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

    def candidates(self, mean: Floats, upper: Floats, threshold: float) -> Mask:
        reached = _some((upper if self.form == "code" else mean) >= threshold)
        return top(np.where(reached, share_above(mean, upper, threshold), upper))
