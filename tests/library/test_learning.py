"""The Satisficer that learns its sds: step for step, and what must not change its choices."""

import math
from itertools import cycle

import naive
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import satisficing as sf

pytestmark = pytest.mark.filterwarnings(
    "error::RuntimeWarning", "ignore::satisficing.exceptions.OutOfReachWarning"
)
GAUSSIAN = sf.GaussianBandit([2.4, 1.0, 3.5, 3.0], [1.0, 0.5, 3.0, 1.5])
STARS = sf.EmpiricalBandit({"a": [1, 5, 5], "b": [4], "c": [3, 4, 4, 5], "d": [2, 3]})
RARE = sf.BernoulliBandit([0, 0.02, 0.1])


def learner(threshold, happiness=None):
    return sf.Satisficer(sf.Objective(threshold, happiness=happiness), learn_sds=True)


def follow(bandit, policy, horizon, runs, seed=0):
    """Check each choice of some runs. Gives the rules used: True is IMED, and None owed pulls."""
    batch, goal, rules = sf.Runs(policy, bandit.sds, runs, seed), policy.objective, set()
    samples = [[[] for _ in bandit.means] for _ in range(runs)]
    for t in range(1, horizon + 1):
        for seen, arm, reward in zip(samples, *batch.step(bandit.pull), strict=True):
            allowed, rule = naive.learner_allowed(seen, t, goal.threshold)
            if goal.happiness is None and (owed := naive.owed_a_pull(seen, t, goal.threshold)):
                allowed, rule = owed, None
            assert arm in allowed
            seen[arm].append(float(reward if goal.happiness is None else reward >= goal.happiness))
            rules.add(rule)
    return rules


@pytest.mark.parametrize(
    ("bandit", "within", "beyond", "happiness"),
    [
        (GAUSSIAN, 3.2, 7, None),
        (GAUSSIAN, 0.7, 0.99, 2),
        (STARS, 4, 5, None),
        (RARE, 0.05, 0.5, None),
    ],
    ids=["Gaussian", "robust", "ratings, with ties", "rare successes"],
)
def test_step_for_step(bandit, within, beyond, happiness):
    assert False in follow(bandit, learner(within, happiness), 80, 4)
    assert follow(bandit, learner(beyond, happiness), 120, 3) >= {False, True}


@pytest.mark.parametrize("dear", [[0], [0, 0.1, 0.2], [0, 0.1] * 20 + [30]])
def test_step_for_step_while_an_arm_has_yet_to_pay(dear):
    shop = sf.EmpiricalBandit({"cheap": [0, 0, 0, 0, 3.1], "dear": dear, "other": [0, 0.7]}, sds=1)
    assert None in follow(shop, learner(0.77), 150, 3)


@given(
    arms=st.lists(st.tuples(st.integers(-9, 9), st.floats(0.1, 9)), min_size=1, max_size=5),
    threshold=st.integers(-12, 12),
    seed=st.integers(0, 100),
)
def test_any_instance(arms, threshold, seed):
    assert follow(sf.GaussianBandit(*zip(*arms, strict=True)), learner(threshold), 25, 2, seed)


@pytest.mark.parametrize("threshold", [3.2, 7])
@pytest.mark.parametrize(("scale", "shift"), [(1, -50), (1e-9, 0), (3e7, 1e9)])
def test_shifting_and_rescaling_changes_no_choice(threshold, scale, shift):
    moved = sf.GaussianBandit(scale * GAUSSIAN.means + shift, scale * GAUSSIAN.sds)
    before = sf.simulate(GAUSSIAN, learner(threshold), 300, 50)
    after = sf.simulate(moved, learner(scale * threshold + shift), 300, 50)
    assert (before.arms == after.arms).all()


def test_nor_does_it_break_the_ties_of_many_arms_that_are_all_far_short():
    means = np.arange(12) / 3
    before = sf.simulate(sf.GaussianBandit(means), learner(20), 100, 50)
    after = sf.simulate(sf.GaussianBandit(0.7 * means - 5, 0.7), learner(9), 100, 50)
    assert (before.arms == after.arms).all()


def test_the_last_bit_of_a_logarithm_changes_no_choice(monkeypatch):
    """Machines differ in that bit, and the book's figures must be the same on all."""
    coins, log1p = sf.BernoulliBandit([0.3, 0.3, 0.3, 0.5]), np.log1p
    here = sf.simulate(coins, learner(0.9), 500, 100, engine="numpy")

    def coarser(values):
        return (log1p(values).view(np.int64) & ~1).view(float)

    monkeypatch.setattr(np, "log1p", coarser)
    assert (sf.simulate(coins, learner(0.9), 500, 100, engine="numpy").arms == here.arms).all()


@pytest.mark.parametrize("rewards", [[], [0, 0, 0], [1, 3, 0, 2, 2, 1]])
def test_nor_does_it_change_a_batch(rewards):
    def batch(scale, shift):
        agent = sf.Agent(learner(2.3 * scale + shift), list("abcd"))
        for arm, reward in zip("abcabc", rewards, strict=False):
            agent.observe(arm, reward * scale + shift)
        return agent.choose(count=40)

    assert batch(1, 0) == batch(1024, -7000)
    assert len(set(batch(1, 0))) > 1


@pytest.mark.parametrize("goal", [(3.2, None), (7, None), (0.7, 2)])
def test_the_sds_that_it_is_told_change_nothing(goal):
    agents = [sf.Agent(learner(*goal), range(4), sds) for sds in (1, [1e-6, 5, 1e6, 2])]
    rng = np.random.default_rng(0)
    for _ in range(10):
        batch = agents[0].choose(count=8)
        assert batch == agents[1].choose(count=8)
        for pull in zip(batch, GAUSSIAN.pull(np.array(batch), rng), strict=True):
            for agent in agents:
                agent.observe(*pull)
    assert agents[0].beliefs().equals(agents[1].beliefs())


@pytest.mark.parametrize("threshold", [0.5, 0.9])
def test_with_happiness_it_sees_only_zeros_and_ones(threshold):
    skewed = {"a": [-1e6, 2, 2.1], "b": [0, 1.9, 1e6], "c": [1, 1, 2, 2, 3]}
    scored = {arm: [float(r >= 2) for r in rewards] for arm, rewards in skewed.items()}
    robust = sf.simulate(sf.EmpiricalBandit(skewed), learner(threshold, happiness=2), 200, 50)
    plain = sf.simulate(sf.EmpiricalBandit(scored), learner(threshold, happiness=1), 200, 50)
    assert (robust.arms == plain.arms).all()


def test_a_share_of_happy_rewards_is_not_scored_as_a_belief_about_their_mean():
    bandit, goal = sf.GaussianBandit([-9.5, -8]), sf.Objective(0.6, 0.05, happiness=-9)
    result = sf.simulate(bandit, learner(0.6, happiness=-9), 50, objective=goal)
    assert result.regret.any()
    assert (result.belief_regret == result.regret).all()


def test_a_robust_batch_favours_the_arm_that_is_more_often_happy():
    agent = sf.Agent(learner(0.7, happiness=0), ["steady", "jackpot"])
    for i in range(40):
        agent.observe("steady", 1 if i % 10 else -1000)
        agent.observe("jackpot", -1 if i % 10 else 1000)
    assert set(agent.choose(count=50)) == {"steady"}


def test_while_all_rewards_are_equal_it_takes_turns_unless_they_satisfy():
    same = sf.EmpiricalBandit(dict.fromkeys("abc", (0.3,)), sds=1)
    assert (sf.simulate(same, learner(0.4), 60, 5).pulls == 20).all()
    assert not sf.simulate(same, learner(0.2), 60, 5).switches.any()


def pulls_of(rewards, steps=1000):
    """Those of an arm that pays these in turn, beside one that always pays 0.7 or 0.8."""
    agent = sf.Agent(learner(1.5), ["steady", "lumpy"])
    paid = {"steady": cycle([0.7, 0.8]), "lumpy": cycle(rewards)}
    for _ in range(steps):
        arm = agent.choose()
        agent.observe(arm, next(paid[arm]))
    return agent.beliefs()["pulls"]["lumpy"]


def test_an_arm_that_began_badly_is_tried_often_before_a_steady_one_displaces_it():
    assert 8 <= pulls_of([0, 0.01]) <= 12  # (n - 1) / 2 log(1 + n / 2) + log n = log 1000


def test_an_arm_that_has_always_paid_the_same_gets_what_it_is_owed():
    assert pulls_of([0.2]) == math.ceil(500**0.9)


def test_one_that_falls_far_short_is_owed_pulls_that_cost_no_more():
    assert pulls_of([-6]) == pytest.approx(500**0.9 * 2 * 0.75 / 7.5, abs=1)
    assert pulls_of([-1000]) <= 12


def test_no_pull_is_owed_while_an_average_satisfies_nor_for_happiness():
    arms = sf.EmpiricalBandit({"dead": [0], "fair": [1, 1, 1, 0]}, sds=1)
    for policy in learner(0.5), learner(0.9, happiness=1):
        assert sf.simulate(arms, policy, 5000, 50).pulls[:, 0].max() < 50


def test_a_retired_arm_is_owed_nothing_and_neither_satisfies_nor_counts():
    agent = sf.Agent(learner(1), ["good", "gone", "dead", "cheap"])
    for pull in [("good", 1.1), ("gone", 0), ("dead", 0), ("cheap", 0.3), ("cheap", 0.5)] * 2:
        agent.observe(*pull)
    agent.remove_arm("good")
    agent.remove_arm("gone")
    for _ in range(990):
        arm = agent.choose()
        agent.observe(arm, {"dead": 0, "cheap": 0.4}[arm])
    assert agent.beliefs()["pulls"]["dead"] == math.ceil(500**0.9)


def shop(price, sales, tips=0.0):
    """Of 1,000 visitors, 50 pay 10 for one product, and so many pay the price of the other."""
    dear = np.r_[[price] * sales, np.linspace(0, tips, 1000 - sales)]
    return sf.EmpiricalBandit({"cheap": [10] * 50 + [0] * 950, "dear": dear})


@pytest.mark.slow
@pytest.mark.parametrize("dear", [(300, 5), (100, 12), (300, 5, 0.2), (300, 5, 0.9)])
def test_it_finds_a_dear_product_that_seldom_sells(dear):
    regret = sf.simulate(shop(*dear), learner(1), 30_000, 1000, times=[29_000]).regret
    assert np.mean(np.diff(regret) > 250) <= 0.01  # the share of runs that are mostly on "cheap"


def test_a_batch_gives_such_an_arm_what_it_is_owed():
    agent = sf.Agent(learner(1), ["cheap", "dear"])
    for visit in range(2000):
        agent.observe("cheap", 10 * (visit % 40 == 0))
    for _ in range(500):
        agent.observe("dear", 0)
    owed = math.ceil((3500 / 2) ** 0.9) - 500
    assert agent.choose(count=1000).count("dear") == pytest.approx(owed, abs=2)


def test_a_terrible_arm_does_not_slow_the_search_among_the_others():
    def waste(means):
        return sf.simulate(sf.GaussianBandit(means), learner(2), 1000, 200).pulls[:, :2].mean()

    assert waste([-1, 0, 1, -500]) < 1.5 * waste([-1, 0, 1])


def test_its_beliefs_are_the_average_and_its_standard_error():
    agent = sf.Agent(learner(9), ["a", "b", "c"])
    for pull in ("a", 1), ("a", 2), ("b", 7), ("a", 6):
        agent.observe(*pull)
    beliefs = agent.beliefs()
    assert beliefs["mean"].tolist() == pytest.approx([3, 7, np.nan], nan_ok=True)
    assert beliefs["sd"].tolist() == pytest.approx([(7 / 3) ** 0.5, np.inf, np.inf])


def test_the_option_is_checked_and_vigilant_refuses_it():
    goal = sf.Objective(1)
    with pytest.raises(TypeError, match="learn_sds"):
        sf.Satisficer(goal, learn_sds="no")
    with pytest.raises(ValueError, match=r"learn_sds .* Vigilant.* fall for noise"):
        sf.Vigilant(goal, learn_sds=True)
