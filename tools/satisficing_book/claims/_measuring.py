"""Estimates with the page's wide margin, and their rounded forms for a sentence."""

from collections.abc import Iterable, Mapping

import numpy as np

from satisficing.typing import Floats, Ints, Mask
from satisficing_tables.text import Estimate

from ..showing.page import tex

STANDARD_ERRORS = 4
LEAST_SAMPLES = 30  # for a standard error to be trusted
UNSEEN_EVENTS = 10  # to expect so many and see none is about as rare as four standard errors


def measured(samples: Floats | Ints | Mask) -> Estimate:
    """A mean, with a margin of four standard errors. Too few samples give no margin."""
    mean, count = float(np.mean(samples)), len(samples)
    if count < LEAST_SAMPLES:
        return Estimate(mean, np.nan)
    return Estimate(mean, float(STANDARD_ERRORS * np.std(samples, ddof=1) / count**0.5))


def share(happened: Mask) -> Estimate:
    """The share of runs in which an event happened. One that was never seen may still be rare."""
    found = measured(happened)
    if found.margin == 0:
        return Estimate(found.value, UNSEEN_EVENTS / len(happened))
    return found


def ratio(top: Floats, bottom: Floats) -> Estimate:
    """A ratio of means over the same runs, with the margin of its first-order error."""
    if not bottom.mean():
        return Estimate(np.nan, np.nan)
    value = top.mean() / bottom.mean()
    return Estimate(value, measured((top - value * bottom) / bottom.mean()).margin)


def over(found: Estimate, ceiling: float) -> Estimate:
    """An estimate as a multiple of an exact number."""
    return Estimate(found.value / ceiling, found.margin / ceiling)


def largest(estimates: Iterable[Estimate]) -> Estimate:
    return max(estimates, key=lambda estimate: estimate.value)


def about(found: Estimate | float) -> str:
    """Two significant digits."""
    value = found.value if isinstance(found, Estimate) else found
    return tex(float(f"{value:.2g}"))


def listed(estimates: Mapping[str, Estimate]) -> str:
    """Such as "0.50 ± 0.10 on two arms; 0.20 ± 0.10 on ten", from the words after each number."""
    return "; ".join(f"{estimate} {case}" for case, estimate in estimates.items())
