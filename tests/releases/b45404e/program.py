"""How the second release's pickles were made."""

import math

import numpy as np
import pandas as pd

import satisficing as sf
from satisficing_tables import next_trial, read_measurements

MEANS, SDS = [0.2, 0.4, 0.6, 0.8], [0.1, 0.3, 0.2, 0.5]
GOAL = sf.Objective(threshold=0.5)
COUNTS = pd.DataFrame({"page": ["old", "new"], "visits": [4000, 3900], "sales": [79, 155]})


def policies():
    goals = GOAL, sf.Objective(threshold=2), sf.Objective(threshold=0.6, happiness=0.45)
    doubts = sf.Objective(delta=0.1), sf.Objective(0.5, 0.1), sf.Objective(0.6, 0.1, 0.45)
    return [
        *(kind(goal) for kind in (sf.Satisficer, sf.RS) for goal in goals),
        *(sf.UCL(goal, index=sf.Anytime()) for goal in doubts),
        sf.UCL(GOAL, prior=sf.Prior([0.5] * 4, np.eye(4) + 0.5)),
        sf.UCL(GOAL, prior=sf.Prior([0.5] * 4, 2)),
        sf.UCL(GOAL, index=sf.UCB1Normal()),
        sf.UCL(GOAL, index=sf.UCB1(support=(-9, 9))),
        sf.Thompson(GOAL),
    ]


def drive(agent, rounds):
    """The agent's choices, three at a time, when it is paid by a fixed rule."""
    chosen = ""
    for _ in range(rounds):
        for arm in agent.choose(count=3):
            chosen += arm
            agent.observe(arm, MEANS["abcd".index(arm)] + math.sin(len(chosen) ** 2) / 2)
    return chosen


def table():
    rewards = np.random.default_rng(0).normal([0, 1, 3], 1, (40, 3))
    return pd.DataFrame({"kind": list("abc") * 40, "gain": rewards.ravel()})


def objects():
    agents = [sf.Agent(policy, arms=list("abcd"), sds=SDS, seed=3) for policy in policies()]
    for agent in agents:
        drive(agent, 4)
    return {
        "agents": agents,
        "advice": [
            sf.next_trial(table(), "kind", "gain", threshold=2.9, untried=["d"], count=3),
            next_trial(COUNTS, "page", "sales", trials="visits", threshold=0.025),
        ],
        "comparison": sf.compare(table(), "kind", "gain", threshold=1, horizon=20, runs=3),
        "measurements": read_measurements(COUNTS, "page", "sales", trials="visits"),
        "result": sf.simulate(sf.GaussianBandit(MEANS, SDS), sf.Satisficer(GOAL), 5, 2),
    }
