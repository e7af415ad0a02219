import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import fftconvolve
from scipy.stats import norm

import satisficing as sf


def floor_cdf(depth, z, width=0.02):
    """Pr[the index ever falls `depth` sds below the mean], by brute force on a fine grid.

    The grid is the walk's height above the boundary, so its edge never cuts a cell.
    """
    steps = int((4.5 / depth) ** 2) + 20
    height = (np.arange(int((depth * steps + (z + 6) * steps**0.5) / width)) + 0.5) * width
    mass, crossed = norm.pdf(height - depth - z) * width, norm.cdf(-depth - z)
    moves = np.arange(-int(8 / width), int(8 / width) + 1) * width
    for n in range(2, steps):
        drift = depth + z * (n**0.5 - (n - 1) ** 0.5)
        crossed += mass[: len(moves)] @ norm.cdf(-height[: len(moves)] - drift)
        mass = fftconvolve(mass, norm.pdf(moves - drift) * width, mode="same")
    return crossed


@pytest.mark.parametrize("delta", [0.5, 0.05, 1e-4])
@pytest.mark.parametrize("gap", [0.1, 0.4, 2])
@pytest.mark.slow
def test_against_brute_force_when_the_worse_arm_is_noiseless(gap, delta):
    computed = sf.lock_in_probability(sf.GaussianBandit([0, gap], [1e-9, 1]), delta)
    assert computed == pytest.approx(floor_cdf(gap, norm.isf(delta / 2), 0.05), rel=0.02)


@pytest.mark.parametrize("gap", [0.01, 0.1, 1, 4])
def test_greedy_matches_sparre_andersens_formula(gap):
    n = np.arange(1, 1e6)
    exact = -np.expm1(-np.sum(norm.cdf(-gap * n**0.5) / n))
    assert sf.lock_in_probability(sf.GaussianBandit([0, gap], [1e-9, 1]), 1) == pytest.approx(
        exact, rel=0.002
    )


@pytest.mark.parametrize(
    ("means", "sds", "threshold", "delta", "choice"),
    [
        ([1, 2, 3, 4], 1, None, 0.5, "stay"),
        ([0, 1, 0.2], [2, 3, 0.5], None, 0.1, "stay"),
        ([0, 1, 1], 1, None, 1, "stay"),
        ([0, 0.1, 1, 1.2], [1, 1, 2, 2], 0.9, 0.9, "stay"),
        ([0, 0.1, 1, 1.2], [1, 1, 2, 2], 0.9, 0.9, "random"),
    ],
)
@pytest.mark.slow
def test_against_the_simulated_policy(means, sds, threshold, delta, choice):
    bandit, goal, runs = sf.GaussianBandit(means, sds), sf.Objective(threshold, delta), 20_000
    result = sf.simulate(bandit, sf.UCL(goal, choice), 1000, runs, times=[1000])
    seen = np.mean(goal.shortfalls(bandit)[result.arms[:, -1]] > 0)
    assert abs(sf.lock_in_probability(bandit, delta, threshold) - seen) < 4 * (seen / runs) ** 0.5


@given(
    arms=st.lists(st.tuples(st.integers(-20, 20), st.floats(2, 20)), min_size=2, max_size=8),
    scale=st.sampled_from([0.125, 1024]),
)
def test_order_units_and_origin_do_not_matter(arms, scale):
    means, sds = np.array(arms).T
    chance = sf.lock_in_probability(sf.GaussianBandit(means, sds), 0.05)
    moved = sf.GaussianBandit(means[::-1] * scale + 1e9, sds[::-1] * scale)
    assert 0 <= chance < 1
    assert sf.lock_in_probability(moved, 0.05) == pytest.approx(chance, rel=1e-4)


def test_equal_arms_cannot_lock_in():
    assert sf.lock_in_probability(sf.GaussianBandit([1, 1]), 0.05) == 0


@pytest.mark.slow
def test_the_inverse_is_the_largest_safe_delta():
    bandit = sf.GaussianBandit([0, 0.3, 0.1], [1, 2, 1])
    delta = sf.delta_for_lock_in(bandit, 0.01)
    assert (
        sf.lock_in_probability(bandit, delta)
        <= 0.01
        < sf.lock_in_probability(bandit, delta * 1.002)
    )
    assert sf.delta_for_lock_in(sf.GaussianBandit([0, 9]), 0.01) == 1
