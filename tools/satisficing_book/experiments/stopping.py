"""Races to a verdict: many experiments, each run until an arm is likely, or none can be."""

from typing import NamedTuple

import numpy as np

from satisficing import Certifier, GaussianBandit, Objective, Policy, Runs
from satisficing.policies._moments import Moments
from satisficing.policies.certifier import Evidence
from satisficing.typing import ArrayLike, Floats, Generator, Ints, Mask
from satisficing.verdicts import DEFAULT_RISK, Judge, half_width

from .peeking import tally_of

# Three of Li and Cheung's instances, all with sd 1, and the least mean trials in their files.
PUBLISHED_GOAL = Objective(threshold=0.5, delta=0.001)
PUBLISHED = {
    "All good": ([0.65] * 10, 2257),
    "Five good": ([0.65] * 5 + [0.5] * 5, 2156),
    "None good": ([0.25] * 10, 5099),
}
# Three more, which played no part in choosing Certifier's rule.
FRESH = {
    "One far ahead": [1.5] + [0.0] * 9,
    "A decoy": [0.8, 0.52] + [0.3] * 8,
    "One near miss": [0.35] + [-0.5] * 9,
}


class MisledCertifier(Certifier):
    """One that is told half the true sds."""

    def start(self, sds: Floats, runs: int) -> Evidence:
        return super().start(sds / 2, runs)


class Stops(NamedTuple):
    """How each experiment ended."""

    trials: Ints
    stopped: Mask  # False if it was cut off at the horizon
    wrong: Mask  # whether it stopped on a wrong verdict
    pulls: Floats  # by run and arm


class _Verdicts:
    """Each run's verdicts, kept up to date one reward at a time."""

    def __init__(self, goal: Objective, runs: int, arms: int) -> None:
        assert goal.threshold is not None
        self.judge = Judge(goal.threshold, (goal.delta or DEFAULT_RISK) / arms)
        self.moments = np.zeros((len(Moments._fields), runs, arms))
        self.pulls = self.moments[0]
        self.passes, self.fails = np.zeros((2, runs, arms), dtype=bool)

    def add(self, runs: Ints, arms: Ints, rewards: Floats) -> Mask:
        """Returns which of these runs can stop."""
        self.moments[:, runs, arms] = Moments(*self.moments[:, runs, arms]).after(rewards)
        lone_arms = Moments(*self.moments[:, runs, arms, None])
        seen = tally_of(lone_arms, varied=lone_arms.n - 1)
        passes, fails = (found[:, 0] for found in self.judge.decide(seen))
        self.passes[runs, arms], self.fails[runs, arms] = passes, fails
        can_stop = passes.copy()
        can_stop[fails] = self.fails[runs[fails]].all(axis=1)
        return can_stop


def run_to_a_verdict(
    bandit: GaussianBandit, policy: Policy, goal: Objective, horizon: int, runs: int, seed: int
) -> Stops:
    """The verdicts are those of `Agent.verdicts`, less its check on the order of the rewards.

    No policy pulls an arm again once that arm is unlikely.
    """
    return run_each([bandit.means], bandit.sds, policy, goal, horizon, runs, seed)[0]


def run_each(
    instances: ArrayLike,
    sds: ArrayLike,
    policy: Policy,
    goal: Objective,
    horizon: int,
    runs: int,
    seed: int,
) -> list[Stops]:
    """The same for several lists of means, which is quicker than one after another."""
    means = np.repeat(np.array(instances, dtype=float), runs, axis=0)  # by run and arm
    noise = np.ones(means.shape[1]) * np.asarray(sds, dtype=float)
    batch, verdicts = Runs(policy, noise, len(means), seed), _Verdicts(goal, *means.shape)
    trials, stopped = np.full(len(means), horizon), np.zeros(len(means), dtype=bool)
    followed = np.arange(len(means))  # the runs that are still in the batch

    def pull(arms: Ints, rng: Generator) -> Floats:
        return np.asarray(means[followed, arms] + noise[arms] * rng.standard_normal(len(arms)))

    for t in range(1, horizon + 1):
        arms, rewards = batch.step(pull)
        going = ~stopped[followed]
        ended = followed[going][verdicts.add(followed[going], arms[going], rewards[going])]
        trials[ended], stopped[ended] = t, True
        going = ~stopped[followed]
        if not going.any():
            break
        if (verdicts.fails[followed, arms] & going).any():
            batch.drop_arms(verdicts.fails[followed] & going[:, None])
        if going.mean() < 0.9:
            batch.keep_runs(going)
            followed = followed[going]
    good, passes = means >= verdicts.judge.threshold, verdicts.passes
    wrong = stopped & np.where(passes.any(axis=1), (passes & ~good).any(axis=1), good.any(axis=1))
    parts = (np.split(a, len(means) // runs) for a in (trials, stopped, wrong, verdicts.pulls))
    return [Stops(*fields) for fields in zip(*parts, strict=True)]


def our_test_over_theirs(trials: float, pulls: float) -> float:
    """The ratio of the squared z-scores that confirm an arm, after so many trials and own pulls.

    Theirs is that of the best published rule, on ten arms.
    """
    risk = PUBLISHED_GOAL.delta / 10
    ours = pulls * half_width(np.array(float(pulls)), risk, anytime=True) ** 2
    x = 2 * np.log(1 / risk) + 4 * np.log(4 + np.log(trials)) + 1 / 2
    return float(ours / (x + np.log(x)))


def lower_bound(bandit: GaussianBandit, goal: Objective) -> float:
    """T* kl(delta, 1 - delta): the mean trials that any rule needs, if it errs at most delta."""
    assert goal.threshold is not None
    gaps = (bandit.means - goal.threshold) / bandit.sds
    with np.errstate(divide="ignore"):
        hardness = 2 / gaps.max() ** 2 if gaps.max() >= 0 else np.sum(2 / gaps**2)
    delta = goal.delta or DEFAULT_RISK
    return float(hardness * (1 - 2 * delta) * np.log((1 - delta) / delta)) if delta < 0.5 else 0.0
