"""The book's proof of Theorems 7 and 8, and of true forms of 10 and 11: each step, and the sum."""

import numpy as np
import pytest
from scipy import integrate
from scipy.stats import norm, sem

import satisficing as sf
from satisficing.bounds import proved_pulls, pull_bounds
from satisficing.policies import CHOICES

COUNTS = np.arange(1, 200_001)


def f(z):
    """The mean of max(Z - z, 0)^2, in the chapter's closed form."""
    return (1 + z**2) * norm.sf(z) - z * norm.pdf(z)


def hazard(z):
    return norm.pdf(z) / norm.sf(z)


def random_problem(seed):
    """Two to five arms, with sds over three decades, and each of the eight problems in turn."""
    rng = np.random.default_rng(seed)
    arms = rng.integers(2, 6)
    bandit = sf.GaussianBandit(rng.normal(0, 2, arms), 10 ** rng.uniform(-2, 0.7, arms))
    has_threshold, has_delta, robust = (seed >> bit & 1 for bit in range(3))
    happiness = rng.choice(bandit.means) if robust else None
    worth = bandit.happiness_probability(happiness).clip(0.01, 0.99) if robust else bandit.means
    threshold = rng.uniform(worth.min(), worth.max()) if has_threshold else None
    goal = sf.Objective(threshold, has_delta * 10 ** rng.uniform(-3, 0), happiness)
    return bandit, sf.UCL(goal, rng.choice(CHOICES))


@pytest.mark.parametrize("seed", range(24))
def test_step_1_a_bad_arm_is_pulled_only_if_an_index_is_on_the_wrong_side_of_the_line(seed):
    bandit, policy = random_problem(seed)
    goal, rng = policy.objective, np.random.default_rng(seed)
    worth, target = goal.scores(bandit)
    sds = bandit.sds if goal.happiness is None else np.ones(len(worth))
    good = worth >= target
    line = worth + (target - worth) * sds / (sds + sds[good].min())
    anchor = np.flatnonzero(good)[sds[good].argmin()]
    runs = sf.Runs(policy, bandit.sds, 200, rng)
    for t in range(1, 60):
        indices = policy.indices(runs.beliefs, t, rng)
        arms, _ = runs.step(bandit.pull)
        too_high = indices[np.arange(200), arms] >= line[arms]
        too_low = indices[:, anchor] < line[arms]
        assert (good[arms] | too_high | too_low).all()
        assert t >= 3 or (good[arms] | too_high).all()


@pytest.mark.parametrize("z", [-6, -2, 0, 0.3, 2, 6])
def test_f_is_the_integral_that_steps_2_and_3_need(z):
    integral, _ = integrate.quad(lambda u: 2 * u * norm.sf(z + u), 0, 40, epsabs=0)
    assert f(z) == pytest.approx(integral)
    assert f(z) + f(-z) == pytest.approx(z**2 + 1)


@pytest.mark.parametrize("d", [0.05, 0.3, 1, 4])
@pytest.mark.parametrize("z", [0, 0.43, 2, 5])
def test_steps_2_and_3_a_sum_over_counts_is_under_its_integral(z, d):
    assert norm.sf(d * COUNTS**0.5 - z).sum() <= (z**2 + 1) / d**2
    assert norm.sf(d * COUNTS**0.5 + z).sum() <= f(z) / d**2


@pytest.mark.parametrize(("z", "d"), [(0.5, 0.5), (2, 0.2), (1, 1)])
def test_step_3_the_union_over_counts_is_needed_and_enough(z, d):
    n = COUNTS[:400]
    walks = np.random.default_rng(0).normal(size=(10_000, len(n))).cumsum(axis=1)
    ever_low = ((walks + z * n**0.5) / n < -d).any(axis=1).mean()
    assert norm.sf(z + d) < ever_low < f(z) / d**2


def test_step_4_f_is_under_the_slope_of_two_log_t_less_z_squared():
    z = np.linspace(0, 25, 5001)
    assert (np.diff(hazard(z)) > 0).all()
    assert (np.diff(f(z)) < 0).all()
    assert (f(z) <= 2 * norm.sf(z) * (hazard(z) - z) / hazard(z)).all()


def test_steps_4_and_5_at_every_horizon_to_a_million():
    t = np.arange(3, 1_000_001)
    z = norm.isf(1 / t)
    total = f(z).cumsum()
    assert (total <= 2 * np.log(t / 2) - z**2).all()
    assert (z**2 + 1 + total <= 2 * np.log(t)).all()


@pytest.mark.parametrize("seed", range(64))
def test_simulated_pulls_are_under_the_proved_bound_and_that_is_under_the_librarys(seed):
    bandit, policy = random_problem(seed)
    bad = policy.objective.shortfalls(bandit) > 0
    for horizon in 1, 2, 7, 400:
        pulls = sf.simulate(bandit, policy, horizon, 300, seed, times=[horizon]).pulls[:, bad]
        proved = proved_pulls(bandit, policy.objective, horizon)
        assert (pulls.mean(axis=0) <= proved).all()
        assert (
            proved.clip(max=horizon) <= pull_bounds(bandit, policy.objective, horizon)[bad]
        ).all()


@pytest.mark.filterwarnings("ignore::satisficing.exceptions.UnequalSdsWarning")
@pytest.mark.parametrize(
    ("bandit", "goal", "horizon", "runs"),
    [
        (sf.GaussianBandit([0, 1], [0.1, 30]), sf.Objective(), 30_000, 4000),
        (sf.GaussianBandit([0, 1]), sf.Objective(delta=0.5), 3000, 2000),
        (sf.GaussianBandit([0, 1]), sf.Objective(0.9, delta=0.7), 3000, 2000),
    ],
)
def test_where_the_printed_formula_fails_the_bound_holds(bandit, goal, horizon, runs):
    regret = sf.simulate(bandit, sf.UCL(goal), horizon, runs, times=[horizon]).regret[:, -1]
    capped = regret.clip(max=1000)  # its mean is lower still, and far less noisy
    printed = sf.regret_bound(bandit, goal, horizon, as_printed=True)
    assert printed < capped.mean() - 3 * sem(capped)
    bound = sf.regret_bound(bandit, goal, horizon)
    assert regret.mean() + 3 * sem(regret) < bound < horizon * goal.shortfalls(bandit).max()
