import math

import pytest

import satisficing as sf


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
    live, history = sf.Agent(sf.Thompson(), list("abc"), seed=5), []
    for step in range(30):
        arm = live.choose()
        assert arm == live.choose()
        assert step < 3 or arm == live.beliefs()["index"].idxmax()
        history.append((arm, math.sin(step)))
        live.observe(*history[-1])
    restored = sf.Agent(sf.Thompson(), list("abc"), seed=5)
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
