"""The simulation loop again, for numba: rank, choose, pull and learn, over a block of steps.

It makes the very pulls that NumPy's loop does, by the same arithmetic on the same noise and the
same tie-breakers. The formulas are the policies' own functions.

Tables are (arms, runs), and the innermost loops go over runs, where they are vectorised. That is
why those loops select values and never branch. Indices are made unsigned, so that numba does not
allow for negative ones.
"""

from typing import NamedTuple

import numpy as np

from ..indices import anytime_z
from ..policies.known_threshold import reference_score, share_above
from ..policies.satisficer import imed, promise
from ..typing import Floats, Generator, Ints
from ._jit import compiled, inlined
from ._scoring import Block, ScoringRule

for formula in anytime_z, imed, promise, reference_score, share_above:
    inlined(formula)

# What the arms are ranked by: mean + z sd, Anytime's index, RS's score, Satisficer's, the mean.
LIMIT, ANYTIME, REFERENCE, PROMISE, AVERAGE = range(5)
# Which of them may be pulled: UCL's three choices, and then Michel and others' rules.
HIGHEST, RANDOM, STAY, SIMPLE_SAT, SAT_UCB, PLUS_AS_CODED, PLUS_AS_PRINTED = range(7)
# How noise becomes a reward.
SCALED, COIN, RESAMPLED = range(3)

STUCK = -1  # what `take_steps` returns if a run had no arm to choose
STAYS = -1  # the `options` of a run that keeps its arm, and so makes no choice


class Rule(NamedTuple):
    """A policy, in the loop's terms."""

    ranking: int
    choice: int
    level: float  # the threshold, standardised if the objective is robust
    robust: bool
    happiness: float
    delta: float


class Arms(NamedTuple):
    """A bandit, in the loop's terms."""

    payment: int
    means: Floats
    sds: Floats
    observations: Floats  # those of every arm in turn, if they are resampled
    starts: Ints  # where each arm's observations start
    counts: Ints


class Knowledge(NamedTuple):
    """What each run knows of each arm. An entry changes only when its arm is pulled."""

    pulls: Floats
    mean: Floats
    sd: Floats
    score: Floats  # what ranks the arm, unless that is a limit, which changes with the step
    centre: Floats  # `mean` in the threshold's units
    spread: Floats  # `sd` in the threshold's units
    evidence: Floats  # (centre - level) / spread
    log_pulls: Floats


class Ranking(NamedTuple):
    """One step's ranking: a run may pull any arm whose value reaches its bar."""

    values: Floats  # by arm and run
    bar: Floats  # the rest are by run
    best_centre: Floats
    best_limit: Floats
    leaders_evidence: Floats


class Choice(NamedTuple):
    """By run."""

    arm: Ints
    last: Ints  # the arm of the step before, or -1
    options: Ints  # how many arms it may choose among


class Draws(NamedTuple):
    """What NumPy has prepared for a block."""

    z: Floats  # by step: the limit's quantile, or the z-score that Satisficer calls out of reach
    noise: Floats  # by step and run
    tie_breakers: Floats  # uniform numbers, of which ties use as many as they need


@inlined
def _higher(a: float, b: float) -> float:
    return a if a > b else b  # unlike max, which minds NaN, this is vectorised


@inlined
def _fill(row: Floats, value: float, runs: int) -> None:
    for run in range(runs):
        row[run] = value


@inlined
def _rank(rule: Rule, arms: Arms, known: Knowledge, ranking: Ranking, z: float, runs: int) -> None:
    """Give each arm its value, and each run its bar."""
    bar = ranking.bar
    _fill(bar, -np.inf, runs)
    if rule.ranking == LIMIT:
        _rank_by_limit(rule, arms, known, ranking, z, runs)
    elif rule.ranking == PROMISE:
        _rank_as_satisficer(known, ranking, z, runs)
    else:
        _rank_by_score(known, ranking, runs)

    if rule.choice == RANDOM:
        for run in range(runs):
            bar[run] = min(bar[run], rule.level)
    elif rule.choice == SIMPLE_SAT:
        for run in range(runs):
            bar[run] = bar[run] if bar[run] >= rule.level else -np.inf
    elif _uses_shares(rule) and bar[0] < np.inf:  # all runs end their first round together
        _rank_again_by_share(rule, known, ranking, runs)


@inlined
def _uses_shares(rule: Rule) -> bool:
    return rule.choice >= SAT_UCB


@inlined
def _rank_by_limit(
    rule: Rule, arms: Arms, known: Knowledge, ranking: Ranking, z: float, runs: int
) -> None:
    for arm in range(len(arms.sds)):
        unit = arms.sds[arm]
        for run in range(runs):
            sd = known.sd[arm, run]
            limit = np.inf if sd == np.inf else z * sd + known.mean[arm, run]
            value = (limit - rule.happiness) / unit if rule.robust else limit
            ranking.values[arm, run] = value
            ranking.bar[run] = _higher(value, ranking.bar[run])


@inlined
def _rank_by_score(known: Knowledge, ranking: Ranking, runs: int) -> None:
    for arm in range(len(known.score)):
        for run in range(runs):
            score = known.score[arm, run]
            ranking.values[arm, run] = score
            ranking.bar[run] = _higher(score, ranking.bar[run])


@inlined
def _find_best_centre(known: Knowledge, best: Floats, runs: int) -> None:
    _fill(best, -np.inf, runs)
    for arm in range(len(known.centre)):
        for run in range(runs):
            best[run] = _higher(known.centre[arm, run], best[run])


@inlined
def _rank_again_by_share(rule: Rule, known: Knowledge, ranking: Ranking, runs: int) -> None:
    """Sat-UCB and Sat-UCB+: a run in which some arm reaches the threshold ranks by F instead."""
    values, bar = ranking.values, ranking.bar
    if rule.choice == PLUS_AS_CODED:
        best = ranking.best_limit
        for run in range(runs):
            best[run] = bar[run]
    else:
        best = ranking.best_centre
        _find_best_centre(known, best, runs)
    _fill(bar, -np.inf, runs)
    for arm in range(len(values)):
        for run in range(runs):
            limit = values[arm, run]
            share = share_above(known.centre[arm, run], limit, rule.level)
            value = share if best[run] >= rule.level else limit
            values[arm, run] = value
            bar[run] = _higher(value, bar[run])
    if rule.choice == SAT_UCB:  # which explores among all the arms whose limits reach the threshold
        for run in range(runs):
            bar[run] = min(bar[run], rule.level) if best[run] < rule.level else bar[run]


@inlined
def _rank_as_satisficer(known: Knowledge, ranking: Ranking, out_of_reach: float, runs: int) -> None:
    """By promise or, in a run whose most promising arm looks out of reach, by IMED."""
    values, bar, evidence = ranking.values, ranking.bar, ranking.leaders_evidence
    for arm in range(len(values)):
        for run in range(runs):
            score, own, leaders = known.score[arm, run], known.evidence[arm, run], evidence[run]
            evidence[run] = own if score > bar[run] else leaders
            bar[run] = _higher(score, bar[run])
    any_hopeless = False
    for run in range(runs):
        any_hopeless |= evidence[run] < out_of_reach
    if not any_hopeless:
        _rank_by_score(known, ranking, runs)
        return

    _find_best_centre(known, ranking.best_centre, runs)
    _fill(bar, -np.inf, runs)
    for arm in range(len(values)):
        for run in range(runs):
            behind = (ranking.best_centre[run] - known.centre[arm, run]) / known.spread[arm, run]
            seeking, score = -imed(behind, known.log_pulls[arm, run]), known.score[arm, run]
            value = seeking if evidence[run] < out_of_reach else score
            values[arm, run] = value
            bar[run] = _higher(value, bar[run])


@inlined
def _choose(
    rule: Rule, ranking: Ranking, choice: Choice, tie_breakers: Floats, used: int, runs: int
) -> int:
    """Set each run's arm. Returns how many `tie_breakers` are now used, or STUCK."""
    values, bar = ranking.values, ranking.bar
    for run in range(runs):
        choice.options[run] = choice.arm[run] = 0
    for arm in range(len(values)):
        for run in range(runs):
            allowed = values[arm, run] >= bar[run]
            choice.options[run] += allowed
            choice.arm[run] += arm * allowed  # which is the arm, if no other is allowed
    if rule.choice == STAY and choice.last[0] >= 0:
        for run in range(runs):
            leaves = values[np.uintp(choice.last[run]), run] < rule.level
            choice.options[run] = choice.options[run] if leaves else STAYS
            choice.arm[run] = choice.arm[run] if leaves else choice.last[run]

    any_tied = any_stuck = False
    for run in range(runs):
        any_tied |= choice.options[run] > 1
        any_stuck |= choice.options[run] == 0
    if any_stuck:
        return STUCK
    return _break_ties(ranking, choice, tie_breakers, used, runs) if any_tied else used


@inlined
def _break_ties(
    ranking: Ranking, choice: Choice, tie_breakers: Floats, used: int, runs: int
) -> int:
    """As in `uniform_among`, one run with a tie makes every run draw, unless it stays."""
    for run in range(runs):
        if choice.options[run] > 1:
            to_skip = int(tie_breakers[used] * choice.options[run])
            allowed = passed = 0
            for arm in range(len(ranking.values)):
                allowed += ranking.values[arm, run] >= ranking.bar[run]
                passed += allowed <= to_skip
            choice.arm[run] = passed
        used += choice.options[run] != STAYS
    return used


@inlined
def _pull(arms: Arms, arm: np.uintp, noise: float) -> float:
    if arms.payment == SCALED:
        return float(arms.sds[arm] * noise + arms.means[arm])
    if arms.payment == COIN:
        return 1.0 if noise < arms.means[arm] else 0.0
    return float(arms.observations[arms.starts[arm] + int(noise * arms.counts[arm])])


@inlined
def _learn(arms: Arms, known: Knowledge, arm: np.uintp, run: int, reward: float) -> None:
    """`Beliefs.learn`."""
    mean, n = known.mean[arm, run], known.pulls[arm, run] + 1
    known.pulls[arm, run] = n
    known.mean[arm, run] = mean + (reward - mean) / n
    known.sd[arm, run] = arms.sds[arm] / np.sqrt(n)


@inlined
def _update_score(rule: Rule, arms: Arms, known: Knowledge, arm: np.uintp, run: int) -> None:
    """Work out all that follows from an arm's new belief, so that ranking need not."""
    origin, unit = (rule.happiness, arms.sds[arm]) if rule.robust else (0.0, 1.0)
    n, mean, sd = known.pulls[arm, run], known.mean[arm, run], known.sd[arm, run]
    centre = (mean - origin) / unit
    known.centre[arm, run] = centre
    if rule.ranking == ANYTIME:
        known.score[arm, run] = (anytime_z(n, rule.delta) * sd + mean - origin) / unit
    elif rule.ranking == REFERENCE:
        known.score[arm, run] = reference_score(centre, n, rule.level)
    elif rule.ranking == PROMISE:
        spread = sd / unit
        evidence = (centre - rule.level) / spread
        known.spread[arm, run], known.evidence[arm, run] = spread, evidence
        known.log_pulls[arm, run] = np.log(n)
        known.score[arm, run] = promise(evidence, n)
    else:
        known.score[arm, run] = centre


@compiled
def take_steps(
    rule: Rule,
    arms: Arms,
    known: Knowledge,
    ranking: Ranking,
    choice: Choice,
    draws: Draws,
    block: Block,
    several_runs: int | None,
) -> int:
    """Fill the block. Returns how many tie-breakers that used, or STUCK.

    `several_runs` is their number, or None for one. numba then compiles away the loops over runs.
    """
    runs = 1 if several_runs is None else several_runs
    used = 0
    for step in range(len(draws.z)):
        _rank(rule, arms, known, ranking, draws.z[step], runs)
        used = _choose(rule, ranking, choice, draws.tie_breakers, used, runs)
        if used == STUCK:
            break
        for run in range(runs):
            arm = np.uintp(choice.arm[run])
            reward = _pull(arms, arm, draws.noise[step, run])
            block.arms[step, run] = choice.last[run] = choice.arm[run]
            block.rewards[step, run] = reward
            block.mean[step, run], block.sd[step, run] = known.mean[arm, run], known.sd[arm, run]
            _learn(arms, known, arm, run, reward)
        if rule.ranking != LIMIT or _uses_shares(rule):
            for run in range(runs):
                _update_score(rule, arms, known, np.uintp(choice.arm[run]), run)
    return used


@compiled
def fill_with_normals(rng: Generator, room: Floats) -> None:
    """NumPy's own draws, which numba makes faster."""
    for i in range(len(room)):
        room[i] = rng.standard_normal()


@compiled
def add_up(block: Block, scoring: ScoringRule, start: int, stop: int, sums: Floats) -> None:
    """Add the gains of the steps from `start` to `stop` to each run's `sums`.

    They are first summed among themselves, as NumPy's loop does, so that both round alike.
    """
    runs = sums.shape[1]
    regret, belief_regret, reward = np.zeros(runs), np.zeros(runs), np.zeros(runs)
    switches, happy = np.zeros(runs), np.zeros(runs)
    for step in range(start, stop):
        for run in range(runs):
            switches[run] += block.arms[step, run] != block.previous_arms[step, run]
        for run in range(runs):
            reward[run] += block.rewards[step, run]
            happy[run] += block.rewards[step, run] >= scoring.happiness
        for run in range(runs):
            arm = np.uintp(block.arms[step, run])
            shortfall = scoring.shortfalls[arm]
            if shortfall > 0:
                margin = (block.mean[step, run] - scoring.needed[arm]) / block.sd[step, run]
                believed = 0.0 if margin > scoring.sure else shortfall
                regret[run] += shortfall
                belief_regret[run] += believed
    for record, gains in enumerate((regret, belief_regret, reward, switches, happy)):
        for run in range(runs):
            sums[record, run] += gains[run]
