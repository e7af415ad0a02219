"""An agent's file: what comes back, what is refused, and what a failed save leaves."""

import json
import math
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from datetime import date

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from releases.stored import FOURTH

import satisficing as sf

pytestmark = pytest.mark.filterwarnings("ignore::satisficing.exceptions.WrongSdWarning")
GOAL = sf.Objective(0.5)
FORMAT_1 = """{"type": "satisficing.Agent", "format": 1,
 "policy": {"kind": "UCL", "settings": {
   "objective": {"kind": "Objective",
                 "settings": {"threshold": 2.5, "delta": 0.1, "happiness": null}},
   "choice": "random", "K": 1.0, "exponent": 1.0, "prior": null,
   "index": {"kind": "Anytime", "settings": {}}}},
 "sds": [1.0, 2.0, 4.0], "seed": 7,
 "arms": [{"label": "soup", "added_after": 0, "retired": true},
          {"label": 2, "added_after": 0, "retired": false},
          {"label": ["pie", 1.5], "added_after": 2, "retired": false}],
 "pulls": [0, 1, 2, 1], "rewards": [9.0, 1.0, 3.5, 2.0]}"""


@pytest.fixture
def path(tmp_path):
    return tmp_path / "agent.json"


def assert_alike(agent, twin):
    assert (twin.arms, twin.choose(count=7)) == (agent.arms, agent.choose(count=7))
    assert twin.history().equals(agent.history())
    assert twin.beliefs().equals(agent.beliefs())


def test_format_1_opens_and_is_what_we_write(path):
    path.write_text(FORMAT_1)
    agent = sf.Agent.load(str(path))
    assert agent.policy == sf.UCL(sf.Objective(2.5, 0.1), "random", index=sf.Anytime())
    assert agent.arms == (2, ("pie", 1.5))
    assert agent.beliefs()[["mean", "sd"]].to_numpy() == pytest.approx(
        np.array([[1.5, 2**0.5], [3.5, 4]])
    )
    agent.save(path)
    assert json.loads(path.read_text()) == json.loads(FORMAT_1)


@pytest.mark.parametrize("policy", FOURTH.program.policies())
def test_every_policy_comes_back_with_all_its_settings(policy, path):
    agent = sf.Agent(policy, list("abcd"), FOURTH.program.SDS, seed=3)
    FOURTH.program.drive(agent, 3)
    agent.save(path)
    is_own = "program" in f"{type(policy)} {type(getattr(policy, 'index', None))}"
    assert_alike(agent, twin := sf.Agent.load(path, policy if is_own else None))
    assert repr(twin.policy) == repr(policy)


@settings(max_examples=30)
@given(
    kind=st.sampled_from([sf.Satisficer, sf.Vigilant, sf.Certifier]),
    events=st.lists(st.tuples(st.integers(0, 4), st.booleans() | st.floats(-9, 9) | st.none())),
)
def test_any_experiment_comes_back_whole(kind, events, tmp_path_factory):
    agent = sf.Agent(kind(GOAL), [0, 1], None if kind is sf.Satisficer else [1, 2])
    ever = {0, 1}
    for arm, reward in events:
        if arm not in ever:
            agent.add_arm(arm, sd=arm)
            ever.add(arm)
        elif reward is not None:
            agent.observe(arm, reward)
        elif arm not in agent.arms:
            agent.add_arm(arm)
        elif len(agent.arms) > 1:
            agent.remove_arm(arm)
    agent.save(path := tmp_path_factory.mktemp("saved") / "agent.json")
    assert_alike(agent, twin := sf.Agent.load(path))
    for name, table in vars(agent._beliefs).items():
        np.testing.assert_array_equal(getattr(twin._beliefs, name), table, name)


def test_labels_keep_their_types_and_their_text(path):
    labels = ["1", 1, 2.0, None, math.inf, 'a,"b\n', "=1+1", "суп", ("a", (1, 2)), np.int64(7)]
    sf.Agent(sf.Satisficer(GOAL), labels).save(path)
    assert list(map(repr, sf.Agent.load(path).arms)) == list(map(repr, [*labels[:-1], 7]))


@dataclass(frozen=True)
class Bonus(sf.Policy):
    z: float = 2
    token: str = field(default="", repr=False)

    def indices(self, beliefs, t, rng):
        return beliefs.mean + self.z / (1 + beliefs.pulls)


def test_your_own_policy_is_passed_in_and_must_be_the_same(path):
    sf.Agent(Bonus(z=3, token="secret"), ["a", "b"]).save(path)
    assert "secret" not in path.read_text()
    assert sf.Agent.load(path, Bonus(z=3.0)).policy.z == 3
    for policy, cause in [
        (None, r"your own Bonus\. Pass the policy"),
        (Bonus(), r"policy\.z was 3, but the given one is 2"),
        (Bonus(GOAL, 3), r"policy\.objective\.threshold was None"),
        (sf.RS(GOAL), "was 'Bonus', but the given one is 'RS'"),
    ]:
        with pytest.raises(ValueError, match=cause):
            sf.Agent.load(path, policy)


def test_your_class_is_not_taken_for_ours_of_the_same_name(path):
    sf.Agent(type("RS", (sf.RS,), {})(GOAL), [1, 2]).save(path)
    with pytest.raises(ValueError, match="your own RS"):
        sf.Agent.load(path)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("2.0]}", "2.", "not whole JSON"),
        (FORMAT_1, "[" * 100_000, "not whole JSON"),
        (FORMAT_1, '{"format": 1}', "not written by Agent.save"),
        ('"format": 1', '"format": 2', "format 2, which needs a later release"),
        ('"seed": 7,', "", "has no seed"),
        ('"UCL"', '"os.system"', "kind must be one of"),
        ('"K"', '"L"', "'L'"),
        ("[0, 1, 2, 1]", "[0, 1, 2]", "3 pulls, but 4 rewards"),
        ("[0, 1, 2, 1]", "[0, 1, 2, -1]", "from 0 to 2"),
        ("[0, 1, 2, 1]", "[2, 1, 2, 1]", "is not one of"),
        ("9.0", "NaN", "reward number 1 must be a finite number"),
        ("9.0", '"9"', "reward number 1 must be a finite number"),
        ("[1.0, 2.0, 4.0]", "[1.0, 2.0]", "sds must be"),
        ("[1.0, 2.0, 4.0]", "null", "needs the sd"),
        ('"added_after": 2', '"added_after": 5', "order in which they were added"),
        ('"format": 1', '"format": "1"', "format must be a number"),
        (', "retired": true', "", "an arm has no retired"),
        ("true", '"no"', "retired must be"),
    ],
    ids=lambda text: text[:20],
)
def test_a_damaged_file_is_refused_with_its_cause(old, new, cause, path):
    path.write_text(FORMAT_1.replace(old, new))
    with pytest.raises(ValueError, match=f"cannot load .*agent.json.*{cause}"):
        sf.Agent.load(path)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_that_an_editor_has_saved_again_opens(encoding, path):
    path.write_text(json.dumps(json.loads(FORMAT_1), indent=2), encoding, newline="\r\n")
    assert len(sf.Agent.load(path).history()) == 4


def test_a_save_that_fails_leaves_the_earlier_file_and_nothing_else(path, monkeypatch):
    def full(descriptor):
        raise OSError("No space left on device")

    path.write_text(FORMAT_1)
    with pytest.raises(TypeError, match=r"arms must be text.*datetime.date"):
        sf.Agent(sf.RS(GOAL), [date(2020, 1, 1)]).save(path)
    for place in path.parent, path.parent / "missing" / "agent.json":
        with pytest.raises(ValueError, match="path must name a file"):
            sf.Agent(sf.RS(GOAL), [1]).save(place)
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="No space"):
        sf.Agent(sf.RS(GOAL), [1]).save(path)
    assert [file.read_text() for file in path.parent.iterdir()] == [FORMAT_1]


def test_so_does_one_that_is_killed(path):
    path.write_text(FORMAT_1)
    script = (
        "import os, sys, satisficing as sf; os.fsync = lambda _: os.kill(os.getpid(), 9);"
        "sf.Agent(sf.UCL(), [1], 1).save(sys.argv[1])"
    )
    assert subprocess.run([sys.executable, "-c", script, path]).returncode == -9
    assert path.read_text() == FORMAT_1


def test_a_private_file_stays_private_and_a_link_stays_a_link(path):
    path.touch(mode=0o600)
    (link := path.with_name("latest.json")).symlink_to(path)
    sf.Agent(sf.RS(GOAL), [1]).save(link)
    assert (link.is_symlink(), path.stat().st_mode & 0o777) == (True, 0o600)
    assert sf.Agent.load(path).arms == (1,)


def test_threads_that_observe_and_save_lose_nothing(path):
    agent = sf.Agent(sf.Satisficer(GOAL), range(4))

    def work(arm):
        for _ in range(10):
            agent.observe(arm, arm)
            agent.save(path)

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(work, range(4)))
    assert sf.Agent.load(path).beliefs()["pulls"].tolist() == [10] * 4
