"""The bound on UCL's regret that the chapter on UCL proves."""

import numpy as np

from satisficing import Bandit, Objective
from satisficing import _checks as check
from satisficing.bounds import gaussian_form


def regret_bound(bandit: Bandit, exponent: float, horizon: int) -> float:
    """A bound on the expected regret of `UCL(exponent=exponent)`, for Gaussian arms of any sds.

    With a flat prior, K = 1 and an exponent a > 2, a worse arm is pulled at most
    8 a (sd / gap)^2 log(horizon) + 1 + 2 / (a - 2) times on average.
    """
    if check.number("exponent", exponent) <= 2:
        raise ValueError(f"exponent must exceed 2 for the union bound to work, not {exponent}")
    log_horizon = np.log(check.horizon(horizon))
    means, sds, best = gaussian_form(bandit, Objective())
    worse = means < best
    gaps = best - means[worse]
    pulls = 8 * exponent * (sds[worse] / gaps) ** 2 * log_horizon + 1 + 2 / (exponent - 2)
    return float(gaps @ pulls)
