"""Our repair of sufficing UCL, under its conditions and outside them."""

from satisficing import UCL, Anytime, Bandit, GaussianBandit, Objective, StudentTBandit
from satisficing_tables.text import Estimate

from ...experiments.hard_cases import misinformed
from .._claim import Cause, Finding, claim
from .._instances import CLOSE, DELTA, PAPER
from .._judging import above, all_below, below, verdict
from .._lab import END, Lab
from .._measuring import listed, ratio, share

LARGE_DELTA = 0.3


def _anytime(delta: float) -> UCL:
    return UCL(Objective(delta=delta), index=Anytime())


def _on_a_worse_arm(lab: Lab, arms: Bandit, delta: float, steps: int, size: float) -> Estimate:
    return share(lab.ends_badly(_anytime(delta), arms, steps, size))


@claim("Anytime", Cause.OUR_FORMULAS, "anytime")
def guarantee(lab: Lab) -> Finding:
    """The anytime index ends on a worse arm with probability at most δ.

    The hardest rivals are those whose index never dips: a rival with almost no noise, or the
    luckiest of many. With a gap of 0.3 and δ = 0.3, the share of runs on a worse arm at step 5,000
    must be under δ in both cases.

    The guarantee is only about the end of an endless run. We ask that it hold by step 1,000, with δ
    = 0.05 and two arms 0.1 apart.
    """
    rivals = {
        "against a quiet rival": GaussianBandit([0, 0.3], [0.01, 1]),
        "against nine rivals": GaussianBandit([0] * 9 + [0.3]),
    }
    late = {
        case: _on_a_worse_arm(lab, arms, LARGE_DELTA, 5000, size=0.5)
        for case, arms in rivals.items()
    }
    early = _on_a_worse_arm(lab, CLOSE, DELTA, 1000, size=1)
    repaired, certain = (
        lab.play(policy, PAPER, 1000).switches[:, END] for policy in (_anytime(DELTA), UCL())
    )
    return Finding(
        verdict(all_below(late, LARGE_DELTA), caveat_unless=below(early, DELTA)),
        f"The share is {listed(late)}. On the close arms at step 1,000 it is {early}. The repair "
        f"also has a price: on the paper's instance it makes {ratio(repaired, certain)} times the "
        "switches of standard UCL.",
    )


@claim("Anytime, wrong sd", Cause.OUR_LIMITS, "anytime")
def wrong_sd(lab: Lab) -> Finding:
    """An understated sd can break the guarantee.

    We take two arms 0.5 apart with sd 1, and let the agent assume a third of that sd. The share of
    runs on the worse arm at step 3,000 must be over δ = 0.05. We also try half the sd, and heavy
    tails (Student's t with 3 degrees of freedom).
    """
    means = [0, 0.5]
    cases = {
        "assuming half the sd": misinformed(means, 1 / 2),
        "assuming a third": misinformed(means, 1 / 3),
        "with heavy tails": StudentTBandit(means, df=3),
    }
    shares = {case: _on_a_worse_arm(lab, arms, DELTA, 3000, size=2) for case, arms in cases.items()}
    third = shares["assuming a third"]
    return Finding(
        verdict(above(third, DELTA)),
        f"The share is {listed(shares)}.",
    )
