"""The stacked races on changing arms, and the rivals in them, against plainer calculations."""

import math
from statistics import fmean

import naive
import numpy as np
import pytest

import satisficing as sf
from satisficing_book.experiments import _forgetful, changing_races, schedules
from satisficing_tables.text import margin

STAGES = np.array([[-1.5, -0.5, 0.5, 1.5], [-0.5, -1.0, -2.0, -3.0]])


def histories(policy, runs):
    """Runs of a policy on arms that change once, as (step, arm, reward)."""
    result = sf.simulate(sf.SwitchingBandit(STAGES, [61]), policy, 120, runs)
    rewards = np.diff(result.reward, prepend=0)
    return [zip(result.times, *run, strict=True) for run in zip(result.arms, rewards, strict=True)]


def highest_limits(samples, z):
    limits = [fmean(seen) + z / math.sqrt(len(seen)) if seen else math.inf for seen in samples]
    return naive.allowed(limits, None, None, None)


@pytest.mark.parametrize("knows_threshold", [False, True])
def test_each_run_of_a_window_policy_sees_only_its_own_window(knows_threshold):
    widths = [3, 10, 40]
    ucb = _forgetful.WindowUCB(width=widths)
    policy = _forgetful.WindowSatisficer(sf.Objective(0), widths) if knows_threshold else ucb
    beliefs, rng, pulls = policy.start(np.ones(4), 3), np.random.default_rng(0), [[], [], []]
    for t in range(1, 121):
        arms = policy.choose(beliefs, t, rng)
        beliefs.update(arms, rewards := rng.normal(STAGES[t // 61, arms]))
        for history, width, arm, reward in zip(pulls, widths, arms, rewards, strict=True):
            samples = naive.by_arm(history[-width:], 4)
            if knows_threshold:
                assert arm in naive.satisficer_allowed(samples, [1] * 4, t, 0)[0]
            else:
                assert arm in highest_limits(samples, math.sqrt(math.log(width)))
            history.append((arm, reward))


def test_cusum_ucb_step_for_step():
    alarms = set()
    for history in histories(_forgetful.CusumUCB(slack=0.25, limit=4, optimism=0.5), 6):
        samples, sums = [[], [], [], []], {}
        for _, arm, reward in history:
            assert arm in highest_limits(
                samples, (0.5 * math.log(sum(map(len, samples)) + 2)) ** 0.5
            )
            samples[arm].append(reward)
            for side in -1, 1:
                step = side * (reward - fmean(samples[arm])) - 0.25
                sums[arm, side] = max(0, sums.get((arm, side), 0) + step)
            if max(sums.values()) > 4:
                alarms.add(max(sums, key=sums.get)[1])
                samples, sums = [[], [], [], []], {}
    assert alarms == {-1, 1}


def test_the_stacked_race_agrees_with_simulate():
    runs, contender = 400, changing_races.CONTENDERS["Vigilant"]
    schedule = STAGES[schedules.evenly(2, runs)]
    other = {"other": schedule - 3}
    entry = changing_races.race(other | {"ours": schedule}, 100, 0, {"V": contender})["ours"]["V"]
    bandit, goal = sf.SwitchingBandit(STAGES, [51]), changing_races.GOAL
    result = sf.simulate(bandit, contender.policy, 100, runs)
    avoidable = result.regret[:, -1] - goal.least_shortfalls(bandit, 100).sum()
    lost = sf.simulate(bandit, contender.policy, 100, runs, objective=sf.Objective()).regret[:, -1]
    pairs = (
        (entry.regret, avoidable),
        (entry.lost_reward, lost),
        (entry.switches, result.switches[:, -1]),
    )
    for ours, theirs in pairs:
        assert abs((ours - theirs).mean()) < 2 * margin(ours - theirs)


def test_a_rival_gets_its_best_setting_on_each_schedule():
    rng, means = np.random.default_rng(0), schedules.SITUATIONS["None of 4"]
    shuffles = {k: schedules.shuffled(means, schedules.evenly(k, 10), rng) for k in (1, 20)}
    window = changing_races.Contender(_forgetful.WindowUCB(), [{"width": 30}, {"width": 1000}])
    entries = changing_races.race(shuffles, 1000, 0, {"window": window})
    assert [entries[k]["window"].setting["width"] for k in (1, 20)] == [1000, 30]
    kept, best = changing_races.with_one_setting(entries), changing_races.means(entries, "regret")
    assert sorted(np.sign(kept - best).round(9).loc["window"]) == [0, 1]


def test_a_shuffle_keeps_each_runs_means_and_changes_them_only_between_stages():
    rng = np.random.default_rng(0)
    means, stage = schedules.random_instances(20, 300, rng), schedules.irregularly(5, 300, rng)
    schedule = schedules.shuffled(means, stage, rng)
    assert (np.sort(schedule) == means).all()
    assert (np.diff(schedule, axis=0).any(axis=2) == np.diff(stage, axis=0)).all()
    assert stage[-1].mean() == pytest.approx(4, abs=0.4)
    assert set((means > 0).sum(axis=1)) == set(range(1, 11))
