import math

import numpy as np
import pytest
from scipy import integrate, stats

import satisficing as sf
from satisficing import bounds

PAPER = sf.GaussianBandit([1, 2, 3, 4])
LOG = math.log(1000)


@pytest.mark.parametrize(
    ("bandit", "goal", "by_hand"),
    [
        (PAPER, sf.Objective(), (8 * 11 / 6 + 12) * LOG + 18),
        (PAPER, sf.Objective(2.5), (8 * 8 / 3 + 6) * LOG + 8),
        (PAPER, sf.Objective(delta=0.05), 4 * 1.959964**2 * 11 / 6 + 6),
        (PAPER, sf.Objective(2.5, 0.05), 4 * 2.128045**2 * 8 / 3 + 2),
        (PAPER, sf.Objective(delta=1), 6),
        (sf.GaussianBandit([0, 1, 1], 2), sf.Objective(), 34 * LOG + 3),
        (sf.GaussianBandit([2, 8], [1, 3]), sf.Objective(happiness=2), 8 * LOG + 6),
        (sf.GaussianBandit([2, 2]), sf.Objective(), 0),
    ],
)
@pytest.mark.filterwarnings("error")
def test_theorems_7_8_10_and_11_as_printed(bandit, goal, by_hand):
    assert sf.regret_bound(bandit, goal, 1000, as_printed=True) == pytest.approx(by_hand)
    assert sf.regret_bound(bandit, goal, [10, 1000], as_printed=True)[1] == pytest.approx(by_hand)
    if not goal.delta:
        assert sf.regret_bound(bandit, goal, horizon=1000) == pytest.approx(by_hand)


def with_lock_in(tail, steps):
    """The book's bound for sds 1 and a gap of 1, less the first pull."""
    z = stats.norm.isf(tail)
    return 4 * (z**2 + 1 + steps * stats.norm.expect(lambda x: (x - z) ** 2, lb=z))


@pytest.mark.parametrize(
    ("means", "sds", "goal", "by_hand"),
    [
        # The paper's value, where the best arm is no noisier, or another best arm is not.
        ([0, 1], [2, 1], sf.Objective(), 34 * LOG + 3),
        ([0, 1, 1], [2, 50, 2], sf.Objective(), 34 * LOG + 3),
        ([0, 1], 1, sf.Objective(1), 11 * LOG + 4),
        # Ours.
        ([0, 1], [2, 5], sf.Objective(), 98 * LOG + 1),
        ([0, 1, 9], [2, 5, 6], sf.Objective(1), 98 * LOG + 1),
        ([0, 1], 1, sf.Objective(delta=0.05), with_lock_in(0.025, 1000) + 1),
        ([0, 5], 1, sf.Objective(1, 0.06), with_lock_in(0.02, 1000) + 1),
        ([0, 3], [1, 3], sf.Objective(delta=0.05, happiness=0), with_lock_in(0.025, 1000) + 1),
        # No arm gets more pulls than there are steps.
        ([0, 1], [0.1, 100], sf.Objective(), 1000),
    ],
)
@pytest.mark.filterwarnings("error")
def test_the_bound_is_the_papers_where_that_is_proved_and_otherwise_ours(means, sds, goal, by_hand):
    bandit = sf.GaussianBandit(means, sds)
    assert sf.regret_bound(bandit, goal, [10, 1000])[1] == pytest.approx(by_hand)
    pulls = bounds.pull_bounds(bandit, goal, 1000)
    assert pulls == pytest.approx([by_hand] + [np.inf] * (len(means) - 1))


def test_only_the_printed_theorem_8_needs_an_arm_above_the_threshold():
    with pytest.raises(ValueError, match="strictly above"):
        sf.regret_bound(PAPER, sf.Objective(4), as_printed=True)


@pytest.mark.parametrize(
    ("bound", "by_hand"),
    [(sf.regret_bound, 34 * LOG + 3), (bounds.pull_bounds, [34 * LOG + 3, np.inf, np.inf])],
)
def test_as_printed_unequal_sds_get_one_warning_at_the_callers_line(bound, by_hand):
    with pytest.warns(UserWarning, match="formula is for equal sds") as caught:
        value = bound(sf.GaussianBandit([0, 1, 1], [2, 5, 5]), sf.Objective(), as_printed=True)
    assert value == pytest.approx(by_hand)
    assert [warning.filename for warning in caught] == [__file__]


def test_divergence_equals_the_integral():
    arm, best = stats.norm(1, 0.5), stats.norm(2, 3)
    integral, _ = integrate.quad(lambda r: arm.pdf(r) * (arm.logpdf(r) - best.logpdf(r)), -9, 9)
    bandit = sf.GaussianBandit([1, 2], [0.5, 3])
    assert bounds.divergences(bandit, reference=1) == pytest.approx([integral, 0])


def test_the_lower_bound_ignores_the_best_arms_noise_as_an_optimal_policy_can():
    bandit, times = sf.GaussianBandit([0, 3], [1, 3]), [1000, 30_000]
    least = bounds.regret_lower_bound(bandit, sf.Objective(), times)
    assert least == pytest.approx(3 * 2 / 9 * np.log(times))
    regret = sf.simulate(bandit, sf.UCB(), times[-1], 200, times=times).regret
    assert (least < regret.mean(axis=0)).all()


def test_lower_bounds():
    assert bounds.regret_lower_bound(PAPER, sf.Objective(), 1000) == pytest.approx(11 / 3 * LOG)
    assert bounds.lai_robbins(PAPER, 1000, plays=2) == pytest.approx(np.array([0.5, 2, 0, 0]) * LOG)
    assert bounds.regret_lower_bound(PAPER, sf.Objective(2.5), 1000) == pytest.approx(1.75 * LOG)
    assert bounds.pac_best_arm(0.1, 1 / math.e) == pytest.approx(100)
    assert bounds.pac_best_arms(10, 8, 0.1, 1 / math.e) == pytest.approx(1000 / 18375)
    assert bounds.pac_best_arms(10, 1, 0.1, 0.5) == 0


@pytest.mark.parametrize(
    ("policy", "bound", "c"),
    [(sf.SimpleSat, bounds.simple_sat_bound, 2), (sf.SatUCB, bounds.sat_ucb_bound, 7)],
)
def test_constant_bounds(policy, bound, c):
    goal, by_hand = sf.Objective(2.5), 2 + 16 / 3 + c * 2 / 2.25
    assert bound(PAPER, goal) == pytest.approx(by_hand)
    assert bound(sf.GaussianBandit([10, 20, 30, 40], 10), sf.Objective(25)) == pytest.approx(
        10 * by_hand
    )
    assert sf.simulate(PAPER, policy(goal), 2000, 200).regret[:, -1].mean() < by_hand


@pytest.mark.parametrize(
    ("bound", "bandit", "goal", "reason"),
    [
        (sf.regret_bound, PAPER, sf.Objective(5), "no arm meets the threshold"),
        (sf.regret_bound, sf.UniformBandit([1, 2]), sf.Objective(), "Gaussian"),
        (bounds.sat_ucb_bound, PAPER, sf.Objective(), "threshold"),
        (bounds.sat_ucb_bound, sf.GaussianBandit([1, 3], [1, 2]), sf.Objective(2), "equal sds"),
    ],
)
def test_a_bound_that_does_not_apply_says_why(bound, bandit, goal, reason):
    with pytest.raises(ValueError, match=reason):
        bound(bandit, goal)
