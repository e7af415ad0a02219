"""A lower bound on the mean of rewards that are never negative, for any shape and all looks.

A gambler bets that the mean is above m. If she stakes the share c of her fortune on a reward x,
her fortune is multiplied by 1 + c (x - m) / m. Were the mean m or less, that could not be a
winning game, so by Ville's inequality she would seldom grow rich. The idea is that of
Waudby-Smith and Ramdas (2024), "Estimating means of bounded random variables by betting".
"""

import numpy as np

from ..typing import Floats, Mask

__all__ = ["SHARES", "STAKES"]

# She splits her first coin among these stakes. Those under 2^-10 win only in vast tables, so
# together they get as much as one of the others.
STAKES = np.r_[4.0 ** np.arange(-12, -5), 2.0 ** np.arange(-10, 0), 1 - 2.0 ** -np.arange(2, 7)]
SHARES = np.where(STAKES < 2**-10, 1 / 7, 1) / 16
POINTS = 128  # that stand for an arm's rewards


def histogram(values: Floats, counts: Floats) -> Floats:
    """Two rows of `POINTS` entries: values, and the share of the rewards at each.

    `values` are distinct and sorted. If they are too many, each is split between its neighbours on
    a grid, in the proportions that keep its mean. The logarithm is concave, so this can only
    lower a fortune, and widen the interval.
    """
    if len(values) > POINTS:
        by_rank = values[np.linspace(0, len(values) - 1, POINTS // 2).astype(int)]
        grid = np.union1d(by_rank, np.linspace(values[0], values[-1], POINTS // 2))
        above = grid.searchsorted(values).clip(1)
        near = (values - grid[above - 1]) / (grid[above] - grid[above - 1])
        upper, lower = np.bincount(above, counts * near), np.bincount(above, counts * (1 - near))
        values, counts = grid, upper + np.append(lower[1:], 0)
    found = np.zeros((2, POINTS))
    found[:, : len(values)] = values, counts / (counts.sum() or 1)
    return found


def grows_rich(rewards: Floats, counts: Floats, m: Floats, risk: float) -> Mask:
    """For each arm, whether the bet against its m has multiplied the fortune by 2 / risk.

    `rewards` and their `counts` have a row for each arm, and each m is positive.
    """
    return _is_rich(_log_fortunes(rewards / m[:, None] - 1, counts), risk)


def lowest_mean(rewards: Floats, counts: Floats, risk: float) -> Floats:
    """The lower end of each arm's interval, by bisection: a fortune falls as m rises."""
    mean = (rewards * counts).sum(axis=1) / np.maximum(counts.sum(axis=1), 1)
    refuted, kept = np.zeros(len(mean)), np.where(mean > 0, mean, 1)
    for _ in range(32):
        m = (refuted + kept) / 2
        rich = grows_rich(rewards, counts, m, risk)
        refuted, kept = np.where(rich, m, refuted), np.where(rich, kept, m)
    return refuted


def furthest_limit(gains: Floats, counts: Floats, risk: float) -> Floats:
    """For each arm, the greatest loss that she may allow for, and still show a mean gain.

    It moves outwards from the worst gain seen, and stops before she first fails to win. So she
    wins with every nearer limit too, and with the true one if it is among them. It is NaN if she
    fails at once. Each stake's log fortune is concave in 1 / limit, so between two limits it is
    never below both ends. Hence no stride leaps over a failure.
    """
    worst = gains.min(axis=1, initial=0, where=counts > 0)
    limit = np.where(worst < 0, -worst, 1e-9 * gains.max(axis=1, initial=1e-290))
    gains = np.where(counts > 0, gains, 0)
    here = _log_fortunes(gains / limit[:, None], counts)
    wins = _is_rich(here, risk)
    stride = np.where(wins, 1.0, 0)  # on a logarithmic scale
    while len(arms := np.flatnonzero(stride > 1e-5)):
        further = limit[arms] * np.exp(stride[arms])
        there = _log_fortunes(gains[arms] / further[:, None], counts[arms])
        safe = _is_rich(np.minimum(here[arms], there), risk)
        limit[arms[safe]], here[arms[safe]] = further[safe], there[safe]
        stride[arms] *= np.where(safe, 1.5, 0.25)
    return np.where(wins, limit, np.nan)


def _log_fortunes(returns: Floats, counts: Floats) -> Floats:
    """By arm and stake, from the return on each coin that is staked."""
    factors = STAKES[:, None] * returns[:, None]  # by arm, stake and reward
    factors += 1
    return np.asarray(np.log(factors, out=factors) @ counts[..., None])[..., 0]


def _is_rich(log_fortunes: Floats, risk: float) -> Mask:
    with np.errstate(over="ignore"):
        return np.asarray(np.exp(log_fortunes) @ SHARES >= 2 / risk)
