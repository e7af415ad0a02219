"""Intervals against SciPy and their definitions, and wrong verdicts against simulation."""

import json
from functools import partial
from pathlib import Path

import naive
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import satisficing as sf
from satisficing import verdicts
from satisficing.verdicts import Judge, Tally
from satisficing.verdicts._assessment import assess
from satisficing.verdicts._doubts import Sample
from satisficing_book.experiments import peeking
from satisficing_tables import read_measurements

CASES = Path(__file__).parents[1] / "cases"
QUICK = {"runs": 2, "horizon": 3}


def test_a_finished_table_gets_students_and_clopper_pearsons_intervals():
    samples = {"a": [1.5, 2, 4, 3.25], "b": [7, 5, 6.5]}
    arms = sf.compare(samples, threshold=3, delta=0.1, **QUICK).arms
    shares = sf.compare(samples, threshold=0.5, happiness=3.25, **QUICK).arms
    for name, values in samples.items():
        expected = stats.ttest_1samp(values, 0).confidence_interval(0.95)
        assert arms.loc[name, ["low", "high"]].tolist() == pytest.approx(expected)
        exact = stats.binomtest(sum(v >= 3.25 for v in values), len(values)).proportion_ci(0.975)
        assert shares.loc[name, ["low", "high"]].tolist() == pytest.approx(exact)


@given(n=st.integers(9, 10**6), share=st.floats(0.2, 0.8), risk=st.sampled_from([0.2, 0.01]))
def test_the_anytime_intervals_meet_their_definitions(n, share, risk):
    ones, q = round(n * share), (risk**2 / (n + 1)) ** (1 / n)
    for (end,) in verdicts.share_interval(np.array([n]), np.array([ones / n]), risk, True):
        assert (n + 1) * stats.binom.pmf(ones, n, end) == pytest.approx(risk, rel=1e-5)
    expected = (n - 1) / n * (n + 1) * (1 - q) / (q * (n + 1) - 1)
    assert verdicts.half_width(np.array(n), risk, True) ** 2 == pytest.approx(expected)


@pytest.mark.parametrize("kind", ["Gaussian", "coin", "rare coin", "ratings"])
@pytest.mark.slow
def test_twenty_failing_options_with_five_rows_rarely_get_a_yes(kind):
    rng, size = np.random.default_rng(0), (500, 20, 5)
    tables, mean = {
        "Gaussian": (rng.normal(0, 1, size), 0),
        "coin": (1.0 * (rng.random(size) < 0.3), 0.3),
        "rare coin": (1.0 * (rng.random(size) < 0.01), 0.01),
        "ratings": (1.0 + rng.binomial(4, 0.6, size), 3.4),
    }[kind]
    judge = Judge(mean, 0, anytime=False, gaussian=True)
    lows = (judge.intervals(Tally.of(table))[0] for table in tables)
    assert np.mean([(low > mean).any() for low in lows]) <= 0.05


@pytest.mark.parametrize("rate", [None, 0.5, 0.02])
def test_stopping_at_the_first_yes_is_wrong_at_most_delta_of_the_time(rate):
    """Two options a hair under the threshold, with a look after every row."""
    rng, n, size = np.random.default_rng(0), np.arange(1.0, 401), (2, 2000, 400)
    rewards = rng.normal(size=size) if rate is None else rng.random(size) < rate
    sums = rewards.cumsum(axis=2)

    def fooled(anytime):
        if rate is None:
            squares = np.maximum((rewards**2).cumsum(axis=2) - sums**2 / n, 1e-12)
            yes = sums / n > np.sqrt(squares / np.maximum(n - 1, 1)) * verdicts.half_width(
                n, 0.1, anytime
            )
        else:  # look the verdicts up by trials and successes
            rows, ones = np.tril_indices(401)
            table = np.zeros((401, 401), bool)
            table[rows, ones] = (
                verdicts.share_interval(1.0 * rows, ones / rows.clip(1), 0.1, anytime)[0] > rate
            )
            yes = table[n.astype(int), sums]
        return yes.any(axis=(0, 2)).mean()

    assert fooled(anytime=True) <= 0.2 < fooled(anytime=False)


@pytest.mark.parametrize(
    ("known", "no", "yes"),
    [
        ({}, "unlikely", "likely"),
        ({"limits": (-np.inf, np.inf)}, "unlikely", "likely"),
        ({"gaussian": True}, "no", "yes"),
        ({"limits": (-4, 6)}, "no", "yes"),
        ({"limits": (-4, np.inf)}, "unlikely", "yes"),
        ({"limits": (None, 6)}, "no", "likely"),
    ],
    ids=str,
)
@pytest.mark.parametrize("happiness", [None, 1])
def test_an_agent_gives_the_verdicts_of_next(happiness, known, no, yes):
    no, yes = (no, yes) if happiness is None else ("no", "yes")
    rewards = np.random.default_rng(1).normal([-1.5, 0.65, 3], 0.8, (200, 3))
    agent = sf.Agent(sf.Satisficer(sf.Objective(0.5, happiness=happiness)), list("abcd"))
    for row in rewards:
        for pull in zip("abc", row, strict=True):
            agent.observe(*pull)
    frame = pd.DataFrame(rewards, columns=list("abc"))
    advice = sf.next_trial(
        frame, wide=True, threshold=0.5, happiness=happiness, untried=["d"], **known
    )
    assert advice.arms["verdict"][["a", "c", "d"]].tolist() == [no, yes, "unsure"]
    columns = ["count", "low", "high", "verdict", "more", "unless"]
    pd.testing.assert_frame_equal(
        agent.verdicts(**known)[columns], advice.arms[columns], check_index_type=False
    )
    assert (advice.stop, advice.next) == (yes == "yes", [])


@pytest.mark.parametrize(
    "known", [{}, {"gaussian": True}, {"gaussian": True, "anytime": False}, {"limits": (0, 9)}]
)
@pytest.mark.parametrize("rows", [[0, 1, 2, 3], [0, 0, 1, 1], [9, 9, 8, 1]])
def test_about_so_many_more_rows_do_settle_it(rows, known):
    def judged(times):
        judge = Judge(np.mean(rows) - 0.1, 0.05, **known)
        rewards = np.tile(rows, times) * 1.0
        return assess(judge, [Sample(rewards[:4])], Tally.of([rewards]))[0]

    times = 10 + judged(10)["more"][0] / 4
    assert judged(int(1.1 * times))["verdict"] == ["yes" if known or max(rows) == 1 else "likely"]
    assert judged(int(0.85 * times))["verdict"] == ["unsure"]


@pytest.mark.parametrize("ask", [sf.next_trial, partial(sf.compare, **QUICK)])
@pytest.mark.parametrize("known", [{}, {"gaussian": True}])
def test_rows_that_are_all_alike_decide_only_within_limits(ask, known):
    table = {"a": [5] * 300, "b": [3] * 300}
    assert set(ask(table, threshold=4, **known).arms["verdict"]) == {"unsure"}
    assert ask(table, threshold=4, limits=(1, 5)).arms["verdict"].tolist() == ["yes", "no"]
    few = {"a": [5] * 3, "b": [3] * 3}
    assert set(ask(few, threshold=4, limits=(1, 5)).arms["verdict"]) == {"unsure"}


@pytest.mark.parametrize("threshold", [1.5, 0.5])
@pytest.mark.parametrize("known", [{}, {"gaussian": True}])
def test_nothing_but_zeros_may_be_rare_sales(threshold, known):
    advice = sf.next_trial({"a": [0] * 30}, threshold=threshold, **known)
    assert (advice.stop, advice.next) == (False, ["a"])
    assert "a rare, very different reward may yet come" in advice.notes[0]
    assert "limits=" in advice.notes[0]


def test_zeros_decide_once_the_rewards_are_known_to_be_outcomes():
    counts = pd.DataFrame({"arm": ["a"], "reward": [0], "n": [30]})
    for source, options in [
        ({"a": [0] * 30}, {"limits": (0, 1)}),
        ({"a": [0] * 30}, {"happiness": 1}),
        ({"a": [0] * 30, "b": [1, 0]}, {}),
        (counts, {"trials": "n"}),
        ({"a": ["no"] * 30}, {}),
        (pd.DataFrame({"arm": "a", "reward": [False] * 30}), {}),
    ]:
        assert sf.next_trial(source, threshold=0.5, **options).arms["verdict"]["a"] == "no"
    for reward, verdict, note in (False, "no", ""), (0, "unsure", "always paid the same"):
        agent = sf.Agent(sf.Certifier(sf.Objective(0.5)), ["a"], sds=1)
        for _ in range(30):
            agent.observe("a", reward)
        assert agent.verdicts().loc["a", ["verdict", "note"]].tolist() == [verdict, note]


def test_limits_refuse_a_reward_outside_them_and_nonsense():
    table, agent = {"a": [1, 5], "b": [2, 99]}, sf.Agent(sf.UCL(sf.Objective(3)), ["b"], sds=1)
    agent.observe("b", 99)
    frame = pd.DataFrame({"arm": list("aab"), "reward": [1, 5, 99]})
    with pytest.raises(ValueError, match="99 of 'b', in row 2, lies outside the limits 1 to 5"):
        sf.next_trial(frame, threshold=3, limits=(1, 5))
    for ask in partial(sf.compare, table, threshold=3), agent.verdicts:
        for known, cause in [
            ({"limits": (1, 5)}, "99 .*outside the limits 1 to 5"),
            ({"limits": (5, 1)}, "limits must be two numbers, the lower one first"),
            ({"limits": (0, np.nan)}, "limits must be finite"),
            ({"limits": (np.inf, 0)}, "the lower one first"),
            ({"limits": 5}, "limits must be two numbers"),
            ({"limits": (-np.inf, 5)}, "99 .*outside the limits -inf to 5"),
            ({"limits": (0, 99), "gaussian": True}, "not both"),
        ]:
            with pytest.raises(ValueError, match=cause):
                ask(**known)


@given(seed=st.integers(0, 999), n=st.integers(2, 80), sign=st.sampled_from([1, -1]))
def test_the_default_interval_is_the_naive_one(seed, n, sign):
    rewards = sign * np.random.default_rng(seed).lognormal(size=n).round(1)
    arms = sf.next_trial({"a": rewards}, threshold=9, untried=["b"], delta=0.1).arms
    expected = naive.default_interval(rewards.tolist(), 0.05)
    assert arms.loc["a", ["low", "high"]].tolist() == pytest.approx(expected)


@pytest.mark.parametrize("name", list(peeking.KINDS)[:6])
@pytest.mark.slow
def test_the_guards_cope_with_skew_that_fools_gaussian_verdicts(name):
    """With a look after each row, and the threshold at the mean."""
    kind = peeking.KINDS[name]
    rewards = kind.draw(
        np.random.default_rng(0), (900, 4000) if name == "Rare sales" else (2400, 1000)
    )
    seen = peeking.running_tally(rewards)
    for arms in 1, 3, 6:
        assert peeking.ever_wrong(kind, seen, arms, gaussian=False).mean() <= 0.05
    unguarded = peeking.ever_wrong(kind, seen, 3, gaussian=True).mean()
    assert (unguarded > 0.05) == (name != "Gaussian")


def test_the_line_of_assumptions_owns_up_to_missing_results():
    advice = sf.next_trial({"a": [3, 4, 5] * 33 + [None]}, threshold=2)
    assert "Missing results must have been lost by chance" in advice.answer.splitlines()[1]


@pytest.mark.parametrize("gaussian", [False, True])
@pytest.mark.parametrize("name", ["Ratings", "Gaussian", "Latencies"])
def test_that_simulation_gives_the_verdicts_of_next(name, gaussian):
    kind, found = peeking.KINDS[name], set()
    rewards = kind.draw(np.random.default_rng(0), (3, 300))
    threshold = kind.mean - rewards.std() / 2
    decided = Judge(threshold, 0.1, gaussian=gaussian).decide(peeking.running_tally(rewards))
    words = ["yes", "no"] if gaussian else ["likely", "unlikely"]
    for n in 2, 5, 8, 22, 40, 90, 300:
        table = dict(zip("abc", rewards[:, :n], strict=True))
        advice = sf.next_trial(table, threshold=threshold, delta=0.3, gaussian=gaussian)
        expected = np.select([side[:, n - 1, 0] for side in decided], words, "unsure")
        assert advice.arms["verdict"].tolist() == expected.tolist()
        found |= {*expected}
    assert {words[0], "unsure"} <= found


def test_counts_give_what_their_rows_would_without_becoming_rows():
    counts = pd.DataFrame({"arm": list("aabb"), "reward": [1, 3.5, 2, 5], "n": [3, 4, 9, 1]})
    rows = counts.loc[counts.index.repeat(counts["n"])]
    short, long = (
        sf.compare(counts, weight="n", threshold=2.4, runs=20),
        sf.compare(rows, threshold=2.4, runs=20),
    )
    pd.testing.assert_frame_equal(short.arms, long.arms)
    pd.testing.assert_frame_equal(short.policies, long.policies)
    vast = pd.DataFrame({"arm": ["a", "b"], "reward": [2_100_000, 1], "n": [10**10, 10**9]})
    assert read_measurements(vast, trials="n").values["a"].size == 2
    arms = sf.compare(vast, trials="n", threshold=2e-4, **QUICK).arms
    assert arms[["count", "verdict"]].to_numpy().tolist() == [[10**10, "yes"], [10**9, "no"]]


def test_small_counts_and_rounding_give_no_hasty_yes():
    assert sf.next_trial({"a": [1]}, threshold=1, lower_is_better=True).next
    assert sf.next_trial({"a": [5] * 50}, threshold=5).next
    table = {"a": [0.1 + 0.2, 0.3, 0.3], "b": [0, 0.1]}
    assert sf.compare(table, threshold=0.29, **QUICK).arms["verdict"]["a"] == "unsure"


@pytest.mark.parametrize(
    ("known", "assumption"),
    [
        ({"gaussian": True}, "the rewards are Gaussian."),
        ({"limits": (0, 9)}, "no reward can lie outside 0 to 9."),
    ],
)
def test_an_answer_is_one_sentence_and_then_a_line_of_assumptions(known, assumption):
    table = {"a": np.arange(400) % 7 + 2, "b": [0, 1]}
    advice, finished = (
        ask(table, threshold=3, **known) for ask in (sf.next_trial, partial(sf.compare, **QUICK))
    )
    first, second, blank, *_ = str(advice).splitlines()
    assert (first, blank) == ("You can stop: 'a' is good enough, with a mean of at least 3.", "")
    assert "at most 5%, however often you look, if the results are independent" in second
    assert second.endswith(assumption)
    assert advice.answer == json.loads(advice.to_json())["answer"] == f"{first}\n{second}"
    assert str(finished).startswith("'a' is good enough, with a mean of at least 3.\nThe chance")
    assert (
        "must not depend on the results, so if a policy chose what to try, use `next`"
        in finished.answer
    )


def test_the_advice_agrees_with_its_table():
    advice = sf.next_trial(CASES / "next_picks_slow_arm.csv", threshold=20, count=5)
    assert advice.next == [advice.arms["more"].idxmin()] * 5 == ["strong"] * 5


@pytest.mark.parametrize("known", [{}, {"gaussian": True}, {"limits": (-9, 9)}], ids=str)
def test_or_else_says_why_another_option_comes_first(known):
    rng, explained = np.random.default_rng(0), 0
    for _ in range(60):
        sizes = rng.integers(3, 20, 3)
        table = {name: rng.normal(0.5, 1, n) for name, n in zip("abc", sizes, strict=True)}
        advice = sf.next_trial(table, threshold=0, **known)
        above = advice.arms.query("mean > 0 and more > 0")
        if not advice.next or above.empty:
            continue
        first, nearest = advice.arms.loc[advice.next[0]], above.loc[above["more"].idxmin()]
        differs = first["mean"] <= 0 or first["more"] != nearest["more"]
        assert ("comes first, since it may be better" in " ".join(advice.notes)) == differs
        assert not differs or first["count"] < nearest["count"]
        explained += differs
    assert 0 < explained < 30
