"""The chance that sufficing UCL settles for ever on an arm that does not satisfy.

With a fixed quantile z, an arm's index after n pulls is m + s (S_n / n + z / sqrt(n)), for a
standard Gaussian walk S. Call its infimum over n the arm's floor, m - s D. The run ends on a
worse arm exactly when such an arm has the highest floor. Floors are independent, and

    Pr[D > a] = Pr[S_n + a n < -z sqrt(n) for some n].

Adding the drift a reweights a path by exp(a S_n - a^2 n / 2). So one driftless walk, followed
until it crosses -z sqrt(n), gives this probability for every depth a at once.
"""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from scipy.special import ndtr, ndtri, roots_legendre

from . import _checks as check
from ._checks import Floats
from .bandits import Bandit
from .bounds import gaussian_form
from .objectives import Objective

DEPTHS = np.geomspace(1e-7, 40, 200)  # in sds
SINGLE_STEPS = 60  # steps taken one at a time, before the walk is treated as Brownian motion
GROWTH = 1.08  # of time, in each Brownian step
OVERSHOOT = 0.5826  # -zeta(1/2) / sqrt(2 pi): how far a discrete walk overshoots a boundary
SMALLEST_DELTA = 1e-30


def _density(distance: Floats, variance: float) -> Floats:
    return np.asarray(np.exp(-(distance**2) / (2 * variance)) / math.sqrt(2 * math.pi * variance))


def _crossing_probabilities(z: float) -> Floats:
    """Pr[D > a] for each a in DEPTHS."""
    nodes, weights = roots_legendre(int(13 * (z + 7)))

    def grid(low: float, n: float) -> tuple[Floats, Floats]:
        half = (7 * math.sqrt(n) - low) / 2
        return low + half * (nodes + 1), half * weights

    a = DEPTHS[:, None]
    crossed = np.zeros(len(DEPTHS))
    x, mass = np.zeros(1), np.ones(1)  # where the walks that have not crossed yet are
    for step in range(1, SINGLE_STEPS + 1):
        edge = -z * math.sqrt(step)
        reweighted = mass * np.exp(a * x - a**2 * (step - 1) / 2)
        crossed += (reweighted * ndtr(edge - x - a)).sum(axis=1)
        y, width = grid(edge, step)
        x, mass = y, width * (_density(y[:, None] - x, 1) @ mass)

    n, edge = float(SINGLE_STEPS), edge - OVERSHOOT
    while n < (10 / DEPTHS[0]) ** 2:
        h = n * (GROWTH - 1)
        next_edge = -z * math.sqrt(n + h) - OVERSHOOT
        above, fall = x - edge, edge - next_edge
        lost = ndtr(-(above + fall) / h**0.5)
        lost += np.exp(-2 * fall * above / h) * ndtr((fall - above) / h**0.5)
        exponent = DEPTHS * (edge + next_edge) / 2 - DEPTHS**2 * (n + h / 2) / 2
        crossed += (mass @ lost) * np.exp(exponent)
        y, width = grid(next_edge, n + h)
        bridge_clears = -np.expm1(-2 * np.outer(y - next_edge, above) / h)
        x, mass = y, width * ((_density(y[:, None] - x, h) * bridge_clears) @ mass)
        n, edge = n + h, next_edge
    return crossed


@lru_cache(maxsize=128)
def _deeper_than(z: float) -> Callable[[Floats], Floats]:
    """The function a -> Pr[D > a], which is 1 for a <= 0."""
    from scipy.interpolate import PchipInterpolator

    probits = ndtri(np.clip(_crossing_probabilities(z), 1e-300, 1 - 1e-15))
    curve = PchipInterpolator(np.log(DEPTHS), probits)
    return lambda a: np.where(a > 0, ndtr(curve(np.log(np.clip(a, DEPTHS[0], DEPTHS[-1])))), 1.0)


def lock_in_probability(
    bandit: Bandit, delta: float = 0.05, threshold: float | None = None
) -> float:
    """The chance that Problem 3's UCL, from a flat prior, ends on a worse arm for ever.

    It is computed without simulation, for any number of arms and unequal sds, to within 2% at
    gaps of 0.1 sd and more. With a `threshold` it is the chance that Problem 4's UCL ends on an
    arm below it, for any `choice`. For Problem 7, pass `bandit.standardised(happiness)`.
    """
    objective = Objective(threshold, delta)
    if objective.delta < SMALLEST_DELTA:
        raise ValueError(f"delta must be at least {SMALLEST_DELTA:g}; at 0 UCL never locks in")
    means, sds, target = gaussian_form(bandit, objective)
    worse = means < target
    if not worse.any():
        return 0.0
    deeper = _deeper_than(float(-ndtri(objective.doubt)))
    # The levels at which the highest of the worse arms' floors can lie, measured from the top.
    heights = means - means[worse].max()
    levels = np.append(-np.geomspace(DEPTHS[-1] * sds.max(), DEPTHS[0] * sds.min(), 4000), 0)
    below = np.ones((2, len(levels)))  # Pr[all floors < level], of the good and the worse arms
    for height, sd, is_worse in zip(heights, sds, worse, strict=True):
        below[int(is_worse)] *= deeper((height - levels) / sd)
    return float(np.trapezoid(below[0], below[1]))


def delta_for_lock_in(bandit: Bandit, risk: float, threshold: float | None = None) -> float:
    """The largest delta, to 0.1%, that keeps `lock_in_probability` at or under `risk`."""
    from scipy.optimize import brentq

    if not check.probability("risk", risk):
        raise ValueError("risk must be positive: only delta = 0 never locks in")

    def excess(log_delta: float) -> float:
        delta = max(math.exp(log_delta), SMALLEST_DELTA)
        return math.log(max(lock_in_probability(bandit, delta, threshold), 1e-300) / risk)

    if excess(0) <= 0:
        return 1.0
    if excess(least := math.log(SMALLEST_DELTA)) > 0:
        raise ValueError(f"risk {risk:g} needs a delta below {SMALLEST_DELTA:g}; use delta = 0")
    return max(math.exp(brentq(excess, least, 0, xtol=4e-4) - 5e-4), SMALLEST_DELTA)
