"""Bounds on regret and pulls: the paper's, those of later work, and the book's own."""

import math
import warnings
from typing import overload

import numpy as np
from scipy.special import ndtr, ndtri

from . import _checks as check
from .bandits import Bandit, GaussianBandit
from .exceptions import UnequalSdsWarning
from .objectives import Objective
from .switching import require_fixed
from .typing import ArrayLike, Floats

__all__ = [
    "divergences",
    "lai_robbins",
    "pac_best_arm",
    "pac_best_arms",
    "pull_bounds",
    "regret_bound",
    "regret_lower_bound",
    "sat_ucb_bound",
    "satisficer_bound",
    "simple_sat_bound",
]

UNEQUAL_SDS = (
    "the paper's formula is for equal sds: it ignores the noise of the good arms, "
    "and UCL can exceed it"
)


def gaussian_form(bandit: Bandit, objective: Objective) -> tuple[Floats, Floats, float]:
    """The means, sds and target of the Problem 1 to 4 to which Lemma 5 reduces an objective."""
    check.instance("objective", objective, Objective)
    require_fixed(bandit, "the theory covers only")
    if not isinstance(check.instance("bandit", bandit, Bandit), GaussianBandit):
        raise ValueError(f"this needs a Gaussian bandit, not a {type(bandit).__name__}")
    means, target = objective.scores(bandit)
    if target > means.max():
        raise ValueError("no arm meets the threshold, so regret is linear and nothing bounds it")
    return means, bandit.sds if objective.happiness is None else np.ones(len(means)), target


def _horizons(horizon: ArrayLike) -> Floats:
    horizons = check.array("horizon", horizon)
    if (horizons < 1).any() or (horizons % 1).any():
        raise ValueError("horizon must be a whole number of at least 1")
    return horizons


def _printed_pulls(bandit: Bandit, objective: Objective, horizon: ArrayLike) -> Floats:
    """The formula of Theorem 7, 8, 10 or 11 for each arm under the target, with its own sd."""
    means, sds, target = gaussian_form(bandit, objective)
    steps, bad = _horizons(horizon)[..., None], means < target
    hardness = (sds[bad] / (target - means[bad])) ** 2
    if objective.delta:  # Theorems 10 and 11
        return np.zeros_like(steps) + 4 * hardness * float(ndtri(objective.doubt)) ** 2 + 1
    if objective.threshold is None:  # Theorem 7
        return (8 * hardness + 2) * np.log(steps) + 3
    return (8 * hardness + 3) * np.log(steps) + 4  # Theorem 8


def proved_pulls(bandit: Bandit, objective: Objective, horizon: ArrayLike) -> Floats:
    """The book's bound on the expected pulls of each arm under the target, in their order."""
    means, sds, target = gaussian_form(bandit, objective)
    steps, bad = _horizons(horizon)[..., None], means < target
    # The proof may take any arm that reaches the target, and the steadiest gives the least bound.
    hardness = ((sds[bad] + sds[~bad].min()) / (target - means[bad])) ** 2
    if objective.delta:
        z = -float(ndtri(objective.doubt))
        squared_excess = (1 + z**2) * ndtr(-z) - z * math.exp(-(z**2) / 2) / math.sqrt(2 * math.pi)
        return np.asarray(1 + hardness * (z**2 + 1 + steps * squared_excess))
    return np.asarray(1 + hardness * 2 * np.log(steps))


def _pulls(bandit: Bandit, objective: Objective, horizon: ArrayLike, as_printed: bool) -> Floats:
    printed = _printed_pulls(bandit, objective, horizon)
    if not check.instance("as_printed", as_printed, bool):
        proved = np.fmin(proved_pulls(bandit, objective, horizon), _horizons(horizon)[..., None])
        return np.fmax(printed, proved)  # the printed value is true if it is the larger
    means, sds, target = gaussian_form(bandit, objective)
    if objective.threshold is not None and not objective.delta and means.max() == target:
        raise ValueError("Theorem 8 needs an arm strictly above the threshold")
    if not np.allclose(sds, sds[0], rtol=1e-9, atol=0):
        warnings.warn(UNEQUAL_SDS, UnequalSdsWarning, stacklevel=3)
    return printed


def pull_bounds(
    bandit: Bandit, objective: Objective, horizon: ArrayLike = 1000, *, as_printed: bool = False
) -> Floats:
    """Bound how often, on average, UCL pulls each arm that does not satisfy.

    The arguments and the formulas are those of `regret_bound`.

    See :doc:`/book/satisfaction_ucl`.

    Returns:
        The bound for each arm, after the axes of `horizon`. It is +inf for a satisfying arm.

    Example:
        >>> import satisficing as sf
        >>> bandit = sf.GaussianBandit([1, 2, 3, 4])
        >>> goal = sf.Objective(threshold=2.5)
        >>> sf.bounds.pull_bounds(bandit, goal, horizon=1000).round()
        array([ 49., 246.,  inf,  inf])
    """
    pulls = _pulls(bandit, objective, horizon, as_printed)
    gaps = objective.shortfalls(bandit)
    bounds = np.full(pulls.shape[:-1] + gaps.shape, np.inf)
    bounds[..., gaps > 0] = pulls
    return bounds


@overload
def regret_bound(
    bandit: Bandit, objective: Objective, horizon: float = 1000, *, as_printed: bool = False
) -> float: ...
@overload
def regret_bound(
    bandit: Bandit, objective: Objective, horizon: ArrayLike, *, as_printed: bool = False
) -> Floats: ...
def regret_bound(
    bandit: Bandit, objective: Objective, horizon: ArrayLike = 1000, *, as_printed: bool = False
) -> Floats | float:
    """Bound the expected regret of UCL, with a flat prior and the default K and exponent.

    The bound holds for any sds, and for any choice among eligible arms. For each arm it takes the
    larger of two counts of pulls: the formula of the paper's Theorem 7, 8, 10 or 11, and the
    book's own bound. With delta = 0 and equal sds, that is always the paper's. The paper's formula
    can exceed the horizon.

    For the book's bound, let an arm with sd s be D under the best mean, or under the threshold if
    there is one. Let s* be the least sd among the arms that are not, and d = D / (s + s*). In T
    steps the arm's expected pulls are at most T, and at most

    - 1 + 2 log(T) / d^2, with delta = 0;
    - 1 + (z^2 + 1 + T f) / d^2, with delta > 0. Here z is the index's fixed quantile, and f is
      the mean of max(Z - z, 0)^2 for a standard normal Z. The term in T allows for lock-in.

    See :doc:`/book/ucl`.

    Args:
        bandit: Gaussian arms, of which at least one satisfies.
        objective: the problem that UCL solves.
        horizon: the number of steps, or an array of them.
        as_printed: give the paper's formula, true or not. With delta > 0 it is constant, and
            expected regret passes it in the end. With unequal sds each arm's term takes its
            own sd, and there is a warning, except in a robust problem, where every sd is 1.

    Returns:
        The bound at each horizon. For a robust problem it is in standardised units.

    Raises:
        ValueError: where no theorem applies, with the reason.

    Example:
        >>> import satisficing as sf
        >>> bandit = sf.GaussianBandit([1, 2, 3, 4])
        >>> round(sf.regret_bound(bandit, sf.Objective(), horizon=1000), 1)
        202.2
        >>> goal = sf.Objective(delta=0.05)
        >>> sf.regret_bound(bandit, goal, [1000, 10_000]).round()
        array([ 89., 517.])
        >>> sf.regret_bound(bandit, goal, [1000, 10_000], as_printed=True).round()
        array([34., 34.])
    """
    pulls = _pulls(bandit, objective, horizon, as_printed)
    gaps = objective.shortfalls(bandit)
    return _number_or_array(pulls @ gaps[gaps > 0])


def _number_or_array(values: Floats) -> Floats | float:
    return values if np.ndim(values) else float(values)


def divergences(bandit: Bandit, reference: int) -> Floats:
    """Measure how easily each Gaussian arm is told from the arm `reference`, counted from 0.

    See :doc:`/book/bandits`.

    Returns:
        The Kullback-Leibler divergence of each arm from that one.

    Example:
        >>> import satisficing as sf
        >>> sf.bounds.divergences(sf.GaussianBandit([1, 2, 3, 4]), reference=3)
        array([4.5, 2. , 0.5, 0. ])
    """
    means, sds, _ = gaussian_form(bandit, Objective())
    ratio = (sds / sds[reference]) ** 2
    gap = (means[reference] - means) / sds[reference]
    return np.asarray((gap**2 + (ratio - 1 - np.log(ratio))) / 2)


def lai_robbins(bandit: Bandit, horizon: ArrayLike, plays: int = 1) -> Floats:
    """Give Lai and Robbins' lower bound on the pulls that each worse arm must get.

    The bound is asymptotic. Its leading term is 2 (s / D)^2 log(T), for the horizon T. The arm has
    the known sd s, and lies D under the best arm or, with k `plays` a step, under the k-th best.

    See :doc:`/book/bandits`.

    Returns:
        That term for each arm, after the axes of `horizon`. It is 0 for an arm as good as that.

    Example:
        >>> import satisficing as sf
        >>> bandit = sf.GaussianBandit([1, 2, 3, 4])
        >>> sf.bounds.lai_robbins(bandit, horizon=1000).round(1)
        array([ 1.5,  3.5, 13.8,  0. ])
    """
    means, sds, _ = gaussian_form(bandit, Objective())
    if check.whole("plays", plays) > len(means):
        raise ValueError(f"plays must be at most the number of arms, {len(means)}, not {plays}")
    level = np.sort(means)[-int(plays)]
    # A policy knows the sds, so it need only rule out that the arm, with its own sd, is as good.
    divergence = np.where(means < level, ((level - means) / sds) ** 2 / 2, np.inf)
    return np.asarray(np.log(_horizons(horizon))[..., None] / divergence)


def regret_lower_bound(bandit: Bandit, objective: Objective, horizon: ArrayLike) -> Floats | float:
    """Give the paper's lower bound on regret, for any policy that solves a problem with delta = 0.

    Without a threshold it is Lai and Robbins'. With one it is Corollary 2's, which policies
    that know the threshold can beat.

    See :doc:`/book/objectives`.

    Returns:
        The bound's leading term, at each horizon.

    Example:
        >>> import satisficing as sf
        >>> bandit = sf.GaussianBandit([1, 2, 3, 4])
        >>> least = sf.bounds.regret_lower_bound(bandit, sf.Objective(), 1000)
        >>> round(least, 1)
        25.3
    """
    means, sds, target = gaussian_form(bandit, objective)
    if objective.delta:
        raise ValueError("with delta > 0 the paper bounds samples instead: see the pac_ functions")
    plays = 1 if objective.threshold is None else int((means >= target).sum())
    pulls = lai_robbins(GaussianBandit(means, sds), horizon, plays)
    return _number_or_array(pulls @ objective.shortfalls(bandit))


def _pac_rate(epsilon: float, delta: float, odds: float) -> float:
    if not check.probability("delta", delta):
        raise ValueError("delta must be positive: no finite sample gives certainty")
    return max(math.log(odds / delta), 0) / check.positive("epsilon", epsilon) ** 2


def pac_best_arm(epsilon: float, delta: float) -> float:
    """Give the order of the pulls that are needed to find a nearly best arm (Corollary 3).

    See :doc:`/book/objectives`.

    Args:
        epsilon: how far under the best mean the arm may be.
        delta: the chance of failing that is accepted.

    Returns:
        log(1 / delta) / epsilon^2. The corollary names no constant.

    Example:
        >>> import satisficing as sf
        >>> round(sf.bounds.pac_best_arm(epsilon=0.1, delta=0.05))
        300
    """
    return _pac_rate(epsilon, delta, 1)


def pac_best_arms(arms: int, best: int, epsilon: float, delta: float) -> float:
    """Give the pulls that are needed, in the worst case, to find several best arms (Corollary 4).

    See :doc:`/book/objectives`.

    Args:
        arms: the number of arms, N.
        best: the number to find, k.
        epsilon: how far under the k-th best mean they may be.
        delta: the chance of failing that is accepted.

    Returns:
        N log(k / (8 delta)) / (18375 epsilon^2), or 0 if that is negative.

    Example:
        >>> import satisficing as sf
        >>> round(sf.bounds.pac_best_arms(100, 10, epsilon=0.01, delta=0.05))
        175
    """
    if check.whole("best", best) > check.whole("arms", arms):
        raise ValueError(f"best must be at most arms, {arms}, not {best}")
    return arms * _pac_rate(epsilon, delta, best / 8) / 18375


def _beatable(bandit: Bandit, objective: Objective) -> tuple[Floats, Floats, float]:
    """The `gaussian_form` of a problem whose threshold some arm beats."""
    means, sds, target = gaussian_form(bandit, objective)
    if objective.threshold is None or objective.delta or means.max() == target:
        raise ValueError("the bound needs delta = 0 and an arm strictly above a threshold")
    return means, sds, target


def _constant_bound(bandit: Bandit, objective: Objective, factor: int) -> float:
    means, sds, target = _beatable(bandit, objective)
    if np.ptp(sds):
        raise ValueError("the bound is published for equal sds")
    sd = sds[0]
    gaps = (target - means[means < target]) / sd
    excess = (means.max() - target) / sd
    return float(sd * np.sum(gaps + 2 / gaps + factor * gaps / excess**2))


def simple_sat_bound(bandit: Bandit, objective: Objective) -> float:
    """Give Michel and others' bound on the expected regret of `SimpleSat`.

    In units of the common sd, an arm that is D under the threshold adds D + 2/D + 2 D / E^2, if
    the best arm is E above it.

    See :doc:`/book/later_algorithms`.

    Returns:
        The sum, in units of regret. It holds at every horizon.

    Example:
        >>> import satisficing as sf
        >>> bandit = sf.GaussianBandit([1, 2, 3, 4])
        >>> goal = sf.Objective(threshold=2.5)
        >>> round(sf.bounds.simple_sat_bound(bandit, goal), 1)
        9.1
    """
    return _constant_bound(bandit, objective, 2)


def sat_ucb_bound(bandit: Bandit, objective: Objective) -> float:
    """Give Michel and others' bound on the expected regret of `SatUCB`.

    In units of the common sd, an arm that is D under the threshold adds D + 2/D + 7 D / E^2, if
    the best arm is E above it.

    See :doc:`/book/later_algorithms`.

    Returns:
        The sum, in units of regret. It holds at every horizon.

    Example:
        >>> import satisficing as sf
        >>> bandit = sf.GaussianBandit([1, 2, 3, 4])
        >>> goal = sf.Objective(threshold=2.5)
        >>> round(sf.bounds.sat_ucb_bound(bandit, goal), 1)
        13.6
    """
    return _constant_bound(bandit, objective, 7)


def satisficer_bound(bandit: Bandit, objective: Objective) -> float:
    """Give the book's bound on the expected regret of `Satisficer`.

    It is for Gaussian rewards with known sds. An arm d of its own sds below the threshold is
    pulled at most 1 + 4/d^2 + 3.4/(d g)^(4/3) + 1.13/g^4 times on average, if some arm is g of
    its own sds above it.

    See :doc:`/book/satisficer`.

    Returns:
        The regret of so many pulls. It holds at every horizon.

    Example:
        >>> import satisficing as sf
        >>> bandit = sf.GaussianBandit([1, 2, 3, 4])
        >>> goal = sf.Objective(threshold=2.5)
        >>> round(sf.bounds.satisficer_bound(bandit, goal), 1)
        17.3
    """
    means, sds, target = _beatable(bandit, objective)
    leads, bad = (means - target) / sds, means < target
    d, g = -leads[bad], leads.max()
    return float((d * sds[bad]) @ (1 + 4 / d**2 + 3.4 / (d * g) ** (4 / 3) + 1.13 / g**4))
