"""What the paper says that no policy can beat, and the remarks around those bounds."""

import numpy as np
from scipy import integrate, stats

from satisficing import UCL, Certifier, GaussianBandit, Objective, SimpleSat, bounds, simulate
from satisficing_tables.text import number

from ...experiments.stopping import run_to_a_verdict
from .._claim import Cause, Finding, claim
from .._growth import decades
from .._instances import DELTA, P1, P2, P3, P4, P5, P7, PAPER, RISKY, THRESHOLD
from .._judging import UNTESTABLE, below, every, refuted_by, verdict
from .._lab import END, Lab
from .._measuring import measured, share


@claim("Corollary 2", Cause.ONE_GOOD_ARM, "objectives")
def corollary_2(lab: Lab) -> Finding:
    r"""With a threshold and δ = 0, any policy that solves the problem has regret that grows like
    $\log T$ or faster.

    A later theorem bounds Simple-Sat's regret by a constant. The evidence bears that theorem out if
    regret is under the constant, and adds less than a tenth of the corollary's growth between steps
    1,000 and 10,000.
    """
    result = lab.play(SimpleSat(P2), PAPER, 10_000, size=0.25)
    total, added = measured(result.regret[:, END]), measured(decades(result)[1])
    constant = bounds.simple_sat_bound(PAPER, P2)
    (implied,) = np.diff(bounds.regret_lower_bound(PAPER, P2, [1000, 10_000]))
    return Finding(
        refuted_by(every(below(added, implied / 10), below(total, constant))),
        f"Regret is {total}, against a constant of {number(constant)}. It adds {added}, where "
        f"the corollary needs about {number(implied)}.",
    )


@claim("Corollary 4, on a given instance", Cause.ONE_GOOD_ARM, "objectives")
def corollary_4_on_an_instance(lab: Lab) -> Finding:
    r"""On the arms at hand, satisficing needs a number of pulls that grows like $1/\epsilon^2$.

    The corollary takes $\epsilon$ from the instance, so this is its literal reading. The paper goes
    on to call the bound a worst case, and so probably intends less. We take means −5, 2.5001 and
    10, and the threshold 2.5. The claim fails if `Certifier` names a good arm in fewer pulls than
    it asks for, and errs in under δ of the runs.
    """
    arms = GaussianBandit([-5, THRESHOLD + 1e-4, 10])
    asked = bounds.pac_best_arms(arms=3, best=2, epsilon=1e-4, delta=DELTA)
    stops = run_to_a_verdict(arms, Certifier(P4), P4, int(asked), lab.runs(0.5), lab.seed)
    trials, erred = measured(stops.trials), share(stops.wrong | ~stops.stopped)
    return Finding(
        refuted_by(every(below(trials, asked), below(erred, DELTA))),
        f"The corollary asks for {asked:,.0f} pulls. `Certifier` stops after {trials}, and the "
        f"share of runs that err is {erred}.",
    )


@claim("Lai-Robbins bound", Cause.UNTESTED, "bandits")
def lai_robbins(lab: Lab) -> Finding:
    r"""With no threshold, regret grows like $\log T$ or faster.

    The bound is a limit, so no finite horizon can contradict it.
    """
    regret = measured(lab.regret(UCL(), PAPER, 10_000))
    leading_term = float(bounds.regret_lower_bound(PAPER, P1, 10_000))
    return Finding(
        UNTESTABLE,
        f"At step 10,000 UCL's regret is {regret}, and the bound's leading term is "
        f"{number(leading_term)}.",
    )


@claim("Corollary 3", Cause.UNTESTED, "objectives")
def corollary_3(lab: Lab) -> Finding:
    r"""Sufficing needs of the order of $\log(1/\delta)/\epsilon^2$ pulls of a worse arm.

    The corollary names no constant, so no count can contradict it.
    """
    return Finding(
        UNTESTABLE,
        rf"At $\epsilon = 1$, the expression is {number(bounds.pac_best_arm(1, DELTA))}.",
    )


@claim("Corollary 4", Cause.UNTESTED, "objectives")
def corollary_4(lab: Lab) -> Finding:
    """In the worst case, satisficing needs a least number of pulls in all.

    The paper goes on to call the bound a worst case. So read, the corollary concerns any policy
    that solves the problem, on an instance that it does not name. The other reading has its own
    test.
    """
    pulls = bounds.pac_best_arms(arms=4, best=2, epsilon=0.5, delta=DELTA)
    return Finding(
        UNTESTABLE,
        f"On the paper's instance it asks for {number(pulls)} pulls.",
    )


def _divergence_by_integration(mean: float) -> float:
    """Of an arm with this mean and sd 1, from the best of the robust instance."""

    def integrand(reward: float) -> float:
        own = stats.norm.logpdf(reward, mean)
        best = stats.norm.logpdf(reward, RISKY.means[-1], RISKY.sds[-1])
        return float(np.exp(own) * (own - best))

    return float(integrate.quad(integrand, mean - 12, mean + 12)[0])


@claim("Gaussian divergence", Cause.STANDS, "bandits")
def divergence(lab: Lab) -> Finding:
    """A formula gives the divergence of two Gaussians.

    The formula must match numerical integration on the robust instance, whose sds differ.
    """
    integrals = [_divergence_by_integration(mean) for mean in RISKY.means[:-1]]
    formula = bounds.divergences(RISKY, reference=3)[:-1]
    close = np.abs(formula - integrals).max() < 1e-8
    found = f"Its error is {'under' if close else 'over'} $10^{{-8}}$."
    return Finding(verdict(close), found)


def _choices_changed_by_a_shift(goal: Objective, seed: int) -> int:
    shifted = GaussianBandit(RISKY.means + 100, RISKY.sds)
    before, after = (simulate(arms, UCL(goal), 100, 100, seed).arms for arms in (RISKY, shifted))
    return int((before != after).sum())


@claim("Remark 1", Cause.STANDS, "objectives")
def remark_1(lab: Lab) -> Finding:
    """The policies for Problems 1 and 3 rely on no known threshold, but those for Problems 2, 4, 5
    and 7 do.

    For Problems 5 and 7 we take that threshold to be the happiness level. On the robust instance we
    add 100 to every mean, but not to the threshold. In 100 runs of 100 steps, that must change the
    choices of the last four policies, and of no other.
    """
    without = [_choices_changed_by_a_shift(goal, lab.seed) for goal in (P1, P3)]
    with_one = [_choices_changed_by_a_shift(goal, lab.seed) for goal in (P2, P4, P5, P7)]
    return Finding(
        verdict(not any(without) and all(with_one)),
        f"The shift changes {sum(without):,} choices in Problems 1 and 3, and at least "
        f"{min(with_one):,} in each of the others.",
    )
