"""Theorems 7 and 8, on agents that want certainty, and the steps of their proofs."""

import warnings

import numpy as np
from scipy import stats

from satisficing import UCL, Bandit, Objective
from satisficing.bounds import pull_bounds
from satisficing.exceptions import UnequalSdsWarning
from satisficing.policies import CHOICES
from satisficing_tables.text import Estimate

from .._claim import Cause, Finding, claim
from .._instances import CLOSE, P2, P5, P6, PAPER, RISKY, TWO_NOISY_GOOD
from .._judging import all_below, below, verdict
from .._lab import Lab
from .._measuring import largest, listed, measured, over, share

STEPS = 10_000
LOOK = 200  # the step at which we test the proofs' common step


def pulls_over_bound(lab: Lab, policy: UCL, bandit: Bandit, size: float = 1) -> Estimate:
    """For the arm on which that ratio is largest. Each arm's bound takes that arm's sd."""
    with warnings.catch_warnings(action="ignore", category=UnequalSdsWarning):
        allowed = pull_bounds(bandit, policy.objective, STEPS, as_printed=True)
    ratios = lab.play(policy, bandit, STEPS, size).pulls / allowed
    return largest(map(measured, ratios.T))


def _within_bound(label: str, ratios: dict[str, Estimate]) -> Finding:
    worst = largest(ratios.values())
    return Finding(
        verdict(all_below(ratios, 1)),
        f"The largest ratio of pulls to bound is {listed(ratios)}.",
        {label: worst},
    )


@claim("The proofs' common step", Cause.PROOF_GAP, "ucl")
def common_step(lab: Lab) -> Finding:
    """UCL's index is under the best arm's mean with probability $1/t$.

    The paper's proofs of Theorems 8, 10 and 11 treat an arm's average as Gaussian given its number
    of pulls, although that number depends on the rewards. On two arms 0.1 apart, at step 200, the
    share of runs with so low an index must be at most 1/200.
    """
    batch = lab.start(UCL(), CLOSE, size=10)
    while batch.t < LOOK:
        batch.step(CLOSE.pull)
    indices = UCL().indices(batch.beliefs, LOOK, lab.rng())
    underrated = share(indices[:, 1] <= CLOSE.means[1])
    excess = over(underrated, 1 / LOOK)
    return Finding(
        verdict(below(excess, 1)),
        f"The share is {underrated}.",
        {"The proofs' common step: close arms": excess},
    )


@claim("Theorem 7", Cause.PROOF_GAP, "ucl")
def theorem_7(lab: Lab) -> Finding:
    """With a common sd, UCL's pulls of a worse arm obey a logarithmic bound.

    At step 10,000, each worse arm's expected pulls must be under their bound.
    """
    ratios = {"on the paper's instance": pulls_over_bound(lab, UCL(), PAPER)}
    return _within_bound("Theorem 7: the paper's arms", ratios)


@claim("Theorem 8", Cause.PROOF_GAP, "satisfaction_ucl")
def theorem_8(lab: Lab) -> Finding:
    """Satisfaction UCL's pulls of a bad arm obey a logarithmic bound.

    At step 10,000, each bad arm's expected pulls must be under their bound, for all three ways of
    choosing among eligible arms.
    """
    ratios = {
        f'with the choice "{choice}"': pulls_over_bound(lab, UCL(P2, choice), PAPER, size=0.25)
        for choice in CHOICES
    }
    return _within_bound("Theorem 8: the paper's arms", ratios)


@claim("Theorem 8, unequal sds", Cause.PROOF_GAP, "satisfaction_ucl")
def theorem_8_unequal_sds(lab: Lab) -> Finding:
    """Taking every sd to be 1 loses no generality.

    We read this as the bound with each arm's shortfall in units of its own sd, which our proof does
    not cover. The bad arm has mean 0 and sd 0.1, and the threshold is 0.5. There are two good arms,
    as Problem 2 requires, each with mean 1 and sd 100. At step 10,000, the bad arm's expected pulls
    must be under their bound.
    """
    found = pulls_over_bound(lab, UCL(Objective(0.5)), TWO_NOISY_GOOD, size=0.5)
    return _within_bound("Theorem 8: very noisy good arms", {"on these arms": found})


@claim("Section VI-D, Problems 5 and 6", Cause.PROOF_GAP, "robust_ucl")
def robust_certainty(lab: Lab) -> Finding:
    """The robust algorithms that want certainty inherit Theorems 7 and 8.

    At step 10,000, each bad arm's expected pulls must be under their bound.
    """
    ratios = {
        "with no threshold": pulls_over_bound(lab, UCL(P5), RISKY, size=2),
        "with one": pulls_over_bound(lab, UCL(P6), RISKY, size=0.25),
    }
    return _within_bound("Robust UCL: the paper's arms", ratios)


@claim("Lemma 9, tail", Cause.STANDS, "ucl")
def lemma_9_tail(lab: Lab) -> Finding:
    """Two expressions bound the Gaussian tail.

    The tail must lie under the first expression, and the first under the second, from 0.01 to 30
    sds.
    """
    w = np.linspace(0.01, 30, 3000)
    tail = stats.norm.sf(w)
    first = 2 * np.exp(-(w**2) / 2) / (np.sqrt(2 * np.pi) * (w + np.sqrt(w**2 + 8 / np.pi)))
    second = np.exp(-(w**2) / 2) / 2
    misses = int(np.sum((tail > first) | (first > second)))
    return Finding(
        verdict(misses == 0),
        f"The largest ratios of left side to right are {(tail / first).max():.4f} and "
        f"{(first / second).max():.4f}.",
    )
