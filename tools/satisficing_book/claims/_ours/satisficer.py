"""What we prove about `Satisficer`, and what we advise."""

import numpy as np

import satisficing as sf
from satisficing.bounds import satisficer_bound
from satisficing.policies.protocol import ThresholdPolicy
from satisficing_tables.text import Estimate

from ...experiments.hard_cases import UnforcedSatUCBPlus, misinformed
from .._claim import Cause, Finding, claim
from .._instances import PAPER, THRESHOLD
from .._judging import above, all_below, below, verdict
from .._lab import Lab
from .._measuring import largest, listed, measured, over, ratio

CHAPTER = "satisficer"
STEPS = 2000
ERRATIC = sf.GaussianBandit([-1, 1], [1, 10])  # for the threshold 0


@claim("Satisficer, its bound", Cause.OUR_FORMULAS, CHAPTER)
def bound(lab: Lab) -> Finding:
    """Expected regret is bounded if some arm beats the threshold.

    The bound is tightest when both arms are far from the threshold. We also try a noisy good
    arm, and arms that are barely on either side. Regret at step 2,000 must be under the bound.

    Each bound must be informative: it must be under the loss of pulling the worst arm at every
    step.
    """
    goal = sf.Objective(0)
    cases = {
        "on means −6 and 6": sf.GaussianBandit([-6, 6]),
        "with a noisy good arm": ERRATIC,
        "on means −0.1 and 0.1": sf.GaussianBandit([-0.1, 0.1]),
    }
    ratios, empty = {}, 0
    for case, arms in cases.items():
        ceiling = satisficer_bound(arms, goal)
        ratios[case] = over(measured(lab.regret(sf.Satisficer(goal), arms, STEPS)), ceiling)
        empty += ceiling > STEPS * goal.shortfalls(arms).max()
    return Finding(
        verdict(all_below(ratios, 1), caveat_unless=not empty),
        f"The ratio of regret to bound is {listed(ratios)}. In {empty} of these {len(cases)} "
        "cases the bound exceeds the worst possible regret.",
    )


def _typical_ratio(lab: Lab, rival: type[ThresholdPolicy]) -> Estimate:
    """The geometric mean, over four situations, of Satisficer's regret over a rival's."""
    situations = [
        (PAPER, THRESHOLD),
        (sf.GaussianBandit(np.arange(10) / 3), 1.5),
        (sf.GaussianBandit(np.arange(10) / 10), 0.75),
        (sf.GaussianBandit([0] * 9 + [1]), 0.5),
    ]
    ratios = []
    for arms, threshold in situations:
        goal = sf.Objective(threshold)
        own, other = (lab.regret(kind(goal), arms, 500, size=1) for kind in (sf.Satisficer, rival))
        ratios.append(ratio(own, other))
    values, margins = np.transpose(ratios)
    typical = float(np.exp(np.log(values).mean()))
    return Estimate(typical, typical * float(np.linalg.norm(margins / values)) / len(values))


@claim("Satisficer, its lead", Cause.OUR_ADVICE, CHAPTER)
def lead(lab: Lab) -> Finding:
    """If the threshold can be met, `Satisficer` has less regret than Sat-UCB+.

    We run both for 500 steps on the paper's instance, on a steep and a gentle ramp of ten arms, and
    on one good arm among ten. The geometric mean of the ratios of regret must be under 1.

    Sat-UCB+ starts by pulling every arm once, and `Satisficer` does not. We let Sat-UCB+ skip those
    pulls too. `Satisficer` must then keep half of its advantage.
    """
    published, spared = (
        _typical_ratio(lab, rival) for rival in (sf.SatUCBPlus, UnforcedSatUCBPlus)
    )
    return Finding(
        verdict(below(published, 1), caveat_unless=below(spared, (1 + published.value) / 2)),
        f"The ratio is {published} against Sat-UCB+ as published, and {spared} against Sat-UCB+ "
        "with no first round.",
    )


@claim("Satisficer, wrong sd", Cause.OUR_LIMITS, CHAPTER)
def wrong_sd(lab: Lab) -> Finding:
    """With known sds, `Satisficer` has no constant to tune, but an understated sd can multiply its
    regret.

    We take means 0, 0.5 and 1 with sd 1, and the threshold 0.75. When the agent assumes a third of
    that sd, regret at step 5,000 must more than double. We also try heavy tails (Student's t with 3
    degrees of freedom), and the form that learns its sds.
    """
    means, goal = [0, 0.5, 1], sf.Objective(0.75)
    cases: dict[str, sf.Bandit] = {
        "assuming half the sd": misinformed(means, 1 / 2),
        "assuming a third": misinformed(means, 1 / 3),
        "with heavy tails": sf.StudentTBandit(means, df=3),
    }

    def regret(policy: ThresholdPolicy, arms: sf.Bandit, size: float) -> Estimate:
        return measured(lab.regret(policy, arms, 5000, size))

    usual = regret(sf.Satisficer(goal), sf.GaussianBandit(means), size=0.5)
    misled = {case: regret(sf.Satisficer(goal), arms, size=1) for case, arms in cases.items()}
    learner = sf.Satisficer(goal, learn_sds=True)
    learnt = largest(regret(learner, arms, size=0.1) for arms in cases.values())
    return Finding(
        verdict(above(misled["assuming a third"], 2 * usual.value)),
        f"Regret is {usual} with the right sd; {listed(misled)}. With `learn_sds` it is at most "
        f"{learnt} in those three cases.",
    )
