"""Which policy would have found a good option cheaply, if a table were the whole truth?"""

import math
import warnings
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import stdtrit

import satisficing as sf
from satisficing.exceptions import OutOfReachWarning
from satisficing.messages import Message
from satisficing.simulation import _progress
from satisficing.typing import Floats, Mask

from ._assessed import Assessed
from ._reading.cells import listing
from .text import estimate, printable

OUTCOMES = ("regret", "switches", "ends_satisfied", "recommends_well")
LEARNER = "Satisficer, learning sds"
NO_RACE = "No option's rewards vary, so there is no noise, and no comparison of policies."
NO_CHOICE = "There is only one option, so there is no comparison of policies."


class Race(NamedTuple):
    means: Floats  # of the options, correctly rounded, so that one at the threshold satisfies
    satisfies: Mask
    results: dict[str, sf.Result]
    policies: pd.DataFrame
    finding: str


def contenders(goal: sf.Objective) -> dict[str, sf.Policy]:
    """The policies that `compare` tries. Those with delta are left out when it is 0."""
    certain, best = replace(goal, delta=0), sf.Objective(happiness=goal.happiness)
    policies = {
        "Satisficer": sf.Satisficer(certain),
        "UCL": sf.UCL(best),
        "Satisfaction UCL": sf.UCL(certain),
    }
    if goal.delta:
        policies["Sufficing UCL"] = sf.UCL(replace(goal, threshold=None))
        policies["Satisficing UCL"] = sf.UCL(goal)
        policies["Satisficing UCL, anytime"] = sf.UCL(goal, index=sf.Anytime())
    later = {
        "Sat-UCB": sf.SatUCB(certain),
        "Sat-UCB+": sf.SatUCBPlus(certain),
        "RS": sf.RS(certain),
    }
    learner = sf.Satisficer(certain, learn_sds=True)
    return policies | later | {"Thompson": sf.Thompson(best), LEARNER: learner}


def race(found: Assessed, horizon: int, runs: int, seed: int) -> Race:
    """Run each contender on a bandit that resamples the table."""
    question = found.question
    happiness = None if question.happiness is None else question.sign * question.happiness
    goal = sf.Objective(found.judge.sign * question.threshold, question.delta, happiness)
    bandit, told = _bandit(found)
    means, satisfies = question.sign * bandit.means + 0.0, goal.shortfalls(bandit) == 0

    results, finding = {}, NO_RACE if len(means) > 1 else NO_CHOICE
    if told is not None and len(means) > 1:
        field = contenders(goal)
        with (
            warnings.catch_warnings(action="ignore", category=OutOfReachWarning),
            _progress.simulation(len(field) * runs * horizon, _progress.is_wanted()),
        ):
            for name, policy in field.items():
                results[name] = sf.simulate(bandit, policy, horizon, runs, seed, goal)
        units = "the units of the rewards" if happiness is None else "probability of happiness"
        finding = Message(
            "{} This simulation takes the table as the truth, whatever the verdicts say. It gives "
            "means of {:,} runs of {:,} pulls, ± a 95% interval. Regret is in {}. A policy "
            "recommends the arm that it pulled most. {} The last policy uses none, and learns its "
            "own.",
            _winner(results, bandit, goal),
            runs,
            horizon,
            units,
            told,
        )
    rows = [_summary(result, satisfies, found.arms.index) for result in results.values()]
    columns = [f"{outcome}{part}" for outcome in OUTCOMES for part in ("", "_margin")]
    policies = pd.DataFrame(rows, pd.Index(list(results), name="policy"), [*columns, "recommends"])
    return Race(means, satisfies, results, policies, finding)


def _summary(result: sf.Result, satisfies: Mask, names: "pd.Index[str]") -> list[object]:
    """Each of the `OUTCOMES` with its margin, and then the arm that is most often recommended."""
    last = result.arms[:, -1]
    is_last = np.arange(len(names)) == last[:, None]
    recommended = (2 * result.pulls + is_last).argmax(axis=1)  # the last arm wins a tie
    outcomes = result.regret, result.switches, satisfies[last], satisfies[recommended]
    usual = names[int(np.bincount(recommended).argmax())]
    return [*(part for outcome in outcomes for part in estimate(outcome)), usual]


def _bandit(found: Assessed) -> tuple[sf.EmpiricalBandit, str | None]:
    """The table as a bandit, and what the policies are told of it (None, if nothing varies)."""
    table, seen = found.table, found.rewards
    rewards = {name: found.question.sign * values for name, values in table.values.items()}
    if not seen.squares.any():
        return sf.EmpiricalBandit(rewards, 1, table.weights), None
    if all(np.isin(values, (seen.least, seen.most)).all() for values in table.values.values()):
        centre = np.average(seen.mean, weights=seen.count)
        sd = math.sqrt((centre - seen.least) * (seen.most - centre))
        told = f"The policies get one pooled sd ({sd:.3g}), as an option's own gives its rate away."
        return sf.EmpiricalBandit(rewards, sd, table.weights), told
    bandit = sf.EmpiricalBandit(rewards, None, table.weights)
    told = "The policies are told each option's sd."
    if bandit.borrowed:
        pooled = bandit.sds[bandit.names.index(bandit.borrowed[0])]
        told += (
            " These have one observation or no spread, so they always pay the same, and get the "
            f"pooled sd of the others ({pooled:.3g}): {printable(listing(bandit.borrowed))}."
        )
    return bandit, told


def _winner(results: dict[str, sf.Result], bandit: sf.EmpiricalBandit, goal: sf.Objective) -> str:
    """The policy with the least regret, if its lead over every other is beyond the noise."""
    shortfalls = goal.shortfalls(bandit)
    runs, arms = results["UCL"].pulls.shape
    if shortfalls.all():
        return "No arm meets the threshold, so no policy can end on a satisfying one."
    if not shortfalls.any():
        return "Every arm meets the threshold, so no policy has any regret."
    worth, horizon = goal.scores(bandit)[0], results["UCL"].times[-1]
    variance = np.mean(bandit.sds**2 if goal.happiness is None else worth * (1 - worth))
    needed = arms * max(8 * variance / np.ptp(worth) ** 2, 2)  # two standard errors apart
    if horizon < needed:
        unit = 10 ** math.floor(math.log10(2 * needed))
        return Message(
            "{:,} pulls cannot tell these arms apart, so no policy is named the winner. Try a "
            "horizon of {:d}, with {horizon}.",
            horizon,
            math.ceil(2 * needed / unit) * unit,
        )
    regret = {name: result.regret[:, -1] for name, result in results.items()}
    best, *others = sorted(regret, key=lambda name: regret[name].mean())
    if runs < 2:
        return "One run cannot show which policy is best."
    pairs = len(regret) * len(others)  # any of which might have been the one to stand out
    critical = stdtrit(runs - 1, 1 - 0.05 / pairs) / math.sqrt(runs)
    behind = {name: regret[name] - regret[best] for name in others}
    tied = [name for name, lag in behind.items() if lag.mean() <= critical * lag.std(ddof=1)]
    if tied:
        return (
            f"No policy clearly has the least regret. These are tied: {'; '.join([best, *tied])}."
        )
    return f"{best} has the least regret, by more than the noise of the runs."
