"""Our bound on UCL's regret, which allows any sds."""

from satisficing import UCL, GaussianBandit

from ...experiments.ucl_bound import regret_bound
from .._claim import Cause, Finding, claim
from .._instances import NOISY_BEST, PAPER
from .._judging import all_below, verdict
from .._lab import Lab
from .._measuring import listed, measured, over
from .._paper.upper_bounds import STEPS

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
    return Finding(
        verdict(all_below(ratios, 1)),
        f"The ratio of regret to bound is {listed(ratios)}.",
    )
