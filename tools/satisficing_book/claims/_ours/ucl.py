"""Our bounds on UCL's regret, which allow any sds."""

from satisficing import UCL, GaussianBandit, Objective
from satisficing.bounds import proved_pulls

from .._claim import Cause, Finding, claim
from .._instances import P1, P2, P3, P4, PAPER
from .._judging import all_below, verdict
from .._lab import Lab
from .._measuring import listed, measured, over
from .._paper.upper_bounds import STEPS

CASES = {
    "on the paper's instance": (PAPER, P1),
    "with its threshold": (PAPER, P2),
    "with its δ": (PAPER, P3),
    "with both": (PAPER, P4),
    "with a noisy best arm": (GaussianBandit([0, 1], [0.003, 3]), P1),
    "with a noisy bad arm": (GaussianBandit([0, 1], [3, 0.003]), Objective(1)),
    "with arms far apart": (GaussianBandit([0, 20]), P1),
}


@claim("Our bound for UCL", Cause.OUR_FORMULAS, "ucl")
def proved_bound(lab: Lab) -> Finding:
    """It bounds expected regret in all four problems about means, for any sds.

    Regret at step 10,000 must be under the bound, when the agent draws among eligible arms at
    random. Besides the paper's instance, we make one arm a thousand times as noisy as the other,
    and we put two arms 20 sds apart, where the bound is nearly exact.
    """
    ratios = {}
    for case, (arms, goal) in CASES.items():
        regret = measured(lab.regret(UCL(goal, "random"), arms, STEPS, size=0.25))
        gaps = goal.shortfalls(arms)
        ratios[case] = over(regret, float(proved_pulls(arms, goal, STEPS) @ gaps[gaps > 0]))
    return Finding(
        verdict(all_below(ratios, 1)),
        f"The ratio of regret to bound is {listed(ratios)}.",
    )
