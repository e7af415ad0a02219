"""Two well-known rivals of UCL, which also seek the best arm."""

from dataclasses import dataclass

import numpy as np

from ..beliefs import Beliefs
from ..indices import upper_limit
from ..typing import Floats, Generator, Real
from .protocol import Policy


def ucb_z(t: Real) -> Real:
    """sqrt(2 log(1 + t log^2 t))."""
    return np.sqrt(2 * np.log(1 + t * np.log(t) ** 2))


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
        limit = upper_limit(beliefs.mean, beliefs.sd, ucb_z(float(t)))
        return self.objective.standardise(limit, beliefs.sds)
