"""How means change through a run, for the races on changing arms.

A schedule is an array of means by period, run and arm, less the threshold and in sds. A run of
any length is cut into `PERIODS` equal periods, and the means hold still within each.
"""

import numpy as np

from satisficing.typing import ArrayLike, Floats, Generator, Ints

PERIODS = 200
SITUATIONS = {  # means less the threshold
    "Cook's four": np.array([1, 2, 3, 4]) - 2.5,
    "Close four": np.array([2.1, 2.3, 2.7, 2.9]) - 2.5,
    "Ramp": (np.arange(20) - 14) / 20,
    "None of 4": np.array([1, 2, 3, 4]) - 4.5,
}


def evenly(stages: int, runs: int) -> Ints:
    """By period and run, which of so many equally long stages is in force."""
    return np.tile(np.arange(PERIODS)[:, None] * stages // PERIODS, runs)


def irregularly(stages: int, runs: int, rng: Generator) -> Ints:
    """The same for changes that come at random, and make so many stages on average."""
    changes = rng.random((PERIODS - 1, runs)) < (stages - 1) / (PERIODS - 1)
    return np.vstack([np.zeros(runs, dtype=int), changes.cumsum(axis=0)])


def shuffled(means: ArrayLike, stage: Ints, rng: Generator) -> Floats:
    """At each stage the means, which may differ by run, are dealt out to the arms anew."""
    shape = stage.max() + 1, stage.shape[1], np.shape(means)[-1]
    by_stage = rng.permuted(np.broadcast_to(means, shape), axis=2)
    return np.take_along_axis(by_stage, stage[:, :, None], axis=0)


def random_instances(arms: int, runs: int, rng: Generator) -> Floats:
    """By run, Gaussian means with a spread of 0.3 to 2 sds. Up to half of them satisfy."""
    means = np.sort(rng.normal(size=(runs, arms))) * rng.uniform(0.3, 2, (runs, 1))
    short = rng.integers(arms // 2, arms, runs)
    threshold = rng.uniform(means[np.arange(runs), short - 1], means[np.arange(runs), short])
    return np.asarray(means - threshold[:, None])


def drifting(means: Floats, runs: int) -> Floats:
    """The means slide steadily into the reverse of their order."""
    return np.repeat(np.linspace(means, np.flip(means), PERIODS)[:, None], runs, axis=1)


def improving(means: ArrayLike, to: float, runs: int) -> Floats:
    """Halfway through, the worst arm's mean becomes `to`, and no other mean moves."""
    schedule = np.tile(np.asarray(means, dtype=float), (PERIODS, runs, 1))
    schedule[PERIODS // 2 :, :, np.argmin(means)] = to
    return schedule
