"""The default verdicts of `next`, for someone who looks after every row."""

import numpy as np

from satisficing_tables.text import Estimate

from ...experiments import peeking
from .._claim import Cause, Finding, claim
from .._instances import DELTA
from .._judging import above, all_below, every, verdict
from .._lab import Lab
from .._measuring import listed, share

WILD = "Wild latencies"
EXPERIMENTS_AT_ONCE = 100  # keeps the memory small


def _ever_wrong(lab: Lab, kind: peeking.Kind, arms: int, rows: int, size: float) -> Estimate:
    """The share of experiments with a wrong verdict, when the threshold is a hair from the mean."""
    tied = kind._replace(threshold=kind.mean + 1e-9 * np.sign(kind.threshold - kind.mean))
    rng, experiments, wrong = lab.rng(), lab.runs(size), []
    for done in range(0, experiments, EXPERIMENTS_AT_ONCE):
        count = min(EXPERIMENTS_AT_ONCE, experiments - done)
        rewards = kind.draw(rng, (count * arms, rows))
        seen = peeking.running_tally(rewards)
        wrong.append(peeking.ever_wrong(tied, rewards, seen, arms, gaussian=False))
    return share(np.concatenate(wrong))


@claim("Verdicts, six shapes", Cause.OUR_VERDICTS, "stopping")
def usual_shapes(lab: Lab) -> Finding:
    """On the shapes that we designed for, a verdict is wrong with probability at most δ, however
    often you look.

    Each experiment has three arms alike, and a threshold a hair from their mean, on the side where
    skew misleads. We look after each of 1,500 rounds. For six shapes of reward, the share of
    experiments that ever give a wrong verdict must be under δ = 0.05. The guard against skew was
    designed with these shapes in view.
    """
    shares = {
        f'for "{name}"': _ever_wrong(lab, kind, arms=3, rows=1500, size=0.3)
        for name, kind in peeking.KINDS.items()
        if name != WILD
    }
    return Finding(
        verdict(all_below(shares, DELTA)),
        f"The share is {listed(shares)}.",
    )


@claim("Verdicts, many skewed arms", Cause.OUR_LIMITS, "stopping")
def many_skewed_arms(lab: Lab) -> Finding:
    """With many arms, ordinary skew defeats the guards.

    A short sample that has missed the long tail looks harmless, and among many arms some sample
    will. We repeat the test of six shapes for 150 rounds on 40 arms of "Wild latencies", and for 50
    rounds on 200 arms of plain "Latencies". Their logarithms are Gaussian, with sds 1.5 and 1. Both
    shares must be over δ.
    """
    wild = _ever_wrong(lab, peeking.KINDS[WILD], arms=40, rows=150, size=0.4)
    plain = _ever_wrong(lab, peeking.KINDS["Latencies"], arms=200, rows=50, size=0.4)
    return Finding(
        verdict(every(above(wild, DELTA), above(plain, DELTA))),
        f"The share is {wild} on the 40 wild arms, and {plain} on the 200 plain ones.",
    )


@claim("Verdicts, rare outages", Cause.OUR_LIMITS, "stopping")
def rare_outages(lab: Lab) -> Finding:
    """Rare, heavy losses defeat the guards even on a single arm.

    Rewards are Gaussian with mean 3 and sd 0.5, except that one in twenty is an outage, which pays
    −10. A sample that holds no outage shows no skew for the guard to see. We look after each of 100
    rounds, on one arm and on three, with the threshold a hair above the mean. The share of
    experiments that ever give a wrong verdict must be over δ = 0.05.
    """
    one = _ever_wrong(lab, peeking.OUTAGES, arms=1, rows=100, size=1)
    three = _ever_wrong(lab, peeking.OUTAGES, arms=3, rows=100, size=1)
    return Finding(
        verdict(every(above(one, DELTA), above(three, DELTA))),
        f"The share is {one} on one arm, and {three} on three.",
    )
