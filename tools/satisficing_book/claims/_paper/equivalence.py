"""Lemma 5, which turns the robust problems into problems about means, and its extension."""

from collections.abc import Callable

import numpy as np

import satisficing as sf
from satisficing.typing import Floats

from .._claim import Cause, Finding, claim
from .._instances import HAPPINESS, P5, P6, P7, P8, RISKY
from .._judging import verdict
from .._lab import Lab


def _rises(family: Callable[[Floats, Floats], sf.Bandit]) -> Floats:
    """How the chance of happiness changes along 60 arms, in rising order of standardised mean."""
    sds = np.tile([0.5, 1, 3], 20)
    means = HAPPINESS + sds * np.linspace(-3, 3, len(sds))
    return np.diff(family(means, sds).happiness_probability(HAPPINESS))


def _choices_unlike_the_twins(goal: sf.Objective, seed: int) -> int:
    twin = sf.Objective(goal.standardised_threshold, goal.delta)
    robust = sf.simulate(RISKY, sf.UCL(goal), 300, 100, seed)
    plain = sf.simulate(RISKY.standardised(HAPPINESS), sf.UCL(twin), 300, 100, seed)
    return int((robust.arms != plain.arms).sum())


@claim("Lemma 5", Cause.STANDS, "equivalence")
def lemma_5(lab: Lab) -> Finding:
    """A Gaussian robust problem is a problem about standardised means.

    In 100 runs of 300 steps, each of the four robust agents must choose as its twin does on the
    standardised arms. And over 60 arms, the chance of happiness must rise with the standardised
    mean.
    """
    unlike = sum(_choices_unlike_the_twins(goal, lab.seed) for goal in (P5, P6, P7, P8))
    disorder = int(np.sum(_rises(sf.GaussianBandit) <= 0))
    return Finding(
        verdict(unlike == disorder == 0),
        f"{unlike:,} choices differ, and {disorder} arms are out of order.",
    )


@claim("Remark 6", Cause.DETAILS, "equivalence")
def remark_6(lab: Lab) -> Finding:
    """Lemma 5 extends to location-scale families.

    For uniform and Student-t arms, the chance of happiness must never fall as the standardised mean
    rises.

    The chance must always rise.
    """
    rises = np.concatenate([_rises(sf.UniformBandit), _rises(sf.StudentTBandit)])
    falls, ties = int(np.sum(rises < 0)), int(np.sum(rises == 0))
    return Finding(
        verdict(falls == 0, caveat_unless=ties == 0),
        f"The chance falls {falls} times, and stays the same {ties} times. A bounded reward can "
        "make happiness certain or impossible, and such arms tie.",
    )
