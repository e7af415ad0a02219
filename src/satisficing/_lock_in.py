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
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri, roots_legendre

from . import _checks as check
from .bandits import Bandit
from .bounds import gaussian_form
from .objectives import Objective
from .typing import Floats

DEPTHS = np.geomspace(1e-7, 40, 200)  # in sds
SINGLE_STEPS = 60  # steps taken one at a time, before the walk is treated as Brownian motion
GROWTH = 1.08  # of time, in each Brownian step
OVERSHOOT = 0.5826  # -zeta(1/2) / sqrt(2 pi): how far a discrete walk overshoots a boundary
SMALLEST_DELTA = 1e-30


def _density(distance: Floats, variance: float) -> Floats:
    return np.asarray(np.exp(-(distance**2) / (2 * variance)) / math.sqrt(2 * math.pi * variance))


class _Walks(NamedTuple):
    """The walks that have not crossed yet, on a grid of positions."""

    x: Floats
    mass: Floats


def _crossing_probabilities(z: float) -> Floats:
    """Pr[D > a] for each a in DEPTHS."""
    crossed = np.zeros(len(DEPTHS))
    walks = _Walks(np.zeros(1), np.ones(1))
    for n in range(1, SINGLE_STEPS + 1):
        crossing, walks = _single_step(walks, z, n)
        crossed += crossing
    time = float(SINGLE_STEPS)
    while time < (10 / DEPTHS[0]) ** 2:  # by then even the least drift has carried the walks away
        duration = time * (GROWTH - 1)
        crossing, walks = _brownian_step(walks, z, time, duration)
        crossed += crossing
        time += duration
    return crossed


def _single_step(walks: _Walks, z: float, n: int) -> tuple[Floats, _Walks]:
    """The chance of first crossing at step n, for each depth, and the walks that are left."""
    x, mass = walks
    a, edge = DEPTHS[:, None], -z * math.sqrt(n)
    reweighted = mass * np.exp(a * x - a**2 * (n - 1) / 2)
    crossing = (reweighted * ndtr(edge - x - a)).sum(axis=1)
    y, width = _grid(z, edge, n)
    return crossing, _Walks(y, width * (_density(y[:, None] - x, 1) @ mass))


def _brownian_step(walks: _Walks, z: float, n: float, h: float) -> tuple[Floats, _Walks]:
    """The same from time n to n + h, over which the boundary is taken to be straight."""
    x, mass = walks
    edge = -z * math.sqrt(n) - OVERSHOOT
    next_edge = -z * math.sqrt(n + h) - OVERSHOOT
    above, fall = x - edge, edge - next_edge
    lost = ndtr(-(above + fall) / h**0.5)
    lost += np.exp(-2 * fall * above / h) * ndtr((fall - above) / h**0.5)
    log_weight = DEPTHS * (edge + next_edge) / 2 - DEPTHS**2 * (n + h / 2) / 2
    crossing = (mass @ lost) * np.exp(log_weight)
    y, width = _grid(z, next_edge, n + h)
    bridge_clears = -np.expm1(-2 * np.outer(y - next_edge, above) / h)
    return crossing, _Walks(y, width * ((_density(y[:, None] - x, h) * bridge_clears) @ mass))


_legendre = cache(roots_legendre)


def _grid(z: float, edge: float, n: float) -> tuple[Floats, Floats]:
    """Quadrature points and widths, from the boundary up to 7 sds of a walk of n steps."""
    nodes, weights = _legendre(int(13 * (z + 7)))
    half = (7 * math.sqrt(n) - edge) / 2
    return edge + half * (nodes + 1), half * weights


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
    """Compute the chance that UCL with delta > 0 ends on a worse arm for ever.

    It is for a flat prior, any number of arms and unequal sds. No simulation is used, and the
    result is within 2% at gaps of 0.1 sd and more.

    See :doc:`/book/lock_in`.

    Args:
        bandit: Gaussian arms. For Problem 7, pass `bandit.standardised(happiness)`.
        delta: the error probability that UCL accepts.
        threshold: None for Problem 3. With one, it is the chance that Problem 4's UCL ends on an
            arm below it, for any `choice`.

    Returns:
        The probability.

    Example:
        >>> import satisficing as sf
        >>> bandit = sf.GaussianBandit([1, 2, 3, 4])
        >>> print(f"{sf.lock_in_probability(bandit, delta=0.05):.2%}")
        0.17%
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
    good_below, worse_below = np.ones((2, len(levels)))  # Pr[all such arms' floors < level]
    for height, sd, is_worse in zip(heights, sds, worse, strict=True):
        below = worse_below if is_worse else good_below
        below *= deeper((height - levels) / sd)
    return float(np.trapezoid(good_below, worse_below))


def delta_for_lock_in(bandit: Bandit, risk: float, threshold: float | None = None) -> float:
    """Find the largest delta for which UCL's chance of lock-in does not exceed `risk`.

    The other arguments are those of `lock_in_probability`.

    See :doc:`/book/lock_in`.

    Returns:
        The largest such delta, to 0.1%.

    Example:
        >>> import satisficing as sf
        >>> close = sf.GaussianBandit([0, 0.1])
        >>> print(f"{sf.delta_for_lock_in(close, risk=0.01):.2g}")
        0.005
    """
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
