"""Ordinary exports that are easy to get wrong. Each is read rightly, left unsure, or refused."""

import json
import shlex
from pathlib import Path

import pytest
from command import in_process

import satisficing as sf
from satisficing_book._cli import commands
from satisficing_tables import read_measurements

CASES = Path(__file__).parents[1] / "cases"
COUNTS = "--arm variant --reward conversions --trials visitors"


@pytest.fixture(params=["next", "next --gaussian", "compare"])
def ask(request, monkeypatch, tmp_path):
    """Gives the answer's first line, and its arms by name. No report is written."""
    command, *flags = request.param.split()
    answers = []
    monkeypatch.setattr(commands, "_write_report", lambda *job: answers.append(job[-1]))
    flags += ["--json"] if command == "next" else ["--runs", 2, "--horizon", 5, "-o", tmp_path]

    def run(words, status=0):
        done = in_process(command, *shlex.split(words), *flags, cwd=CASES, status=status)
        if status:
            return done.stderr
        if command == "compare":
            return done.stdout.splitlines()[0], answers.pop()["comparison"].arms.to_dict("index")
        whole = json.loads(done.stdout)
        return whole["answer"].splitlines()[0], {arm["arm"]: arm for arm in whole["arms"]}

    return run


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("flaky.csv --threshold 200 --lower-is-better", "Row 3, column 'ms': 'failed' is not a"),
        ("unit_pct.csv --threshold 10", "Write it with a % sign"),
        ("unit_ms.csv --threshold 10%", "the rewards have no % sign"),
        ("point_thousands.csv --threshold 1000 --lower-is-better", "--decimal ,"),
        (f"days.csv {COUNTS} --threshold 2.5", "Write a rate of 2% as 2% or 0.02"),
        ("days.csv --arm variant --reward conversions --threshold 0.025", "trials with --trials"),
        ("days.csv --arm variant --reward conversions --threshold 2.5%", "trials with --trials"),
        ("zero_counts_clean.csv --arm variant --reward conversions --threshold 0.02", "--trials"),
    ],
)
def test_refusals(ask, words, cause):
    assert cause in ask(words, status=2)


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("unit_ms.csv --threshold 10", {"a": (30, 12.13), "b": (30, 9.37)}),
        ("unit_usd.csv --threshold 10", {"a": (30, 12.15), "b": (30, 8.98)}),
        ("unit_pct.csv --threshold 10%", {"a": (30, 0.1202), "b": (30, 0.0907)}),
        ("unit_pct.csv --threshold 0.1", {"a": (30, 0.1202), "b": (30, 0.0907)}),
        ("case.csv --threshold 4.2", {"Soup": (90, 3.69), "pie": (30, 2.747)}),
        ("merged.xlsx --threshold 10", {"a": (30, 11.91), "b": (30, 8.93)}),
        ("cp1251.csv --threshold 4", {"Москва": (30, 4.955), "Казань": (30, 4.003)}),
        ("sjis.csv --threshold 4", {"東京": (30, 4.927), "大阪": (30, 4.125)}),
        (
            "ads_report.csv --arm Campaign --reward Clicks --trials Impr. --threshold 0.023",
            {"Teapots": (1200, 44 / 1200), "Kettles": (1100, 40 / 1100), "Mugs": (900, 33 / 900)},
        ),
        (
            "load_test_stats.csv --arm Name --reward 'Failure Count' --trials 'Request Count' "
            "--lower-is-better --threshold 0.05",
            {
                "/cart": (210, 4 / 210),
                "/search": (190, 3 / 190),
                "/pay": (200, 5 / 200),
                "/home": (220, 4 / 220),
            },
        ),
        (
            f"per_arm_total.csv {COUNTS} --threshold 0.024",
            {"new": (7019, 217 / 7019), "old": (7065, 153 / 7065)},
        ),
        (
            "wide_total_col.csv --wide --threshold 10",
            {"North": (25, 10.11), "South": (25, 10.84), "East": (25, 8.91)},
        ),
        ("subtotals.csv --threshold 10", {"North": (25, 267.9 / 25), "South": (25, 281 / 25)}),
        (
            "wide_mean_sd.csv --wide --ignore day --threshold 10",
            {"North": (25, 10.24), "South": (25, 10.93)},
        ),
    ],
)
def test_tables_that_are_read_rightly(ask, words, expected):
    found = {name: (arm["count"], arm["mean"]) for name, arm in ask(words)[1].items()}
    assert found == {name: pytest.approx(pair, rel=1e-3) for name, pair in expected.items()}


def test_a_total_row_changes_nothing(ask):
    with_total, plain = (
        ask(f"{n}.csv {COUNTS} --threshold 2.5%") for n in ("counts_total", "days")
    )
    assert repr(with_total) == repr(plain)
    assert "'new' is good enough" in plain[0]


def test_totals_are_no_reason_to_stop():
    ads = CASES / "ads_report.csv", "Campaign", "Clicks"
    assert not sf.next_trial(*ads, trials="Impr.", threshold=0.023).stop
    load = CASES / "load_test_stats.csv", "Name", "Failure Count"
    assert not sf.next_trial(
        *load, trials="Request Count", threshold=0.05, lower_is_better=True
    ).stop


@pytest.mark.parametrize(
    ("words", "doubt"),
    [
        (
            f"blank_zero_counts.csv {COUNTS} --threshold 0.02",
            "66 missing results, which may be zer",
        ),
        ("blank_revenue.csv --threshold 20", "may be zeros that make its average 13.5"),
        ("code999.csv --threshold 120 --lower-is-better", "-999, which may be a code"),
        ("steady_decline.csv --threshold 70", "steady trend"),
        ("running_revenue.csv --threshold 20", "running totals"),
        ("fall_newest_first.csv --arm name --reward score --threshold 9", "a trend or a jump"),
    ],
)
def test_two_readings_that_disagree_give_no_verdict(ask, words, doubt):
    first_line, arms = ask(words)
    assert {arm["verdict"] for arm in arms.values()} == {"unsure"}
    assert doubt in first_line


@pytest.mark.parametrize(
    ("words", "verdicts"),
    [
        (f"blank_zero_counts.csv {COUNTS} --threshold 0.005", {"yes"}),
        ("blank_revenue.csv --threshold 60", {"no", "unlikely"}),
        ("code999.csv --threshold 300 --lower-is-better", {"yes", "likely"}),
        ("steady_decline.csv --threshold 40", {"yes", "likely"}),
        ("fall_newest_first.csv --arm name --reward score --threshold 6", {"yes", "likely"}),
    ],
)
def test_two_readings_that_agree_do(ask, words, verdicts):
    assert {arm["verdict"] for arm in ask(words)[1].values()} in ({word} for word in verdicts)


def test_the_reading_with_zeros_is_that_of_the_clean_file():
    blank, clean = (
        read_measurements(CASES / f"{name}.csv", "variant", "conversions", trials="visitors")
        for name in ("blank_zero_counts", "zero_counts_clean")
    )
    assert blank.zero_filled.batches["A"].tolist() == clean.batches["A"].tolist()


def test_an_untried_name_in_another_case_is_the_same_option():
    advice = sf.next_trial(CASES / "case.csv", threshold=4.2, untried=["SOUP", "Stew", "stew"])
    assert list(advice.arms.index) == ["Soup", "pie", "Stew"]
    assert list(read_measurements({"AA": [1], "aa": [2]}).values) == ["AA", "aa"]


def test_options_that_would_be_ignored_are_refused():
    doses = {"dose": [10, 20], "cured": [0, 1]}
    with pytest.raises(ValueError, match=r"no column 'cure'.*Did you mean 'cured'"):
        sf.compare(doses, arm="dose", reward="cure", threshold=0.5)
    with pytest.raises(ValueError, match="Omit `min_count="):
        sf.next_trial(doses, threshold=0.5, min_count=5)
    with pytest.raises(ValueError, match="Omit `arm="):
        sf.next_trial(read_measurements(doses), arm="dose", threshold=0.5)


def test_more_counts_trials_for_every_option():
    days = {"arm": [*"ab"] * 8, "reward": [20, 50, 80, 50] * 4, "n": [1000] * 16}
    advice = sf.next_trial(days, trials="n", threshold=0.045)
    assert (advice.arms["more"] > 1000).all()
    assert "more trials" in advice.table()
    assert "rows" not in str(advice)
