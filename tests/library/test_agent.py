import math

import numpy as np
import pytest

import satisficing as sf
from satisficing import _lookahead


def test_beliefs_by_hand():
    agent = sf.Agent(sf.UCL(sf.Objective(delta=0.05)), arms=["a", "b"], sds=[2, 1])
    for reward in 1, 2, 3, 6:
        agent.observe("a", reward)
    beliefs = agent.beliefs()
    assert beliefs.loc["a"].to_dict() == pytest.approx(
        {"pulls": 4, "mean": 3, "sd": 1, "index": 4.959964}
    )
    assert beliefs.loc["b", "index"] == math.inf
    assert agent.choose() == "b"


def test_asking_changes_nothing_and_a_replay_restores_the_agent():
    live, history = sf.Agent(sf.Thompson(), list("abc"), sds=1, seed=5), []
    for step in range(30):
        arm = live.choose()
        assert arm == live.choose()
        assert step < 3 or arm == live.beliefs()["index"].idxmax()
        history.append((arm, math.sin(step)))
        live.observe(*history[-1])
    restored = sf.Agent(sf.Thompson(), list("abc"), sds=1, seed=5)
    for pull in history:
        restored.observe(*pull)
    assert restored.beliefs().equals(live.beliefs())


@pytest.mark.parametrize(
    ("arm", "reward", "cause"),
    [("z", 0.5, "arm 'z'"), ("a", math.nan, "reward"), ("a", 1.5, "support")],
)
def test_a_refused_observation_leaves_no_trace(arm, reward, cause):
    agent = sf.Agent(sf.UCL(index=sf.UCB1()), ["a", "b"])
    agent.observe("a", 0.2)
    before = agent.beliefs()
    with pytest.raises(ValueError, match=cause):
        agent.observe(arm, reward)
    assert agent.beliefs().equals(before)


GOAL = sf.Objective(0.5)
POLICIES = [
    sf.UCL(),
    sf.UCL(GOAL),
    sf.UCL(GOAL, index=sf.UCB1()),
    sf.UCL(index=sf.UCB1Normal()),
    sf.UCL(sf.Objective(0.6, 0.1, happiness=0.5), index=sf.Anytime()),
    sf.SatUCB(GOAL),
    sf.Satisficer(GOAL),
    sf.Certifier(GOAL),
    sf.Thompson(),
]
HISTORY = [("ab"[i % 2], abs(math.sin(i))) for i in range(8)]


def replayed(policy, arms, history=HISTORY):
    agent = sf.Agent(policy, list(arms), sds=0.3)
    for pull in history:
        agent.observe(*pull)
    return agent


@pytest.mark.parametrize("policy", POLICIES)
def test_an_added_arm_is_as_if_it_had_been_there_untried(policy):
    grown, whole = replayed(policy, "ab"), replayed(policy, "abc")
    grown.add_arm("c")
    for step in range(12):
        arm = grown.choose()
        assert arm == whole.choose()
        for agent in grown, whole:
            agent.observe(arm, abs(math.cos(step)))
    assert grown.beliefs().equals(whole.beliefs())


def test_an_arm_that_cannot_be_added_leaves_no_trace():
    agent = sf.Agent(sf.UCL(prior=sf.Prior([0, 0], 1)), ["a", "b"], sds=[1, 2])
    for words, arguments in ("already", ["a"]), ("sd is needed", ["c"]), ("prior", ["c", 1]):
        with pytest.raises(ValueError, match=words):
            agent.add_arm(*arguments)
    assert agent.beliefs().index.tolist() == ["a", "b"]


@pytest.mark.parametrize("policy", [*POLICIES, sf.UCL(prior=sf.Prior([0, 0], [[2, 1], [1, 2]]))])
def test_a_batch_is_spread_over_arms_in_doubt_and_changes_nothing(policy):
    agent = replayed(policy, "ab", [(arm, reward) for reward in (0.2, 0.8) for arm in "ab"])
    before, batch = agent.beliefs(), agent.choose(count=300)
    assert batch[0] == agent.choose()
    assert (len(batch), set(batch)) == (300, {"a", "b"})
    if policy.objective.threshold is None:  # nothing favours either arm
        error = 0.5 / math.sqrt(_lookahead.FUTURES)  # the most that a mean share can have
        assert batch.count("a") / 300 == pytest.approx(0.5, abs=4 * error)
    assert batch == agent.choose(count=300)
    assert agent.beliefs().equals(before)


def test_a_batch_tries_new_arms_once_each_and_skips_hopeless_ones():
    assert sorted(replayed(sf.UCL(), "abcde", []).choose(count=5)) == list("abcde")
    settled = replayed(
        sf.Satisficer(GOAL), "ab", [("a", 0.3), ("a", -0.3), ("b", 1.3), ("b", 0.7)] * 20
    )
    assert settled.choose(count=2500) == ["b"] * 2500


@pytest.mark.parametrize("rewards", [[0, 1], [0.2, 0.8]])
def test_a_batch_of_a_gaussian_policy_does_not_summarise_the_history(rewards, monkeypatch):
    agent = replayed(sf.UCL(), "ab", [(arm, reward) for reward in rewards for arm in "ab"])
    batch = agent.choose(count=5)  # which checks the sds, as it now and then does
    monkeypatch.delattr("satisficing.verdicts.history.History.tally")
    assert agent.choose(count=5) == batch


@pytest.mark.filterwarnings("error")
def test_it_warns_once_if_the_rewards_contradict_the_sd():
    replayed(sf.UCL(), "ab", HISTORY * 9).choose()
    agent = replayed(sf.UCL(), "ab", [(arm, 100 * reward) for arm, reward in HISTORY])
    with pytest.warns(UserWarning, match=r"arm 'a' have sd .*sds gives it 0.3"):
        agent.choose()
    agent.choose()


@pytest.mark.parametrize("count", [5, 20, 1000, 2503])
@pytest.mark.parametrize("policy", [*POLICIES, sf.Satisficer(GOAL, learn_sds=True)], ids=repr)
def test_with_no_data_a_batch_is_shared_evenly(policy, count):
    agent = sf.Agent(policy, range(20), sds=0.3)
    batch = agent.choose(count)
    assert np.ptp(np.bincount(batch, minlength=20)) <= 1
    assert batch[0] == agent.choose()


def test_so_is_the_share_of_untried_arms_later_but_a_prior_still_counts():
    batch = replayed(sf.Satisficer(GOAL), "abcdef", [("a", 0.4), ("b", -9)]).choose(count=400)
    assert np.ptp([batch.count(arm) for arm in "cdef"]) <= 1
    assert batch.count("b") < batch.count("a")
    crowd = replayed(sf.Satisficer(GOAL), range(200), [(0, -9)]).choose(count=199)
    assert sorted(crowd) == list(range(1, 200))
    hopeful = sf.UCL(prior=sf.Prior([0, 9, 0], 1))
    assert replayed(hopeful, "abc", []).choose(count=30)[1:] == ["b"] * 29


@pytest.mark.parametrize(
    ("labels", "arm", "meant"),
    [
        (["v1", "v2"], "v1.0", None),
        (["v1.0", "v2"], "v1", None),
        (["1", "2"], "1.0", None),
        (["1.1", "1.10"], 1.1, None),
        ([1, 10], "10.0", 10),
        ([1.0, 2.5], "1", 1.0),
        ([np.int64(3), 2.5], "3", 3),
        ([1, 2.5], "2.50", 2.5),
        ([1e-5, 1], "0.00001", 1e-5),
        ([1, 2.5], "2.51", None),
        ([1, "1"], "1", "1"),
        ([2**53, 2**53 + 1], str(2**53 + 1), 2**53 + 1),
    ],
)
def test_labels_are_exact_but_a_number_may_come_back_as_text(labels, arm, meant):
    agent = sf.Agent(sf.Satisficer(GOAL), labels)
    if meant is None:
        with pytest.raises(ValueError, match="is not one of"):
            agent.observe(arm, 1)
    else:
        agent.observe(arm, 1)
        assert agent.history()["arm"].tolist() == [meant]


def test_a_new_label_is_not_taken_for_a_retired_one_that_looks_like_it():
    agent = sf.Agent(sf.Satisficer(GOAL), ["v1", 2])
    agent.remove_arm("v1")
    agent.add_arm("v1.0")
    assert agent.arms == (2, "v1.0")
    with pytest.raises(ValueError, match="arm 2 is already"):
        agent.add_arm("2")
