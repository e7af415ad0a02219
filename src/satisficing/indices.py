"""Optimistic estimates of an arm's worth: the credible limit, and Remarks 12 to 14."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np
from scipy.special import ndtri

from . import checks as check
from .beliefs import Beliefs, CountingBeliefs, EstimatedBeliefs, Prior
from .objectives import Objective
from .typing import Floats, Real

B = TypeVar("B", bound=Beliefs)


def upper_limit(centre: Floats, sd: Floats, z: float) -> Floats:
    """centre + z sd. An arm about which nothing is known gets +inf, whatever z is."""
    if z > 0:
        limit = z * sd
        limit += centre  # in place, since this runs at every step
        return limit
    with np.errstate(invalid="ignore"):
        return np.where(np.isinf(sd), np.inf, centre + z * sd)


def _unit_sd(pulls: Floats) -> Floats:
    """1 / sqrt(n), the sd of an average of rewards with sd 1. It is infinite for an untried arm."""
    with np.errstate(divide="ignore"):
        return 1 / np.sqrt(pulls)


class Index(ABC, Generic[B]):
    """A formula that `UCL` can use to rank the arms."""

    @abstractmethod
    def start(self, objective: Objective, sds: Floats, runs: int) -> B:
        """The beliefs that the formula needs, before the first pull."""

    @abstractmethod
    def values(self, objective: Objective, beliefs: B, t: int) -> Floats:
        """The index of every arm at step t, as (runs, arms)."""

    def threshold(self, objective: Objective) -> float | None:
        """The objective's threshold, in the units of `values`."""
        return objective.standardised_threshold

    def validate(self, objective: Objective) -> None:
        """Raise if the formula has no form for this objective."""


@dataclass(frozen=True)
class CredibleLimit(Index[Beliefs]):
    """The paper's own index, for Gaussian rewards with known sds."""

    K: float
    exponent: float
    prior: Prior | None

    def start(self, objective: Objective, sds: Floats, runs: int) -> Beliefs:
        return Beliefs(sds, runs) if self.prior is None else self.prior.beliefs(sds, runs)

    def z(self, objective: Objective, t: Real) -> Real:
        """Phi^-1(1 - alpha), with alpha = 1 / (K t^a) but at most 1, or delta/2 or delta/3."""
        if objective.doubt:
            return -ndtri(objective.doubt)
        alpha = t**-self.exponent / self.K
        return -ndtri(np.minimum(alpha, 1.0) if self.K < 1 else alpha)

    def values(self, objective: Objective, beliefs: Beliefs, t: int) -> Floats:
        """Q = mu + z sigma."""
        limit = upper_limit(beliefs.mean, beliefs.sd, self.z(objective, t))
        return objective.standardise(limit, beliefs.sds)


def anytime_z(n: Real, delta: float) -> Real:
    """The z(n) that a Gaussian average ever falls short by, with probability at most delta."""
    return np.sqrt(2 * (1 + 1 / n) * (np.log((delta + np.sqrt(n + 1)) / 2) - np.log(delta)))


@dataclass(frozen=True)
class Anytime(Index[Beliefs]):
    """An index for delta > 0 that ends on a failing arm with probability at most delta.

    It is mean + z(n) s / sqrt(n), with z(n)^2 = 2 (1 + 1/n) log((1 + sqrt(n + 1) / delta) / 2).
    The promise needs Gaussian rewards with known sds, and then holds at any gap and for any number
    of arms. It is about where a run ends up, which can take very long, and expected regret is
    still linear. This is the book's repair of Problems 3, 4, 7 and 8, not the authors'.
    """

    def validate(self, objective: Objective) -> None:
        if not objective.delta:
            raise ValueError("delta must be positive for Anytime: it is the chance of lock-in")

    def start(self, objective: Objective, sds: Floats, runs: int) -> Beliefs:
        return Beliefs(sds, runs)

    def values(self, objective: Objective, beliefs: Beliefs, t: int) -> Floats:
        z = anytime_z(np.maximum(beliefs.pulls, 1), objective.delta)
        return objective.standardise(z * beliefs.sd + beliefs.mean, beliefs.sds)


@dataclass(frozen=True)
class UCB1Normal(Index[EstimatedBeliefs]):
    """Remark 12: Gaussian rewards with unknown sds. The known sds are never used.

    A robust problem standardises with each arm's sample sd.
    """

    def start(self, objective: Objective, sds: Floats, runs: int) -> EstimatedBeliefs:
        return EstimatedBeliefs(len(sds), runs)

    def values(self, objective: Objective, beliefs: EstimatedBeliefs, t: int) -> Floats:
        """Q = mean + sqrt(16 v log(t) / n), or with delta sqrt(4 v log(k / delta) / n).

        v is the sample variance. An arm with too few pulls gets +inf.
        """
        if objective.delta:
            z, needed = math.sqrt(-4 * math.log(objective.doubt)), 2
        else:
            z, needed = math.sqrt(16 * math.log(t)), max(2, math.ceil(8 * math.log(t)))
        limit = upper_limit(beliefs.mean, beliefs.sd, z)
        with np.errstate(divide="ignore", invalid="ignore"):
            limit = objective.standardise(limit, beliefs.sds)
        # 0/0 is an arm that has always paid exactly the happiness level.
        return np.where((beliefs.pulls < needed) | np.isnan(limit), np.inf, limit)


class _OnAverages(Index[CountingBeliefs]):
    """An index on the average reward or, for a robust problem, the rate of happiness."""

    def threshold(self, objective: Objective) -> float | None:
        return objective.threshold


@dataclass(frozen=True)
class SubGaussian(_OnAverages):
    """Remark 13: rewards with E exp(u (r - m)) <= exp(zeta u^2 / 2).

    For a Gaussian, zeta is the variance. A robust problem scores the happiness indicator, for
    which zeta = 1/4 holds. The paper gives this index no form for delta > 0.
    """

    zeta: float

    def __post_init__(self) -> None:
        check.positive("zeta", self.zeta)

    def validate(self, objective: Objective) -> None:
        if objective.delta:
            raise ValueError("delta must be 0 for SubGaussian: Remark 13 gives no delta form")

    def start(self, objective: Objective, sds: Floats, runs: int) -> CountingBeliefs:
        return CountingBeliefs(sds, runs, objective.happiness, None)

    def values(self, objective: Objective, beliefs: CountingBeliefs, t: int) -> Floats:
        """Q = mean + sqrt(8 zeta log(t) / n)."""
        z = math.sqrt(8 * self.zeta * math.log(t))
        return upper_limit(beliefs.average(), _unit_sd(beliefs.pulls), z)


@dataclass(frozen=True)
class UCB1(_OnAverages):
    """Remark 14: rewards within `support` = (a, b). A reward outside it is an error.

    By default the support is (0, 1). A robust problem scores the happiness indicator, which
    always lies there, so its rewards are free unless a support is declared.
    """

    support: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        if self.support is not None:
            object.__setattr__(self, "support", check.interval("support", self.support))

    def start(self, objective: Objective, sds: Floats, runs: int) -> CountingBeliefs:
        default = (0.0, 1.0) if objective.happiness is None else None
        return CountingBeliefs(sds, runs, objective.happiness, self.support or default)

    def values(self, objective: Objective, beliefs: CountingBeliefs, t: int) -> Floats:
        """Q = mean + (b - a) sqrt(2 log(t) / n), or with delta sqrt(log(k / delta) / (2 n))."""
        a, b = self.support if self.support and objective.happiness is None else (0, 1)
        z = math.sqrt(-math.log(objective.doubt) / 2 if objective.delta else 2 * math.log(t))
        return upper_limit(beliefs.average(), _unit_sd(beliefs.pulls), (b - a) * z)
