"""Vigilant against the naive implementation, in an Agent, and against its targets."""

import pickle

import naive
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import satisficing as sf
from satisficing_book.experiments import changing_races, schedules

pytestmark = pytest.mark.filterwarnings(
    "ignore::satisficing.exceptions.OutOfReachWarning",
    "ignore::satisficing.exceptions.WrongSdWarning",
)
SDS = [1.0, 0.5, 3.0, 1.5]
STAGES = [[2.4, 1.0, 5.5, 3.0], [3.2, 2.8, -1.0, 0.5], [0.0, 1.5, 2.0, 4.0]]
GOALS = [sf.Objective(2.7), sf.Objective(7), sf.Objective(0.7, happiness=2)]


def agent_after(rewards, goal=GOALS[0]):
    """An agent that has seen one poor reward of arm b, and then these of arm a."""
    agent = sf.Agent(sf.Vigilant(goal), ["a", "b"], sds=1)
    agent.observe("b", 0.0)
    for reward in rewards:
        agent.observe("a", reward)
    return agent


def has_forgotten(agent):
    return np.isinf(agent.beliefs()["sd"]["b"])


@pytest.mark.parametrize("goal", GOALS, ids=["within reach", "out of reach", "robust"])
def test_step_for_step(goal):
    policy, bandit = sf.Vigilant(goal), sf.SwitchingBandit(STAGES, [81, 161], SDS)
    result, alarms = sf.simulate(bandit, policy, 240, 4), 0
    robust = goal.happiness is not None
    sds, level = ([1] * 4, naive.NORMAL.inv_cdf(0.7)) if robust else (SDS, goal.threshold)
    for arms, rewards in zip(result.arms, np.diff(result.reward, prepend=0), strict=True):
        agent, samples = sf.Agent(policy, range(4), SDS), [[], [], [], []]
        for t, (arm, reward) in enumerate(zip(arms, rewards, strict=True), 1):
            assert {arm, agent.choose()} <= naive.satisficer_allowed(samples, sds, t, level)[0]
            agent.observe(arm, reward)
            scored = (reward - goal.happiness) / SDS[arm] if robust else reward
            samples = naive.vigilant_memory(samples, arm, scored, sds, level)
            assert agent._beliefs.recent[0].tolist() == [len(seen) for seen in samples]
            alarms += not any(samples)
    assert alarms >= 4
    assert result.pulls.tolist() == [np.bincount(run, minlength=4).tolist() for run in result.arms]


def alarms(rewards, threshold=0.03, sd=0.2):
    """The steps at which the alarm rings, for one arm that pays these."""
    beliefs, rang = sf.Vigilant(sf.Objective(threshold)).start(np.array([sd]), 1), []
    for step, reward in enumerate(rewards, 1):
        beliefs.update(np.array([0]), np.array([float(reward)]))
        rang += [step] * (not beliefs.recent.any())
    return rang


@settings(max_examples=15)
@given(
    prize=st.sampled_from([1, 30, -1]),
    rates=st.lists(st.sampled_from([0, 0.1, 0.5, 0.9, 1]), min_size=3, max_size=3),
    odd=st.integers(0, 300),
    seed=st.integers(0, 100),
)
def test_step_for_step_on_successes_with_perhaps_one_other_reward(prize, rates, odd, seed):
    rewards = prize * (np.random.default_rng(seed).random(150) < np.repeat(rates, 50))
    rewards, seen, expected = np.where(np.arange(150) == odd, 0.37, rewards).tolist(), [[]], []
    for step, reward in enumerate(rewards, 1):
        seen = naive.vigilant_memory(seen, 0, reward, [0.2], 0.03)
        expected += [step] * (not seen[0])
    assert alarms(rewards) == expected


def test_a_fall_in_successes_rings_at_the_same_step_for_any_prize_and_sd():
    won = np.r_[np.arange(1000) % 20 == 0, np.zeros(600)]
    assert len(alarms(won)) == 1
    assert alarms(won) == alarms(300 * won, 9, sd=1) == alarms(won - 1, -0.97, sd=50)


@pytest.mark.slow
@pytest.mark.parametrize(("calm", "threshold"), [(2000, 0.03), (2000, 0.01), (10_000, 0.03)])
def test_a_fall_from_5_percent_to_nothing_costs_at_most_500_pulls(calm, threshold):
    assert 100 < changing_races.pulls_after_a_fall(calm, 200, 0, threshold) <= 500


@pytest.mark.slow
@pytest.mark.parametrize("rate", [0.005, 0.05, 0.2, 0.5, 0.8, 0.95, 0.99])
def test_steady_successes_raise_under_one_false_alarm_in_2000_steps(rate):
    coin = sf.SwitchingBandit.of([sf.BernoulliBandit([rate])] * 2, [2])
    rang = changing_races.alarms(coin, rate / 10, coin.sds[0], 2000, 200, 0)
    assert rang.sum(axis=0).mean() < 1


def test_the_alarm_comes_when_the_deficit_passes_its_limit():
    # Each reward of 0.7 adds 2 to the deficit, and the limit is 2 log(1 + 100 + 4 + 2) = 9.3.
    assert not has_forgotten(agent_after([4.0] * 100 + [0.7] * 4))
    assert has_forgotten(agent_after([4.0] * 100 + [0.7] * 5))


def test_a_fall_that_stays_above_the_threshold_raises_no_alarm():
    assert not has_forgotten(agent_after([9.0] * 100 + [2.8] * 100))


def test_an_arm_at_the_threshold_raises_few_false_alarms():
    result = sf.simulate(sf.GaussianBandit([0, -5]), sf.Vigilant(sf.Objective(0)), 2000, 100)
    # Each alarm costs about one pull of the poor arm. With the threshold itself as the reference,
    # one would come every hundred steps or so.
    assert result.pulls[:, 1].mean() < 4


def test_units_do_not_matter():
    def arms(unit, zero):
        bandit = sf.SwitchingBandit(unit * np.array(STAGES) + zero, [81, 161], unit * np.array(SDS))
        return sf.simulate(bandit, sf.Vigilant(sf.Objective(unit * 2.7 + zero)), 240, 20).arms

    assert np.array_equal(arms(1, 0), arms(1024, -5000))


@pytest.mark.parametrize("goal", [GOALS[0], sf.Objective(0.5, happiness=2.7)])
def test_an_agent_keeps_its_deficit_through_pickling_a_batch_and_a_new_arm(goal):
    agent = pickle.loads(pickle.dumps(agent_after([4.0] * 100 + [0.7] * 4, goal)))
    assert agent.choose(count=20)[0] == "a"
    agent.add_arm("c", sd=2)
    assert not has_forgotten(agent)
    agent.observe("a", 0.7)
    assert has_forgotten(agent)
    assert agent.beliefs()["pulls"].tolist() == [105, 1, 0]
    assert set(agent.choose(count=30)) == {"a", "b", "c"}


@pytest.mark.parametrize(
    ("goal", "message"),
    [
        (sf.Objective(), "Vigilant needs an objective with a threshold"),
        (sf.Objective(1, 0.1), "delta"),
    ],
)
def test_it_needs_a_threshold_and_no_delta(goal, message):
    with pytest.raises(ValueError, match=message):
        sf.Vigilant(goal)


@pytest.mark.slow
def test_its_targets_over_20_000_steps():
    def regret(name, stage_counts, runs):
        rng = np.random.default_rng(0)
        shuffles = {
            (stages, situation): schedules.shuffled(means, schedules.evenly(stages, runs), rng)
            for stages in stage_counts
            for situation, means in schedules.SITUATIONS.items()
        }
        entries = changing_races.race(shuffles, 20_000, 0, {name: changing_races.CONTENDERS[name]})
        return changing_races.means(entries, "regret").loc[name]

    vigilant, satisficer = regret("Vigilant", [1, 10], 40), regret("Satisficer", [1], 40)
    assert (vigilant[10] <= 0.4 * regret("Window UCB", [10], 10)[10]).all()
    assert (vigilant[1] <= np.maximum(3 * satisficer[1], satisficer[1] + 10)).all()


@pytest.mark.filterwarnings("error")
def test_an_agent_does_not_take_a_change_for_a_wrong_sd():
    agent = sf.Agent(sf.Vigilant(sf.Objective(5)), ["a", "b"], sds=1)
    for reward in np.random.default_rng(0).normal(np.repeat([10, 0], 20)):
        agent.observe("a", reward)
    assert agent.choose() == "b"
