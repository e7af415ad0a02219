"""Our formula for the chance of lock-in."""

from satisficing import UCL, GaussianBandit, Objective, lock_in_probability

from .._claim import Cause, Finding, claim
from .._judging import between, every, verdict
from .._lab import Lab
from .._measuring import listed, over, share

CASES = {
    "with no optimism at all": (GaussianBandit([0, 0.5]), Objective(delta=1)),
    "with a noisy best arm": (GaussianBandit([0, 1], [0.1, 4]), Objective(delta=0.3)),
    "with six arms": (GaussianBandit([0, 0, 0, 0, 0, 0.5]), Objective(delta=0.5)),
    "with a threshold": (GaussianBandit([0, 0.4], [0.5, 1]), Objective(0.3, delta=0.6)),
}


@claim("The lock-in formula", Cause.OUR_FORMULAS, "lock_in")
def formula(lab: Lab) -> Finding:
    """The formula gives the chance of ending on a worse arm.

    We leave the paper's instance far behind: no optimism (δ = 1), a best arm forty times as noisy
    as its rival, six arms, and a threshold with unequal sds. Each δ is large, so that lock-in
    is common enough to count. In each case, the share of runs on a worse arm at step 1,000 must be
    within a fifth of the formula's value.
    """
    ratios = {}
    for case, (arms, goal) in CASES.items():
        observed = share(lab.ends_badly(UCL(goal), arms, 1000, size=4))
        ratios[case] = over(observed, lock_in_probability(arms, goal.delta, goal.threshold))
    return Finding(
        verdict(every(*(between(ratio, 0.8, 1.2) for ratio in ratios.values()))),
        f"The ratio of simulation to formula is {listed(ratios)}.",
    )
