"""Policies, indices and bandits as a newcomer writes them."""

import numpy as np
import pytest

import satisficing as sf

COINS = sf.BernoulliBandit([0.2, 0.5, 0.8])
LAYOUTS = {
    "table": lambda beliefs, shape: beliefs.table(0),
    "rows": lambda beliefs, shape: np.zeros(shape),
    "a slice": lambda beliefs, shape: np.zeros((*shape, 2))[..., 1],
}


class Wins(sf.Beliefs):
    def __init__(self, sds, runs, layout="rows"):
        super().__init__(sds, runs)
        self.wins = LAYOUTS[layout](self, (runs, len(sds)))

    def update(self, arms, rewards):
        super().update(arms, rewards)
        self.set_last(self.wins, self.at_last(self.wins) + rewards)


class Beta(sf.Policy):
    def start(self, sds, runs):
        return Wins(sds, runs)

    def indices(self, beliefs, t, rng):
        return rng.beta(1 + beliefs.wins, 1 + beliefs.pulls - beliefs.wins)


@pytest.mark.parametrize("runs", [1, 2, 3, 7])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_set_last_writes_to_an_array_of_any_layout(layout, runs):
    rng, beliefs = np.random.default_rng(0), Wins(np.ones(3), runs, layout)
    expected = np.zeros((runs, 3))
    for arms, rewards in zip(rng.integers(3, size=(9, runs)), rng.random((9, runs)), strict=True):
        beliefs.update(arms, rewards)
        for run in range(runs):
            expected[run, arms[run]] += rewards[run]
    assert (beliefs.wins == expected).all()


def paying(answer):
    class Mine(sf.Bandit):
        def pull(self, arms, rng):
            return answer(rng.normal(self.means[arms]))

    return Mine([1, 2])


@pytest.mark.parametrize("answer", [lambda r: float(r[0]), lambda r: r[0], lambda r: r[:1]])
def test_one_reward_serves_one_run_and_no_more(answer):
    alone, proper = (sf.simulate(paying(a), sf.UCL(), 9, 1) for a in (answer, np.asarray))
    assert (alone.reward == proper.reward).all()
    with pytest.raises(ValueError, match="pull must return one reward for each of the 5 runs"):
        sf.simulate(paying(answer), sf.UCL(), 9, 5)


def test_a_list_of_rewards_will_do():
    listed, proper = (sf.simulate(paying(a), sf.UCL(), 9, 4) for a in (list, np.asarray))
    assert (listed.reward == proper.reward).all()


@pytest.mark.parametrize("history", [[], [0, 0], [1.0], [True, False], [0, 1, 1, 0, 1]])
def test_a_policy_for_coins_can_plan_a_batch(history):
    agent = sf.Agent(Beta(), ["a", "b", "c"])
    for reward in history:
        agent.observe("a", reward)
    batch = agent.choose(count=90)
    assert (len(batch), set(batch)) == (90, {"a", "b", "c"})
    assert batch == agent.choose(count=90)


def test_such_a_batch_is_planned_on_coins_like_those_seen():
    imagined = []

    class Spy(Wins):
        def update(self, arms, rewards):
            super().update(arms, rewards)
            imagined.extend(rewards)

    class Tolerant(sf.Policy):
        def start(self, sds, runs):
            return Spy(sds, runs)

        def indices(self, beliefs, t, rng):
            return beliefs.wins

    agent = sf.Agent(Tolerant(), ["a", "b"], sds=0.5)
    for reward in [1, 1, 1, 0] * 50:
        agent.observe("a", reward)
    imagined.clear()
    assert agent.choose(count=50) == ["a"] * 50
    assert set(imagined) == {0, 1}
    assert np.mean(imagined) == pytest.approx(0.75, abs=0.02)  # four standard errors


def test_a_fault_that_coins_do_not_mend_is_raised():
    class Lonely(sf.Policy):
        def indices(self, beliefs, t, rng):
            assert len(beliefs.mean) == 1, "one run only"
            return beliefs.mean

    with pytest.raises(AssertionError, match="one run only"):
        sf.Agent(Lonely(), ["a", "b"]).choose(count=2)


def test_an_index_needs_only_its_formula():
    class Fixed(sf.Index):
        def values(self, objective, beliefs, t):
            return beliefs.mean + 1.959963984540054 * beliefs.sd

    goal, bandit = sf.Objective(delta=0.05), sf.GaussianBandit([1, 2, 3])
    own, papers = (sf.simulate(bandit, sf.UCL(goal, index=i), 50, 9) for i in (Fixed(), None))
    assert (own.arms == papers.arms).all()


@pytest.mark.parametrize("runs", [1, 3])
@pytest.mark.parametrize("indices", [lambda b: b.mean[0], lambda b: b.mean[:, :2], lambda b: None])
def test_indices_of_the_wrong_shape_are_named(indices, runs):
    class Mine(sf.Policy):
        def indices(self, beliefs, t, rng):
            return indices(beliefs)

    class MyIndex(sf.Index):
        def values(self, objective, beliefs, t):
            return indices(beliefs)

    for policy in Mine(), sf.UCL(index=MyIndex()):
        with pytest.raises(ValueError, match=rf"indices must be .* \({runs}, 3\)"):
            sf.simulate(COINS, policy, 5, runs)
