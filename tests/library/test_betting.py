"""The interval within limits: its formula, its guarantee, and how soon it decides."""

from dataclasses import replace

import naive
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize

import satisficing as sf
from satisficing.verdicts import Judge, Tally

RISK = 0.05 / 3


def ends(rewards, limits, weights=None):
    seen = Tally.of([np.array(rewards, float)], weights and [np.array(weights, float)])
    return np.ravel(Judge(0, RISK, limits=limits).intervals(seen))


def naive_ends(rewards):
    def lowest(seen):
        def surplus(m):
            return np.log(naive.fortune(seen, m) * RISK / 2)

        start = max(1e-12, np.mean(seen) * 10.0 ** (-250 / len(seen)))  # no overflow from here on
        return optimize.brentq(surplus, start, 1, xtol=1e-12) if surplus(start) > 0 else 0

    return lowest(rewards), 1 - lowest([1 - x for x in rewards])


@given(st.lists(st.sampled_from([0, 0.2, 1]) | st.floats(0.001, 0.999), min_size=1, max_size=60))
def test_it_is_the_naive_one(rewards):
    found = ends([3 + 4 * x for x in rewards], (3, 7))
    assert (found - 3) / 4 == pytest.approx(naive_ends(rewards), abs=1e-8)


@pytest.mark.parametrize("sigma", [0.3, 1.5])
def test_many_distinct_rewards_are_rounded_against_the_verdict_and_only_slightly(sigma):
    rewards = np.random.default_rng(0).lognormal(-5, sigma, 600).clip(0, 1)
    (low, high), (exact_low, exact_high) = ends(rewards, (0, 1)), naive_ends(rewards.tolist())
    assert low < exact_low < exact_high < high
    assert high - low < 1.01 * (exact_high - exact_low)


def test_all_three_ways_to_ask_use_it_and_counts_are_as_good_as_rows():
    stars = np.random.default_rng(0).choice([3, 4, 5], 90)
    agent = sf.Agent(sf.UCL(sf.Objective(4, RISK)), ["a"], sds=1)
    for reward in stars:
        agent.observe("a", reward)
    counts = pd.DataFrame({"arm": "a", "reward": [3, 4, 5], "n": np.bincount(stars)[3:]})
    known = {"threshold": 4, "delta": RISK, "limits": (1, 5)}
    for arms in (
        agent.verdicts(limits=(1, 5)),
        sf.next_trial({"a": stars}, **known).arms,
        sf.compare({"a": stars}, **known).arms,
        sf.next_trial(counts, weight="n", **known).arms,
    ):
        expected = 1 + 4 * np.array(naive_ends(((stars - 1) / 4).tolist()))
        assert arms.loc["a", ["low", "high"]].tolist() == pytest.approx(expected)


@given(
    seed=st.integers(0, 999),
    threshold=st.floats(0, 6) | st.sampled_from([1, 5]),
    lower_is_better=st.booleans(),
    limits=st.sampled_from([(1, 5), (1, np.inf), (-np.inf, 5)]),
)
def test_the_quick_verdict_is_that_of_the_interval(seed, threshold, lower_is_better, limits):
    seen = Tally.of([np.random.default_rng(seed).uniform(1, 5, n) for n in (0, 1, 30, 300)])
    judge = Judge(threshold, 0.05, lower_is_better, limits=limits)
    assert np.array_equal(judge.decide(seen), judge.sides(seen, *judge.intervals(seen)))


def test_each_end_needs_only_its_own_limit():
    rewards = np.random.default_rng(0).uniform(1, 5, 50)
    low, high = ends(rewards, (0, 9))
    assert ends(rewards, (0, np.inf))[0] == low
    assert ends(rewards, (-np.inf, 9))[1] == high


def test_mere_means_get_the_interval_of_rewards_at_the_limits():
    means = replace(Tally.of([np.full(40, 4.0)]), histograms=None)
    found = np.ravel(Judge(0, RISK, limits=(3, 7)).intervals(means))
    assert (found - 3) / 4 == pytest.approx(naive_ends([0, 0, 0, 1] * 10))
    assert Judge(0, RISK, limits=(3, np.inf)).proves(means) == (False, False)


def test_it_goes_on_narrowing_in_a_vast_table():
    for rows in 1e6, 1e10, 1e13:
        low, high = ends([0, 50], (0, 50), [0.99 * rows, 0.01 * rows])
        assert low < 0.5 < high < low + 2 * 5 * np.sqrt(24.75 / rows)  # five standard errors


def every_look(values, picks):
    """A tally of lone arms, one for each run and look, whose rewards are `values[picks]`."""
    counts = (picks[..., None] == np.arange(len(values))).cumsum(axis=1).reshape(-1, len(values))
    distinct, which = np.unique(counts, axis=0, return_inverse=True)
    seen = Tally.of([values] * len(distinct), list(distinct.astype(float)))
    return seen, which.reshape(picks.shape)


@pytest.mark.parametrize("outages", [0.05, 0.01, 0.002])
@pytest.mark.parametrize("usual", [3, 5])
def test_rare_outages_seldom_fool_it_with_the_mean_at_the_threshold(outages, usual):
    values = np.array([usual, -10.0])
    picks = (np.random.default_rng(0).random((500, 600)) < outages).astype(int)
    seen, which = every_look(values, picks)
    mean = values @ [1 - outages, outages]
    passes, fails = Judge(mean, 0.2 * len(seen.count), limits=(-10, 5)).decide(seen)
    assert max(passes[which].any(axis=1).mean(), fails[which].any(axis=1).mean()) <= 0.1
    assert 0 < (passes | fails)[which].any(axis=1).mean() <= 0.2


def stars(chances):
    return lambda rng, n: rng.choice([1.0, 2, 3, 4, 5], n, p=chances)


# How to draw rewards, the threshold, its side, the limits, and the median rows to a yes of a
# separate implementation with the fifteen larger stakes alone.
CASES = {
    "ratings": (stars([0, 0, 0.1, 0.6, 0.3]), 4, 1, (1, 5), 134),
    "high ratings": (stars([0, 0, 0, 0.1, 0.9]), 4.5, 1, (1, 5), 61),
    "latencies": (lambda rng, n: 100 * rng.lognormal(-0.045, 0.3, n), 120, -1, (0, 1000), 290),
    "scores": (lambda rng, n: 100 * rng.beta(14, 6, n), 68, 1, (0, 100), 334),
    "sales": (
        lambda rng, n: (rng.random(n) < 0.04) * rng.exponential(50, n).clip(0, 500),
        *(1.2, 1, (0, 500), 2539),
    ),
    "divided ratings": (stars([0.2, 0, 0, 0, 0.8]), 3.9, 1, (1, 5), 472),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", CASES)
def test_half_the_runs_have_a_yes_within_15_percent_of_the_reference_rows(name):
    draw, threshold, sign, limits, reference = CASES[name]
    rng, rows = np.random.default_rng(0), int(1.15 * reference)
    runs = [draw(rng, rows) for _ in range(400)]
    judge, had_yes = Judge(threshold, RISK * len(runs), sign < 0, limits=limits), False
    for look in np.linspace(rows / 3, rows, 25).astype(int):  # fewer looks can only miss a yes
        had_yes |= judge.decide(Tally.of([run[:look] for run in runs]))[0]
    assert np.mean(had_yes) >= 0.5
