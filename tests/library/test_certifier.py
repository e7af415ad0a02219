"""Certifier against the naive implementation, and against published numbers of trials."""

from unittest import mock

import naive
import numpy as np
import pytest

import satisficing as sf
from satisficing.policies.certifier import Evidence
from satisficing_book.experiments import stopping

pytestmark = pytest.mark.filterwarnings("ignore::satisficing.exceptions.OutOfReachWarning")
MEANS, SDS = [2.4, 1.0, 3.5, 3.0], [1.0, 0.5, 3.0, 1.5]


def drive(agent, draw, most, **known):
    """The trials until the agent's verdicts let it stop, looking after every fifth."""
    for t in range(1, most + 1):
        agent.observe(arm := agent.choose(), draw(arm))
        found = set(agent.verdicts(**known)["verdict"]) if t % 5 == 0 else set()
        if "yes" in found or found == {"no"}:
            return t
    return None


def test_step_for_step():
    rules = set()
    for threshold, delta in (2.7, 0.3), (3.4, 0), (5.5, 0.3):
        policy = sf.Certifier(sf.Objective(threshold, delta))
        result = sf.simulate(sf.GaussianBandit(MEANS, SDS), policy, 150, 3)
        for arms, rewards in zip(result.arms, np.diff(result.reward, prepend=0), strict=True):
            agent, samples = sf.Agent(policy, range(4), SDS), [[], [], [], []]
            for t, (arm, reward) in enumerate(zip(arms, rewards, strict=True), 1):
                allowed, rule = naive.certifier_allowed(samples, SDS, t, threshold, delta or 0.05)
                assert {arm, agent.choose()} <= allowed
                agent.observe(arm, reward)
                samples[arm].append(reward)
                rules.add(rule)
    assert rules == {"untried", "hopeful", "running", "ruled out"}


@pytest.mark.slow
def test_it_needs_at_most_four_fifths_of_the_best_published_trials():
    their_other_three = [
        ([0.65] * 2 + [0.5] * 8, 2366),
        ([0.65] + [0.5] * 9, 3149),
        (np.linspace(0.35, 0.65, 10).tolist(), 2995),
    ]
    *some_good, none_good = stopping.PUBLISHED.values()
    instances, figures = zip(*some_good, *their_other_three, none_good, strict=True)
    goal = stopping.PUBLISHED_GOAL
    races = stopping.run_each(instances, 1, sf.Certifier(goal), goal, 30_000, 1000, seed=1)
    for means, published, stops in zip(instances, figures, races, strict=True):
        least = stopping.lower_bound(sf.GaussianBandit(means), goal)
        assert stops.stopped.all()
        assert least < stops.trials.mean() <= 0.8 * published
    assert np.mean([stops.wrong for stops in races]) <= goal.delta


@pytest.mark.parametrize("means", [[0, 0.9, 0.2], [-0.5, -2, -0.9]])
def test_that_race_stops_where_an_agent_would(means):
    goal, bandit = sf.Objective(0), sf.GaussianBandit(means)
    with mock.patch.object(Evidence, "update", autospec=True, side_effect=Evidence.update) as spy:
        stops = stopping.run_to_a_verdict(bandit, sf.Certifier(goal), goal, 999, 1, seed=0)
    paid = [(arms[0], rewards[0]) for (_, arms, rewards), _ in spy.call_args_list]
    agent, can_stop = sf.Agent(sf.Certifier(goal), range(3), sds=1), []
    for pull in paid:
        agent.observe(*pull)
        found = set(agent.verdicts()["verdict"])
        can_stop.append("likely" in found or found == {"unlikely"})
    assert can_stop.index(True) + 1 == stops.trials[0]


@pytest.mark.filterwarnings("ignore::satisficing.exceptions.WrongSdWarning")
@pytest.mark.parametrize(
    ("goal", "known"),
    [
        (sf.Objective(0.5), {}),
        (sf.Objective(0.5), {"limits": (0, 1)}),
        (sf.Objective(0.5, happiness=1), {}),
    ],
)
@pytest.mark.parametrize("rates", [[0.3, 0.0, 0.1], [0.5, 0.0, 0.75]])
def test_an_agent_reaches_a_verdict_on_outcomes_too(rates, goal, known):
    rng, agent = np.random.default_rng(0), sf.Agent(sf.Certifier(goal), range(3), sds=0.5)
    assert drive(agent, lambda arm: 1.0 * (rng.random() < rates[arm]), 600, **known)
    assert agent.verdicts(**known)["verdict"][2] == ("yes" if rates[2] > 0.5 else "no")


def test_next_does_not_cling_to_an_option_a_hair_above_the_threshold():
    noise = np.random.default_rng(0).normal(size=50_000)
    table = {"old": noise - noise.mean() + 0.002, "new": [-0.3, 0.1]}
    assert sf.next_trial(table, threshold=0).next == ["new"]


def test_next_does_not_cling_to_an_option_that_can_get_no_verdict():
    rng = np.random.default_rng(0)
    fallen = np.append(rng.normal(9, 1, 150), rng.normal(3, 1, 50))
    for stuck in [9] * 200, fallen:
        assert sf.next_trial({"stuck": stuck, "new": [4, 6.5, 5.5]}, threshold=5).next == ["new"]


def test_next_chooses_as_certifier_does_unless_its_table_shows_a_quicker_yes():
    rng, chosen = np.random.default_rng(0), set()
    for _ in range(25):
        samples = [rng.normal(0, 1, n).tolist() for n in rng.integers(3, 60, 3)]
        advice = sf.next_trial(dict(zip("abc", samples, strict=True)), threshold=0)
        assert set(advice.arms["verdict"]) == {"unsure"}
        sds = sf.verdicts.Tally.of([*map(np.array, samples)]).working_sds()
        (arm,), _ = naive.certifier_allowed(samples, sds, sum(map(len, samples)) + 1, 0, 0.05)
        above, pick = advice.arms.query("mean > 0"), advice.arms.iloc[arm]
        quicker = above[above["more"] == above["more"].min()].query("more < @pick.more")
        if pick["mean"] > 0 and (quicker["count"] < 2 * pick["count"]).any():
            assert advice.next != ["abc"[arm]]
        else:
            assert advice.next == ["abc"[arm]]
        chosen.add(arm)
    assert len(chosen) == 3


def test_it_needs_a_threshold():
    with pytest.raises(ValueError, match="Certifier needs an objective with a threshold"):
        sf.Certifier()
