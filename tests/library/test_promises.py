"""The book's own guarantees, against simulation, and each step of their proofs against a sum."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

import satisficing as sf
from satisficing.indices import anytime_z


@pytest.mark.parametrize("delta", [1, 0.3, 0.05, 1e-6])
@pytest.mark.parametrize("n", [1, 7, 500])
def test_a_dip_takes_the_mixture_past_one_over_delta(n, delta):
    walk = anytime_z(n, delta) * n**0.5

    def fortune(bet):
        return 2 * stats.norm.pdf(bet) * np.exp(bet * walk - bet**2 * n / 2)

    assert 1 <= delta * integrate.quad(fortune, 0, 30, points=[walk / (n + 1)])[0] < 1.5


@pytest.mark.parametrize("delta", [0.5, 0.05])
def test_an_anytime_index_ever_dips_at_most_delta_of_the_time(delta):
    n = np.arange(1, 2001)
    errors = np.random.default_rng(0).normal(size=(4000, 2000)).cumsum(axis=1) / np.sqrt(n)
    assert delta / 3 < (errors < -anytime_z(n, delta)).any(axis=1).mean() < delta


@pytest.mark.parametrize(
    ("means", "goal"),
    [
        ([0, 0.15], sf.Objective(delta=0.05)),
        ([0, 0, 0, 0.25], sf.Objective(delta=0.1, happiness=1)),
        ([0, 0, 0, 0.2], sf.Objective(0.19, 0.1)),
    ],
)
@pytest.mark.slow
def test_it_ends_on_a_failing_arm_less_than_half_as_often_as_delta_where_the_paper_does_not(
    means, goal
):
    bandit = sf.GaussianBandit(means)
    results = (
        sf.simulate(bandit, sf.UCL(goal, index=i), 12_000, 1000) for i in (None, sf.Anytime())
    )
    paper, ours = ((goal.shortfalls(bandit)[r.arms[:, -1]] > 0).mean() for r in results)
    assert ours < goal.delta / 2 < paper


@pytest.mark.parametrize("lead", [0.05, 0.5, 2])
def test_the_constants_in_satisficers_proof(lead):
    for n in 1, 9:  # the expectation in step 1
        term = integrate.quad(
            lambda z, n=n: n * np.exp(z**2 / 2 + stats.norm.logpdf(z - lead * n**0.5)),
            -2000,
            0,
            points=[-30, -1],
        )
        assert term[0] == pytest.approx(
            n**0.5 * np.exp(-n * lead**2 / 2) / (lead * (2 * np.pi) ** 0.5)
        )
    n = np.arange(1, 10**5)
    assert np.sum(n**0.5 * np.exp(-n * lead**2 / 2)) / (lead * (2 * np.pi) ** 0.5) <= 1.13 / lead**4
    assert stats.norm.sf(lead * n**0.5 / 2).sum() <= 4 / lead**2
    z = np.linspace(0, 9, 901)
    assert (z**4 <= 2.17 * np.exp(z**2 / 2)).all()
    assert (16 * 2.17 * 1.13) ** (1 / 3) <= 3.4


@settings(max_examples=25)
@given(
    bad=st.lists(st.tuples(st.floats(0.3, 8), st.floats(0.1, 10)), min_size=1, max_size=8),
    good=st.tuples(st.floats(0.5, 8), st.floats(0.1, 10)),
)
def test_satisficer_keeps_under_its_bound(bad, good):
    leads, sds = np.array([*((-d, sd) for d, sd in bad), good]).T
    bandit, goal = sf.GaussianBandit(leads * sds, sds), sf.Objective(0)
    regret = sf.simulate(bandit, sf.Satisficer(goal), 500, 200).regret[:, -1]
    assert regret.mean() <= sf.bounds.satisficer_bound(bandit, goal)


@pytest.mark.parametrize("threshold", [2.5, 4.5])
@pytest.mark.filterwarnings("ignore::satisficing.exceptions.OutOfReachWarning")
def test_satisficer_does_not_depend_on_the_units(threshold):
    def arms(unit, zero):
        bandit = sf.GaussianBandit(unit * np.arange(1, 5) + zero, unit * np.array([1, 2, 1, 3]))
        return sf.simulate(bandit, sf.Satisficer(sf.Objective(unit * threshold + zero)), 300).arms

    assert (arms(1, 0) == arms(1e-6, 0)).all()
    assert (arms(1, 0) == arms(1e3, -1e6)).all()


def test_satisficer_keeps_its_bound_if_told_too_large_an_sd_and_not_if_told_too_small_an_sd():
    class Misinformed(sf.GaussianBandit):
        def pull(self, arms, rng):
            return rng.normal(self.means[arms])

    means, goal = [-0.5, 1], sf.Objective(0)
    bound = sf.bounds.satisficer_bound(sf.GaussianBandit(means), goal)
    overstated, understated = (
        sf.simulate(Misinformed(means, told), sf.Satisficer(goal), 4000, 400).regret[:, -1].mean()
        for told in (5, 0.1)
    )
    assert overstated < bound < understated
