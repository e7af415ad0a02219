"""Races on changing arms, in which every rival gets its best setting in hindsight.

`simulate` gives all its runs the same means, and NumPy's loop costs mostly by the step. So these
races stack many schedules and settings into one batch, with the threshold at 0 and an sd of 1.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, cast

import numpy as np
import pandas as pd

from satisficing import (
    BernoulliBandit,
    Objective,
    Policy,
    Runs,
    Satisficer,
    SwitchingBandit,
    Vigilant,
    simulate,
)
from satisficing.policies.vigilant import AlarmBeliefs
from satisficing.typing import Floats, Generator, Ints, Mask
from satisficing_tables.text import estimate

from ..showing import page
from ._forgetful import CusumUCB, WindowSatisficer, WindowUCB

GOAL = Objective(0)
MOST_RUNS = 60  # of one schedule in one batch, since a window stores its steps


class Contender(NamedTuple):
    policy: Policy
    settings: Sequence[Mapping[str, float]] = ({},)  # values to try for the policy's fields


class Entry(NamedTuple):
    """One contender on one schedule. The first three records are by run, at its best setting."""

    regret: Floats  # less what even the best arm would incur
    lost_reward: Floats  # against the best arm of each step
    switches: Floats
    setting: Mapping[str, float]
    regret_by_setting: Floats  # the mean over runs


Entries = dict[Any, dict[str, Entry]]  # by schedule, and then by contender

UCB_WIDTHS = [{"width": width} for width in (100, 200, 400, 800, 1600, 3200)]
SATISFICER_WIDTHS = [{"width": width} for width in (10, 30, 100, 300, 1000, 3000)]
# Of all 64 ways to combine four values of each, these ten together came closest to the best on
# schedules like the chapter's.
ALARMS = [
    {"slack": slack, "limit": limit, "optimism": optimism}
    for slack, limit, optimism in [
        (0.125, 24, 0.125),
        (0.125, 24, 0.5),
        (0.25, 12, 0.5),
        (0.25, 24, 0.5),
        (0.5, 12, 0.125),
        (0.5, 12, 0.5),
        (1, 3, 0.25),
        (1, 3, 1),
        (1, 6, 0.25),
        (1, 12, 0.125),
    ]
]
CONTENDERS = {
    "Vigilant": Contender(Vigilant(GOAL)),
    "Satisficer": Contender(Satisficer(GOAL)),
    "Window UCB": Contender(WindowUCB(), UCB_WIDTHS),
    "Window Satisficer": Contender(WindowSatisficer(GOAL), SATISFICER_WIDTHS),
    "CUSUM-UCB": Contender(CusumUCB(), ALARMS),
}


def _gaps(means: Floats) -> Floats:
    """By run and arm, how far a mean lies under its run's best."""
    return np.asarray(means.max(axis=1, keepdims=True) - means)


def play(contender: Contender, schedule: Floats, horizon: int, seed: Sequence[int]) -> Floats:
    """Regret, lost reward and switches, by setting and run. All settings meet the same noise."""
    periods, runs, count = schedule.shape
    settings = contender.settings
    by_run: dict[str, Any] = {k: np.repeat([s[k] for s in settings], runs) for k in settings[0]}
    policy = replace(contender.policy, **by_run)
    run = np.tile(np.arange(runs), len(settings))
    first_arms = run * count  # where each run's means start, in a flattened table
    batch = Runs(policy, np.ones(count), len(run), seed)

    def pull(means: Floats, arms: Ints, rng: Generator) -> Floats:
        return np.asarray(means.take(first_arms + arms) + rng.standard_normal((runs,))[run])

    regret, lost_reward, switches = (np.zeros(len(run)) for _ in range(3))
    for period, means in enumerate(schedule, 1):
        before = batch.beliefs.pulls.copy()
        while batch.t <= period * horizon // periods:
            batch.unchecked_step(partial(pull, means))
            switches += batch.switched()
        pulls = batch.beliefs.pulls - before
        regret += (pulls * _gaps(np.minimum(means, 0))[run]).sum(axis=1)
        lost_reward += (pulls * _gaps(means)[run]).sum(axis=1)
    return np.array([regret, lost_reward, switches]).reshape(3, len(settings), runs)


def _play_together(
    contender: Contender, schedules: Sequence[Floats], horizon: int, seed: int
) -> Floats:
    """`play` for schedules of one shape, by record, setting, schedule and run."""
    batches = []
    for first in range(0, schedules[0].shape[1], MOST_RUNS):
        stacked = np.hstack([schedule[:, first : first + MOST_RUNS] for schedule in schedules])
        totals = play(contender, stacked, horizon, [seed, first, 1])
        batches.append(totals.reshape(3, len(contender.settings), len(schedules), -1))
    return np.concatenate(batches, axis=3)


def _at_its_best(contender: Contender, totals: Floats) -> Entry:
    by_setting = totals[0].mean(axis=1)
    best = int(by_setting.argmin())
    regret, lost_reward, switches = totals[:, best]
    return Entry(regret, lost_reward, switches, contender.settings[best], by_setting)


def race(
    schedules: Mapping[Any, Floats],
    horizon: int,
    seed: int,
    contenders: Mapping[str, Contender] = CONTENDERS,
) -> Entries:
    """Each contender on each schedule, at the setting that had the least regret there."""
    entries: Entries = {key: {} for key in schedules}
    for shape in {schedule.shape for schedule in schedules.values()}:
        alike = {key: schedule for key, schedule in schedules.items() if schedule.shape == shape}
        for name, contender in contenders.items():
            totals = _play_together(contender, list(alike.values()), horizon, seed)
            for place, key in enumerate(alike):
                entries[key][name] = _at_its_best(contender, totals[:, :, place])
    return entries


def means(entries: Entries, record: str) -> pd.DataFrame:
    """The mean of a record, with a row for each contender and a column for each schedule."""
    return pd.DataFrame(
        {
            key: {name: getattr(entry, record).mean() for name, entry in row.items()}
            for key, row in entries.items()
        }
    )


def with_one_setting(entries: Entries) -> pd.DataFrame:
    """Mean regret as in `means`, if each contender must keep one setting on all the schedules.

    It keeps the one with the least geometric mean of 1 + regret.
    """
    rows = {}
    for name in next(iter(entries.values())):
        tried = np.array([row[name].regret_by_setting for row in entries.values()])
        rows[name] = tried[:, np.log1p(tried).sum(axis=0).argmin()]
    return pd.DataFrame(rows, index=pd.Index(list(entries))).T


def table(entries: Mapping[str, Entry], title: str) -> None:
    rows = {
        name: {
            "Regret": estimate(entry.regret),
            "Switches": estimate(entry.switches),
            "Best setting": ", ".join(f"{k} {value:g}" for k, value in entry.setting.items()),
        }
        for name, entry in entries.items()
    }
    page.table(rows, title)


def alarms(
    bandit: SwitchingBandit, threshold: float, told: float, steps: int, runs: int, seed: int
) -> Mask:
    """By step and run, whether the alarm rang, for a `Vigilant` that is `told` this sd."""
    batch = Runs(Vigilant(Objective(threshold)), np.full(len(bandit.sds), told), runs, seed)
    rang = np.zeros((steps, runs), dtype=bool)
    for step in range(steps):
        batch.unchecked_step(bandit.at(batch.t).pull)
        rang[step] = ~cast(AlarmBeliefs, batch.beliefs).recent.any(axis=1)
    return rang


def pulls_after_a_fall(steps: int, runs: int, seed: int, threshold: float = 0.03) -> float:
    """Of an arm whose success rate falls from 5% to 0 after so many steps, beside one at 4%.

    It is the mean over as many steps again, in the runs that were on that arm when it fell.
    """
    stages = [BernoulliBandit([rate, 0.04]) for rate in (0.05, 0)]
    bandit, policy = SwitchingBandit.of(stages, [steps + 1]), Vigilant(Objective(threshold))
    result = simulate(bandit, policy, 2 * steps, runs, seed, times=[steps])
    return float(np.diff(result.regret)[result.arms[:, 0] == 0].mean() / threshold)
