"""How the compiled loop ranks the arms. The formulas are the policies' own functions.

Where they can, loops over runs select values and do not branch, so that they are vectorised.
"""

import numpy as np

from ..policies.known_threshold import share_above
from ..policies.learning import has_yet_to_pay, pulls_owed, student_imed
from ..policies.satisficer import imed
from ..typing import Floats, Generator
from ._jit import inlined
from ._terms import (
    LEARNT,
    LIMIT,
    PLUS_AS_CODED,
    PROMISE,
    RANDOM,
    SAMPLE,
    SAT_UCB,
    SIMPLE_SAT,
    Arms,
    Knowledge,
    Ranking,
    Rule,
)

for formula in has_yet_to_pay, imed, pulls_owed, share_above, student_imed:
    inlined(formula)


@inlined
def _higher(a: float, b: float) -> float:
    return a if a > b else b  # unlike max, which minds NaN, this is vectorised


@inlined
def _fill(row: Floats, value: float, runs: int) -> None:
    for run in range(runs):
        row[run] = value


@inlined
def rank(
    rule: Rule,
    arms: Arms,
    known: Knowledge,
    ranking: Ranking,
    t: int,
    z: float,
    rng: Generator,
    runs: int,
) -> None:
    """Give each arm its value, and each run its bar."""
    bar = ranking.bar
    _fill(bar, -np.inf, runs)
    if rule.ranking == LIMIT:
        _rank_by_limit(rule, arms, known, ranking, z, runs)
    elif rule.ranking == SAMPLE:
        _rank_by_sample(rule, arms, known, ranking, rng, runs)
    elif rule.ranking == PROMISE:
        _rank_as_satisficer(known, ranking, z, runs)
    elif rule.ranking == LEARNT:
        _rank_as_learner(rule, known, ranking, z, t, runs)
    else:
        _rank_by_score(known, ranking, runs)

    if rule.choice == RANDOM:
        for run in range(runs):
            bar[run] = min(bar[run], rule.level)
    elif rule.choice == SIMPLE_SAT:
        for run in range(runs):
            bar[run] = bar[run] if bar[run] >= rule.level else -np.inf
    elif uses_shares(rule) and bar[0] < np.inf:  # all runs end their first round together
        _rank_again_by_share(rule, known, ranking, runs)


@inlined
def uses_shares(rule: Rule) -> bool:
    return rule.choice >= SAT_UCB


@inlined
def _rank_by_limit(
    rule: Rule, arms: Arms, known: Knowledge, ranking: Ranking, z: float, runs: int
) -> None:
    for arm in range(len(arms.sds)):
        for run in range(runs):
            _set_limit(rule, arms.sds[arm], known, ranking, z, arm, run)


@inlined
def _rank_by_sample(
    rule: Rule, arms: Arms, known: Knowledge, ranking: Ranking, rng: Generator, runs: int
) -> None:
    """Thompson's draw is a limit with a random z."""
    for arm in range(len(arms.sds)):
        for run in range(runs):
            _set_limit(rule, arms.sds[arm], known, ranking, rng.standard_normal(), arm, run)


@inlined
def _set_limit(
    rule: Rule, unit: float, known: Knowledge, ranking: Ranking, z: float, arm: int, run: int
) -> None:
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
def _rank_as_learner(
    rule: Rule, known: Knowledge, ranking: Ranking, out_of_reach: float, t: int, runs: int
) -> None:
    """By promise, but ranked again one by one in the runs where no average satisfies."""
    _rank_by_score(known, ranking, runs)
    for run in range(runs):
        if ranking.bar[run] < 0:
            _rank_short_run(rule, known, ranking, out_of_reach, t, run)


@inlined
def _rank_short_run(
    rule: Rule, known: Knowledge, ranking: Ranking, out_of_reach: float, t: int, run: int
) -> None:
    """The arms that are owed pulls come first. Then IMED, if the leader looks out of reach."""
    values, count = ranking.values, len(ranking.values)
    best, most, busiest, leading = -np.inf, 0.0, 0.0, 0.0
    for arm in range(count - 1, -1, -1):  # backwards, so that the first of equal leaders counts
        n, variance = known.pulls[arm, run], known.variance[arm, run]
        if n > most or (n == most and variance > busiest):
            most, busiest = n, variance
        best = _higher(known.mean[arm, run], best)
        leading = known.evidence[arm, run] if values[arm, run] == ranking.bar[run] else leading

    fewest = np.inf  # pulls of an arm that is owed one
    for arm in range(count):
        if _is_owed(rule, known, arm, run, best, busiest, t):
            fewest = min(fewest, known.pulls[arm, run])
    if fewest < np.inf:
        ranking.bar[run] = -fewest
        for arm in range(count):
            owed = _is_owed(rule, known, arm, run, best, busiest, t)
            values[arm, run] = -known.pulls[arm, run] if owed else -np.inf
    elif leading < out_of_reach:
        ranking.bar[run] = -np.inf
        for arm in range(count):
            behind, variance = best - known.mean[arm, run], known.variance[arm, run]
            n, log_n = known.pulls[arm, run], known.log_pulls[arm, run]
            values[arm, run] = -student_imed(behind, variance, busiest, n, log_n)
            ranking.bar[run] = _higher(values[arm, run], ranking.bar[run])


@inlined
def _is_owed(
    rule: Rule, known: Knowledge, arm: int, run: int, best: float, busiest: float, t: int
) -> bool:
    behind, variance = best - known.mean[arm, run], known.variance[arm, run]
    n, reached = known.pulls[arm, run], known.reached[arm, run]
    if rule.robust or not has_yet_to_pay(behind, variance, busiest, n, reached):
        return False
    return bool(n < pulls_owed(t, len(known.pulls), behind, rule.level - best))
