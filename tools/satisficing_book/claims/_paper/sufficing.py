"""Theorems 10 and 11, on agents that accept an error probability, and what rests on them."""

import numpy as np
from scipy.special import ndtri

import satisficing as sf
from satisficing.bounds import pull_bounds
from satisficing.typing import Floats
from satisficing_tables.text import Estimate, number

from .._claim import Cause, Finding, claim
from .._floors import floors
from .._growth import late_slope
from .._instances import CLOSE, DELTA, HAPPINESS, P3, P7, P8, PAPER, RISKY, THRESHOLD
from .._judging import above, below, every, refuted_by, verdict
from .._lab import END, Lab
from .._measuring import about, measured, over, share

PAIR = sf.GaussianBandit([0, 0.5])
TRIO, TRIOS_GOAL = sf.GaussianBandit([0, 0.3, 0.3]), sf.Objective(0.25, delta=0.5)
TRIOS_BOUND = sf.regret_bound(TRIO, TRIOS_GOAL, as_printed=True)


def sufficing_runs(lab: Lab) -> sf.Result:
    """Sufficing UCL on the paper's instance, in enough runs to hold some that lock in."""
    return lab.play(sf.UCL(P3), PAPER, 2000, size=20)


def _unforgiven_pulls_of_the_worse_arm(lab: Lab) -> Floats:
    """By run, its pulls while the agent is not 1 - delta sure that it beats the other arm."""
    batch, count = lab.start(sf.UCL(P3), PAIR, size=2), np.zeros(lab.runs(2))
    for _ in range(2000):
        beliefs = batch.beliefs
        lead = (beliefs.mean[:, 0] - beliefs.mean[:, 1]) / np.hypot(*beliefs.sd.T)
        arms, _rewards = batch.step(PAIR.pull)
        count += (arms == 0) & (lead <= ndtri(1 - DELTA))
    return count


@claim("Theorem 10, as stated", Cause.LOCK_IN, "sufficing_ucl")
def theorem_10_as_stated(lab: Lab) -> Finding:
    """A constant bounds the pulls of a worse arm at which it is non-satisfying with probability
    above δ.

    We read that probability as the agent's belief, and count such pulls on two arms 0.5 apart,
    over 2,000 steps. Satisfying may mean reaching the true best mean or, on a second reading,
    beating the other arm. The claim fails if some runs reach the bound on both readings.
    """
    bound, gap = pull_bounds(PAIR, P3, as_printed=True)[0], np.ptp(PAIR.means)
    belief_regret = lab.play(sf.UCL(P3), PAIR, 2000, size=2).belief_regret[:, END]
    strictly = share(belief_regret / gap >= bound)
    leniently = share(_unforgiven_pulls_of_the_worse_arm(lab) >= bound)
    return Finding(
        refuted_by(every(above(strictly, 0), above(leniently, 0))),
        f"The bound is {number(bound)}. The share of runs that reach it is {strictly} on the "
        f"first reading, and {leniently} on the second.",
    )


@claim("Theorem 10, finite regret", Cause.LOCK_IN, "lock_in")
def theorem_10_finite_regret(lab: Lab) -> Finding:
    """Sufficing UCL's expected belief regret is bounded.

    We prove that lock-in makes expected belief regret linear, when satisfying means reaching the
    true best mean, as in the paper's captions. The evidence bears our proof out if belief regret is
    still growing between steps 1,000 and 2,000. To project it further, we add the computed chance
    of lock-in times the smallest gap, 1, for each later step.
    """
    result, locked = sufficing_runs(lab), sf.lock_in_probability(PAPER, DELTA)
    slope, later = late_slope(result), 100_000
    projected = measured(result.belief_regret[:, END] + locked * (later - result.times[END]))
    beyond = over(projected, sf.regret_bound(PAPER, P3, later, as_printed=True))
    return Finding(
        refuted_by(above(slope, 0)),
        f"Belief regret grows by {slope} a step. The computed chance of lock-in is "
        f"{number(locked)}, so by step {later:,} belief regret will be {about(beyond)} times "
        "the bound.",
        {f"Theorem 10: the paper's arms, projected to step {later:,}": beyond},
    )


def _late_mistakes(result: sf.Result, bandit: sf.Bandit) -> Estimate:
    """The share of runs whose last pull is of a worse arm that is past its bound on pulls."""
    last = result.arms[:, END]
    pulls = result.pulls[np.arange(len(last)), last]
    return share(pulls > pull_bounds(bandit, P3, as_printed=True)[last] + 1)


@claim("Theorem 10, each step", Cause.LOCK_IN, "sufficing_ucl")
def theorem_10_each_step(lab: Lab) -> Finding:
    """Once its pulls pass the bound, a worse arm is picked with probability at most δ.

    The proof ends on this weaker statement. The share of runs that pick such an arm must be under δ
    on the paper's instance at step 2,000, and on two arms 0.1 apart at step 4,000.
    """
    usual = _late_mistakes(sufficing_runs(lab), PAPER)
    close = _late_mistakes(lab.play(sf.UCL(P3), CLOSE, 4000, size=2), CLOSE)
    return Finding(
        verdict(every(below(usual, DELTA), below(close, DELTA))),
        f"The share is {usual} on the paper's instance, and {close} on the close arms.",
        {"Theorem 10, each step: close arms": over(close, DELTA)},
    )


def _trios_belief_regret(lab: Lab) -> Floats:
    return lab.play(sf.UCL(TRIOS_GOAL), TRIO, 10_000, size=1).belief_regret[:, END]


@claim("Theorem 11, as stated", Cause.LOCK_IN, "satisficing_ucl")
def theorem_11_as_stated(lab: Lab) -> Finding:
    """A constant bounds the pulls of a bad arm at which it is non-satisfying with probability above
    δ.

    We read that probability as the agent's belief. Lock-in is too rare to simulate on the paper's
    instance, so we take means 0, 0.3 and 0.3, the threshold 0.25 and δ = 0.5. The claim fails if
    some runs reach the bound by step 10,000.
    """
    reached = share(_trios_belief_regret(lab) >= TRIOS_BOUND)
    return Finding(
        refuted_by(above(reached, 0)),
        f"The share of runs that reach the bound is {reached}.",
    )


@claim("Theorem 11, finite regret", Cause.LOCK_IN, "lock_in")
def theorem_11_finite_regret(lab: Lab) -> Finding:
    """Satisficing UCL's expected belief regret is bounded.

    We prove that lock-in makes expected belief regret linear. The evidence bears our proof out if,
    on the same three arms, belief regret passes the theorem's bound by step 10,000.
    """
    regret = measured(_trios_belief_regret(lab))
    return Finding(
        refuted_by(above(regret, TRIOS_BOUND)),
        f"Belief regret is {regret}, against a bound of {number(TRIOS_BOUND)}. On the paper's "
        f"own instance the chance of lock-in is only "
        f"{about(sf.lock_in_probability(PAPER, DELTA, THRESHOLD))}.",
        {"Theorem 11, regret: close arms, δ = 0.5": over(regret, TRIOS_BOUND)},
    )


@claim("Theorem 11, each step", Cause.LOCK_IN, "satisficing_ucl")
def theorem_11_each_step(lab: Lab) -> Finding:
    """Once its pulls pass the bound, a bad arm is picked with probability at most δ.

    The proof ends on this weaker statement. At late steps, the chance in question tends to the
    chance of lock-in. Problem 4 has at least two good arms, so we put one bad arm just 0.0001 under
    two good ones. A run would take billions of steps to settle. We therefore draw each arm's floor,
    the lowest that its index ever goes, and count how often the bad arm's is highest. That share
    must be under δ.
    """
    gap = 1e-4
    arms, z = sf.GaussianBandit([0, gap, gap]), -ndtri(DELTA / 3)
    drawn = floors(arms.means, z, most_pulls=1e4 / gap**2, runs=lab.runs(2), rng=lab.rng())
    locked = share(drawn.argmax(axis=1) == 0)
    computed = sf.lock_in_probability(arms, DELTA, threshold=gap / 2)
    wider = sf.lock_in_probability(sf.GaussianBandit([0, 0.1, 0.1]), DELTA, threshold=0.05)
    return Finding(
        verdict(below(locked, DELTA)),
        f"The share is {locked}, and our formula for lock-in gives {about(computed)}. It takes "
        f"such extreme arms to pass δ: at a gap of 0.1 the formula gives only {about(wider)}.",
        {"Theorem 11, each step: nearly equal arms": over(locked, DELTA)},
    )


@claim("Section VI-D, Problems 7 and 8", Cause.LOCK_IN, "robust_ucl")
def robust_sufficing(lab: Lab) -> Finding:
    """With δ > 0, the robust algorithms have finite belief regret.

    By Lemma 5 these algorithms inherit lock-in. The claim fails if, with no threshold (Problem 7),
    belief regret is still growing between steps 2,000 and 4,000.
    """
    slope = late_slope(lab.play(sf.UCL(P7), RISKY, 4000, size=2))
    arms = RISKY.standardised(HAPPINESS)
    without = sf.lock_in_probability(arms, DELTA)
    with_one = sf.lock_in_probability(arms, DELTA, P8.standardised_threshold)
    return Finding(
        refuted_by(above(slope, 0)),
        f"Belief regret grows by {slope} a step. The computed chance of lock-in is "
        f"{about(without)} with no threshold, and {about(with_one)} with one.",
    )
