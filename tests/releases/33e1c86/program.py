"""A user's script, written against the third release. It prints its seeded results as JSON."""

import json
import math
import warnings

import numpy as np
import pandas as pd

import satisficing as sf
from satisficing import verdicts
from satisficing.beliefs import Beliefs
from satisficing.data import read_measurements
from satisficing.policies.certifier import pulls_to_confirm
from satisficing_book import changing_races, peeking, schedules, stopping, threshold_grid

MEANS, SDS = [0.2, 0.4, 0.6, 0.8], [0.1, 0.3, 0.2, 0.5]
GOAL = sf.Objective(threshold=0.5)
DAYS = pd.DataFrame(
    {"page": ["old", "new"] * 4, "visits": 900, "sales": [9, 60, 14, 22, 11, 95, 8, 31]}
)


class Streaks(Beliefs):
    """It does not say how its own attributes are copied."""

    def __init__(self, sds, runs):
        super().__init__(sds, runs)
        self.best, self.steps = np.zeros((runs, len(sds))), np.zeros(runs)

    def update(self, arms, rewards):
        super().update(arms, rewards)
        self.best[np.arange(len(arms)), arms] = np.maximum(self.at_last(self.best), rewards)
        self.steps += 1


class Wistful(sf.Policy):
    def start(self, sds, runs):
        return Streaks(sds, runs)

    def indices(self, beliefs, t, rng):
        return beliefs.best + beliefs.sd * np.log(2 + beliefs.steps[:, None])


def policies():
    robust = sf.Objective(threshold=0.6, happiness=0.45)
    return [
        *(kind(goal) for kind in (sf.Certifier, sf.Vigilant) for goal in (GOAL, robust)),
        sf.Certifier(sf.Objective(2, 0.2)),
        sf.Satisficer(GOAL),
        sf.SatUCB(GOAL),
        sf.UCL(sf.Objective(0.5, 0.1), "random"),
        sf.Thompson(GOAL),
        Wistful(GOAL),
    ]


def drive(agent, rounds, coins=False):
    """The agent's choices, three at a time, when it is paid by a fixed rule."""
    chosen = ""
    for _ in range(rounds):
        for arm in agent.choose(count=3):
            chosen += arm
            reward = MEANS["abcd".index(arm)] + math.sin(len(chosen) ** 2) / 2
            agent.observe(arm, reward > 0.5 if coins else reward)
    return chosen


def table():
    rewards = np.random.default_rng(0).normal([0, 1, 3], 1, (40, 3))
    return pd.DataFrame({"kind": list("abc") * 40, "gain": rewards.ravel()})


def switching():
    return sf.SwitchingBandit([MEANS, MEANS[::-1]], changes=[41], sds=SDS)


def objects():
    agents = [sf.Agent(policy, arms=list("abcd"), sds=SDS, seed=3) for policy in policies()]
    for agent in agents:
        drive(agent, 12)
    return {
        "agents": agents,
        "advice": [
            sf.next_trial(table()[:30], "kind", "gain", threshold=2.9, untried=["d"], count=3),
            sf.next_trial(table(), "kind", "gain", threshold=-2, limits=(-4, 7)),
        ],
        "comparison": sf.compare(table(), "kind", "gain", threshold=1, horizon=20, runs=3),
        "measurements": read_measurements(DAYS, "page", "sales", trials="visits"),
        "bandit": switching(),
        "result": sf.simulate(switching(), sf.Vigilant(GOAL), 60, 2),
    }


def totals(result):
    frame = result.to_frame()
    records = "arm", "regret", "belief_regret", "reward", "switches", "happy"
    sums = [float(frame[name] @ np.cos(frame.index)) for name in records]
    return [*sums, int(result.times.sum()), *result.pulls.sum(axis=0).tolist()]


def experiments():
    """The long experiments that chapters call."""
    found, rng = {}, np.random.default_rng(0)
    for policy in sf.Certifier(GOAL), sf.Satisficer(GOAL), sf.Thompson():
        stops = stopping.run_to_a_verdict(sf.GaussianBandit(MEANS, 0.5), policy, GOAL, 400, 30, 1)
        found[f"stopping, {type(policy).__name__}"] = stops.trials.tolist()
    kind = peeking.KINDS["Counts"]
    rewards = kind.draw(rng, (300, 60))
    wrong = peeking.ever_wrong(kind, rewards, peeking.running_tally(rewards), 2, True)
    found["peeking"] = np.flatnonzero(wrong).tolist()
    cells = threshold_grid.trial(lambda *_: 3, horizon=20, runs=3, seed=0)
    found["threshold"] = threshold_grid.summary(cells)["lead"].tolist()[::9]
    shuffles = {0: schedules.shuffled(np.array(MEANS) - 0.5, schedules.evenly(2, 3), rng)}
    entries = changing_races.race(shuffles, 80, 0)
    found["changing"] = changing_races.means(entries, "switches")[0].tolist()
    return found


def results():
    gaussian, found = sf.GaussianBandit(MEANS, SDS), {}
    for i, policy in enumerate(policies()):
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "no arm meets", UserWarning)
            found[f"policy {i}"] = totals(sf.simulate(gaussian, policy, 80, 7, seed=i))
            found[f"switching {i}"] = totals(sf.simulate(switching(), policy, 80, 7, seed=i))
    for i, agent in enumerate(objects()["agents"]):
        found[f"agent {i}"] = drive(agent, 4)
        agent.add_arm("e", sd=0.3)
        found[f"grown {i}"] = "".join(agent.choose(count=9))
    for i, policy in enumerate(policies()[:-1]):
        found[f"coins {i}"] = drive(sf.Agent(policy, list("abcd"), 0.5), 8, coins=True)
    found["first batch"] = "".join(sf.Agent(Wistful(), list("abcd")).choose(count=20))

    stages = [sf.BernoulliBandit(means) for means in (MEANS, MEANS[::-1])]
    coins = sf.SwitchingBandit.of(stages, changes=[20])
    found["stages"] = totals(sf.simulate(coins, sf.Vigilant(GOAL), 50, 3))
    found["least"] = sf.Objective(0.9).least_shortfalls(coins, 21).tolist()
    found["next"] = "".join(objects()["advice"][0].next)
    found["history"] = sf.read_history(table(), "kind", "gain")["reward"].tolist()[:3]

    seen = verdicts.Tally.of([table()["gain"].to_numpy() ** 2])
    found["formulas"] = [
        float(pulls_to_confirm(np.array(9.0), np.array(0.2), np.array(0.4), 0.05)),
        *np.ravel(verdicts.Judge(0, 0.05).intervals(seen)).tolist(),
    ]
    return found | experiments()


if __name__ == "__main__":
    print(json.dumps(results(), indent=1))
