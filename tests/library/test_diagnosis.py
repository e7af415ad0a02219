"""An agent's warnings: the faults that they find, and their false alarms."""

import warnings

import numpy as np
import pytest

import satisficing as sf
from satisficing._diagnosis import diagnose
from satisficing.exceptions import SilentAlarmWarning, WrongSdWarning

GOAL, ROBUST = sf.Objective(0.5), sf.Objective(0.6, happiness=0.5)
SHAPES = {  # how to draw rewards, and their true sd
    "Gaussian": (lambda rng, n: rng.normal(size=n), 1),
    "heavy tails": (lambda rng, n: rng.standard_t(3, n), 3**0.5),
    "skewed": (lambda rng, n: rng.lognormal(size=n), (np.e**2 - np.e) ** 0.5),
    "rare successes": (lambda rng, n: (rng.random(n) < 0.02) * 1.0, 0.14),
    "very rare successes": (lambda rng, n: (rng.random(n) < 0.002) * 1.0, 0.0447),
    "rare sales": (lambda rng, n: (rng.random(n) < 0.03) * rng.exponential(50, n), 12.15),
    "very skewed": (lambda rng, n: rng.lognormal(0, 2, n), (np.e**8 - np.e**4) ** 0.5),
    "coins with a jackpot": (lambda rng, n: rng.choice([0, 1, 20], n, p=[0.7, 0.29, 0.01]), 2.01),
    "timeouts": (lambda rng, n: rng.normal(size=n) - 1000 * (rng.random(n) < 0.01), 99.5),
}


def share_doubted(shape, told, pulls, runs=300):
    """Of runs on one arm that are checked as an agent checks them, with `told` times its sd."""
    (draw, sd), policy, rng = SHAPES[shape], sf.UCL(), np.random.default_rng(0)
    beliefs = policy.start(np.array([told * sd]), 1)
    beliefs.update(np.array([0]), np.array([0.0]))
    looks = np.unique(np.geomspace(2, pulls, 20).astype(int))
    samples = (draw(rng, pulls) for _ in range(runs))
    return np.mean([any(diagnose(policy, beliefs, 9, {0: s[:n]}) for n in looks) for s in samples])


@pytest.mark.slow
@pytest.mark.parametrize("shape", SHAPES)
def test_a_right_sd_is_seldom_doubted(shape):
    assert share_doubted(shape, told=1, pulls=2000) <= 0.01


@pytest.mark.parametrize(
    ("shape", "told", "pulls"),
    [
        ("Gaussian", 1 / 3, 40),
        ("Gaussian", 10, 1000),
        ("heavy tails", 1 / 5, 60),
        ("rare sales", 1 / 12, 1000),
    ],
)
def test_a_wrong_sd_is_found(shape, told, pulls):
    assert share_doubted(shape, told, pulls, runs=100) >= 0.9


def caught(policy, sds, rewards):
    """The classes of the warnings that an agent gives, when it sees these rewards of one arm."""
    agent = sf.Agent(policy, ["a", "b"], sds)
    with warnings.catch_warnings(record=True, action="always") as found:
        for reward in rewards:
            agent.observe("a", reward)
            agent.choose()
    assert {warning.filename for warning in found} <= {__file__}
    return [warning.category for warning in found]


class Greedy(sf.Policy):
    def indices(self, beliefs, t, rng):
        return beliefs.mean


class Optimist(sf.Policy):
    def indices(self, beliefs, t, rng):
        return beliefs.mean + beliefs.sd


WIDE = np.random.default_rng(0).random(30)  # against sds=0.01


@pytest.mark.parametrize(
    "policy",
    [
        *(kind(GOAL) for kind in (sf.RS, sf.SimpleSat, Greedy)),
        *(sf.Satisficer(goal, learn_sds=True) for goal in (GOAL, ROBUST)),
        *(sf.UCL(index=index) for index in (sf.UCB1(), sf.UCB1Normal(), sf.SubGaussian(1))),
        sf.Certifier(ROBUST),
    ],
    ids=repr,
)
def test_a_policy_that_uses_no_sd_gets_no_warning(policy):
    assert caught(policy, 0.01, WIDE) == []


@pytest.mark.parametrize(
    "policy",
    [
        *(kind(GOAL) for kind in (sf.UCL, sf.Satisficer, sf.Certifier, sf.SatUCB, sf.Thompson)),
        *(kind(ROBUST) for kind in (sf.RS, sf.SimpleSat, sf.Satisficer, sf.UCL)),
        sf.UCL(prior=sf.Prior([0, 0], 1)),
        Optimist(),
    ],
    ids=repr,
)
def test_a_policy_that_uses_them_gets_one(policy):
    assert caught(policy, 0.01, WIDE) == [WrongSdWarning]


def test_so_does_one_that_turns_to_them_late():
    class Patient(sf.Policy):
        def indices(self, beliefs, t, rng):
            return beliefs.mean + beliefs.sd if t > 40 else -beliefs.pulls

    agent, rng = sf.Agent(Patient(), ["a", "b"], sds=0.01), np.random.default_rng(0)
    with pytest.warns(WrongSdWarning):
        for _ in range(200):
            agent.observe(agent.choose(), rng.normal())


def rings(policy, sd, rewards, fallen):
    """Whether the alarm rings if, after these rewards, the arm only ever pays `fallen`."""
    beliefs, forgot = policy.start(np.array([float(sd)]), 1), []
    for reward in [*rewards, *[fallen] * 1000]:
        beliefs.update(np.array([0]), np.array([float(reward)]))
        forgot.append(np.isinf(beliefs.sd[0, 0]))
    return any(forgot[len(rewards) :])


def coins(rate, count=600):
    return np.random.default_rng(0).random(count) < rate


@pytest.mark.parametrize(
    ("threshold", "sd", "rewards"),
    [
        (1, 12, coins(0.03) * np.linspace(20, 80, 600)),
        (9, 12, coins(0.03) * np.linspace(20, 80, 600)),
        (0.5, 5, coins(0.6) * np.linspace(0.9, 1.1, 600)),
        (0.03, 0.196, [-0.01, *coins(0.04)]),
    ],
    ids=["sales of varying size", "out of reach", "a huge sd", "a refund"],
)
def test_it_warns_when_a_fall_to_nothing_would_raise_no_alarm(threshold, sd, rewards):
    policy = sf.Vigilant(sf.Objective(threshold))
    assert caught(policy, sd, rewards) == [SilentAlarmWarning]
    assert not rings(policy, sd, rewards, fallen=0)


@pytest.mark.parametrize(
    ("threshold", "sd", "rewards"),
    [
        (0.03, 0.196, coins(0.04)),
        (1, 12, 50 * coins(0.03)),
        (0.03, 0.46, coins(0.3)),
        (0.9, 0.1, np.ones(200)),
        (0, 1, np.random.default_rng(0).normal(4, 1, 600)),
        (0.03, 0.0196, np.random.default_rng(0).binomial(100, 0.04, 600) / 100),
    ],
    ids=["successes", "sales", "a low threshold", "no failure yet", "Gaussian", "batches of 100"],
)
def test_it_is_quiet_when_such_a_fall_would_ring(threshold, sd, rewards):
    policy = sf.Vigilant(sf.Objective(threshold))
    assert caught(policy, sd, rewards) == []
    assert rings(policy, sd, rewards, fallen=0 if threshold else -1)
