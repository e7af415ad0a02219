"""How often verdicts go wrong when we look after every row, for rewards of several shapes."""

from collections.abc import Callable
from dataclasses import replace
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from satisficing.typing import Floats, Generator, Mask
from satisficing.verdicts import Judge, Tally
from satisficing.verdicts._moments import Moments

Size = tuple[int, int]
Draw = Callable[[Generator, Size], Floats]
COMMON_VALUES = 5  # an arm's commonest reward is sought among so many


class Kind(NamedTuple):
    """A shape of reward, its true mean, and a threshold to judge it against."""

    draw: Draw
    mean: float
    threshold: float


def latencies(sigma: float) -> Draw:
    """Lognormal, with mean 100."""
    return lambda rng, size: 100 * rng.lognormal(-(sigma**2) / 2, sigma, size)


def sales(chance: float, mean_price: float) -> Draw:
    return lambda rng, size: (rng.random(size) < chance) * rng.exponential(mean_price, size)


def _ratings(rng: Generator, size: Size) -> Floats:
    return rng.choice([1.0, 2, 3, 4, 5], size, p=[0.04, 0.02, 0.04, 0.1, 0.8])


KINDS = {
    "Gaussian": Kind(lambda rng, size: rng.normal(0, 1, size), 0, 0.001),
    "Ratings": Kind(_ratings, 4.6, 4.61),
    "Counts": Kind(lambda rng, size: rng.poisson(0.5, size).astype(float), 0.5, 0.49),
    "Waiting times": Kind(lambda rng, size: rng.exponential(1, size), 1, 0.98),
    "Latencies": Kind(latencies(1), 100, 90),
    "Rare sales": Kind(sales(0.02, 75), 1.5, 1),
    "Wild latencies": Kind(latencies(1.5), 100, 90),
}
# The cook's usual days, but for one in twenty on which she loses heavily.
OUTAGES = Kind(
    lambda rng, size: np.where(rng.random(size) < 0.05, -10, rng.normal(3, 0.5, size)), 2.35, 2.5
)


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
    return Tally.from_moments(Moments(n, mean, squares, cubes), varied=n - commonest[..., None])


def verdicts_so_far(rewards: Floats, seen: Tally, judge: Judge, arms: int) -> tuple[Mask, Mask]:
    """By arm and look, whether the arm passes and whether it fails.

    `seen` is the running tally. Each experiment takes so many `arms`, and tries them in turn.
    """
    judge = replace(judge, delta=judge.delta / arms)
    passes, fails = (found[..., 0] for found in judge.decide(seen))
    rounds = rewards.reshape(-1, arms, rewards.shape[1])  # by experiment, arm and look
    binary = np.logical_and.accumulate(np.isin(rounds, (0, 1)).all(axis=1), axis=1)
    least = np.minimum.accumulate(rounds.min(axis=1), axis=1)
    most = np.maximum.accumulate(rounds.max(axis=1), axis=1)
    coins = (binary & judge.takes_as_outcomes(least, most, arms * seen.count[:, 0])).repeat(arms, 0)
    counts = np.broadcast_to(seen.count, seen.mean.shape)
    found = replace(judge, outcomes=True).decide(
        replace(seen, count=counts[coins], mean=seen.mean[coins])
    )
    passes[coins], fails[coins] = found[0][:, 0], found[1][:, 0]
    return passes, fails


def ever_wrong(kind: Kind, rewards: Floats, seen: Tally, arms: int, gaussian: bool) -> Mask:
    """For each experiment on so many like arms, at a doubt of 0.05: was any verdict ever wrong?"""
    judge = Judge(kind.threshold, 0.05, gaussian=gaussian)
    passes, fails = verdicts_so_far(rewards, seen, judge, arms)
    wrong = fails if kind.mean >= kind.threshold else passes
    return np.asarray(wrong.reshape(len(rewards) // arms, -1).any(axis=1))
