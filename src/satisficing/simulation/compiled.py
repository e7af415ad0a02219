"""The simulation loop again, compiled by numba. It makes the very pulls that NumPy's loop does.

It draws the same noise and the same luck for ties, in the same order, and does the same
arithmetic. The formulas come from the policies: what depends only on the step is computed for a
block of steps beforehand, and the rest is compiled from the policies' own functions. numba's
cache watches this file alone, so after changing one of those, delete `__pycache__` here.

Tables are (arms, runs), and the innermost loops go over runs, where they are vectorised.
"""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numba import njit
from numba.extending import register_jitable
from numpy.random import Generator

from .._checks import Floats
from ..bandits import Bandit, BernoulliBandit, EmpiricalBandit, LocationScaleBandit
from ..choices import NO_ARM
from ..indices import CredibleLimit, anytime_z
from ..policies import RS, UCB, UCL, Policy, Satisficer, SatUCB, SatUCBPlus, SimpleSat
from ..policies.known_threshold import reference_score, share_above
from ..policies.maximisers import ucb_z
from ..policies.satisficer import imed, out_of_reach, promise
from .scoring import Scorer

for formula in anytime_z, imed, promise, reference_score, share_above:
    register_jitable(error_model="numpy")(formula)

LIMIT, ANYTIME, REFERENCE, PROMISE, AVERAGE = range(5)  # what the arms are ranked by
HIGHEST, RANDOM, STAY, SIMPLE, SAT, PLUS, PRINTED = range(7)  # which of them may be pulled
SCALED, COIN, SAMPLED = range(3)  # how noise becomes a reward


class Rule(NamedTuple):
    ranking: int
    choice: int
    level: float  # the threshold, in the ranking's units
    robust: bool
    happiness: float
    delta: float


def _compile(function: Callable[..., Any]) -> Any:
    try:
        return njit(function, cache=True, error_model="numpy")
    except RuntimeError:  # there is no folder that numba may write its cache to
        return njit(function, error_model="numpy")


@_compile
def _loop(
    rule: Rule, payment: int, arms: Any, state: Any, last: Any, draws: Any, records: Any
) -> int:
    """Take a block of steps. Returns how much luck that used, or -1 if a run had no arm."""
    means, sds, pool, starts, counts = arms
    pulls, mean, sd, centre, score, log_n, values, best, bar, top = state
    zs, noise, luck = draws
    chosen, rewards, mean_before, sd_before, allowed = records
    ranking, choice, level, robust, happiness, delta = rule
    count, runs = mean.shape
    used = 0
    for step in range(len(zs)):
        z, pick = zs[step], chosen[step]

        # Rank the arms. Only a limit changes with the step; a score changes when its arm is pulled.
        for r in range(runs):
            best[r] = top[r] = -np.inf
        for a in range(count):
            if ranking == LIMIT:
                s = sds[a]
                for r in range(runs):
                    limit = np.inf if sd[a, r] == np.inf else z * sd[a, r] + mean[a, r]
                    values[a, r] = (limit - happiness) / s if robust else limit
                    best[r] = max(best[r], values[a, r])
            else:
                for r in range(runs):
                    values[a, r] = score[a, r]
                    best[r] = max(best[r], score[a, r])

        # Set each run's bar: the arms that reach it may be pulled.
        if choice > SIMPLE and best[0] < np.inf:  # every run ends its first round at one step
            for a in range(count):
                for r in range(runs):
                    top[r] = max(top[r], values[a, r] if choice == PLUS else centre[a, r])
            for r in range(runs):
                bar[r] = -np.inf
            for a in range(count):
                for r in range(runs):
                    share = share_above(centre[a, r], values[a, r], level)
                    values[a, r] = share if top[r] >= level else values[a, r]
                    bar[r] = max(bar[r], values[a, r])
            for r in range(runs):
                best[r] = min(bar[r], level) if choice == SAT and top[r] < level else bar[r]
        elif choice == RANDOM:
            for r in range(runs):
                best[r] = min(best[r], level)
        elif choice == SIMPLE:
            for r in range(runs):
                best[r] = best[r] if best[r] >= level else -np.inf
        elif ranking == PROMISE:
            for r in range(runs):
                if best[r] < 0:
                    leader, highest = 0, -np.inf
                    for a in range(count - 1, -1, -1):
                        leader = a if values[a, r] == best[r] else leader
                        highest = max(highest, centre[a, r])
                    unit = sds[leader] if robust else 1.0
                    if (centre[leader, r] - level) / (sd[leader, r] / unit) < z:
                        best[r] = -np.inf
                        for a in range(count):
                            spread = sd[a, r] / sds[a] if robust else sd[a, r]
                            values[a, r] = -imed((highest - centre[a, r]) / spread, log_n[a, r])
                            best[r] = max(best[r], values[a, r])

        # Choose. As in `uniform_among`, one run with a choice makes every choosing run draw.
        for r in range(runs):
            allowed[r] = pick[r] = 0
        for a in range(count):
            for r in range(runs):
                reaches = values[a, r] >= best[r]
                allowed[r] += reaches
                pick[r] += a * reaches
        if choice == STAY and last[0] >= 0:
            for r in range(runs):
                if not values[last[r], r] < level:
                    allowed[r], pick[r] = -1, last[r]
        several = none = False
        for r in range(runs):
            several |= allowed[r] > 1
            none |= allowed[r] == 0
        if none:
            return -1
        if several:
            for r in range(runs):
                if allowed[r] > 0:
                    skip, so_far, pick[r] = int(luck[used] * allowed[r]), 0, 0
                    used += 1
                    for a in range(count):
                        so_far += values[a, r] >= best[r]
                        pick[r] += so_far <= skip

        # Pull, and learn.
        for r in range(runs):
            a = last[r] = pick[r]
            if payment == SCALED:
                reward = sds[a] * noise[step, r] + means[a]
            elif payment == COIN:
                reward = 1.0 if noise[step, r] < means[a] else 0.0
            else:
                reward = pool[starts[a] + int(noise[step, r] * counts[a])]
            before, n = mean[a, r], pulls[a, r] + 1
            rewards[step, r], mean_before[step, r], sd_before[step, r] = reward, before, sd[a, r]
            pulls[a, r] = n
            mean[a, r], sd[a, r] = before + (reward - before) / n, sds[a] / np.sqrt(n)
        if ranking != LIMIT or choice > SIMPLE:
            for r in range(runs):
                a = pick[r]
                shift, unit = (happiness, sds[a]) if robust else (0.0, 1.0)
                x, n = (mean[a, r] - shift) / unit, pulls[a, r]
                centre[a, r] = x
                if ranking == ANYTIME:
                    score[a, r] = (anytime_z(n, delta) * sd[a, r] + mean[a, r] - shift) / unit
                elif ranking == REFERENCE:
                    score[a, r] = reference_score(x, n, level)
                elif ranking == PROMISE:
                    score[a, r], log_n[a, r] = (
                        promise((x - level) / (sd[a, r] / unit), n),
                        np.log(n),
                    )
                else:
                    score[a, r] = x
    return used


def _rule(policy: Policy) -> tuple[Rule, Callable[[Floats], Any]]:
    """A policy in the loop's terms, and its number for each step."""
    goal = policy.objective
    z: Callable[[Floats], Any]
    if isinstance(policy, UCL):
        limit = CredibleLimit(policy.K, policy.exponent, None)
        ranking, z = (
            (ANYTIME, np.zeros_like) if policy.index else (LIMIT, lambda t: limit.z(goal, t))
        )
        ways = {"highest": HIGHEST, "random": RANDOM, "stay": STAY}
        choice = HIGHEST if goal.threshold is None else ways[policy.choice]
    else:
        rules: dict[type, tuple[int, int, Callable[[Floats], Any]]] = {
            UCB: (LIMIT, HIGHEST, ucb_z),
            SimpleSat: (AVERAGE, SIMPLE, np.zeros_like),
            SatUCB: (LIMIT, SAT, ucb_z),
            SatUCBPlus: (LIMIT, PLUS if getattr(policy, "form", "") == "code" else PRINTED, ucb_z),
            RS: (REFERENCE, HIGHEST, np.zeros_like),
            Satisficer: (PROMISE, HIGHEST, out_of_reach),
        }
        ranking, choice, z = rules[type(policy)]
    level, robust = goal.standardised_threshold or 0.0, goal.happiness is not None
    return Rule(ranking, choice, level, robust, goal.happiness or 0.0, goal.delta), z


def steps(
    bandit: Bandit, policy: Policy, scorer: Scorer, noise: Generator, luck: Generator
) -> Iterator[tuple[int, Floats]]:
    """Fill the scorer. After each block, gives the steps taken and the pulls so far."""
    rule, z = _rule(policy)
    count, runs = len(bandit.means), scorer.runs
    if isinstance(bandit, EmpiricalBandit):
        pool, sizes, payment = np.concatenate(bandit.samples), bandit.counts, SAMPLED
    else:
        pool, sizes = np.zeros(0), np.zeros(0, dtype=np.intp)
        payment = COIN if isinstance(bandit, BernoulliBandit) else SCALED
    arms = np.array(bandit.means), np.array(bandit.sds), pool, np.cumsum(sizes) - sizes, sizes
    pulls, mean, sd, centre, score, log_n, values = np.zeros((7, count, runs))
    sd[:], score[:] = np.inf, 0 if rule.ranking == PROMISE else np.inf
    state = pulls, mean, sd, centre, score, log_n, values, *np.zeros((3, runs))
    last, allowed = np.full((2, runs), -1, dtype=np.intp)
    done, lots = 0, np.empty(0)
    while size := len((block := scorer.next_block())[0]):
        if len(lots) < size * runs:  # enough for a tie in every run at every step
            lots = np.concatenate([lots, luck.random(size * runs)])
        if isinstance(bandit, LocationScaleBandit):
            drawn = bandit.noise(noise, size * runs)
        else:
            drawn = noise.random(size * runs)
        zs = np.full(size, z(np.arange(done + 1.0, done + size + 1)))
        draws = zs, drawn.reshape(size, runs), lots
        if (used := _loop(rule, payment, arms, state, last, draws, (*block, allowed))) < 0:
            raise ValueError(NO_ARM)
        scorer.add_block(size)
        done, lots = done + size, lots[used:]
        yield done, pulls.T
