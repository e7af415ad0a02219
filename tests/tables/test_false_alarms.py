"""Honest tables that look like misleading ones, and more of those. `-s` prints the rates."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import satisficing as sf
from satisficing_tables import read_measurements
from satisficing_tables._assessed import assess_table
from satisficing_tables._sense import refuse_senseless
from satisficing_tables.question import Question

TABLES = 200
DRAWS = {
    "ratings": lambda rng, n: rng.choice(5, n, p=[0.05, 0.05, 0.15, 0.35, 0.4]) + 1.0,
    "yields": lambda rng, n: rng.normal(30, 5, n).round(1),
    "latencies": lambda rng, n: rng.lognormal(4.6, 0.6, n).round(),
    "successes": lambda rng, n: 1.0 * (rng.random(n) < 0.95),
    "rare sales": lambda rng, n: rng.choice([0.0, 29, 99], n, p=[0.9, 0.07, 0.03]),
    "bets": lambda rng, n: np.where(rng.random(n) < 0.4, -1, rng.uniform(0.2, 2, n).round(2)),
    "costs": lambda rng, n: (rng.random(n) < 0.3) * rng.normal(30, 3, n).round(1),
    "defects": lambda rng, n: 1.0 * rng.poisson(3, n),
}


def rate(name, is_alarm):
    rng = np.random.default_rng(0)
    share = np.mean([is_alarm(rng) for _ in range(TABLES)])
    print(f"{name}: {share:.1%}")
    return share


def loses_rows(frame, **options):
    try:
        return "left out" in " ".join(read_measurements(frame, **options).notes)
    except ValueError:
        return True


@pytest.fixture
def read(tmp_path):
    def read_text(text, *columns, **options):
        (tmp_path / "t.csv").write_text(text, encoding="utf-8")
        return read_measurements(tmp_path / "t.csv", *columns, **options)

    return read_text


def lists(table):
    return {name: rewards.tolist() for name, rewards in table.values.items()}


@pytest.mark.parametrize(
    ("cells", "rewards"),
    [
        (["-$1,200.50", "$3", "0"], [-1200.5, 3, 0]),
        (["12,5 €", "7 €", "NA"], [12.5, 7]),
        (["1 star", "4 stars"], [1, 4]),
        (["12 \u00b5s", "14 \u03bcs", "--"], [12, 14]),
        (["USD 5", "USD 6.5"], [5, 6.5]),
        (["3 km/h", "4km/h"], [3, 4]),
        (["7%", "12,3 %"], [0.07, 0.123]),
    ],
)
def test_one_unit_throughout_is_dropped(cells, rewards):
    assert lists(read_measurements({"a": cells})) == {"a": rewards}


@pytest.mark.parametrize(
    "cells",
    [
        ["12 ms", "2 s"],
        ["$5", "€5"],
        ["5%", "0.5"],
        ["12k", "9k"],
        ["1,9 Mio.", "2,1 Mio."],
        ["<5", "<9"],
        ["u12", "u13"],
        [210.5, "no"],
        [210.5, False],
        ["pass", "fail", 7],
    ],
    ids=str,
)
def test_a_column_of_two_kinds_of_thing_is_refused(cells):
    with pytest.raises(ValueError, match=r"is not (a number|in the unit of)"):
        read_measurements({"a": cells})


@pytest.mark.parametrize("rows", [6, 30])
@pytest.mark.parametrize("mean", [2, 20, 200])
def test_three_decimals_are_seldom_taken_for_thousands(mean, rows, read):
    def is_refused(rng):
        cells = (f"a,{x:.6g}\n" for x in rng.lognormal(np.log(mean), 0.5, rows).round(3))
        try:
            return not read("arm,reward\n" + "".join(cells))
        except ValueError:
            return True

    assert rate(f"{rows} decimals near {mean}", is_refused) <= 0.01


def test_a_threshold_in_thousands_puts_the_points_in_doubt(read):
    table = read("arm,reward\na,1.472\na,1.409\n")
    with pytest.raises(ValueError, match="may mark thousands"):
        sf.next_trial(table, threshold=1000)
    assert sf.next_trial(table, threshold=10).arms["mean"]["a"] == pytest.approx(1.4405)


def test_a_quoted_remark_may_have_several_lines(read):
    text = 'arm,reward,remark\na,5,"Good\nbut slow, loud, hot"\nb,2,\n'
    assert lists(read(text)) == {"a": [5], "b": [2]}


@pytest.mark.parametrize("kind", DRAWS)
def test_a_real_option_with_a_summarys_name_stays(kind):
    def is_alarm(rng):
        name = rng.choice(["Total", "N", "All", "Max", "Average", "Colgate Total"])
        arms = np.tile(
            rng.permutation([name, "P", "K", "Q"][: rng.integers(2, 5)]), rng.integers(5, 30)
        )
        arms = np.sort(arms) if rng.random() < 0.5 else arms
        return loses_rows(pd.DataFrame({"arm": arms, "reward": DRAWS[kind](rng, len(arms))}))

    assert rate(f"an option such as Total among {kind}", is_alarm) <= 0.01


@pytest.mark.parametrize("spread", [0.1, 1])
def test_and_so_does_one_with_a_single_row_of_counts_unless_it_could_be_a_stale_total(spread):
    def is_alarm(rng):
        arms = rng.permutation(["Total", "Shell", "BP", "Esso", "Q8"][: rng.integers(2, 6)])
        n = rng.lognormal(7, spread, len(arms)).astype(int)
        frame = pd.DataFrame({"arm": arms, "reward": rng.binomial(n, 0.05), "n": n})
        alarm = loses_rows(frame, trials="n")
        assert not alarm or n[arms == "Total"] > 0.7 * n[arms != "Total"].sum()
        return alarm

    assert rate(f"one row for Total, with sizes of spread {spread}", is_alarm) <= 0.05


@pytest.mark.parametrize("kind", DRAWS)
def test_and_a_wide_tables_last_row(kind):
    def is_alarm(rng):
        rows = rng.integers(4, 30)
        return loses_rows(pd.DataFrame({c: DRAWS[kind](rng, rows) for c in "ab"}), wide=True)

    assert rate(f"the last row of {kind}", is_alarm) <= 0.01


@settings(derandomize=True, max_examples=60, deadline=None, database=None)
@given(
    seed=st.integers(0, 10**6),
    summary=st.sampled_from([("Total", "sum"), ("Average", "mean"), ("Std Dev", "std")]),
    by=st.sampled_from(["arm", "day", None]),
    on_top=st.booleans(),
    real=st.sampled_from(["c", "N"]),
)
def test_a_summary_goes_wherever_it_stands(seed, summary, by, on_top, real):
    (label, statistic), rng = summary, np.random.default_rng(seed)
    data = pd.DataFrame({"day": np.repeat([*"123456"], 3), "arm": ["a", "b", real] * 6})
    data["reward"] = rng.normal(30, 5, len(data))
    extra = data.groupby(by or np.zeros(len(data)))["reward"].agg(statistic).reset_index()
    extra = extra.assign(**{"day" if by == "arm" else "arm": label})
    table = pd.concat([extra, data] if on_top else [data, extra])[[*data]].round(2)
    assert lists(read_measurements(table)) == lists(read_measurements(data.round(2)))


def test_a_brand_called_total_counts_in_the_grand_total(read):
    text = "arm,reward,n\nShell,50,1000\nTotal,40,900\nGrand Total,90,1900\n"
    assert list(read(text, trials="n").values) == ["Shell", "Total"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("arm,reward,n\na,50,1000\nb,40,900\nTotal,95,2000", "Row 4: 'Total' looks like a total"),
        ("arm,reward,n\na,50,1000\nb,40,900\nTotal: Account,300,9000", "looks like a total"),
        ("day,arm,reward,n\n1,a,5,90\n2,a,4,80\n3,a,6,70\nTotal,a,12,190", "looks like a total"),
        ("arm,reward,n\na,70,3000\nb,72,3000\nc,71,3000\nTotal,213,7000", "looks like a total"),
        ("arm,reward,n\na,70,3000\nb,72,3000\nc,71,3000\nTotal,350,12000", "looks like a total"),
    ],
)
def test_a_total_that_does_not_add_up_is_refused(text, cause, read):
    with pytest.raises(ValueError, match=cause):
        read(text, trials="n")


def test_so_is_an_unknown_summary_below_a_known_one(read):
    with pytest.raises(ValueError, match="Row 6 may be a summary, as row 5 is"):
        read("day,a,b\n1,4,9\n2,6,5\n3,8,4\nMean,6,6\nCV,0.3,0.4", wide=True, ignore=["day"])


def test_a_total_may_be_labelled_in_any_column(read):
    text = "arm,n,reward,device\na,3000,80,mobile\na,3000,78,desktop\na,6000,158,Total"
    assert read(text, trials="n").batches["a"].tolist() == [[80, 3000], [78, 3000]]


def test_what_pandas_describes_is_no_reward():
    frame = pd.DataFrame(np.random.default_rng(0).normal(10, 1, (30, 2)), columns=[*"ab"])
    with pytest.raises(ValueError, match="Row 25% may be a summary"):
        read_measurements(pd.concat([frame, frame.describe()]), wide=True)
    known = pd.concat([frame, frame.describe().drop(["25%", "75%"])])
    assert lists(read_measurements(known, wide=True)) == frame.to_dict("list")


def test_unlabelled_summaries_of_a_wide_table(read):
    text = "day,a,b\n1,4.1,9\n2,6,5.5\n3,8,4\n4,7,3\n5,2,8\n,5.42,5.9\n,2.39,2.56"
    assert [*map(len, read(text, wide=True, ignore=["day"]).values.values())] == [5, 5]


@pytest.mark.parametrize("names", ["Basic Pro Max", "Control N P K", "max mean sum attention"])
@pytest.mark.parametrize("kind", ["ratings", "yields", "successes"])
def test_nor_does_a_growing_table_lose_such_an_option(names, kind):
    def is_alarm(rng):
        arms = np.tile(rng.permutation(names.split()), 3)[: rng.integers(3, 10)]
        return loses_rows(pd.DataFrame({"arm": arms, "reward": DRAWS[kind](rng, len(arms))}))

    assert rate(f"the first rows of {names}, among {kind}", is_alarm) <= 0.02


def test_other_running_totals():
    rng = np.random.default_rng(0)
    balance = sf.next_trial({"a": 1000 + rng.normal(10, 3, 60).cumsum()}, threshold=20)
    assert balance.arms["verdict"]["a"] == "unsure"
    assert "may be running totals" in balance.answer.splitlines()[0]
    by_device = np.outer(range(1, 21), [500, 300]).ravel()
    for n in by_device, np.arange(5000, 8000, 500):
        table = {"arm": "a", "reward": (n * 0.0225).round(), "n": n}
        assert not sf.next_trial(table, trials="n", threshold=0.02).stop


def test_a_misspelt_success_earns_no_verdict():
    table = {"a": ["won", "lost", "lost"] * 90}
    assert [sf.next_trial(table, success=s, threshold=0.9).stop for s in ("won", "win")] == [
        True,
        False,
    ]


def test_a_server_that_only_gave_a_code_does_not_pass():
    asked = {"happiness": 120, "threshold": 0.8, "lower_is_better": True}
    assert [sf.next_trial({"a": [ms] * 80}, **asked).stop for ms in (-1, 90)] == [False, True]


def test_many_blanks_may_be_zeros_though_more_zeros_are_written():
    rewards = np.random.default_rng(0).permutation(
        [np.nan] * 900 + [0] * 1200 + [*range(40, 60)] * 45
    )
    doubted, agreed = (sf.next_trial({"a": rewards}, threshold=t) for t in (18, 10))
    assert [answer.arms["verdict"]["a"] for answer in (doubted, agreed)] == ["unsure", "likely"]
    assert "900 missing results, which may be zeros" in doubted.answer.splitlines()[0]


def test_a_few_early_gaps_do_not_end_an_experiment():
    rewards = [None, None, None, *np.random.default_rng(0).normal(10, 0.7, 16)]
    assert sf.next_trial({"a": rewards}, threshold=9.3).next == ["a"]


def test_a_column_that_could_hold_trials_shows_small_counts_for_what_they_are():
    table = {"arm": "a", "reward": np.random.default_rng(0).binomial(30, 0.01, 200)}
    with pytest.raises(ValueError, match="Name the column of trials"):
        sf.next_trial(table | {"n": 30}, threshold=0.05)
    with pytest.raises(ValueError, match="Name the column of trials"):
        sf.next_trial(table | {"n": 30}, threshold=0.05, limits=(0, np.inf))
    assert sf.next_trial(table | {"day": range(9, 209)}, threshold=0.05).arms["more"]["a"] == 0


def test_a_percent_sign_must_suit_the_rewards():
    with pytest.raises(ValueError, match=r"Write 0\.8 or 0\.008"):
        sf.next_trial({"a": [0.55, 0.61]}, threshold="0.8%")
    for rewards, threshold in ([0.9, 1.03], "85%"), (["5.3%"], 0.06), ([0, 1, 1], "2%"):
        assert sf.next_trial({"a": rewards}, threshold=threshold).next


def doubts(rewards, lower_is_better=False):
    table, question = read_measurements({"a": rewards}), Question(1, 0.05, None, lower_is_better)
    found = assess_table(table, question, anytime=True).doubts["a"]
    return " ".join(doubt.finding for doubt in found if doubt.flaws)


@pytest.mark.parametrize("kind", DRAWS)
def test_a_few_true_gaps_and_long_tails_raise_no_doubt(kind):
    def is_alarm(rng):
        rewards = DRAWS[kind](rng, rng.integers(30, 300))
        rewards[rng.random(len(rewards)) < 0.03] = np.nan
        found = doubts(rewards, lower_is_better=kind in ("latencies", "costs", "defects"))
        # With successes, a zero is so near that the doubt is fair, and it moves the rate little.
        return bool(found) and not (kind == "successes" and "may be zeros" in found)

    assert rate(f"3% of gaps among {kind}", is_alarm) <= 0.02


@pytest.mark.parametrize(
    ("kind", "code", "lower_is_better"),
    [
        ("ratings", 99, False),
        ("ratings", 98, False),
        ("ratings", -1, False),
        ("yields", -9999, False),
        ("yields", 999.9, False),
        ("yields", 0, True),
        ("latencies", -1, True),
        ("successes", 9, False),
        ("defects", 999, True),
    ],
)
def test_other_codes_are_found(kind, code, lower_is_better):
    rewards = DRAWS[kind](rng := np.random.default_rng(0), 200)
    rewards[rng.permutation(200)[:20]] = code
    assert f"20 results of {code}, which may be a code" in doubts(rewards, lower_is_better)


def test_a_timeout_is_no_code_and_limits_vouch_for_a_value():
    rewards = np.random.default_rng(0).normal(100, 10, 3000)
    asked = {"threshold": 150, "lower_is_better": True}
    for value, known, verdict in (
        (5000, {}, "unlikely"),
        (999, {}, "unsure"),
        (999, {"limits": (0, np.inf)}, "unsure"),
        (999, {"limits": (0, 999)}, "no"),
    ):
        rewards[::7] = value
        assert sf.next_trial({"a": rewards}, **asked, **known).arms["verdict"]["a"] == verdict


@given(seed=st.integers(0, 1000), fall=st.integers(3, 60))
@settings(derandomize=True, max_examples=20, deadline=None, database=None)
def test_both_ends_of_a_table_are_treated_alike(seed, fall):
    rewards = np.random.default_rng(seed).normal(np.repeat([12, 8], [200, fall]))
    down, up = (sf.next_trial({"a": rewards[::way]}, threshold=9).arms for way in (1, -1))
    pd.testing.assert_frame_equal(down, up)


@pytest.mark.parametrize("kind", DRAWS)
def test_a_threshold_near_the_mean_is_never_called_senseless(kind):
    def is_refused(rng):
        table = read_measurements({"a": DRAWS[kind](rng, rng.integers(2, 100))})
        threshold = min(
            DRAWS[kind](rng, 1000).mean() * rng.uniform(0.3, 3), 1 if kind == "successes" else 1e9
        )
        try:
            return bool(refuse_senseless(table, Question(threshold, 0.05, None, False)))
        except ValueError:
            return True

    assert rate(f"thresholds for {kind}", is_refused) <= 0.01
