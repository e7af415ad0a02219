"""Optimistic estimates of an arm's worth: the credible limit, and Remarks 12 to 14."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Generic, TypeVar, cast

import numpy as np
from scipy.special import ndtri

from . import _checks as check
from .beliefs import Beliefs, CountingBeliefs, EstimatedBeliefs, Prior
from .objectives import Objective
from .typing import Floats, Real

__all__ = ["UCB1", "Anytime", "Index", "SubGaussian", "UCB1Normal", "anytime_z"]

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
    """The base class of UCL's indices: a formula for how good each arm might plausibly be.

    Subclass it to change only UCL's formula, and keep its rules for a threshold. A new index
    supplies `values`, and `start` if it needs other beliefs.

    See :doc:`/book/other_rewards`.

    Example:
        >>> import satisficing as sf
        >>> class TwoSds(sf.Index):
        ...     def values(self, objective, beliefs, t):
        ...         limit = beliefs.mean + 2 * beliefs.sd
        ...         return objective.standardise(limit, beliefs.sds)
        >>> agent = sf.Agent(sf.UCL(index=TwoSds()), ["a", "b"], sds=1)
        >>> agent.observe("a", 3)
        >>> agent.beliefs()["index"].tolist()
        [5.0, inf]
    """

    def start(self, objective: Objective, sds: Floats, runs: int) -> B:
        """Make the beliefs that the formula needs, as `Policy.start` does.

        Returns:
            The beliefs before the first pull. By default they come from a flat prior.
        """
        return cast(B, Beliefs(sds, runs))

    @abstractmethod
    def values(self, objective: Objective, beliefs: B, t: int) -> Floats:
        """Work out the index of every arm at step t = 1, 2, ...

        Returns:
            A (runs, arms) array, with +inf for an arm that must be tried. Put an index on rewards
            through `objective.standardise`, or it will be wrong for the robust problems.
        """

    def threshold(self, objective: Objective) -> float | None:
        """Put the objective's threshold into the units of `values`.

        Returns:
            By default, its `standardised_threshold`.
        """
        return objective.standardised_threshold

    def validate(self, objective: Objective) -> None:
        """Raise a ValueError if the formula has no form for this objective."""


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
    """An index that makes UCL end on a failing arm with probability at most delta.

    For an arm with n pulls and the sd s, it is mean + z s / sqrt(n), where
    z^2 = 2 (1 + 1/n) log((1 + sqrt(n + 1) / delta) / 2). The objective's delta must be positive.

    The promise needs Gaussian rewards with known sds, and then holds at any gap and for any number
    of arms. It is about where a run ends up, which can take very long, and expected regret is
    still linear. This is the book's repair of Problems 3, 4, 7 and 8, not the authors'.

    See :doc:`/book/anytime`.

    Example:
        >>> import satisficing as sf
        >>> policy = sf.UCL(sf.Objective(delta=0.05), index=sf.Anytime())
        >>> result = sf.simulate(sf.GaussianBandit([1, 2]), policy)
        >>> result.pulls.mean(axis=0).round()  # of each arm
        array([  8., 992.])
    """

    def validate(self, objective: Objective) -> None:
        if not objective.delta:
            raise ValueError("delta must be positive for Anytime: it is the chance of lock-in")

    def values(self, objective: Objective, beliefs: Beliefs, t: int) -> Floats:
        z = anytime_z(np.maximum(beliefs.pulls, 1), objective.delta)
        return objective.standardise(z * beliefs.sd + beliefs.mean, beliefs.sds)


@dataclass(frozen=True)
class UCB1Normal(Index[EstimatedBeliefs]):
    """An index for Gaussian rewards whose sds are not known (Remark 12).

    For an arm with n pulls and the sample variance v, it is mean + sqrt(16 v log(t) / n) at step
    t. With delta it is mean + sqrt(4 v log(k / delta) / n), where k is 3 with a threshold and 2
    without. An arm comes first while it has under 2 pulls or, without delta, under 8 log(t).

    The sds that a bandit or agent gives are never used. A robust problem standardises with each
    arm's sample sd.

    See :doc:`/book/other_rewards`.

    Example:
        >>> import satisficing as sf
        >>> policy = sf.UCL(index=sf.UCB1Normal())
        >>> result = sf.simulate(sf.GaussianBandit([1, 2]), policy)
        >>> result.pulls.mean(axis=0).round()  # of each arm
        array([ 67., 933.])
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
    """An index for rewards whose tails are no heavier than a Gaussian's (Remark 13).

    For an arm with n pulls, it is mean + sqrt(8 zeta log(t) / n) at step t. The paper gives it no
    form for delta > 0.

    See :doc:`/book/other_rewards`.

    Args:
        zeta: a reward r with mean m must have E exp(u (r - m)) <= exp(zeta u^2 / 2), for every u.
            For a Gaussian it is the variance. A robust problem scores whether each reward is
            happy, for which 1/4 holds.

    Example:
        >>> import satisficing as sf
        >>> policy = sf.UCL(index=sf.SubGaussian(zeta=1))
        >>> result = sf.simulate(sf.UniformBandit([1, 2]), policy)
        >>> result.pulls.mean(axis=0).round()  # of each arm
        array([ 36., 964.])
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
    """An index for rewards that lie between known limits (Remark 14).

    For an arm with n pulls, it is mean + (b - a) sqrt(2 log(t) / n) at step t. With delta the
    root is of log(k / delta) / (2 n), where k is 3 with a threshold and 2 without.

    See :doc:`/book/other_rewards`.

    Args:
        support: the limits (a, b), by default (0, 1). A reward outside them is an error. A robust
            problem scores whether each reward is happy, so its rewards are free unless a support
            is given.

    Example:
        >>> import satisficing as sf
        >>> policy = sf.UCL(index=sf.UCB1(support=(1, 5)))
        >>> stars = sf.EmpiricalBandit({"soup": [4, 5, 5], "pie": [1, 3, 4]})
        >>> result = sf.simulate(stars, policy)
        >>> result.pulls.mean(axis=0).round()  # of each arm
        array([962.,  38.])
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
