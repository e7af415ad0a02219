"""The verdicts of `next`, for someone who looks after every row."""

from collections.abc import Callable

import numpy as np

from satisficing.typing import Floats, Mask
from satisficing_tables.text import Estimate

from ...experiments import peeking
from .._claim import Cause, Finding, claim
from .._instances import DELTA
from .._judging import above, all_below, every, verdict
from .._lab import Lab
from .._measuring import listed, share

EXPERIMENTS_AT_ONCE = 100  # keeps the memory small
Test = Callable[[peeking.Kind, Floats, int], Mask]  # which experiments go wrong


def _ever_wrong(lab: Lab, test: Test, kind: peeking.Kind, arms: int, rows: int) -> Estimate:
    rng, experiments, wrong = lab.rng(), lab.runs(0.5), []
    for done in range(0, experiments, EXPERIMENTS_AT_ONCE):
        count = min(EXPERIMENTS_AT_ONCE, experiments - done)
        wrong.append(test(kind, kind.draw(rng, (count * arms, rows)), arms))
    return share(np.concatenate(wrong))


def _guesses_wrongly(kind: peeking.Kind, rewards: Floats, arms: int) -> Mask:
    return peeking.ever_wrong(kind, peeking.running_tally(rewards), arms, gaussian=False)


@claim("Verdicts, any shape", Cause.OUR_VERDICTS, "stopping")
def any_shape(lab: Lab) -> Finding:
    """A verdict within limits, or a statement with "unless", is wrong with probability at most δ,
    however often you look.

    Neither can be wrong unless the betting test, given the true limit, rejects a true mean. Each
    experiment has three arms alike, with the threshold at their mean. We test on the side where
    rare rewards mislead, and look after each of 1,000 rounds. The share of experiments in which the
    test ever rejects must be under δ = 0.05.
    """
    ratings = peeking.KINDS["Ratings"]
    kinds = {"ratings": ratings, "timeouts": peeking.TIMEOUTS, "outages": peeking.OUTAGES}
    shares = {
        f"for {name}": _ever_wrong(lab, peeking.ever_wins, kind, arms=3, rows=1000)
        for name, kind in kinds.items()
    }
    return Finding(verdict(all_below(shares, DELTA)), f"The share is {listed(shares)}.")


@claim("Guesses, rare outages", Cause.OUR_LIMITS, "stopping")
def rare_outages(lab: Lab) -> Finding:
    """The word "likely" has no such guarantee, even on a single arm.

    Rewards are Gaussian with mean 3 and sd 0.5, except that one in twenty is an outage, which pays
    −10. A sample that holds no outage looks perfectly Gaussian. We look after each of 100 rounds,
    on one arm and on three, with the threshold at the mean. The share of experiments that ever say
    "likely" must be over δ = 0.05.
    """
    one, three = (_ever_wrong(lab, _guesses_wrongly, peeking.OUTAGES, n, rows=100) for n in (1, 3))
    return Finding(
        verdict(every(above(one, DELTA), above(three, DELTA))),
        f"The share is {one} on one arm, and {three} on three.",
    )
