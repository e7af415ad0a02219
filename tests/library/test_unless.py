"""What would overturn a verdict: against a naive gambler, against `limits`, and by simulation."""

import json
import re
from functools import partial

import naive
import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import satisficing as sf
from satisficing.verdicts import Judge, Tally, betting
from satisficing.verdicts._assessment import _unless
from satisficing_book.experiments import peeking

ASKS = {"next": sf.next_trial, "compare": partial(sf.compare, runs=2, horizon=3)}
every_way = pytest.mark.parametrize("ask", ASKS.values(), ids=ASKS)
FAST = {"threshold": 150, "lower_is_better": True}


def pings(n, mean=100, seed=0):
    return mean * np.random.default_rng(seed).lognormal(-0.03, 0.25, n)


def naively_wins(rewards, threshold, limit, risk=0.05):
    return naive.fortune([abs(x - limit) for x in rewards], abs(threshold - limit)) >= 2 / risk


@given(seed=st.integers(0, 9999), n=st.integers(8, 120), lead=st.floats(-1.5, 1.5))
@settings(max_examples=60, deadline=None)
def test_the_naive_gambler_wins_up_to_it_and_not_beyond(seed, n, lead):
    rewards = np.random.default_rng(seed).normal(lead, 1, n)
    rewards[n // 2] = worst = -np.sign(lead or 1) * (0.1 + max(-np.sign(lead or 1) * rewards))
    assume(worst * rewards.mean() < 0)
    (limit,) = _unless(Judge(0, 0.05), Tally.of([rewards]), [[]])
    if np.isnan(limit):
        assert not naively_wins(rewards, 0, worst)
    else:
        assert all(naively_wins(rewards, 0, nearer) for nearer in np.linspace(worst, limit, 20))
        assert not naively_wins(rewards, 0, 1.002 * limit)


def test_it_stops_at_her_first_failure_though_she_wins_again_further_out():
    gains, counts = np.array([[-1.0, 1]]), np.array([[4800.0, 5200]])
    limits = np.geomspace(1, 100, 2000)
    fortunes = np.array(
        [np.exp(np.log1p(np.outer(betting.STAKES, gains / d)) @ counts[0]) for d in limits]
    )
    fortunes = fortunes @ betting.SHARES
    bar = (fortunes[0] + fortunes[:300].min()) / 2
    first_failure = (fortunes < bar).argmax()
    assert first_failure > 0
    assert (fortunes[first_failure:] >= bar).any()
    (found,) = betting.furthest_limit(gains, counts, 2 / bar)
    assert limits[first_failure - 1] <= found <= limits[first_failure]


@every_way
@pytest.mark.parametrize("n", [10, 40, 400, 20_000])
@pytest.mark.parametrize("lower_is_better", [True, False])
@pytest.mark.parametrize("flip", [1, -1])
def test_that_limit_earns_the_verdict_and_a_further_one_does_not(ask, n, lower_is_better, flip):
    table = {"a": flip * pings(n), "b": flip * pings(5, 150)}
    ask = partial(ask, table, threshold=flip * 150, lower_is_better=lower_is_better)
    limit = ask().arms["unless"]["a"]
    found = [
        ask(limits=sorted([-flip * np.inf, each])).arms.loc["a"] for each in (limit, 1.002 * limit)
    ]
    proved = "yes" if lower_is_better == (flip > 0) else "no"
    assert [arm["verdict"] for arm in found] == [proved, "unsure"]
    assert np.isnan([arm["unless"] for arm in found]).all()


@pytest.mark.parametrize("flaw", ["blanks", "a jump", "a jump across the threshold"])
def test_so_it_does_on_a_table_with_doubts(flaw):
    rewards = pings(400, 300)
    if flaw == "blanks":
        rewards[::4] = np.nan
    else:
        rewards[300:] -= 60 if flaw == "a jump" else 200
    ask = partial(sf.next_trial, {"a": rewards}, threshold=150)
    limit = ask().arms["unless"]["a"]
    if flaw.endswith("threshold"):
        assert np.isnan(limit)
        assert not ask(limits=(rewards.min(), None)).stop
    else:
        assert [ask(limits=(each, None)).stop for each in (limit, 1.002 * limit)] == [True, False]


@pytest.mark.parametrize(
    ("rows", "threshold", "published"), [(40, 150, 480), (400, 150, 3900), (40, 2000, 16_000)]
)
def test_it_is_near_a_separate_prototypes_figure(rows, threshold, published):
    asked = {"threshold": threshold, "lower_is_better": True}
    limit = sf.next_trial({"a": pings(rows)}, **asked).arms["unless"]["a"]
    assert limit == pytest.approx(published, rel=0.15)


def heavy_tail(rng, size):
    """Pareto's law with index 1.1, which has no variance, cut off at 10,000."""
    return np.minimum(1 + rng.pareto(1.1, size), 1e4)


def rare_sales(rng, size):
    return 300.0 * (rng.random(size) < 0.005)


# Each kind's threshold says only on which side of the mean rare rewards mislead.
HARD = {
    "timeouts": peeking.TIMEOUTS,
    "outages": peeking.OUTAGES,
    "rare sales": peeking.Kind(rare_sales, 1.5, 0, limit=300),
    "a very heavy tail": peeking.Kind(heavy_tail, 11 - 10 * 1e4**-0.1, 0, limit=1e4),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", HARD)
def test_with_the_mean_at_the_threshold_it_seldom_covers_the_true_limit(name):
    """Nor does that limit earn a verdict. All lone arms are judged at once, each at delta 0.2."""
    kind, runs = HARD[name], 600
    rewards = kind.draw(np.random.default_rng(0), (runs, 1000))
    side = np.sign(kind.limit - kind.mean)
    limits = tuple(sorted([kind.limit, -side * np.inf]))
    judge, limited = (Judge(kind.mean, 0.2 * runs, limits=known) for known in (None, limits))
    covers, proved, guessed = [], [], []
    for n in 10, 30, 60, 100, 200, 400, 1000:
        seen = Tally.of(list(rewards[:, :n]))
        covers.append(side * (_unless(judge, seen, [[]] * runs) - kind.limit) >= 0)
        proved.append(limited.decide(seen)[int(side > 0)])
        guessed.append(Judge(kind.mean, 0.2 * runs, gaussian=True).decide(seen)[int(side > 0)])
    every_look = peeking.ever_wins(kind, rewards, arms=1)  # at delta 0.05
    assert np.all(np.array(covers) <= proved)
    assert np.mean(proved, axis=1).max() <= np.any(proved, axis=0).mean() <= 0.1
    assert every_look.mean() <= 0.025
    assert np.any(guessed, axis=0).mean() > 0.2 or name == "rare sales"  # zeros get no guess


@every_way
def test_the_answer_says_what_would_overturn_it_and_how_to_settle_it(ask):
    rewards = pings(400).round()
    answer = ask({"fast": rewards, "slow": pings(60, 200)}, **FAST)
    first, second = answer.answer.splitlines()
    said = r"'fast' is good enough, unless a result can be above ([\d,]+)\. "
    limit, worst = re.fullmatch(said + r"The worst of its 400 was (\d+)\.", first).groups()
    assert int(digits := limit.replace(",", "")) == int(answer.arms["unless"]["fast"])
    assert int(worst) == rewards.max()
    assert second.startswith(
        f"To settle it, give `limits=` if you know that no result can be above {digits}"
    )
    assert "gaussian=True" in second
    assert "%" not in answer.answer
    assert answer.arms["verdict"].tolist() == ["likely", "unlikely"]
    assert f"above {limit}" in str(answer).split("\n\n")[1]


def test_a_loop_ends_without_a_stop_once_only_a_statement_is_missing():
    for mean, verdict, start in (100, "likely", "'a' is good"), (220, "unlikely", "No option is"):
        advice = sf.next_trial({"a": pings(60, mean)}, **FAST)
        whole = json.loads(advice.to_json())
        assert (whole["stop"], whole["next"], whole["arms"][0]["verdict"]) == (False, [], verdict)
        assert whole["arms"][0]["unless"] == advice.arms["unless"]["a"]
        assert advice.answer.startswith(start)
    mixed = sf.next_trial({"a": pings(60, 220), "b": pings(3)}, **FAST, count=3)
    assert mixed.next == ["b"] * 3


@every_way
def test_ten_rows_get_an_answer_too(ask):
    first = ask({"a": pings(10)}, **FAST).answer.splitlines()[0]
    assert "'a' is good enough, unless a result can be above" in first
    close = {"a": [100, 104, 99, 101, 151, 97, 102, 103, 98, 100], "b": [150, 140, 160]}
    answer = ask(close, threshold=135, lower_is_better=True)
    assert "'a' is good enough" in answer.answer.splitlines()[0]
    assert (
        ask(close, threshold=135, lower_is_better=True, gaussian=True).arms["verdict"]["a"] == "yes"
    )


def test_where_the_gambler_cannot_win_the_gaussian_reading_is_left():
    answer = ASKS["compare"](
        {"a": [3.1, 2.4, 3.6, 2.9, 1.9, 3.3, 2.8, 3.0, 2.2, 3.4]}, threshold=2.4
    )
    assert answer.arms["verdict"]["a"] == "likely"
    assert np.isnan(answer.arms["unless"]["a"])
    first, second = answer.answer.splitlines()
    assert first.startswith("'a' is good enough, if the results are Gaussian.")
    assert "gaussian=True if you know" in second


def test_a_limit_that_another_option_has_passed_is_not_advised():
    table = {"fast": pings(10), "slow": pings(10, 300)}
    first, second = sf.next_trial(table, **FAST).answer.splitlines()
    assert "so far 'fast' is good enough, unless a result of its own can be above" in first
    assert second.startswith("To settle it, give more results, and `limits=` on how high")


@every_way
@given(
    seed=st.integers(0, 9999),
    sizes=st.lists(st.integers(1, 70), min_size=1, max_size=3),
    limits=st.sampled_from([None, None, (0, None), (None, 1e4)]),
)
@settings(max_examples=60, deadline=None)
def test_whatever_the_second_line_advises_does_settle_it(ask, seed, sizes, limits):
    rng = np.random.default_rng(seed)
    table = {f"a{i}": pings(n, rng.uniform(80, 220), seed + i) for i, n in enumerate(sizes)}
    answer = ask(table, **FAST, limits=limits)
    first, second = answer.answer.splitlines()
    advised = []
    offers_gaussian = second.startswith("To settle it") and "gaussian" in second
    if offers_gaussian or ("are Gaussian" in first and not limits):
        advised.append({"gaussian": True})
    if named := re.search(r"no result can be (above|below) (\S+)", second):
        low, high = limits or (None, None)
        ends = (low, float(named[2])) if named[1] == "above" else (float(named[2]), high)
        advised.append({"limits": ends})
    for known in advised:
        verdicts = set(ask(table, **FAST, **known).arms["verdict"])
        assert verdicts == {"no"} if "no option is" in first.lower() else "yes" in verdicts
    if answer.arms.query("mean < 150")["unless"].notna().any():
        assert "good enough" in first


def test_a_no_for_all_names_a_limit_that_holds_for_all():
    advice = sf.next_trial({"a": pings(400, 220), "b": pings(60, 220)}, **FAST)
    limit = re.search(r"can be below (-?[\d.]+)\. The best of the 460", advice.answer)[1]
    assert float(limit) == pytest.approx(advice.arms["unless"].max(), rel=0.01)
    assert float(limit) >= advice.arms["unless"].max()


@pytest.mark.parametrize("scale", [1e-12, 1e12])
@pytest.mark.parametrize("offset", [0, 1e6])
def test_it_follows_the_rewards_units(scale, offset):
    plain = sf.next_trial({"a": pings(99)}, threshold=150).arms["unless"]["a"]
    moved = sf.next_trial({"a": (pings(99) + offset) * scale}, threshold=(150 + offset) * scale)
    assert moved.arms["unless"]["a"] / scale - offset == pytest.approx(plain, rel=1e-3)
    shown = re.search(r"can be above (\S+)\. ", moved.answer)[1].replace(",", "")
    assert 0.9 * plain < float(shown) / scale - offset <= 1.001 * plain
