"""From indices to an arm, in every run at once. Ties are broken at random."""

from functools import cache

import numpy as np

from .beliefs import Beliefs
from .typing import Floats, Generator, Ints, Mask

NO_ARM = "a run has no arm to choose: is an index NaN?"


@cache
def _arm_numbers(arms: int) -> np.ndarray:
    return np.arange(arms, dtype=np.float32)  # a product with these is far faster than argmax


def uniform_among(allowed: Mask, rng: Generator) -> Ints:
    """One arm for each run, drawn uniformly from the arms marked in its row."""
    runs, arms = allowed.shape
    if np.count_nonzero(allowed) == runs:  # the usual case: one arm a run, and nothing to draw
        chosen: Ints = _arm_numbers(arms).dot(allowed.T).astype(np.intp)
        return chosen
    so_far = allowed.astype(np.int32)  # how many are allowed, up to and including each arm
    for arm in range(1, arms):  # several times faster than cumsum along this axis
        so_far[:, arm] += so_far[:, arm - 1]
    if not so_far[:, -1].all():
        raise ValueError(NO_ARM)
    skipped = (rng.random(runs) * so_far[:, -1]).astype(np.int32)
    chosen = np.add.reduce(so_far <= skipped[:, None], axis=1, dtype=np.intp)
    return chosen


def top(values: Floats) -> Mask:
    """The arms that share each run's highest value."""
    by_arm = values.T
    best: Mask = (by_arm == np.maximum.reduce(by_arm)).T
    return best


def highest(indices: Floats, rng: Generator) -> Ints:
    """The arm with the highest index."""
    return uniform_among(top(indices), rng)


def any_eligible(indices: Floats, threshold: float, rng: Generator) -> Ints:
    """Any arm whose index reaches the threshold or, if none does, the highest."""
    bar = np.minimum(threshold, np.maximum.reduce(indices, axis=1, keepdims=True))
    return uniform_among(indices >= bar, rng)


def stay(indices: Floats, threshold: float, beliefs: Beliefs, rng: Generator) -> Ints:
    """The last arm while its index reaches the threshold, and otherwise the highest."""
    if beliefs.last[0] < 0:
        return highest(indices, rng)
    (leaving,) = (beliefs.at_last(indices) < threshold).nonzero()
    arms = beliefs.last.copy()
    if len(leaving):
        their_indices = indices.T.take(leaving, axis=1).T  # keeps each arm's column contiguous
        arms[leaving] = highest(their_indices, rng)
    return arms
