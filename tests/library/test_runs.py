"""Stepping a batch of runs by hand."""

from typing import ClassVar

import numpy as np
import pytest
from numpy.random import SeedSequence

import satisficing as sf

BANDIT, GOAL = sf.GaussianBandit([1, 2, 3, 4], [1, 2, 1, 0.5]), sf.Objective(2.5)
COINS = sf.BernoulliBandit([0.2, 0.4, 0.6, 0.8])  # which suit any policy
KINDS = [getattr(sf, name) for name in sf.__all__]


class Gloomy(sf.Policy):
    def indices(self, beliefs, t, rng):
        return beliefs.table(-np.inf)


POLICIES = [
    Gloomy(),
    *(
        kind(goal)
        for kind in KINDS
        if isinstance(kind, type) and issubclass(kind, sf.Policy) and kind is not sf.Policy
        for goal in (sf.Objective(0.5), sf.Objective(9))
    ),
    sf.UCL(),
    sf.UCL(sf.Objective(0.5), "random"),
    sf.UCL(GOAL, prior=sf.Prior([2] * 4, np.eye(4) + 1)),
    sf.UCL(GOAL, index=sf.UCB1Normal()),
    sf.SatUCBPlus(GOAL, "printed"),
]


def test_it_makes_the_runs_of_simulate_and_counts_their_switches():
    policy = sf.UCL(GOAL, "random")
    result = sf.simulate(BANDIT, policy, 40, 7, seed=3, engine="numpy")
    seed = SeedSequence(3, spawn_key=[0])
    sf.Runs(policy, BANDIT.sds, 7, seed)  # which must not use the seed up
    runs, switches = sf.Runs(policy, BANDIT.sds, 7, seed), 0
    for step in range(40):
        assert runs.t == step + 1
        arms, _ = runs.step(BANDIT.pull)
        assert (arms == result.arms[:, step]).all()
        arms += 1  # they are the caller's own
        switches += runs.switched()
        assert (switches == result.switches[:, step]).all()


def tried_all(policy, count):
    runs = sf.Runs(policy, BANDIT.sds, count)
    for arm in [0, 1, 2, 3] * 2:
        arms = np.full(count, arm)
        runs.beliefs.update(arms, COINS.pull(arms, np.random.default_rng(runs.t)))
        runs.t += 1
    return runs


@pytest.mark.parametrize("policy", POLICIES, ids=repr)
def test_no_policy_pulls_a_dropped_arm(policy):
    runs, dropped = tried_all(policy, 14), (np.arange(1, 15)[:, None] >> np.arange(4)) % 2 == 1
    runs.drop_arms(dropped & [True, True, False, False])
    runs.drop_arms(dropped & [False, False, True, True])
    for _ in range(40):
        runs.step(COINS.pull)
    assert (runs.beliefs.pulls[dropped] == 2).all()
    assert (runs.beliefs.pulls.sum(axis=1) == 48).all()


@pytest.mark.parametrize("threshold", [2.5, 9])
@pytest.mark.parametrize("kind", [sf.Satisficer, sf.SatUCBPlus, sf.UCL, sf.RS])
def test_a_dropped_arm_is_as_if_it_were_not_there(kind, threshold):
    policy = kind(sf.Objective(threshold))
    whole, fewer = sf.Runs(policy, BANDIT.sds, 9), sf.Runs(policy, BANDIT.sds[:3], 9)
    for arm, rewards in enumerate(np.random.default_rng(0).normal(BANDIT.means, 1, (9, 4)).T):
        for runs in [whole, fewer] if arm < 3 else [whole]:
            runs.beliefs.update(np.full(9, arm), rewards)
    whole.beliefs.update(np.zeros(9, int), np.ones(9))
    fewer.beliefs.update(np.zeros(9, int), np.ones(9))
    whole.t = fewer.t = 6
    whole.drop_arms(np.tile([False, False, False, True], (9, 1)))
    for _ in range(60):
        assert (whole.step(BANDIT.pull)[0] == fewer.step(BANDIT.pull)[0]).all()


class Last(sf.Policy):
    def choose(self, beliefs, t, rng):
        return np.full(len(beliefs.last), 3)


class Negative(sf.Policy):
    def choose(self, beliefs, t, rng):
        return np.full(len(beliefs.last), -1)


def with_a_list():
    runs = tried_all(sf.UCL(), 2)
    runs.beliefs.diary = [[], []]
    return runs


def test_a_policy_that_ignores_dropped_arms_is_told_so():
    runs = tried_all(Last(), 1)
    runs.drop_arms([[False, False, False, True]])
    with pytest.raises(ValueError, match=r"Last chose an arm that was dropped.*without_dropped"):
        runs.step(BANDIT.pull)


@pytest.mark.parametrize("policy", POLICIES, ids=repr)
def test_kept_runs_know_what_they_would_have_known_alone(policy):
    rng, kept = np.random.default_rng(0), np.array([False, True, True, False, True])
    runs, alone = sf.Runs(policy, BANDIT.sds, 5), policy.start(BANDIT.sds, 3)
    for _ in range(12):
        arms, rewards = runs.step(COINS.pull)
        alone.update(arms[kept], rewards[kept])
    switched = runs.switched()
    runs.keep_runs(kept)
    assert (runs.switched() == switched[kept]).all()
    pull = rng.integers(4, size=3), np.array([1.0, 0, 1])
    for beliefs in runs.beliefs, alone:
        beliefs.update(*pull)
    np.testing.assert_equal(vars(runs.beliefs), vars(alone))


def test_what_all_runs_share_is_not_taken_for_one_number_a_run():
    class Weighted(sf.Beliefs):
        COPIED: ClassVar = {"note": "whole"}  # without the parent's entries

        def __init__(self, sds, runs):
            super().__init__(sds, runs)
            self.by_arm, self.by_run = sds**2, np.arange(runs)
            self.note = ["shared"]

    class Mine(sf.UCB):
        def start(self, sds, runs):
            return Weighted(sds, runs)

    runs = sf.Runs(Mine(), BANDIT.sds, runs=len(BANDIT.sds))
    runs.keep_runs([False, True, False, True])
    assert runs.beliefs.by_arm.tolist() == [1, 4, 1, 0.25]
    assert runs.beliefs.by_run.tolist() == [1, 3]
    assert runs.step(BANDIT.pull)[0].shape == (2,)


@pytest.mark.parametrize(
    ("cause", "call"),
    [
        ("policy must be", lambda: sf.Runs(sf.UCL, [1, 1])),
        ("sds must be a flat", lambda: sf.Runs(sf.UCL(), 1)),
        ("sds must not be negative", lambda: sf.Runs(sf.UCL(), [1, -1])),
        ("runs must be", lambda: sf.Runs(sf.UCL(), [1, 1], runs=0)),
        ("seed must be", lambda: sf.Runs(sf.UCL(), [1, 1], seed=None)),
        ("seed must be", lambda: sf.Runs(sf.UCL(), [1, 1], seed=[1, -1])),
        ("pull must be a function", lambda: tried_all(sf.UCL(), 1).step(BANDIT)),
        ("finite rewards", lambda: tried_all(sf.UCL(), 1).step(lambda arms, _: arms * np.nan)),
        ("each from 0 to 3", lambda: tried_all(Negative(), 2).step(BANDIT.pull)),
        ("diary may differ by run", lambda: with_a_list().keep_runs([False, True])),
        ("have been tried", lambda: sf.Runs(sf.UCL(), [1, 1], 1).drop_arms([[True, False]])),
        ("leave each run an arm", lambda: tried_all(sf.UCL(), 1).drop_arms([[True] * 4])),
        (r"dropped .* shape \(1, 4\)", lambda: tried_all(sf.UCL(), 1).drop_arms([3])),
        ("kept must be an array of True", lambda: tried_all(sf.UCL(), 2).keep_runs([0, 1])),
        ("at least one run", lambda: tried_all(sf.UCL(), 2).keep_runs([False, False])),
    ],
)
def test_a_bad_argument_is_named(cause, call):
    with pytest.raises((TypeError, ValueError), match=cause):
        call()
