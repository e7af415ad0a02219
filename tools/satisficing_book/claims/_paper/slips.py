"""Statements that are wrong as printed, or may be, and on which no algorithm depends."""

import numpy as np
from scipy.special import ndtri

from satisficing import GaussianBandit, Objective
from satisficing.bounds import pull_bounds
from satisficing_tables.text import number

from .._claim import Cause, Finding, claim
from .._instances import DELTA, PAPER, THRESHOLD
from .._judging import verdict
from .._lab import Lab
from .._measuring import about


@claim("Corollary 4, sign", Cause.DETAILS, "objectives")
def corollary_4_sign(lab: Lab) -> Finding:
    r"""The tolerance $\epsilon$ is the threshold less the $k$-th best mean.

    A tolerance must not be negative. If it is, that is only a slip of sign: the proof has the
    opposite sign, and the bound uses only $\epsilon^2$.
    """
    stated = THRESHOLD - PAPER.means[PAPER.means >= THRESHOLD].min()
    return Finding(
        verdict(stated >= 0),
        f"On the paper's instance, the stated tolerance is ${stated:g}$.",
    )


@claim("Lemma 9, quantile", Cause.DETAILS, "ucl")
def lemma_9_quantile(lab: Lab) -> Finding:
    r"""A bound on the Gaussian quantile holds for $\alpha$ from 0.5 to 1.

    The bound must hold in that range, and at the smaller $\alpha$ where the proofs use it.

    The proofs' $\alpha = 1/t$ must stay in the stated range.
    """
    alpha = np.concatenate([np.geomspace(1e-100, 0.49, 500), np.linspace(0.5, 0.999, 500)])
    spare = np.sqrt(-2 * np.log(alpha)) + ndtri(alpha)
    in_range = 1 / np.arange(1, 1001) >= 0.5
    return Finding(
        verdict(all(spare >= 0), caveat_unless=all(in_range)),
        f"The bound always has at least {spare.min():.3f} to spare. But $1/t$ is in the stated "
        f"range for only {in_range.sum()} of the first 1,000 steps.",
    )


@claim("An aside in Theorem 10's proof", Cause.DETAILS, "sufficing_ucl")
def theorem_10_aside(lab: Lab) -> Finding:
    r"""$\log_2(1/\delta) + 1$ exceeds $z^2$.

    The inequality must hold for δ from $10^{-6}$ to 1. The theorem does not use it.
    """
    deltas = np.geomspace(1, 1e-6, 601)
    left, right = np.log2(1 / deltas) + 1, ndtri(deltas / 2) ** 2
    first_failure = about(deltas[left <= right].max(initial=0))
    return Finding(
        verdict(all(left > right)),
        f"It fails from δ = {first_failure} down. At $10^{{-6}}$ the two sides are "
        f"{left[-1]:.1f} and {right[-1]:.1f}.",
    )


@claim("After Theorem 11", Cause.DETAILS, "satisficing_ucl")
def after_theorem_11(lab: Lab) -> Finding:
    r"""The theorem's bound on pulls is at most $8 \log(3/\delta)$ over the squared shortfall.

    This drops the 1 that the theorem adds. At a shortfall of 10, the inequality must hold with the
    1 restored.

    It must hold as printed.
    """
    shortfall = 10
    printed = 8 * np.log(3 / DELTA) / shortfall**2
    arms = GaussianBandit([0, shortfall + 1, shortfall + 1])
    pulls = pull_bounds(arms, Objective(shortfall, DELTA), as_printed=True)[0]
    return Finding(
        verdict(pulls <= printed + 1, caveat_unless=pulls <= printed),
        f"The theorem allows {number(pulls)} pulls, and the expression is {number(printed)}.",
    )


@claim("Remark 13, definition", Cause.DETAILS, "other_rewards")
def remark_13_definition(lab: Lab) -> Finding:
    r"""A finite moment generating function makes a reward sub-Gaussian.

    A Poisson reward of mean 1 has a finite moment generating function at every $u$. The
    sub-Gaussian constant $\zeta$ that it needs must not keep doubling as $u$ grows.
    """
    u = np.array([5.0, 10.0, 15.0])
    needed = 2 * (np.expm1(u) - u) / u**2
    return Finding(
        verdict(not all(needed[1:] > 2 * needed[:-1])),
        "At $u$ = 5, 10 and 15 it needs {}, {} and {}.".format(*map(about, needed)),
    )
