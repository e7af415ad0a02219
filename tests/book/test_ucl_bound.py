"""The book's bound on UCL's regret: its value, each step of its proof, and simulations."""

import numpy as np
import pytest
from scipy.special import zeta
from scipy.stats import norm

import satisficing as sf
from satisficing_book.experiments.ucl_bound import regret_bound
from satisficing_tables.text import estimate

NOISY_BEST = sf.GaussianBandit([0, 1], [0.1, 30])
each_exponent = pytest.mark.parametrize("exponent", [2.01, 2.5, 3, 6])


def optimism(t, exponent):
    return norm.isf(np.asarray(t, dtype=float) ** -exponent)


def test_a_value_worked_by_hand():
    # Gaps 2 and 1, with sds 1 and 2: 2 (6 log T + 3) + (96 log T + 3). The best arms add nothing.
    bandit = sf.GaussianBandit([1, 2, 3, 3], [1, 2, 50, 7])
    assert regret_bound(bandit, 3, 100) == pytest.approx(108 * np.log(100) + 9)
    assert regret_bound(sf.GaussianBandit([1, 1]), 3, 100) == 0


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ((NOISY_BEST, 2, 100), "exponent must exceed 2"),
        ((NOISY_BEST, np.nan, 100), "exponent must be finite"),
        ((NOISY_BEST, 3, 0), "horizon must be a whole number"),
        ((sf.BernoulliBandit([0.2, 0.4]), 3, 100), "needs a Gaussian bandit"),
    ],
)
def test_it_refuses_what_the_proof_does_not_cover(arguments, reason):
    with pytest.raises(ValueError, match=reason):
        regret_bound(*arguments)


@each_exponent
def test_optimism_is_positive_and_under_the_tail_bound(exponent):
    t = np.geomspace(2, 1e10, 500)
    z = optimism(t, exponent)
    assert (z > 0).all()
    assert (z**2 <= 2 * exponent * np.log(t)).all()


@each_exponent
def test_the_sum_over_steps_is_under_its_integral(exponent):
    assert zeta(exponent - 1) - 1 <= 1 / (exponent - 2)


@pytest.mark.parametrize("t", [3, 6, 12])
def test_the_union_over_counts_is_needed_and_enough(t):
    exponent, counts = 2.01, np.arange(1, t)
    walks = np.random.default_rng(t).normal(size=(100_000, t - 1)).cumsum(axis=1)
    too_high = walks / np.sqrt(counts) >= optimism(t, exponent)
    chance = estimate(too_high.any(axis=1).astype(float))
    assert t**-exponent < chance.value - chance.margin
    assert chance.value + chance.margin < (t - 1) * t**-exponent


@pytest.mark.parametrize("seed", range(4))
def test_every_pull_of_a_worse_arm_falls_under_a_case_of_the_proof(seed):
    rng, exponent, horizon, runs = np.random.default_rng(seed), 2.01, 150, 200
    means, sds = np.sort(rng.normal(size=3)), 10 ** rng.uniform(-1.5, 1, 3)
    gaps, policy = means[-1] - means, sf.UCL(exponent=exponent)
    beliefs, each_run = policy.start(sds, runs), np.arange(runs)
    wide_pulls = np.zeros((runs, 3))
    for t in range(1, horizon + 1):
        arms = policy.choose(beliefs, t, rng)
        if t <= 3:
            assert (beliefs.pulls[each_run, arms] == 0).all()
        else:
            bonus = optimism(t, exponent) * sds / np.sqrt(beliefs.pulls)
            too_high = (beliefs.mean >= means + bonus)[each_run, arms]
            best_too_low = (beliefs.mean <= means - bonus)[:, -1]
            wide = (2 * bonus > gaps)[each_run, arms]
            assert (too_high | best_too_low | wide)[arms != 2].all()
            wide_pulls[each_run, arms] += wide
        beliefs.update(arms, rng.normal(means[arms], sds[arms]))
    allowed = 8 * exponent * (sds[:2] / gaps[:2]) ** 2 * np.log(horizon)
    assert (wide_pulls[:, :2] <= allowed).all()


@pytest.mark.parametrize("exponent", [2.2, 3])
@pytest.mark.parametrize(
    ("means", "sds"),
    [([1, 2, 3, 4], 1), ([0, 1], [0.1, 30]), ([0, 1], [0.001, 1000]), ([0, 1, 1], [1, 0.01, 9])],
)
def test_simulated_regret_is_under_the_bound(means, sds, exponent):
    bandit, times = sf.GaussianBandit(means, sds), [1, 2, 5, 50, 1000]
    result = sf.simulate(bandit, sf.UCL(exponent=exponent), 1000, 300, 0, times=times)
    for horizon, regrets in zip(times, result.regret.T, strict=True):
        regret = estimate(regrets)
        assert regret.value + regret.margin < regret_bound(bandit, exponent, horizon)


def test_a_noisy_best_arm_breaks_the_papers_bound_and_not_ours():
    def regret(exponent):
        policy = sf.UCL(exponent=exponent)
        return estimate(sf.simulate(NOISY_BEST, policy, 10_000, 1500, 0, times=[10_000]).regret)

    with pytest.warns(UserWarning, match="unequal sds"):
        papers = sf.regret_bound(NOISY_BEST, sf.Objective(), 10_000)
    bold, careful = regret(1), regret(3)
    assert bold.value - bold.margin > papers
    assert careful.value + careful.margin < regret_bound(NOISY_BEST, 3, 10_000)
