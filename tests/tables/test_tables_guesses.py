"""What the reader guesses, what it refuses to guess, and what it takes from Python as it is."""

from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import satisficing as sf
from satisficing_tables import read_measurements

CASES = Path(__file__).parents[1] / "cases"
QUICK = {"runs": 2, "horizon": 3}


@pytest.fixture
def read(tmp_path):
    """Read rows that are written with spaces between them."""

    def read_rows(rows, *columns, **options):
        (tmp_path / "t.csv").write_text(rows.replace(" ", "\n"), encoding="utf-8")
        return read_measurements(tmp_path / "t.csv", *columns, **options)

    return read_rows


def lists(table):
    return {name: rewards.tolist() for name, rewards in table.values.items()}


def means(table):
    return {name: rewards.mean() for name, rewards in table.values.items()}


@pytest.mark.parametrize("kind", [list, tuple, np.array, pd.Series, np.float32])
def test_numbers_from_python_are_not_guessed_at(kind):
    table = {"a": [1.234, 1.241], "b": [2.345, 2.351]}
    found = read_measurements({name: kind(rewards) for name, rewards in table.items()})
    assert (lists(found), found.notes) == (table, ())


@given(st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=1, max_size=5))
def test_any_float_comes_through_exactly_even_beside_text(rewards):
    assert lists(read_measurements({"a": [*rewards, "NA", "2,5"]})) == {"a": [*rewards, 2.5]}


def test_other_kinds_of_number():
    rewards = [Decimal("1.234"), Fraction(1, 8), np.float32(0.7), np.int8(3)]
    masked = np.ma.array([1.234, 9], mask=[False, True])
    expected = {"a": [1.234, 0.125, 0.7, 3], "b": [1.234], "c": [5]}
    assert lists(read_measurements({"a": rewards, "b": masked, "c": 5})) == expected
    frame = pd.DataFrame({"gain": [Fraction(1, 8)], "feed": ["oats"]})
    assert lists(read_measurements(frame)) == {"oats": [0.125]}


def test_tuples_name_combinations_and_no_two_keys_are_pooled():
    table = {("rye", "low"): [1, 1.5], ("rye", "high"): [9, 9.5]}
    assert lists(read_measurements(table)) == {"rye / high": [9, 9.5], "rye / low": [1, 1.5]}
    advice = sf.next_trial(table, threshold=5, untried=[("rye", "low"), ("oat", "low")])
    assert advice.arms["count"].to_dict() == {"rye / high": 2, "rye / low": 2, "oat / low": 0}
    assert lists(read_measurements({("a", ""): [1]})) == {"a": [1]}
    for keys in (1, "1"), ("a", "a "):
        with pytest.raises(ValueError, match="Two options would both be named"):
            read_measurements(dict.fromkeys(keys, (1, 2)))


@pytest.mark.parametrize("ask", [sf.next_trial, sf.compare])
def test_no_option_is_ignored_in_silence(ask):
    rewards = {"day": [1, 2], "a": [5, 3]}
    for source in rewards, read_measurements(rewards):
        with pytest.raises(TypeError, match="lower_is_beter"):
            ask(source, threshold=200, lower_is_beter=True)
    for unused in {"min_count": 3}, {"arm": "day"}, {"reward": "a"}:
        with pytest.raises(ValueError, match="has been read already"):
            ask(source, threshold=2, **unused)
    assert list(ask(rewards, threshold=2, wide=True, ignore=["day"]).arms.index) == ["a"]


@pytest.mark.parametrize(
    ("good", "bad", "options"),
    [
        *(("purchase", bad, {"success": "purchase"}) for bad in ["none", "None", "-", "NA", ""]),
        ("yes", "", {}),
        ("TRUE", "none", {}),
    ],
)
def test_failures_that_look_like_missing_values_get_no_yes(good, bad, options, read):
    rows = "arm,reward" + (f" a,{good}" + f" a,{bad}" * 4) * 40
    if bad.lower() == "none":
        with pytest.raises(ValueError, match=r"160 outcomes are .* but may mean a failure"):
            read(rows, **options)
    else:
        answers = [sf.next_trial(read(rows, **options), threshold=t) for t in (0.5, 0.05)]
        assert [answer.stop for answer in answers] == [False, True]
        assert "160 missing results, which may be zeros" in answers[0].answer.splitlines()[0]


def test_none_beside_other_outcomes(read):
    rows = "arm,reward" + " a,purchase" * 5 + " a,cart" * 15
    with pytest.raises(ValueError, match="80 outcomes are 'none'"):
        read(rows + " a,none" * 80, success="purchase")
    assert means(read(rows + " a,none" * 80, success="none")) == {"a": 0.8}
    for missing in " a,None" * 2, " a," * 80, " a,NA" * 80:
        assert means(read(rows + missing, success="purchase")) == {"a": 0.25}
    assert means(read_measurements({"a": [True] * 200 + [None] * 3})) == {"a": 1}
    assert read("arm,reward a,yes a, b,", running=True).missing == {"a": 1, "b": 1}


@pytest.mark.parametrize(
    "rows",
    [
        "id,variant,revenue 17,a,5.5 4,b,7 9,a,6.5",
        "revenue,n,variant 5.5,0,a 7,1,b 6.5,2,a",
        ",variant,row,revenue 0,a,11,5.5 1,b,12,7 2,a,13,6.5",
    ],
)
def test_one_column_of_words_and_one_of_numbers_are_guessed(rows, read):
    found = read(rows)
    assert lists(found) == {"a": [5.5, 6.5], "b": [7]}
    assert "'variant' was taken to name the options. Column 'revenue'" in found.notes[0]


@pytest.mark.parametrize(
    "rows",
    [
        "variant,visitors,sales a,1000,50 b,1200,40 c,1300,45",
        "user,variant,revenue u1,a,5 u2,b,7 u3,a,6",
        "day,variant,revenue 1,a,5 1,b,7 2,a,6",
        "id,a,b 1,5,7 2,6,9 3,4,8",
    ],
)
def test_where_two_columns_fit_neither_is_guessed(rows, read):
    with pytest.raises(ValueError, match="Name the columns"):
        read(rows)


@pytest.mark.parametrize(
    ("rows", "options"),
    [
        ("user,variant,outcome 4711,a,buy 1234,b,left", {"arm": "variant", "success": "buy"}),
        ("day,variant,ms 1,a,300 1,b,timeout 2,a,310", {"arm": "variant"}),
        ("date,variant,won,n May,1,5,9 May,2,4,9", {"reward": "won", "trials": "n"}),
    ],
)
def test_nor_is_the_last_role_while_two_columns_are_left(rows, options, read):
    with pytest.raises(ValueError, match="Name the columns"):
        read(rows, **options)


def test_the_only_column_of_words_names_the_arms_though_it_has_no_header():
    path = CASES / "unnamed_first_column.csv"
    advice = sf.next_trial(path, reward="wins", trials="games", threshold=0.6)
    assert advice.arms["verdict"].to_dict() == {"large": "yes", "small": "no"}
    assert "Column 1 was taken to name the options" in advice.notes[0]
    with pytest.raises(ValueError, match=r"column 1, unnamed.*'wins', 'games'"):
        read_measurements(path, arm="size")


def test_a_wide_table_may_hold_outcomes_in_words():
    remarks = ["Timestamp", "Name", "Why? [Oat]", "Why? [Soy]"]
    job = {"source": CASES / "form_export.csv", "wide": True, "ignore": remarks}
    with pytest.raises(ValueError, match="name the good one with `success=`"):
        read_measurements(**job)
    found = read_measurements(**job, success="Good")
    assert (means(found), found.outcomes) == ({"Rate [Oat]": 2 / 3, "Rate [Soy]": 1 / 3}, True)


@pytest.mark.parametrize(
    ("rows", "options"),
    [
        ((CASES / "two_files_joined.csv").read_text(), {}),
        ("ad,sales old,5 old,7 \ufeffad,sales new,9", {}),
        ("ad,sales old,5 old,7 Ad,Sales new,9", {}),
        ("ad,result old,won old,lost ad,result new,won", {"success": "won"}),
        ("old,new 5,9 7,8 old,new 6,9", {"wide": True}),
    ],
)
def test_a_second_header_is_named(rows, options, read):
    with pytest.raises(ValueError, match=r"Row 4.*(repeats the header|is not a number)"):
        read(rows, **options)


def test_rows_that_only_resemble_the_header_are_read(read):
    assert lists(read("10,20 10,20 3,4", wide=True)) == {"10": [10, 3], "20": [20, 4]}
    assert lists(read("ad,success old,success new,failure")) == {"new": [0], "old": [1]}


def test_one_option_gets_its_verdict_and_no_race():
    answer = sf.compare(CASES / "one_option.csv", threshold=200, lower_is_better=True)
    assert answer.arms[["verdict", "satisfies"]].to_numpy().tolist() == [["likely", True]]
    assert (answer.results, answer.policies.empty) == ({}, True)
    assert "only one option, so there is no comparison" in str(answer)


def test_a_no_for_all_owns_up_to_the_options_that_were_left_out():
    job = CASES / "empty_arm.csv", "page", "sales"
    answer = sf.compare(*job, trials="visitors", threshold=0.1, **QUICK).answer
    assert answer.startswith(
        "None of the options judged has a mean of at least 0.1, but 'new' is untested."
    )
    short = sf.compare({"a": [1, 2, 1], "b": [90]}, threshold=50, min_count=2, **QUICK)
    assert "'b' has too few results." in short.answer
    assert sf.compare({"a": [1, 2, 1]}, threshold=50).answer.startswith("No option is good enough")
