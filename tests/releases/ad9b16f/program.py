"""How the first release's pickles were made."""

import math

import numpy as np

import satisficing as sf

MEANS, SDS = [0.2, 0.4, 0.6, 0.8], [0.1, 0.3, 0.2, 0.5]
GOAL = sf.Objective(threshold=0.5)


def policies():
    problems = [
        sf.UCL(sf.Objective(threshold=level, delta=delta, happiness=happiness), choice=way)
        for happiness in (None, 0.45)
        for delta in (0, 0.2)
        for level, way in [(None, "stay"), (0.5, "stay"), (0.5, "random"), (0.5, "highest")]
    ]
    return [
        *problems,
        sf.UCL(K=2, exponent=1.5, prior=sf.Prior(mean=[0.5] * 4, cov=np.eye(4) + 0.5)),
        sf.UCL(prior=sf.Prior([0.5] * 4, 2)),
        sf.UCL(GOAL, index=sf.UCB1Normal()),
        sf.UCL(index=sf.SubGaussian(zeta=0.25)),
        sf.UCL(sf.Objective(delta=0.1), index=sf.UCB1(support=(-9, 9))),
        sf.SimpleSat(GOAL),
        sf.SatUCB(GOAL),
        sf.SatUCBPlus(GOAL),
        sf.SatUCBPlus(GOAL, form="printed"),
        sf.UCB(),
        sf.Thompson(),
    ]


def bandits():
    return [
        sf.GaussianBandit(means=MEANS, sds=SDS),
        sf.UniformBandit(means=MEANS, sds=SDS),
        sf.StudentTBandit(means=MEANS, sds=SDS, df=4),
        sf.BernoulliBandit(means=MEANS),
        sf.EmpiricalBandit(observations={m: [m, 1, 0, m / 2] for m in MEANS}, sds=None),
    ]


def drive(agent, steps):
    """The agent's choices, when it is paid by a fixed rule."""
    chosen = ""
    for step in range(steps):
        chosen += (arm := agent.choose())
        agent.observe(arm, MEANS["abcd".index(arm)] + math.sin(step) / 2)
    return chosen


def objects():
    agents = [sf.Agent(policy, arms=list("abcd"), sds=SDS, seed=3) for policy in policies()]
    for agent in agents:
        drive(agent, 6)
    return agents, bandits(), sf.simulate(bandits()[0], sf.UCL(), 5, 2)
