"""The cases and the rival that judge the learning Satisficer. Its chapter checks its targets."""

import numpy as np
import pytest
from scipy import stats

import satisficing as sf
from satisficing_book.experiments import unknown_sds

pytestmark = pytest.mark.slow
CASES = unknown_sds.cases()


def test_the_cases_have_their_stated_means_and_thresholds_on_the_right_side():
    assert CASES["Skewed earnings"].bandit().means == pytest.approx([10, 14, 20], rel=1e-3)
    assert CASES["Rare sales"].bandit().means == pytest.approx([1, 1.5, 2.5], rel=1e-2)
    assert CASES["Heavy tails"].bandit(told=2).sds == pytest.approx(2, rel=0.05)
    assert (len(CASES), sum(case.out_of_reach is not None for case in CASES.values())) == (12, 8)
    for case in CASES.values():
        means = case.rewards.mean(axis=1)
        assert means.min() < case.within_reach < means.max() < (case.out_of_reach or np.inf)


@pytest.mark.parametrize(
    ("coins", "rewards", "posterior"),
    [
        (True, [1, 0, 0, 0, 0], stats.beta(2, 5)),
        (False, [1, 2, 3, 4, 10], stats.t(3, loc=4, scale=(50 / 5 / 3) ** 0.5)),
    ],
)
def test_the_rival_draws_from_its_posterior(coins, rewards, posterior):
    policy = unknown_sds.UntoldThompson(coins=coins)
    beliefs = policy.start(np.ones(1), 4000)
    for reward in rewards:
        beliefs.update(np.zeros(4000, dtype=int), np.full(4000, float(reward)))
    draws = policy.indices(beliefs, 6, np.random.default_rng(0))[:, 0]
    assert stats.kstest(draws, posterior.cdf).pvalue > 0.01


def test_on_rare_successes_its_regret_has_all_but_stopped_growing():
    case = CASES["Successes, 1% to 3.5%"]
    policy = sf.Satisficer(sf.Objective(case.within_reach), learn_sds=True)
    early, late = sf.simulate(case.bandit(), policy, 40_000, 500, times=[8000, 40_000]).regret.T
    assert late.mean() < 1.15 * early.mean()
