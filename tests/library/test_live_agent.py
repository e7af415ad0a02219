"""An agent in a live experiment: retired arms, its history, and threads."""

import copy
import math
import pickle
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

import satisficing as sf

pytestmark = pytest.mark.filterwarnings(
    "error::RuntimeWarning", "ignore::satisficing.exceptions.WrongSdWarning"
)
GOAL = sf.Objective(0.5)
LEARNER = sf.Satisficer(GOAL, learn_sds=True)


def policies(goal):
    kinds = sf.Satisficer, sf.Vigilant, sf.Certifier, sf.RS, sf.SimpleSat, sf.SatUCB, sf.SatUCBPlus
    return [
        *(kind(goal) for kind in (*kinds, sf.Thompson, sf.UCB)),
        *(sf.UCL(goal, choice) for choice in ("stay", "random", "highest")),
        sf.Satisficer(goal, learn_sds=True),
        sf.UCL(goal, index=sf.UCB1Normal()),
        sf.UCL(goal, prior=sf.Prior([9, 0, 0], 1)),
    ]


def drive(agent, steps):
    chosen = []
    for step in range(steps):
        chosen.append(agent.choose())
        agent.observe(chosen[-1], 0.4 + math.sin(step**2) / 3)
    return chosen


@pytest.mark.parametrize("tried", [False, True])
@pytest.mark.parametrize("policy", [*policies(GOAL), *policies(sf.Objective(5))], ids=repr)
def test_a_retired_arm_is_never_chosen_though_it_looks_best(policy, tried):
    agent = sf.Agent(policy, list("abc"), sds=0.3)
    for reward in [9, 9.1, 9.2] * tried:
        agent.observe("a", reward)
    agent.remove_arm("a")
    assert set(agent.choose(count=9) + drive(agent, 25) + agent.choose(count=9)) <= {"b", "c"}
    assert agent.arms == tuple(agent.beliefs().index) == tuple(agent.verdicts().index) == ("b", "c")


def test_retiring_an_arm_narrows_no_interval_and_loses_no_reward():
    agent = sf.Agent(sf.UCL(GOAL), list("abc"), sds=1)
    drive(agent, 90)
    before, history = agent.verdicts(gaussian=True), agent.history()
    agent.remove_arm("b")
    pd.testing.assert_frame_equal(agent.verdicts(gaussian=True), before.drop("b"))
    assert agent.history().equals(history)
    agent.observe("b", 0.3)  # a result that was on its way
    agent.add_arm("d")
    assert "b" not in agent.choose(count=30)
    agent.add_arm("b")
    assert agent.arms == tuple("abcd")
    assert agent.verdicts()["count"]["b"] == before["count"]["b"] + 1


def test_a_refused_retirement_or_return_leaves_no_trace():
    agent = sf.Agent(LEARNER, [1, 2])
    agent.remove_arm("2")
    for arm, cause in (3, "not one of"), (2, "already been retired"), (1, "last one"):
        with pytest.raises(ValueError, match=cause):
            agent.remove_arm(arm)
    with pytest.raises(ValueError, match="keeps its sd"):
        agent.add_arm(2, sd=3)
    assert agent.arms == (1,)


def test_a_policy_that_chooses_a_retired_arm_is_told_how_not_to():
    class First(sf.Policy):
        def choose(self, beliefs, t, rng):
            return np.zeros(len(beliefs.last), dtype=int)

    agent = sf.Agent(First(), ["a", "b"])
    agent.remove_arm("a")
    with pytest.raises(ValueError, match=r"First chose .*without_dropped"):
        agent.choose()


@pytest.mark.parametrize("labels", [["NA", "007", 'a,"b'], [1, 2.5, (1, 2)]])
@pytest.mark.parametrize("policy", policies(GOAL), ids=repr)
def test_a_csv_file_and_a_replay_restore_it(policy, labels, tmp_path):
    live, restored = (sf.Agent(policy, labels, sds=0.3, seed=4) for _ in range(2))
    chosen = drive(live, 20)
    live.remove_arm(labels[1])
    chosen += drive(live, 10)
    assert live.history()["arm"].tolist() == chosen
    live.history().to_csv(tmp_path / "history.csv", index=False)
    saved = pd.read_csv(tmp_path / "history.csv", dtype={"arm": str}, keep_default_na=False)
    for arm, reward in saved.itertuples(index=False):
        restored.observe(arm, reward)
    restored.remove_arm(labels[1])
    assert restored.history().equals(live.history())
    assert restored.beliefs().equals(live.beliefs())
    assert restored.choose(count=5) == live.choose(count=5)


def test_a_history_keeps_true_and_false_since_the_verdicts_use_that():
    agent = sf.Agent(LEARNER, ["a"])
    assert (list(agent.history()), len(agent.history())) == (["arm", "reward"], 0)
    agent.observe("a", True)
    assert agent.history()["reward"].dtype == bool
    agent.observe("a", 0.5)
    assert agent.history()["reward"].tolist() == [1, 0.5]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("twin_of", [copy.deepcopy, lambda a: pickle.loads(pickle.dumps(a))])
def test_a_copy_goes_on_by_itself(twin_of):
    agent = sf.Agent(LEARNER, list("abc"))
    drive(agent, 9)
    agent.remove_arm("c")
    twin = twin_of(agent)
    assert drive(twin, 9) == drive(agent, 9)
    assert twin.history().equals(agent.history())


def test_threads_credit_each_reward_to_its_own_arm():
    agent = sf.Agent(LEARNER, range(3))

    def pay(arm):
        for _ in range(1000):
            agent.observe(arm, 10 * arm)

    def meddle():
        for arm in range(3, 23):
            agent.add_arm(arm)
            agent.choose(count=2)
            agent.remove_arm(arm)
            twin = pickle.loads(pickle.dumps(agent))
            assert twin.beliefs()["pulls"].sum() == len(twin.history())

    usual = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(4) as pool:
            for job in [pool.submit(meddle), *(pool.submit(pay, arm) for arm in range(3))]:
                job.result()
    finally:
        sys.setswitchinterval(usual)
    assert agent.beliefs()[["pulls", "mean"]].to_numpy().tolist() == [
        [1000, m] for m in (0, 10, 20)
    ]
    history = agent.history()
    assert (history["reward"] == 10 * history["arm"]).sum() == 3000


def test_a_label_read_from_a_file_brings_back_its_retired_arm():
    agent = sf.Agent(sf.UCL(), [1, 2], sds=1)
    agent.observe(1, 0.5)
    agent.remove_arm("1")
    agent.add_arm("1")
    assert agent.beliefs()["pulls"].to_dict() == {1: 1, 2: 0}
