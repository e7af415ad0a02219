"""A user's code, which uses every name that the fourth release's docs show."""

import json
import math
import warnings
from dataclasses import dataclass

import numpy as np
import pandas as pd

import satisficing as sf
from satisficing import verdicts
from satisficing.exceptions import OutOfReachWarning
from satisficing.policies import certifier
from satisficing.typing import ArrayLike, Floats, Ints, Mask
from satisficing.verdicts.betting import SHARES, STAKES
from satisficing_book import claims
from satisficing_book.experiments import examples, stopping
from satisficing_book.experiments.examples import check_choices, four_goals
from satisficing_book.showing import page
from satisficing_book.widgets import step_through
from satisficing_tables import Advice, Comparison, Measurements, ReadingWarning, read_measurements

MEANS, SDS = [0.2, 0.4, 0.6, 0.8], [0.1, 0.3, 0.2, 0.5]
GOAL, ROBUST = sf.Objective(threshold=0.5), sf.Objective(threshold=0.6, happiness=0.45)
COUNTS = pd.DataFrame({"page": ["old", "new"], "visits": [4000, 3900], "sales": [79, 155]})


class Wins(sf.Beliefs):
    COPIED = {"wins": "by arm"}  # noqa: RUF012

    def __init__(self, sds: Floats, runs: int):
        super().__init__(sds, runs)
        self.wins = self.table(0)

    def update(self, arms: Ints, rewards: Floats):
        super().update(arms, rewards)
        won: Mask = rewards > 0.5
        self.set_last(self.wins, self.at_last(self.wins) + won)

    def reward_limits(self):
        return -9, 9


@dataclass(frozen=True)
class BetaThompson(sf.Policy):
    def start(self, sds, runs):
        return Wins(sds, runs)

    def indices(self, beliefs, t, rng):
        return rng.beta(1 + beliefs.wins, 1 + beliefs.pulls - beliefs.wins)


class LeastPulled(sf.Policy):
    def choose(self, beliefs, t, rng):
        return beliefs.without_dropped(-beliefs.pulls).argmax(axis=1)


class TwoSds(sf.Index):
    def start(self, objective, sds, runs):
        return super().start(objective, sds, runs)

    def values(self, objective, beliefs, t):
        return objective.standardise(beliefs.mean + 2 * beliefs.sd, beliefs.sds)

    def threshold(self, objective):
        return objective.standardised_threshold

    def validate(self, objective):
        super().validate(objective)


class Exponential(sf.Bandit):
    def pull(self, arms, rng):
        return self.means[arms] * rng.standard_exponential(len(arms))

    def happiness_probability(self, happiness):
        return np.exp(-happiness / self.means)


def policies():
    problems = [
        sf.UCL(sf.Objective(threshold=level, delta=delta, happiness=happiness), choice=way)
        for happiness in (None, 0.45)
        for delta in (0, 0.2)
        for level, way in [(None, "stay"), (0.5, "stay"), (0.5, "random"), (0.5, "highest")]
    ]
    ours = sf.Satisficer, sf.Certifier, sf.Vigilant, sf.RS
    return [
        *problems,
        sf.UCL(K=2, exponent=1.5, prior=sf.Prior(mean=[0.5] * 4, cov=np.eye(4) + 0.5)),
        sf.UCL(GOAL, prior=sf.Prior([0.5] * 4, 2)),
        sf.UCL(sf.Objective(0.5, 0.1), index=sf.Anytime()),
        sf.UCL(GOAL, index=sf.UCB1Normal()),
        sf.UCL(index=sf.SubGaussian(zeta=0.25)),
        sf.UCL(sf.Objective(delta=0.1), index=sf.UCB1(support=(-9, 9))),
        sf.UCL(ROBUST, index=TwoSds()),
        *(kind(goal) for kind in ours for goal in (GOAL, ROBUST)),
        *(sf.Satisficer(goal, learn_sds=True) for goal in (GOAL, ROBUST)),
        sf.SimpleSat(GOAL),
        sf.SatUCB(GOAL),
        sf.SatUCBPlus(GOAL),
        sf.SatUCBPlus(GOAL, form="printed"),
        sf.UCB(),
        sf.Thompson(),
        BetaThompson(GOAL),
        LeastPulled(),
    ]


def bandits():
    coins = [sf.BernoulliBandit(means) for means in (MEANS, MEANS[::-1])]
    return [
        sf.GaussianBandit(means=MEANS, sds=SDS),
        sf.UniformBandit(means=MEANS, sds=SDS),
        sf.StudentTBandit(means=MEANS, sds=SDS, df=4),
        sf.BernoulliBandit(means=MEANS),
        sf.EmpiricalBandit(observations={m: [m, 1, 0, m / 2] for m in MEANS}, sds=None),
        sf.EmpiricalBandit({"a": [0, 1], "b": [0, 2]}, weights={"a": [3, 4], "b": [9, 1]}),
        sf.SwitchingBandit([MEANS, MEANS[::-1]], changes=[41], sds=SDS),
        sf.SwitchingBandit.of(coins, changes=[20]),
        Exponential(MEANS, 1),
    ]


def drive(agent, rounds):
    """The agent's choices, three at a time and then one, when it is paid by a fixed rule."""
    chosen = ""
    for _ in range(rounds):
        for arm in agent.choose(count=3):
            chosen += arm
            agent.observe(arm, [*MEANS, 0.7]["abcde".index(arm)] + math.sin(len(chosen) ** 2) / 2)
    return chosen + agent.choose()


def table():
    rewards = np.random.default_rng(0).normal([0, 1, 3], 1, (40, 3))
    return pd.DataFrame({"kind": list("abc") * 40, "gain": rewards.ravel()})


def objects():
    """One of each kind of thing that a user may have pickled."""
    agents = [sf.Agent(policy, arms=list("abcd"), sds=SDS, seed=3) for policy in policies()]
    for agent in agents:
        drive(agent, 4)
        if getattr(agent.policy, "prior", None) is None:
            agent.add_arm("e", sd=0.3)
        agent.remove_arm("a")
    runs = sf.Runs(sf.Satisficer(GOAL), SDS, runs=3, seed=1)
    for _ in range(9):
        runs.step(bandits()[0].pull)
    return {
        "agents": agents,
        "bandits": bandits(),
        "runs": runs,
        "result": sf.simulate(bandits()[0], sf.Satisficer(GOAL), 20, 2),
        "measurements": read_measurements(COUNTS, "page", "sales", trials="visits"),
        "advice": sf.next_trial(table()[:30], "kind", "gain", threshold=2.9, untried="d", count=3),
        "comparison": sf.compare(table(), "kind", "gain", threshold=1, horizon=20, runs=3),
    }


def totals(result):
    frame = result.to_frame()
    records = "arm", "regret", "belief_regret", "reward", "switches", "happy"
    sums = [float(frame[name] @ np.cos(frame.index)) for name in records]
    return [*sums, int(result.times.sum()), *result.pulls.sum(axis=0).tolist()]


def numbers(values: ArrayLike):
    return (
        np.nan_to_num(np.asarray(values, dtype=float), posinf=1e99, neginf=-1e99).ravel().tolist()
    )


def use(made):
    """What those objects hold, and what they do next."""
    found = {}
    for i, agent in enumerate(made["agents"]):
        found[f"choices of agent {i}"] = drive(agent, 3)
        found[f"beliefs of agent {i}"] = numbers(agent.beliefs().sum())
        history = agent.history()
        found[f"history of agent {i}"] = f"{''.join(history['arm'])} {history['reward'].sum():.6f}"
        if agent.policy.objective.threshold is not None:
            judged = agent.verdicts(gaussian=True)
            found[f"verdicts of agent {i}"] = numbers(
                judged[["count", "mean", "low", "high"]].sum()
            )
    for i, bandit in enumerate(made["bandits"]):
        found[f"bandit {i}"] = totals(sf.simulate(bandit, sf.UCL(), 1200, 3, 1, GOAL))

    runs = made["runs"]
    runs.keep_runs([True, False, True])
    runs.drop_arms((runs.beliefs.pulls > 0) & (np.arange(4) == 3))
    arms, rewards = runs.step(made["bandits"][0].pull)
    found["runs"] = [runs.t, *numbers([arms, rewards, runs.switched()])]

    result: sf.Result = made["result"]
    found["result"], found["scoring"] = totals(result), f"{result.objective} {result.units}"
    read: Measurements = made["measurements"]
    found["measurements"] = f"{read.arm} {read.reward} {read.missing} {read.notes} {read.counted}"
    found["counts"] = numbers([[read.values[arm], read.weights[arm]] for arm in read.values])
    advice: Advice = made["advice"]
    found["advice"] = " ".join([str(advice.stop), *json.loads(advice.to_json())["next"]])
    comparison: Comparison = made["comparison"]
    found["intervals"] = numbers(comparison.arms[["count", "mean", "sd", "low", "high"]])
    found["race"] = numbers(comparison.policies[["regret", "switches", "recommends_well"]])
    found["raced"] = totals(comparison.results["UCL"])
    return found


def words(made):
    """What the answers among those objects say."""
    advice, comparison = made["advice"], made["comparison"]
    return [advice.answer, *advice.notes, comparison.answer, *comparison.notes, comparison.finding]


def theory():
    even = sf.GaussianBandit(MEANS, SDS).standardised(happiness=0)
    goal, switching = sf.Objective(threshold=2.5), bandits()[6]
    return [
        sf.regret_bound(even, goal, horizon=1000),
        sf.lock_in_probability(even, delta=0.05, threshold=2.5),
        sf.delta_for_lock_in(even, risk=0.01),
        sf.bounds.pull_bounds(even, goal, horizon=10)[0],
        sf.bounds.divergences(even, reference=3)[0],
        sf.bounds.lai_robbins(even, horizon=10, plays=2)[0],
        sf.bounds.regret_lower_bound(even, goal, horizon=10),
        sf.bounds.pac_best_arm(epsilon=0.1, delta=0.05),
        sf.bounds.pac_best_arms(arms=4, best=2, epsilon=0.1, delta=0.05),
        sf.bounds.simple_sat_bound(even, goal),
        sf.bounds.sat_ucb_bound(even, goal),
        sf.bounds.satisficer_bound(even, goal),
        *ROBUST.shortfalls(Exponential(MEANS), "probability"),
        *ROBUST.scores(even)[0],
        *sf.Objective(0.9).least_shortfalls(switching, 42),
        *switching.at(41).means,
        *sf.Prior(MEANS, 2).standardised(0.45, SDS).mean,
    ]


def warned():
    """The classes of the warnings that five doubtful calls give."""

    class Tiring(sf.GaussianBandit):
        def pull(self, arms, rng):
            self.means = 0.99 * self.means
            return super().pull(arms, rng)

    misled = sf.Agent(sf.UCL(), ["a", "b"], sds=1)
    deaf = sf.Agent(sf.Vigilant(sf.Objective(0.03)), ["a"], sds=0.2)
    for visit in range(1, 101):
        misled.observe("a", 50 * visit)
        deaf.observe("a", visit % 25 == 0)
    with warnings.catch_warnings(record=True, action="always") as caught:
        sf.simulate(sf.GaussianBandit([1, 2]), sf.UCL(sf.Objective(9)), 5)
        sf.simulate(Tiring([1, 2]), sf.UCL(), 5)
        sf.regret_bound(bandits()[0], GOAL)
        misled.choose()
        deaf.choose()
        sf.read_history({"arm": ["soup", "pie"], "reward": [5, None]}, "arm", "reward")
    kinds = [
        OutOfReachWarning,
        sf.exceptions.ChangingMeansWarning,
        sf.exceptions.UnequalSdsWarning,
        sf.exceptions.WrongSdWarning,
        sf.exceptions.SilentAlarmWarning,
        ReadingWarning,
    ]
    return [kinds.index(warning.category) for warning in caught]


def from_the_chapters():
    """The names beyond the API page, which the chapters' open code and exercises show."""
    assert callable(page.show) and callable(step_through.show) and claims.__doc__
    check_choices([(1, 0.0), (0, 5.0), (0, 5.0)], sf.UCL(), [1, 1])
    bandit, hope = sf.GaussianBandit(MEANS, 0.5), certifier.HOPE
    trials = []
    for certifier.HOPE in 0, hope:
        stops = stopping.run_to_a_verdict(bandit, sf.Certifier(GOAL), GOAL, 400, 10, 1)
        trials.append(stops.trials.sum())
    seen = verdicts.Tally.of([examples.history()["reward"].to_numpy()])
    ends = verdicts.Judge(0, 0.05, gaussian=True).intervals(seen)
    problems = [goal.problem for goal in four_goals(2.5, 0.05)]
    return [*trials, *np.ravel(ends), *problems, SHARES @ STAKES]


def results():
    gaussian, found = bandits()[0], use(objects())
    for i, policy in enumerate(policies()):
        result = sf.simulate(gaussian, policy, horizon=80, runs=7, seed=i, engine="numpy")
        found[f"policy {i}"] = totals(result)
    many = sf.simulate(
        gaussian,
        sf.UCL(ROBUST),
        20,
        4100,
        workers=2,
        times=[5],
        units="probability",
        progress=False,
    )
    found["batches"] = totals(many)
    found["units"] = ROBUST.regret_units(gaussian)
    found["history"] = "".join(sf.read_history(table(), "kind", "gain")["arm"])
    for part in theory, warned, from_the_chapters:
        found[part.__name__] = numbers(part())
    return found
