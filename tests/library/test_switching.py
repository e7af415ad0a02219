"""Arms that change, against a scorer that takes one step of one run at a time."""

import math
from statistics import NormalDist, fmean

import numpy as np
import pytest
from test_simulation import assert_same

import satisficing as sf
from satisficing import bounds

NORMAL = NormalDist()
SDS = [1, 0.5, 2]
ROWS = [[1, 2, 3], [3, 1, 2], [0, 0.5, 0.2], [2, 3.5, 1], [9, 9, 9]]
CHANGES = [2, 20, 21, 1000]  # after one step, a stage of one step, and beyond the horizon
BANDIT = sf.SwitchingBandit(ROWS, CHANGES, SDS)
GOALS = [
    sf.Objective(threshold, delta, happiness)
    for happiness, level in ((None, 2.5), (2, 0.6))
    for delta in (0, 0.4)
    for threshold in (None, level)
]


def means_at(t):
    return ROWS[sum(change <= t for change in CHANGES)]


def naive_scores(arms, rewards, goal, units):
    """Each step's regret, belief regret, happiness and least possible regret."""
    for step, (arm, reward) in enumerate(zip(arms, rewards, strict=True)):
        worth, target = means_at(step + 1), goal.threshold
        if goal.happiness is not None:
            worth = [(m - goal.happiness) / s for m, s in zip(worth, SDS, strict=True)]
            target = target and NORMAL.inv_cdf(target)
        target = max(worth) if target is None else target
        needed = target if goal.happiness is None else goal.happiness + target * SDS[arm]
        scale = NORMAL.cdf if units else float
        regrets = [max(scale(target) - scale(value), 0) for value in worth]

        seen = rewards[:step][arms[:step] == arm]
        belief = NormalDist(fmean(seen), SDS[arm] / math.sqrt(len(seen))) if len(seen) else None
        doubt = belief.cdf(needed) if belief else 0.5
        happy = reward >= (target if goal.happiness is None else goal.happiness)
        yield regrets[arm], 0 if doubt < goal.delta else regrets[arm], happy, min(regrets)


@pytest.mark.parametrize(
    ("goal", "units"),
    [(goal, None) for goal in GOALS] + [(goal, "probability") for goal in GOALS[4:]],
)
def test_each_step_is_scored_by_the_means_in_force(goal, units):
    result = sf.simulate(BANDIT, sf.UCL(goal), 60, 8, units=units)
    records = result.regret, result.belief_regret, result.happy
    for run, (arms, total) in enumerate(zip(result.arms, result.reward, strict=True)):
        *expected, least = np.transpose(
            [*naive_scores(arms, np.diff(total, prepend=0), goal, units)]
        )
        for record, steps in zip(records, expected, strict=True):
            np.testing.assert_allclose(record[run], steps.cumsum(), atol=1e-9)
        assert result.switches[run, -1] == np.count_nonzero(np.diff(arms))
    np.testing.assert_allclose(goal.least_shortfalls(BANDIT, 60, units), least, atol=1e-12)
    assert (result.belief_regret < result.regret).any() == (goal.delta > 0)
    assert result.units == (units or ("reward" if goal.happiness is None else "standardised"))


def test_each_step_is_paid_by_the_means_in_force_with_a_fixed_bandits_noise():
    noise = sf.simulate(sf.GaussianBandit([0]), sf.UCL(), 60, 5).reward
    result = sf.simulate(BANDIT, sf.UCL(), 60, 5)
    means = np.array([means_at(t) for t in range(1, 61)])
    paid = means[np.arange(60), result.arms] + BANDIT.sds[result.arms] * np.diff(noise, prepend=0)
    np.testing.assert_allclose(result.reward, paid.cumsum(axis=1), atol=1e-9)
    assert [BANDIT.at(t).means.tolist() for t in range(1, 61)] == means.tolist()


def test_a_drift_gives_one_result_for_any_workers_and_any_recorded_steps():
    rows = np.linspace([0, 2], [2, 0], 100)
    job = sf.SwitchingBandit(rows, range(2, 200, 2)), sf.UCL(sf.Objective(delta=0.1)), 330, 600
    alone = sf.simulate(*job)
    assert_same(alone, sf.simulate(*job, workers=2))
    by_step = rows[np.minimum(np.arange(1, 331) // 2, 99)]
    regret = by_step.max(axis=1) - by_step[np.arange(330), alone.arms]
    np.testing.assert_allclose(alone.regret, regret.cumsum(axis=1), atol=1e-9)
    np.testing.assert_allclose(sf.simulate(*job, times=[77]).regret, alone.regret[:, [76, -1]])


def test_one_stage_is_the_fixed_bandit():
    job = sf.UCL(sf.Objective(2.5, 0.1)), 50, 4
    assert_same(
        sf.simulate(sf.SwitchingBandit(ROWS[:1], [], SDS), *job),
        sf.simulate(sf.GaussianBandit(ROWS[0], SDS), *job),
    )


class Exact(sf.Bandit):
    def pull(self, arms, rng):
        return self.means[arms]


class First(sf.Policy):
    def choose(self, beliefs, t, rng):
        return np.zeros(len(beliefs.last), dtype=int)


def test_a_readers_own_bandits_take_turns():
    result = sf.simulate(sf.SwitchingBandit.of([Exact([5, 1]), Exact([2, 3])], [3]), First(), 4, 1)
    assert result.reward.tolist() == [[5, 10, 12, 14]]
    assert result.regret.tolist() == [[0, 0, 1, 2]]


class Restless(Exact):
    """It swaps its means after every pull, so after an even number they look untouched."""

    def pull(self, arms, rng):
        rewards = super().pull(arms, rng)
        self.means = self.means[::-1]
        return rewards


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.slow
def test_a_bandit_that_changes_its_own_means_still_runs_but_gets_no_regret(workers):
    with pytest.warns(UserWarning, match="SwitchingBandit.of") as caught:
        result = sf.simulate(Restless([5, 1]), First(), 4, 500, workers=workers)
    assert len(caught) == 1
    assert (result.reward == [5, 6, 11, 12]).all()
    assert np.isnan([result.regret, result.belief_regret]).all()


@pytest.mark.filterwarnings("error")
def test_only_a_threshold_that_is_never_met_is_warned_of():
    sf.simulate(BANDIT, sf.UCL(sf.Objective(3.2)), 21, 1)
    with pytest.warns(UserWarning, match="no arm meets"):
        sf.simulate(BANDIT, sf.UCL(sf.Objective(3.2)), 20, 1)


TWO = sf.GaussianBandit([1, 2])
REFUSALS = [
    ("stay fixed", lambda: sf.regret_bound(BANDIT, sf.Objective())),
    ("stay fixed", lambda: bounds.satisficer_bound(BANDIT, sf.Objective(2))),
    ("stay fixed", lambda: bounds.lai_robbins(BANDIT, 10)),
    ("stay fixed", lambda: sf.lock_in_probability(BANDIT)),
    ("stay fixed", lambda: sf.delta_for_lock_in(BANDIT, 0.1)),
    ("stay fixed", lambda: sf.Objective().shortfalls(BANDIT)),
    ("stay fixed", lambda: sf.simulate(BANDIT, sf.UCL(), engine="compiled")),
    ("depend on the step", lambda: BANDIT.pull(np.array([0]), None)),
    ("t must", lambda: BANDIT.at(0)),
    ("means must hold a row", lambda: sf.SwitchingBandit([1, 2], [5])),
    ("means", lambda: sf.SwitchingBandit([[1, 2], [1]], [5])),
    ("sds", lambda: sf.SwitchingBandit([[1, 2], [2, 1]], [5], [1, 1, 1])),
    ("changes must list", lambda: sf.SwitchingBandit(ROWS, [5])),
    ("changes must list", lambda: sf.SwitchingBandit(ROWS[:2], 5)),
    ("changes must be rising", lambda: sf.SwitchingBandit(ROWS[:3], [5, 5])),
    ("changes must be rising", lambda: sf.SwitchingBandit(ROWS[:2], [1])),
    ("changes must be rising", lambda: sf.SwitchingBandit(ROWS[:2], [2.5])),
    ("changes must be rising", lambda: sf.SwitchingBandit(ROWS[:2], [1e30])),
    ("stages must be a list", lambda: sf.SwitchingBandit.of(TWO, [])),
    ("at least one", lambda: sf.SwitchingBandit.of([], [])),
    ("instance of Bandit", lambda: sf.SwitchingBandit.of(ROWS[:2], [5])),
    ("one class", lambda: sf.SwitchingBandit.of([TWO, Exact([1, 2])], [5])),
    ("same sds", lambda: sf.SwitchingBandit.of([TWO, sf.GaussianBandit([1, 2], 2)], [5])),
    ("must not change themselves", lambda: sf.SwitchingBandit.of([BANDIT], [])),
]


@pytest.mark.parametrize(("words", "call"), REFUSALS)
def test_a_refusal_gives_its_reason(words, call):
    with pytest.raises((ValueError, TypeError), match=words):
        call()
