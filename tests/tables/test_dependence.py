"""Tables that contradict the verdicts' assumptions, and clean ones that must not seem to."""

from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal, stats

import satisficing as sf
from satisficing.verdicts import independence
from satisficing_book.experiments.peeking import KINDS
from satisficing_tables import Measurements, dependence
from satisficing_tables.question import Question

CASES = Path(__file__).parents[1] / "cases"
ASKS = {
    "next": sf.next_trial,
    "gaussian": partial(sf.next_trial, gaussian=True),
    "compare": partial(sf.compare, runs=2, horizon=3),
}
every_way = pytest.mark.parametrize("ask", ASKS.values(), ids=ASKS)


def notes(answer):
    return " ".join(answer.notes)


@every_way
def test_days_that_differ_are_judged_by_day(ask):
    job = CASES / "daily_counts.csv", "page", "orders"
    answer = ask(*job, trials="visitors", threshold=0.095)
    assert set(answer.arms["verdict"]) == {"unsure"}
    assert "8 batches of 'teal', such as its days, run from 0.04 to 0.18" in notes(answer)
    assert "always 0 or 1" not in answer.answer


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
    assert "at about its result 41 of 50" in notes(advice)


@every_way
def test_an_option_that_fell_is_unsure_and_the_note_says_where(ask):
    answer = ask(CASES / "drift.csv", threshold=10)
    assert answer.arms["verdict"].to_dict() == {"kiln": "unsure", "oven": "no"}
    assert "fell from 16 to 6.88 at about row 58 (its result 29 of 40)" in notes(answer)


@every_way
def test_rows_in_clumps_are_unsure(ask):
    answer = ask(CASES / "repeated_users.csv", threshold=5)
    assert answer.arms["verdict"]["fern"] == "unsure"
    assert "The rows of 'fern' come in clumps" in notes(answer)
    assert "if the results are independent" in answer.answer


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
        assert "a table of means, which holds no spread" in notes(answer)


def test_means_are_enough_within_limits():
    job = CASES / "summary.csv", "arm", "mean"
    assert sf.next_trial(*job, weight="n", threshold=5, limits=(0, 20)).stop


@every_way
def test_extreme_values_are_named_with_their_rows(ask):
    assert "'a' has extreme values: 99 (rows: 10, 30, 50" in notes(
        ask(CASES / "outlier.csv", threshold=4.5)
    )
    rewards = np.random.default_rng(0).normal(5, 1, (2, 50))
    assert "extreme values" not in notes(ask(dict(zip("ab", rewards, strict=True)), threshold=5))
    rewards[1, 7] = -999
    assert "'b' has extreme values: -999" in notes(
        ask(dict(zip("ab", rewards, strict=True)), threshold=5)
    )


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
    rng, risk = np.random.default_rng(0), independence.FALSE_ALARMS / 2
    found = [independence.pattern(FAULTS[name](rng), risk) is not None for _ in range(50)]
    assert np.mean(found) >= 0.9


def test_an_agent_withholds_its_verdict_too():
    agent = sf.Agent(sf.UCL(sf.Objective(10)), ["kiln", "oven"])
    for _, arm, reward in pd.read_csv(CASES / "drift.csv").itertuples(index=False):
        agent.observe(arm, reward)
    assert agent.verdicts()[["verdict", "note"]].to_numpy().tolist() == [
        ["unsure", "a trend or a jump, at about its reward 29"],
        ["no", ""],
    ]


def accused(values, **fields):
    table = Measurements(values, dict.fromkeys(values, 0), (), "arm", "reward", **fields)
    findings = dependence.examine(table, Question(0.5, 0.05, None, False)).values()
    return any(found.pattern is not None or found.by_batch is not None for found in findings)


@pytest.mark.parametrize("name", ["Ratings", "Rare sales", "Wild latencies"])
def test_at_most_one_clean_table_in_a_hundred_is_accused(name):
    rng = np.random.default_rng(0)
    tables = (
        KINDS[name].draw(rng, (rng.integers(1, 3), rng.choice([30, 800]))) for _ in range(1000)
    )
    assert np.mean([accused(dict(enumerate(table))) for table in tables]) <= 0.01


@pytest.mark.parametrize(
    ("rate", "sizes"),
    [(0.1, [5000] * 8), (0.002, [1200] * 30), (0.01, np.geomspace(10, 2000, 200).round())],
    ids=["large days", "rare orders", "growing traffic"],
)
def test_nor_are_clean_days(rate, sizes):
    days = np.random.default_rng(0).binomial(np.array(sizes, int), rate, (1000, len(sizes)))
    ends = {"a": np.array([1.0, 0.0])}
    found = [accused(ends, weights=ends, batches={"a": np.c_[won, sizes]}) for won in days]
    assert np.mean(found) <= 0.01


@pytest.mark.parametrize("ascending", [True, False])
@pytest.mark.parametrize("name", ["Gaussian", "Ratings", "Rare sales"])
def test_sorting_a_table_by_its_rewards_changes_nothing(name, ascending):
    rng, kind = np.random.default_rng(0), KINDS[name]
    rows = pd.DataFrame({"arm": list("ab") * 1500, "reward": kind.draw(rng, (1, 3000))[0]})
    days = pd.DataFrame({"arm": list("ab") * 50, "n": rng.integers(200, 900, 100)})
    days["reward"] = rng.binomial(days["n"], 0.1)
    for table, options in (
        (rows, {"threshold": -5}),
        (days, {"threshold": 0.05, "trials": "n"}),
    ):
        before = sf.next_trial(table, **options)
        after = sf.next_trial(table.sort_values("reward", ascending=ascending), **options)
        assert before.stop
        assert after.notes == before.notes
        pd.testing.assert_frame_equal(after.arms, before.arms)


@given(n=st.integers(8, 500), data=st.data())
def test_the_bound_on_the_hypergeometric_tail_holds_and_is_close(n, data):
    drawn, marked = data.draw(st.integers(1, n // 2)), data.draw(st.integers(1, n - 1))
    held = data.draw(st.integers(max(0, drawn + marked - n), min(drawn, marked)))
    exact = stats.hypergeom.sf(held - 1, n, marked, drawn)
    bound = independence._hypergeometric_tail(*np.array([[held], [drawn], [marked]]), n)[0]
    assert bound >= exact * (1 - 1e-9)
    assert exact > 1e-3 or bound <= 1.2 * exact
