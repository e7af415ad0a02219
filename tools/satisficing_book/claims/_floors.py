"""Lock-in on arms so close that a run would take billions of steps to settle.

An arm's floor is the lowest that its index ever goes, and a run ends on the arm with the highest
floor. A floor needs only the arm's running average, so we can leap through its pulls.
"""

import numpy as np

from satisficing._lock_in import OVERSHOOT
from satisficing.typing import Floats, Generator

LEAP = 1.05  # each look comes after so many times the pulls of the look before


def floors(means: Floats, z: float, most_pulls: float, runs: int, rng: Generator) -> Floats:
    """By run and arm, the least of average + z / sqrt(n), for Gaussian rewards of sd 1.

    A dip between two looks would be missed. So each look is lowered by the continuity correction
    of a random walk: by how much more it overshoots a level in leaps than in single steps.
    """
    lowest = np.full((runs, len(means)), np.inf)
    noise = np.zeros_like(lowest)  # the sum of the rewards, less their means
    pulls = 0.0
    while pulls < most_pulls:
        more = max(np.floor(pulls * (LEAP - 1)), 1)
        pulls += more
        noise += np.sqrt(more) * rng.standard_normal(noise.shape)
        missed = OVERSHOOT * (np.sqrt(more) - 1)
        lowest = np.minimum(lowest, (noise - missed) / pulls + z / np.sqrt(pulls))
    return np.asarray(means + lowest)
