"""Tables that contradict the verdicts' assumptions, and clean ones that must not seem to."""

import re
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal, stats

import satisficing as sf
from satisficing.verdicts import Judge, _independence
from satisficing.verdicts._doubts import Sample, of_order, of_values
from satisficing_book.experiments.peeking import KINDS
from satisficing_tables._doubts import _may_be_cumulative

CASES = Path(__file__).parents[1] / "cases"
RISK = _independence.FALSE_ALARMS
ASKS = {
    "next": sf.next_trial,
    "gaussian": partial(sf.next_trial, gaussian=True),
    "compare": partial(sf.compare, runs=2, horizon=3),
}
every_way = pytest.mark.parametrize("ask", ASKS.values(), ids=ASKS)


def notes(answer):
    return " ".join(answer.notes)


def all_pass(answer):
    return set(answer.arms["verdict"]) in ({"yes"}, {"likely"})


@every_way
def test_days_that_differ_are_judged_by_day(ask):
    job = CASES / "daily_counts.csv", "page", "orders"
    answer = ask(*job, trials="visitors", threshold=0.095)
    assert set(answer.arms["verdict"]) == {"unsure"}
    assert "'teal' has 8 batches, such as days, that run from 0.04 to 0.18" in notes(answer)
    assert "always 0 or 1" not in answer.answer
    assert "must hold for the typical batch" in notes(answer)


@every_way
@pytest.mark.parametrize("happiness", [None, 1])
def test_the_assumptions_say_what_a_verdict_by_batch_rests_on(ask, happiness):
    job = CASES / "daily_counts.csv", "page", "orders"
    assumed = ask(*job, trials="visitors", threshold=0.3, happiness=happiness).answer
    assert (
        "If days or other stretches differ, it rests instead on their averages being "
        "independent and roughly Gaussian"
    ) in assumed.splitlines()[1]


@every_way
@pytest.mark.parametrize("known", [{}, {"limits": (0, 1)}], ids=str)
def test_a_few_days_decide_when_the_margin_dwarfs_their_differences(ask, known):
    days = pd.DataFrame({"arm": "a", "reward": [5000, 5200, 4800], "n": 10_000})
    options = {"trials": "n", **({} if ask is ASKS["gaussian"] else known)}
    far, near = (ask(days, threshold=threshold, **options) for threshold in (0.05, 0.48))
    assert [far.arms["verdict"]["a"], near.arms["verdict"]["a"]] == ["yes", "unsure"]
    assert "3 batches" not in notes(far)
    assert "3 batches, such as days, that run from 0.48 to 0.52" in near.answer.splitlines()[0]


@every_way
@given(seed=st.integers(0, 999), days=st.integers(2, 40), fall=st.sampled_from([0, 0.05]))
@settings(max_examples=15, deadline=None)
def test_the_interval_always_holds_students_on_the_days(ask, seed, days, fall):
    rng = np.random.default_rng(seed)
    sizes = rng.integers(200, 3000, days)
    won = rng.binomial(sizes, np.linspace(0.1, 0.1 - fall, days))
    arms = ask({"arm": "a", "reward": won, "n": sizes}, trials="n", threshold=0.1).arms
    low, high = np.clip(stats.ttest_1samp(won / sizes, 0).confidence_interval(0.95), 0, 1)
    assert arms["low"]["a"] <= low + 1e-12
    assert arms["high"]["a"] >= high - 1e-12


def test_one_day_owns_up_to_its_limit_and_more_comes_in_whole_days():
    days = pd.DataFrame({"arm": "a", "reward": [600, 560], "n": 10_000})
    one, two = (sf.next_trial(days[:n], trials="n", threshold=0.025) for n in (1, 2))
    assert ["One row of counts" in advice.answer for advice in (one, two)] == [True, False]
    assert two.arms["more"]["a"] == pytest.approx(10_000, rel=0.11)


def test_a_busy_day_counts_as_one_day_and_a_tiny_one_not_at_all():
    sizes = np.array([*[1000] * 30, 50_000, 3])
    orders = np.array([*[35, 65] * 15, 3000, 2])
    days = pd.DataFrame({"arm": "a", "reward": orders, "n": sizes})
    arms = sf.compare(days, trials="n", threshold=0.052).arms
    typical = stats.ttest_1samp((orders / sizes)[:-1], 0).confidence_interval(0.95)
    pooled = stats.binomtest(orders.sum(), sizes.sum()).proportion_ci(0.95)
    assert arms.loc["a", ["low", "high"]].tolist() == pytest.approx([typical.low, pooled.high])
    assert pooled.low > 0.052


@every_way
@pytest.mark.parametrize("newest_first", [False, True])
def test_running_totals_are_named_and_the_line_of_pandas_mends_them(ask, newest_first):
    table = pd.read_csv(CASES / "running_totals.csv")
    job = {"arm": "variant", "reward": "conversions_to_date", "trials": "visitors_to_date"}
    answer = ask(table[::-1] if newest_first else table, threshold=0.05, **job)
    last = ask(table.query("day == 14"), threshold=0.05, **job)
    assert set(answer.arms["verdict"]) == {"unsure"}
    assert answer.arms[["low", "high"]].equals(last.arms[["low", "high"]])
    assert set(ask(table, threshold=0.02, **job).arms["verdict"]) == {"yes"}
    (note,) = (note for note in answer.notes if "pandas: " in note)
    exec(note.partition("pandas: ")[2], {"table": table})
    mended = ask(table, threshold=0.05, **job)
    assert mended.arms["count"].tolist() == [1400, 1400]
    assert "running totals" not in notes(mended)


@pytest.mark.parametrize("days", [2, 3, 4, 7, 10])
def test_ordinary_days_are_seldom_taken_for_running_totals(days):
    rng = np.random.default_rng(0)
    sizes = rng.lognormal(6, 0.25, (1000, days)).astype(int)
    won = rng.binomial(sizes, 0.1)
    rows = np.stack([won, sizes - won], axis=2)
    assert np.mean([_may_be_cumulative(batches) for batches in rows]) <= 0.01


@every_way
@pytest.mark.parametrize(
    ("job", "options", "flaw"),
    [
        (("warm_up.csv", "endpoint", "ms"), {"threshold": 2000, "lower_is_better": True}, "jump"),
        (("shops_by_town.csv", "offer", "sales"), {"threshold": 5}, "jump"),
        (("repeated_users.csv", "arm", "reward"), {"threshold": 0}, "clumps"),
        (("drift.csv", "arm", "reward"), {"threshold": 2}, "jump"),
    ],
)
def test_a_verdict_stands_when_its_margin_dwarfs_the_flaw(ask, job, options, flaw):
    answer = ask(CASES / job[0], *job[1:], **options)
    assert all_pass(answer)
    for name in answer.arms.index.drop("oven", errors="ignore"):
        assert any(repr(name) in note and flaw in note for note in answer.notes)


@every_way
def test_so_it_does_once_each_shop_is_averaged(ask):
    shops = pd.read_csv(CASES / "shops_by_town.csv").groupby(["offer", "shop"], as_index=False)
    assert all_pass(ask(shops.mean(), "offer", "sales", threshold=5))


@pytest.mark.parametrize("rewards", [[5, 5, 5], [4, 5, 6], [*range(20, 40), *range(20)]])
def test_every_option_that_is_held_back_is_named_with_its_reason(rewards):
    advice = sf.next_trial({f"arm {i}": rewards for i in range(9)}, threshold=15)
    assert set(advice.arms["verdict"]) == {"unsure"}
    assert all(repr(name) in notes(advice) for name in advice.arms.index)


LATE = {  # with a threshold that only the latest rows fail
    "a quickening fall": (-130 * np.linspace(0, 1, 500) ** 4, 5, -100),
    "a fall after a warm-up": (np.repeat([-60, 0, -130], [100, 800, 15]), 10, -100),
    "a fall after a rise": (np.repeat([10, 12, 7], [300, 300, 40]), 1, 8.5),
}


@every_way
@pytest.mark.parametrize("name", LATE)
def test_an_earlier_flaw_does_not_hide_the_latest_rows(ask, name):
    levels, sd, threshold = LATE[name]
    rewards = np.random.default_rng(0).normal(levels, sd, (10, len(levels)))
    assert {ask({"a": r}, threshold=threshold).arms["verdict"]["a"] for r in rewards} == {"unsure"}


@every_way
@pytest.mark.parametrize("way", [1, -1])
def test_a_few_slow_rows_at_either_end_may_be_the_latest(ask, way):
    pings = np.random.default_rng(0).normal(np.repeat([900, 100], [5, 4995]), 10)
    asked = {"happiness": 200, "threshold": 0.95, "lower_is_better": True}
    assert ask({"a": pings[::way]}, **asked).arms["verdict"]["a"] == "unsure"
    assert ask({"a": pings[5:][::way]}, **asked).arms["verdict"]["a"] == "yes"


@every_way
def test_unequal_days_that_agree_still_decide(ask):
    days = pd.DataFrame({"arm": "a", "reward": [100, 1010, 95], "n": [1000, 10_000, 1000]})
    answer = ask(days, trials="n", threshold=0.05)
    assert answer.arms["verdict"]["a"] == "yes"


def test_more_days_cannot_help_if_the_typical_one_disagrees_with_them_all():
    sizes, rates = np.tile([[1000] * 6 + [20_000], [0.04] * 6 + [0.08]], 30)
    orders = np.random.default_rng(0).binomial(sizes.astype(int), rates)
    days = pd.DataFrame({"arm": "a", "reward": orders, "n": sizes})
    advice = sf.next_trial(days, trials="n", threshold=0.05)
    assert (advice.stop, advice.next) == (False, [])
    assert advice.answer.startswith("More trials cannot help")
    assert sf.next_trial(days[:7], trials="n", threshold=0.05).next == ["a"]


def test_other_running_totals_and_days_that_only_seem_so():
    window, corrected = np.arange(20, 34)[:, None] * [6, 100], np.arange(1, 15)[:, None] * [6, 100]
    corrected[8, 0] -= 7
    assert _may_be_cumulative(window)
    assert _may_be_cumulative(corrected)
    assert not _may_be_cumulative(np.array([[5, 100]] * 10 + [[500, 9000]]))


def test_next_asks_for_no_rows_that_cannot_help():
    stuck = sf.next_trial(CASES / "drift.csv", threshold=10, count=9)
    means = sf.next_trial(CASES / "summary.csv", "arm", "mean", weight="n", threshold=10)
    for advice, doubt in (stuck, "'kiln' has a trend or a jump"), (means, "seems to hold means"):
        assert (advice.stop, advice.next) == (False, [])
        assert re.match(f"More (rows|results) cannot help.*{doubt}", advice.answer)
    assert set(sf.next_trial(CASES / "drift.csv", threshold=7.9, count=9).next) == {"oven"}


@pytest.mark.parametrize("flaw", ["clumps", "days", "a jump"])
def test_about_so_many_more_rows_do_settle_a_flawed_option(flaw):
    rng = np.random.default_rng(0)
    rewards, rows, options = {
        "clumps": (rng.normal(5, 1, 9000).repeat(9), 1800, {"threshold": 4.8}),
        "days": (np.tile([400, 700, 600, 300, 500], 900), 10, {"threshold": 0.045, "trials": "n"}),
        "a jump": (rng.normal(np.repeat([9, 5], [20, 9000]), 0.5), 60, {"threshold": 4.5}),
    }[flaw]
    table = pd.DataFrame({"arm": "a", "reward": rewards, "n": 10_000})
    advice = sf.next_trial(table[:rows], **options)
    more = int(advice.arms["more"]["a"]) // (10_000 if "trials" in options else 1)
    assert advice.next == ["a"]
    assert all_pass(sf.next_trial(table[: rows + 3 * more], **options))
    assert not all_pass(sf.next_trial(table[: rows + more // 5], **options))


def test_by_day_means_students_interval_on_the_days_rates_however_they_are_written():
    days = pd.read_csv(CASES / "daily_counts.csv")
    teal = days[days["page"] == "teal"]
    expected = stats.ttest_1samp(teal["orders"] / 5000, 0).confidence_interval(0.975)
    outcomes = pd.concat(
        [days.assign(won=1, n=days["orders"]), days.assign(won=0, n=5000 - days["orders"])]
    ).sort_index(kind="stable")
    for answer in (
        ASKS["compare"](days, "page", "orders", trials="visitors", threshold=0.02),
        ASKS["compare"](outcomes, "page", "won", weight="n", threshold=0.02),
    ):
        assert answer.arms.loc["teal", ["low", "high"]].tolist() == pytest.approx(expected)
        assert answer.arms["verdict"]["teal"] == "yes"


def test_a_trend_in_the_days_rates_is_unsure():
    orders = np.random.default_rng(0).binomial(500, np.repeat([0.2, 0.05], [40, 10]))
    days = pd.DataFrame({"arm": "a", "reward": orders, "n": 500})
    advice = sf.next_trial(days, trials="n", threshold=0.1)
    assert not advice.stop
    assert "before its result 41," in notes(advice)


@every_way
def test_an_option_that_fell_is_unsure_and_the_note_says_where(ask):
    answer = ask(CASES / "drift.csv", threshold=10)
    assert answer.arms["verdict"].replace("unlikely", "no").tolist() == ["unsure", "no"]
    assert "is 16 before row 58, and then 6.88" in notes(answer)


@every_way
def test_rows_in_clumps_are_unsure(ask):
    answer = ask(CASES / "repeated_users.csv", threshold=5)
    assert answer.arms["verdict"]["fern"] == "unsure"
    assert "'fern' has rows that come in clumps" in notes(answer)
    assert "If days or other stretches differ" in answer.answer


@every_way
def test_a_table_of_means_holds_no_spread(ask):
    lone = pd.read_csv(CASES / "summary.csv")
    several = pd.concat([lone.assign(mean=lone["mean"] + step / 50) for step in range(4)])
    for table, reward in (
        (lone, "mean"),
        (lone.rename(columns={"mean": "x"}), "x"),
        (several, "mean"),
        (several.rename(columns={"mean": "revenue"}), "revenue"),
    ):
        answer = ask(table, "arm", reward, weight="n", threshold=10)
        assert set(answer.arms["verdict"]) == {"unsure"}
        assert "seems to hold means, which show no spread" in notes(answer)


@pytest.mark.parametrize("ask", [ASKS["next"], ASKS["compare"]])
def test_a_mean_is_not_bet_on_as_so_many_equal_rewards(ask):
    means = pd.DataFrame({"arm": ["a", "b"], "reward": [0.051, 0.049], "n": 1000})
    rng = np.random.default_rng(0)
    rows = {name: 1 * (rng.permutation(1000) < won) for name, won in (("a", 51), ("b", 49))}
    known = {"threshold": 0.05, "limits": (0, 1)}
    pd.testing.assert_frame_equal(
        *(a.arms[["low", "high"]] for a in (ask(means, weight="n", **known), ask(rows, **known)))
    )


def test_means_are_enough_within_limits():
    job = CASES / "summary.csv", "arm", "mean"
    assert sf.next_trial(*job, weight="n", threshold=5, limits=(0, 20)).stop
    one_limit = sf.next_trial(*job, weight="n", threshold=5, limits=(0, np.inf))
    assert set(one_limit.arms["verdict"]) == {"unsure"}


FAULTS = {
    "a late fall": lambda rng: np.append(rng.normal(16, 0.5, 35), rng.normal(7, 0.5, 5)),
    "an early burst": lambda rng: np.append(rng.normal(9, 1, 6), rng.normal(0, 1, 300)),
    "a slow rise": lambda rng: np.linspace(0, 2, 200) + rng.normal(size=200),
    "a rate that fell": lambda rng: 1.0 * (rng.random(400) < np.repeat([0.5, 0.2], 200)),
    "users": lambda rng: rng.normal(0, 0.7, 16).repeat(25) + rng.normal(size=400),
    "each row thrice": lambda rng: rng.normal(size=100).repeat(3),
    "memory": lambda rng: signal.lfilter([1], [1, -0.7], rng.normal(size=300)),
}


@pytest.mark.parametrize("name", FAULTS)
def test_other_faults_of_those_kinds_are_found(name):
    rng, risk = np.random.default_rng(0), _independence.FALSE_ALARMS / 2
    found = [_independence.pattern(FAULTS[name](rng), risk) is not None for _ in range(50)]
    assert np.mean(found) >= 0.9


def test_an_agent_widens_its_interval_too():
    agent = sf.Agent(sf.UCL(sf.Objective(10)), ["kiln", "oven"], sds=1)
    for _, arm, reward in pd.read_csv(CASES / "drift.csv").itertuples(index=False):
        agent.observe(arm, reward)
    assert agent.verdicts()[["verdict", "note"]].to_numpy().tolist() == [
        ["unsure", "has a trend or a jump: its average is 16 before its result 29, and then 6.88"],
        ["unlikely", ""],
    ]


@pytest.mark.parametrize("kind", [bool, int])
def test_an_agent_and_a_table_both_allow_for_an_outage(kind):
    rewards = [*map(kind, [1] * 900 + [0] * 60)]
    agent = sf.Agent(sf.UCL(sf.Objective(0.5)), ["a"], sds=1)
    for reward in rewards:
        agent.observe("a", reward)
    found = agent.verdicts().loc["a", ["verdict", "note"]].tolist()
    assert found[0] == "unsure"
    assert "its average is 1 before its result 901, and then 0" in found[1]
    advice = sf.next_trial({"a": rewards}, threshold=0.5)
    assert not advice.stop
    assert "'a' has rows in order of their results" in advice.answer.splitlines()[0]


def test_an_agent_forgives_a_cold_start_since_it_knows_which_end_is_the_newest():
    agent = sf.Agent(sf.UCL(sf.Objective(0.9)), ["a"], sds=1)
    for reward in [False] * 5 + [True] * 2000:
        agent.observe("a", reward)
    assert agent.verdicts()["verdict"]["a"] == "yes"


def is_doubted(rewards, arms):
    sample, judge = Sample(rewards), Judge(0.5, 0.05, anytime=False)
    return any([*of_values(sample, judge), *of_order(sample, judge, RISK / arms)])


def shows_a_pattern(won, sizes):
    sample = Sample(np.array([1.0, 0.0]), np.c_[won, sizes - won])
    _, *patterns = of_order(sample, Judge(0.5, 0.05, anytime=False), RISK)
    return bool(patterns)


@pytest.mark.parametrize("name", ["Ratings", "Rare sales", "Wild latencies"])
def test_at_most_one_clean_table_in_a_hundred_is_flagged(name):
    rng = np.random.default_rng(0)
    tables = (
        KINDS[name].draw(rng, (rng.integers(1, 3), rng.choice([30, 800]))) for _ in range(1000)
    )
    flagged = [any(is_doubted(rewards, len(table)) for rewards in table) for table in tables]
    assert np.mean(flagged) <= 0.01


@pytest.mark.parametrize(
    ("rate", "sizes"),
    [(0.1, [5000] * 8), (0.002, [1200] * 30), (0.01, np.geomspace(10, 2000, 200).round())],
    ids=["large days", "rare orders", "growing traffic"],
)
def test_nor_are_clean_days(rate, sizes):
    days = np.random.default_rng(0).binomial(np.array(sizes, int), rate, (1000, len(sizes)))
    assert np.mean([shows_a_pattern(won, np.array(sizes)) for won in days]) <= 0.01


@pytest.mark.parametrize("ascending", [True, False])
@pytest.mark.parametrize("name", ["Gaussian", "Ratings"])
def test_a_sorted_table_gets_a_verdict_only_if_its_order_cannot_matter(name, ascending):
    rewards = KINDS[name].draw(np.random.default_rng(0), (1, 3000))[0]
    rows = pd.DataFrame({"arm": list("ab") * 1500, "reward": rewards})
    in_order = rows.sort_values("reward", ascending=ascending)
    within = rewards.min() + (rewards.mean() - rewards.min()) / 4
    ask = ASKS["gaussian"]
    assert ask(rows, threshold=within).stop
    doubted = ask(in_order, threshold=within)
    assert not doubted.stop
    assert "restore its order or shuffle it" in notes(doubted)
    assert ask(in_order.sample(frac=1, random_state=0), threshold=within).stop
    assert ask(in_order, threshold=rewards.min() - 3 * np.ptp(rewards)).stop


@given(n=st.integers(8, 500), data=st.data())
def test_the_bound_on_the_hypergeometric_tail_holds_and_is_close(n, data):
    drawn, marked = data.draw(st.integers(1, n // 2)), data.draw(st.integers(1, n - 1))
    held = data.draw(st.integers(max(0, drawn + marked - n), min(drawn, marked)))
    exact = stats.hypergeom.sf(held - 1, n, marked, drawn)
    bound = _independence._hypergeometric_tail(*np.array([[held], [drawn], [marked]]), n)[0]
    assert bound >= exact * (1 - 1e-9)
    assert exact > 1e-3 or bound <= 1.2 * exact
