"""Two well-known rivals of UCL, which also seek the best arm."""

from dataclasses import dataclass

import numpy as np

from ..beliefs import Beliefs
from ..indices import upper_limit
from ..typing import Floats, Generator, Real
from .protocol import Policy

__all__ = ["UCB", "Thompson"]


def ucb_z(t: Real) -> Real:
    """sqrt(2 log(1 + t log^2 t))."""
    return np.sqrt(2 * np.log(1 + t * np.log(t) ** 2))


@dataclass(frozen=True)
class Thompson(Policy):
    """Thompson sampling, which draws a mean from the belief about each arm, and pulls the highest.

    The beliefs are Gaussian, from a flat prior, and untried arms come first.

    See :doc:`/book/later_algorithms`.

    Args:
        objective: it seeks the best arm whatever the threshold, which only scores the runs. A
            robust objective is standardised first.

    Example:
        >>> import satisficing as sf
        >>> policy = sf.Thompson()
        >>> result = sf.simulate(sf.GaussianBandit([1, 2, 3, 4]), policy)
        >>> print(f"mean regret {result.regret[:, -1].mean():.1f}")
        mean regret 21.1
    """

    def indices(self, beliefs: Beliefs, t: int, rng: Generator) -> Floats:
        noise = rng.standard_normal(beliefs.mean.T.shape).T
        draws = np.where(beliefs.pulls > 0, beliefs.mean + beliefs.sd * noise, np.inf)
        return self.objective.standardise(draws, beliefs.sds)


@dataclass(frozen=True)
class UCB(Policy):
    """A policy that pulls the arm with the highest upper confidence bound (UCB).

    For an arm with n pulls and the sd s, the bound at step t is U = mean + b, where
    b = s sqrt(2 log(1 + t log^2 t) / n). Untried arms come first.

    See :doc:`/book/later_algorithms`.

    Args:
        objective: it seeks the best arm whatever the threshold, which only scores the runs. A
            robust objective is standardised first.

    Example:
        >>> import satisficing as sf
        >>> policy = sf.UCB()
        >>> result = sf.simulate(sf.GaussianBandit([1, 2, 3, 4]), policy)
        >>> print(f"mean regret {result.regret[:, -1].mean():.1f}")
        mean regret 37.4
    """

    def indices(self, beliefs: Beliefs, t: int, rng: Generator) -> Floats:
        limit = upper_limit(beliefs.mean, beliefs.sd, ucb_z(float(t)))
        return self.objective.standardise(limit, beliefs.sds)
