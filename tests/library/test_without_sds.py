"""An agent that is given no sds learns them, does without them, or is refused."""

import numpy as np
import pytest
from releases.stored import FOURTH

import satisficing as sf

pytestmark = pytest.mark.filterwarnings("error")
GOAL, ROBUST = sf.Objective(0.8), sf.Objective(0.6, happiness=0.8)
MEANS = np.array([0.7, 0.75, 0.78, 0.83])


class Greedy(sf.Policy):
    def indices(self, beliefs, t, rng):
        return np.where(np.isinf(beliefs.sd), np.inf, beliefs.mean)


class Finite(sf.Policy):
    def indices(self, beliefs, t, rng):
        return np.where(np.isfinite(beliefs.sd), beliefs.mean, np.inf)


class Patient(sf.Policy):
    """It takes turns for a long time, and only then reads the sds."""

    def choose(self, beliefs, t, rng):
        return (beliefs.mean + 2 * beliefs.sd if t > 40 else -beliefs.pulls).argmax(axis=1)


class Unseeded(sf.Policy):
    def indices(self, beliefs, t, rng):
        return np.random.default_rng().random(beliefs.mean.shape)


class Optimist(sf.Policy):
    def choose(self, beliefs, t, rng):
        return (beliefs.mean + beliefs.sd).argmax(axis=1)


class Content(sf.Policy):
    """It reads the sds only once its arm falls short."""

    def choose(self, beliefs, t, rng):
        short = beliefs.mean.max(axis=1) < self.objective.threshold + 0.5
        return (beliefs.mean + short[:, None] * beliefs.sd).argmax(axis=1)


class Told(sf.Satisficer):
    pass


def choices(agent, steps=60, seed=0):
    rng = np.random.default_rng(seed)
    for _ in range(steps):
        arm = agent.choose()
        agent.observe(arm, rng.normal(MEANS[arm], 0.02))
    return agent.history()["arm"].tolist()


@pytest.mark.parametrize("goal", [GOAL, ROBUST])
def test_a_satisficer_learns_them_and_finds_the_only_good_arm(goal):
    learner = sf.Satisficer(goal, learn_sds=True)
    for seed in range(20):
        agent = sf.Agent(sf.Satisficer(goal), range(4), seed=seed)
        assert agent.policy == learner
        assert choices(agent, seed=seed)[-10:] == [3] * 10
    assert not sf.Agent(sf.Satisficer(goal), range(4), sds=1).policy.learn_sds


NEEDY = sf.UCL, sf.UCB, sf.Thompson, sf.SatUCB, sf.SatUCBPlus, sf.Vigilant, sf.Certifier, Told


@pytest.mark.parametrize("arms", [1, 2, 30])
@pytest.mark.parametrize(
    "policy",
    [
        *(kind(sf.Objective(level)) for kind in NEEDY for level in (-1e6, 0.8, 1e6)),
        *(kind(sf.Objective(0.5, happiness=2)) for kind in (sf.RS, sf.SimpleSat, sf.Vigilant)),
        sf.UCL(sf.Objective(delta=0.1), index=sf.Anytime()),
        sf.UCL(index=FOURTH.program.TwoSds()),
    ],
)
def test_a_policy_that_needs_them_names_both_ways_forward(policy, arms):
    with pytest.raises(ValueError, match=rf"{type(policy).__name__} needs .* Give sds, or .*learn"):
        sf.Agent(policy, range(arms))


@pytest.mark.parametrize(
    "policy", [Optimist(), Content(sf.Objective(-50)), sf.UCL(prior=sf.Prior([0] * 3, 1))], ids=repr
)
def test_so_does_one_that_has_only_a_choice_or_a_prior(policy):
    with pytest.raises(ValueError, match="Give sds"):
        sf.Agent(policy, range(3))


@pytest.mark.filterwarnings("ignore::satisficing.exceptions.WrongSdWarning")
@pytest.mark.parametrize(
    "policy",
    [
        *(kind(GOAL) for kind in (sf.RS, sf.SimpleSat, Greedy, Finite)),
        type("Mine", (sf.SimpleSat,), {})(GOAL),
        FOURTH.program.BetaThompson(),
        *(sf.UCL(ROBUST, index=i) for i in (sf.UCB1(), sf.UCB1Normal(), sf.SubGaussian(1))),
        sf.UCL(index=sf.UCB1(support=(0.5, 0.95))),
        sf.Certifier(ROBUST),
        Told(GOAL, learn_sds=True),
        FOURTH.program.LeastPulled(),
    ],
    ids=repr,
)
def test_a_policy_that_uses_none_chooses_as_it_does_with_any(policy):
    without, given = sf.Agent(policy, range(4)), sf.Agent(policy, range(4), sds=1)
    assert choices(without) == choices(given)
    without.add_arm(4)
    assert len(without.choose(count=9)) == 9


def test_a_policy_with_its_own_random_numbers_is_not_taken_to_need_them():
    assert len(choices(sf.Agent(Unseeded(), range(4)), steps=200)) == 200


def test_a_policy_that_turns_to_them_late_is_refused_then_and_loses_nothing():
    agent = sf.Agent(Patient(), range(4))
    with pytest.raises(ValueError, match=r"Patient needs .* Give sds"):
        choices(agent)
    assert len(agent.history()) == 40


def test_an_index_that_rests_on_them_is_not_shown():
    for kind, shown in (sf.RS, True), (sf.SimpleSat, False):
        choices(agent := sf.Agent(kind(GOAL), range(4)), steps=9)
        assert agent.beliefs()["index"].notna().tolist() == [shown] * 4


def test_no_sd_is_shown_or_imagined_in_their_place():
    def agent(scale):
        made = sf.Agent(sf.RS(sf.Objective(0.8 * scale)), range(4))
        for arm, noise in zip([0, 1, 2, 3] * 3, np.sin(np.arange(12)) / 20, strict=True):
            made.observe(arm, scale * (MEANS[arm] + noise))
        return made

    assert agent(1).beliefs()["sd"].isna().all()
    assert agent(1).choose(count=100) == agent(1024).choose(count=100)
    assert agent(1).choose(count=100).count(3) > 80
