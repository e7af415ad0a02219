"""Two bounds on UCL's regret when sds differ: one that we prove, and one that is false."""

from satisficing import UCL, GaussianBandit

from ...experiments.ucl_bound import regret_bound
from ..claim import Cause, Finding, claim
from ..instances import NOISY_BEST, PAPER
from ..judging import all_below, below, verdict
from ..lab import Lab
from ..measuring import about, largest, listed, measured, over, percent
from ..paper.upper_bounds import STEPS, pulls_over_bound

EXPONENT = 2.5


@claim("Our bound for UCL", Cause.OUR_FORMULAS, "ucl")
def proved_bound(lab: Lab) -> Finding:
    """With an exponent above 2, regret is logarithmic for any sds.

    The bound ignores the best arm's noise, so we make that arm a thousand times as noisy as its
    rival, and then the reverse. With the exponent 2.5, regret at step 10,000 must be under the
    bound on those arms, and on the paper's.
    """
    cases = {
        "with a noisy best arm": NOISY_BEST,
        "with a noisy worse arm": GaussianBandit([0, 1], [3, 0.003]),
        "on the paper's instance": PAPER,
    }
    ratios = {}
    for case, arms in cases.items():
        regret = measured(lab.regret(UCL(exponent=EXPONENT), arms, STEPS, size=0.25))
        ratios[case] = over(regret, regret_bound(arms, EXPONENT, STEPS))
    worst = largest(ratios.values())
    return Finding(
        verdict(all_below(ratios, 1)),
        f"On very unequal sds, regret is at most {percent(worst)} of the bound.",
        f"The ratio of regret to bound is {listed(ratios)}.",
        {"Our bound for UCL: unequal sds": worst},
    )


@claim("Theorem 7 with unequal sds", Cause.OUR_FORMULAS, "ucl")
def extended_bound(lab: Lab) -> Finding:
    """The paper's bound still holds if each arm's term takes its own sd.

    The paper does not claim this. It is what `regret_bound` and `pull_bounds` return, with a
    warning, when sds differ. We take means 0 and 1, and sds 0.1 and 100. At step 10,000, the worse
    arm's expected pulls must be under their bound.
    """
    ratio = pulls_over_bound(lab, UCL(), NOISY_BEST, size=2)
    return Finding(
        verdict(below(ratio, 1)),
        f"With a very noisy best arm, pulls are {about(ratio)} times the bound.",
        f"The ratio of pulls to bound is {ratio}.",
        {"Theorem 7 extended: a very noisy best arm": ratio},
    )
