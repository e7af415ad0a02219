"""How often verdicts go wrong when we look after every row, for rewards of several shapes."""

from collections.abc import Callable
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from satisficing.policies._moments import Moments
from satisficing.typing import Floats, Generator, Mask
from satisficing.verdicts import Judge, Tally
from satisficing.verdicts.betting import SHARES, STAKES

Size = tuple[int, int]
Draw = Callable[[Generator, Size], Floats]
COMMON_VALUES = 5  # an arm's commonest reward is sought among so many


class Kind(NamedTuple):
    """A shape of reward, its true mean, a threshold, and the limit on the side that misleads."""

    draw: Draw
    mean: float
    threshold: float
    limit: float = np.inf


def latencies(sigma: float) -> Draw:
    """Lognormal, with mean 100."""
    return lambda rng, size: 100 * rng.lognormal(-(sigma**2) / 2, sigma, size)


def sales(chance: float, mean_price: float) -> Draw:
    return lambda rng, size: (rng.random(size) < chance) * rng.exponential(mean_price, size)


def _with_rare(chance: float, rare: float, usual: float, sd: float) -> Draw:
    return lambda rng, size: np.where(rng.random(size) < chance, rare, rng.normal(usual, sd, size))


def _ratings(rng: Generator, size: Size) -> Floats:
    return rng.choice([1.0, 2, 3, 4, 5], size, p=[0.04, 0.02, 0.04, 0.1, 0.8])


KINDS = {
    "Gaussian": Kind(lambda rng, size: rng.normal(0, 1, size), 0, 0.001),
    "Ratings": Kind(_ratings, 4.6, 4.61, limit=1),
    "Counts": Kind(lambda rng, size: rng.poisson(0.5, size).astype(float), 0.5, 0.49),
    "Waiting times": Kind(lambda rng, size: rng.exponential(1, size), 1, 0.98),
    "Latencies": Kind(latencies(1), 100, 90),
    "Rare sales": Kind(sales(0.02, 75), 1.5, 1),
    "Wild latencies": Kind(latencies(1.5), 100, 90),
}
# The cook's usual days, but for one in twenty on which she loses heavily.
OUTAGES = Kind(_with_rare(0.05, -10, usual=3, sd=0.5), 2.35, 2.5, limit=-10)
# A server that answers in about 100 ms, but for one call in a hundred that takes 5 s.
TIMEOUTS = Kind(_with_rare(0.01, 5000, usual=100, sd=20), 149, 140, limit=5000)


def tally_of(moments: Moments, varied: Floats) -> Tally:
    """For rewards that are not all 0 or 1."""
    n, mean, squares, _ = moments
    return Tally(n, mean, squares, binary=False, skewness=moments.skewness, varied=varied)


def running_tally(rewards: Floats) -> Tally:
    """Every look at many lone arms. Entry [arm, j, 0] sums up that arm's first j + 1 rewards."""
    none = Moments(*np.zeros((len(Moments._fields), len(rewards))))
    _, *looks = accumulate(rewards.T, Moments.after, initial=none)
    _, mean, squares, cubes = np.transpose(looks, (1, 2, 0))[..., None]
    n = np.arange(1.0, rewards.shape[1] + 1)[:, None]

    values, often = np.unique(rewards[:10], return_counts=True)
    repeated = values[np.argsort(-often)][: min(COMMON_VALUES, np.count_nonzero(often > 1))]
    commonest = np.ones_like(rewards)
    for value in repeated:
        commonest = np.maximum(commonest, (rewards == value).cumsum(axis=1))
    return tally_of(Moments(n, mean, squares, cubes), varied=n - commonest[..., None])


def ever_wrong(kind: Kind, seen: Tally, arms: int, gaussian: bool) -> Mask:
    """For each experiment on so many like arms, with delta 0.05: was any verdict ever wrong?

    `seen` is the running tally. The threshold is at the mean, and the verdicts that count are those
    on the side of the kind's own threshold.
    """
    passes, fails = Judge(kind.mean, 0.05 / arms, gaussian=gaussian).decide(seen)
    wrong = fails if kind.mean >= kind.threshold else passes
    return np.asarray(wrong.reshape(len(wrong) // arms, -1).any(axis=1))


def ever_wins(kind: Kind, rewards: Floats, arms: int) -> Mask:
    """The same for the gambler with the true limit, without whose win no `unless` is wrong."""
    if np.isinf(kind.limit):
        return np.zeros(len(rewards) // arms, bool)
    returns, fortune = (rewards - kind.mean) / (kind.mean - kind.limit), np.zeros_like(rewards)
    for stake, share in zip(STAKES, SHARES, strict=True):
        fortune += share * np.exp(np.log1p(stake * returns).cumsum(axis=1))
    return np.asarray((fortune >= 2 * arms / 0.05).reshape(len(rewards) // arms, -1).any(axis=1))
