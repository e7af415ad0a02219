"""Several pulls chosen at once, before any of their results is known."""

import numpy as np
from numpy.random import Generator

from . import _checks as check
from .beliefs import Beliefs
from .policies import Policy

FUTURES = 200  # imagined continuations of the run
MOST = 100_000  # pulls in one batch
FOLLOWED = 2000  # steps of each future; a larger batch repeats the shares of these


def allot(policy: Policy, beliefs: Beliefs, t: int, count: int, rng: Generator) -> list[int]:
    """The next `count` arms of one run, from step t. The first is the policy's own choice.

    Each future draws the arms' means from the beliefs, and lets the policy play on. Each pull
    goes to the arm that is furthest behind its average number of pulls over the futures.
    """
    if (count := check.whole("count", count)) > MOST:
        raise ValueError(f"count must be at most {MOST:,}, not {count:,}")
    sds, first = beliefs.usable_sds(), policy.choose(beliefs, t, rng)
    check.chosen(first, 1, len(sds))
    if count == 1:
        return [int(first[0])]
    futures = beliefs.copied_into(policy.start(sds, FUTURES))
    known, goal = np.isfinite(beliefs.sd[0]), policy.objective
    # An arm about which nothing is known is taken to be near what the agent hopes for.
    hope = goal.threshold if goal.happiness is None else goal.happiness
    if hope is None:
        hope = beliefs.mean[0, known].max() if known.any() else 0.0
    centre, spread = np.where(known, beliefs.mean[0], hope), np.where(known, beliefs.sd[0], sds)
    means = rng.normal(centre, spread, (FUTURES, len(sds)))
    support = getattr(beliefs, "_support", None) or (-np.inf, np.inf)
    shares, arms = [], np.full(FUTURES, first[0])
    for step in range(min(count, FOLLOWED)):
        arms = policy.choose(futures, t + step, rng) if step else arms
        futures.update(arms, rng.normal(means[np.arange(FUTURES), arms], sds[arms]).clip(*support))
        shares.append(np.bincount(arms, minlength=len(sds)) / FUTURES)
    owed, chosen = np.zeros(len(sds)), []
    for step in range(count):
        owed += shares[step % FOLLOWED]
        chosen.append(int(owed.argmax()))
        owed[chosen[-1]] -= 1
    return chosen
