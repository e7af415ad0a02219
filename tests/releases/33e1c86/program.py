"""How the third release's pickles were made."""

import math

import numpy as np
import pandas as pd

import satisficing as sf
from satisficing_tables import read_measurements

MEANS, SDS = [0.2, 0.4, 0.6, 0.8], [0.1, 0.3, 0.2, 0.5]
GOAL = sf.Objective(threshold=0.5)
DAYS = pd.DataFrame(
    {"page": ["old", "new"] * 4, "visits": 900, "sales": [9, 60, 14, 22, 11, 95, 8, 31]}
)


class Streaks(sf.Beliefs):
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


def drive(agent, rounds):
    """The agent's choices, three at a time, when it is paid by a fixed rule."""
    chosen = ""
    for _ in range(rounds):
        for arm in agent.choose(count=3):
            chosen += arm
            reward = MEANS["abcd".index(arm)] + math.sin(len(chosen) ** 2) / 2
            agent.observe(arm, reward)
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
