"""Remarks 12 to 14, on rewards that are not Gaussian with a known sd."""

from typing import Any

import satisficing as sf

from .._claim import Cause, Finding, claim
from .._growth import at_most_logarithmic, decades, in_words, late_slope
from .._instances import P3, P5, PAPER, RISKY, THRESHOLD
from .._judging import above, every, refuted_by, verdict
from .._lab import END, Lab
from .._measuring import measured

CHAPTER = "other_rewards"


def _efficient(
    lab: Lab,
    index: sf.Index[Any],
    bandit: sf.Bandit,
    threshold: float,
    happiness: float | None = None,
) -> Finding:
    """Whether regret is at most logarithmic, both without the threshold and with it."""
    without, with_one = (
        lab.play(sf.UCL(sf.Objective(target, 0, happiness), index=index), bandit, 10_000, size=0.1)
        for target in (None, threshold)
    )
    return Finding(
        verdict(every(*(at_most_logarithmic(*decades(result)) for result in (without, with_one)))),
        f"With no threshold it adds {in_words(without)}. With one it adds {in_words(with_one)}.",
    )


def _still_growing(lab: Lab, policy: sf.UCL, bandit: sf.Bandit) -> Finding:
    slope = late_slope(lab.play(policy, bandit, 2000, size=4))
    return Finding(
        refuted_by(above(slope, 0)),
        f"Belief regret grows by {slope} a step.",
    )


@claim("Remark 12", Cause.STANDS, CHAPTER)
def remark_12(lab: Lab) -> Finding:
    """With unknown sds, UCB1-NORMAL's regret is logarithmic.

    On the paper's instance with δ = 0, regret must grow at most logarithmically, both with no
    threshold and with the threshold 2.5.
    """
    return _efficient(lab, sf.UCB1Normal(), PAPER, THRESHOLD)


@claim("Remark 13", Cause.STANDS, CHAPTER)
def remark_13(lab: Lab) -> Finding:
    """The sub-Gaussian index's regret is logarithmic.

    On uniform arms with δ = 0, regret must grow at most logarithmically, both with no threshold and
    with the threshold 2.5.
    """
    return _efficient(lab, sf.SubGaussian(1), sf.UniformBandit([1, 2, 3, 4]), THRESHOLD)


@claim("Remark 14", Cause.STANDS, CHAPTER)
def remark_14(lab: Lab) -> Finding:
    """With bounded rewards, UCB1's regret is logarithmic.

    On coins of 0.1, 0.5 and 0.9 with δ = 0, regret must grow at most logarithmically, both with no
    threshold and with the threshold 0.45.
    """
    return _efficient(lab, sf.UCB1(), sf.BernoulliBandit([0.1, 0.5, 0.9]), threshold=0.45)


@claim("Remark 14, robust", Cause.STANDS, CHAPTER)
def remark_14_robust(lab: Lab) -> Finding:
    """UCB1's regret on happiness is logarithmic too.

    With sds 1, the happiness level 3 and δ = 0, regret must grow at most logarithmically, both with
    no threshold and with the threshold 0.45.
    """
    return _efficient(lab, sf.UCB1(), PAPER, threshold=0.45, happiness=3)


@claim("Remark 12, with δ", Cause.LOCK_IN, CHAPTER)
def remark_12_with_delta(lab: Lab) -> Finding:
    """With δ > 0, UCB1-NORMAL has bounded belief regret.

    An index that does not grow with time can lock in too. The claim fails if, on the paper's
    instance with no threshold, belief regret is still growing between steps 1,000 and 2,000.
    """
    return _still_growing(lab, sf.UCL(P3, index=sf.UCB1Normal()), PAPER)


@claim("Remark 14, with δ", Cause.LOCK_IN, CHAPTER)
def remark_14_with_delta(lab: Lab) -> Finding:
    """With δ > 0, UCB1 has bounded belief regret.

    The remark names no rate, but its section says that the paper's results extend to these indices.
    The claim fails if, on coins of 0.4 and 0.6 with δ = 0.5 and no threshold, belief regret is
    still growing between steps 1,000 and 2,000.
    """
    policy = sf.UCL(sf.Objective(delta=0.5), index=sf.UCB1())
    return _still_growing(lab, policy, sf.BernoulliBandit([0.4, 0.6]))


@claim("Remark 14, happiness", Cause.STANDS, CHAPTER)
def remark_14_happiness(lab: Lab) -> Finding:
    """Robust UCL can beat UCB1 on happiness.

    With no threshold and δ = 0, robust UCL must have more happy steps by step 1,000.
    """
    gaussian = lab.play(sf.UCL(P5), RISKY, 1000).happy[:, END]
    bounded = lab.play(sf.UCL(P5, index=sf.UCB1()), RISKY, 1000).happy[:, END]
    gain = measured(gaussian - bounded)
    return Finding(
        verdict(above(gain, 0)),
        f"Robust UCL has {gain} more.",
    )
