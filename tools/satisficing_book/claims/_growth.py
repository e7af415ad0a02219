"""How regret grows, from the steps that `Lab.play` records."""

import numpy as np

from satisficing import Result
from satisficing.typing import Floats
from satisficing_tables.text import Estimate

from ._judging import Criterion, above, below, every
from ._lab import END, HALF, HUNDREDTH, TENTH
from ._measuring import measured

GROWTH = 1.5  # how far the regret of one decade may be from that of the decade before


def decades(result: Result) -> tuple[Floats, Floats]:
    """In a simulation of 10,000 steps, each run's regret from 100 to 1,000, and from there on."""
    regret = result.regret
    return regret[:, TENTH] - regret[:, HUNDREDTH], regret[:, END] - regret[:, TENTH]


def in_words(result: Result) -> str:
    first, second = map(measured, decades(result))
    return f"{first} from step 100 to 1,000, and {second} from there to 10,000"


def at_most_logarithmic(first: Floats, second: Floats) -> Criterion:
    """From the regret added in two decades. A flat curve has no ratio, so it may add one unit."""
    return below(measured(second - GROWTH * first), 1)


def logarithmic(first: Floats, second: Floats) -> Criterion:
    not_faster = below(measured(second - GROWTH * first), 0)
    not_slower = above(measured(second - first / GROWTH), 0)
    return every(not_faster, not_slower)


def late_slope(result: Result) -> Estimate:
    """Belief regret per step, over the second half of the horizon."""
    added = result.belief_regret[:, END] - result.belief_regret[:, HALF]
    return measured(np.asarray(added / (result.times[END] - result.times[HALF])))
