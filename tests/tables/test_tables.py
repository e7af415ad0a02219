"""Reading delimited text and DataFrames."""

import csv
import io
import unicodedata

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from satisficing_book.experiments.examples import barley
from satisficing_tables import read_history, read_measurements
from satisficing_tables._reading import headers, sources

CLEAN = "arm,reward\nNA,1.5\n007,-2\nBélle,1234.25\nNA,\nNA,3\n"
VALUES = {"007": [-2], "Bélle": [1234.25], "NA": [1.5, 3]}
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")


@pytest.fixture
def save(tmp_path):
    def write(content):
        path = tmp_path / "table.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


def lists(measurements):
    return {name: values.tolist() for name, values in measurements.values.items()}


def test_a_real_table_agrees_with_pandas(save):
    found = read_measurements(save(barley().to_csv(sep="\t", index=False)), "VARIETY", "yield")
    assert lists(found) == barley().groupby("variety")["yield"].agg(list).to_dict()
    assert (found.arm, found.reward, found.notes) == ("variety", "yield", ())


SAVED_FORMS = {
    "clean": CLEAN,
    "tabs": CLEAN.replace(",", "\t"),
    "decimal commas": SEMICOLONS,
    "quoted decimal commas": 'arm,reward\nNA,"1,5"\n007,-2\nBélle,"1.234,25"\nNA,\nNA,3',
    "thousands": CLEAN.replace("1234.25", '"1,234.25"').replace("-", "−"),
    "spaced thousands": SEMICOLONS.replace("1234", "1\u202f234"),
    "sep line": "sep=;\r\n" + SEMICOLONS,
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "titles": "Seeds, north field\nSpring, 2020\n\n" + SEMICOLONS,
    "empty rows": CLEAN.replace("\n", "\n\n , \n"),
    "header spelling": CLEAN.replace("arm,reward", " ARM ,\u00a0Reward "),
    "spaces around quotes": CLEAN.replace("arm,reward", ' "arm" , "reward" '),
    "trailing delimiters": CLEAN.replace("\n", ",\n").replace("reward,", "reward"),
    "full-width digits": CLEAN.replace("1234.25", "１２３４．２５"),
    "decomposed accents": unicodedata.normalize("NFD", CLEAN),
    **{e: CLEAN.encode(e) for e in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")},
}


@pytest.mark.parametrize("form", SAVED_FORMS)
def test_saved_forms_give_the_clean_result(save, form):
    found = read_measurements(save(SAVED_FORMS[form]))
    assert list(lists(found).items()) == list(VALUES.items())
    assert found.missing == {"007": 0, "Bélle": 0, "NA": 1}


@pytest.mark.parametrize(
    ("content", "options", "note"),
    [
        (CLEAN, {}, "1 missing reward was skipped, in row 5."),
        ("My trial\n" + CLEAN, {}, "Row 1 is above the header and was skipped: 'My trial'."),
        (CLEAN.encode("cp1252"), {}, "read as Windows-1252"),
        (CLEAN + "X,n/a\n", {}, "no rewards were left out: 'X' (0)."),
        (CLEAN + "007,1\n", {"min_count": 2}, "fewer than 2 rewards were left out: 'Bélle' (1)."),
        (CLEAN + "BÉLLE.,1\n", {}, "read as one name: 'Bélle' and 'BÉLLE.'."),
        ("arm,reward,x\na,1,\n,,z\nb,2,\n", {}, "no option were skipped, in row 3."),
        ("kind,size\na,1\nb,2\n", {}, "'kind' was taken to name the options"),
        ("arm,reward\na,1.234\nb,2\n", {}, "'1.234' was read as decimal"),
        (",a,b\n0,1,2\n", {"wide": True}, "Column 1 has no name"),
        ("10,20\n1,2\n", {"wide": True}, "taken as the options' names"),
    ],
)
def test_notes(save, content, options, note):
    assert note in " ".join(read_measurements(save(content), **options).notes)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (
            "sep=,\n\narm,reward\na,1\n\nb,2 kg\n",
            {},
            "Row 6, column 'reward': '2 kg' is not in the",
        ),
        ("arm,reward\na,1_0\n", {}, "Row 2.*not a number"),
        ("arm,reward\na,-inf\n", {}, "Row 2.*not a number"),
        ("arm,reward\na,1e999\n", {}, "Row 2.*not finite"),
        ("arm;reward\na;7\nb;1,234\n", {}, "Row 3.*could mean 1234.*decimal=','"),
        ("arm;reward\na;7\nb;1.234\n", {}, "Row 3.*could mean 1234"),
        ("arm;reward\na;7.5\nb;1,234\n", {}, "Row 3.*could mean 1234"),
        ("arm;reward\na;7.5\nb;1,5\n", {}, "Row 3.*does not fit the decimal mark '.'"),
        ("arm,reward\na,1,5\n", {}, r"Row 2 has 3 cells, but the header \(row 1\) names 2"),
        ("arm,reward,\na,1,5\nb,2,\n", {}, "Row 2 has 3 cells"),
        (CLEAN + '"a,1\nb",2\n', {}, "Row 7 has a stray.*runs on to row 8"),
        ("old,new\n5,9\n7,8\n", {}, "give wide=True if each column is an option"),
        ("a,day\n" + "".join(f"7,{i}\n" for i in range(5)), {"wide": True}, "'day' looks like"),
        ("a b\n1 2\n3\n", {"wide": True}, "Row 3 has 1 cell"),
        ("arm,reward,note\na,1,\nb,1,5,\n", {}, "Row 3 has 4 cells"),
        ("arm,reward\na\n", {}, "Row 2 has 1 cell,"),
        ("arm,reward\na,1\n,2\n", {}, "Row 3, column 'arm': the reward names no option"),
        ('arm,reward,note\na,1,"x\nb,2,y\n', {}, "Row 2 has a stray or unclosed quote"),
        ("arm,reward,reward\na,1,2\n", {}, "Columns 2, 3 are all named 'reward'"),
        (CLEAN, {"reward": "rewrad"}, "Did you mean 'reward'"),
        (CLEAN, {"arm": "reward"}, "`reward=` and `arm=` both name column"),
        ("a,b,c\n1,2,3\n", {}, "`arm=` and `reward=`, or give wide=True"),
        ("a,1\nb,2\nc,3\n", {}, "no header"),
        ("arm,reward\n", {}, "No option has 1 or more rewards. Check the columns"),
        (CLEAN, {"min_count": 3}, "Lower `min_count="),
        (CLEAN, {"min_count": 0}, "at least 1"),
        ("\n,\n", {}, "empty"),
        (CLEAN.encode("cp1252"), {"encoding": "utf-8"}, "`encoding=` must be the file's own"),
        (CLEAN + "\0", {}, "neither a table in plain text"),
        (CLEAN, {"encoding": "klingon"}, "`encoding=` must be the file's own"),
        (CLEAN, {"decimal": ";"}, "decimal=` must be"),
        (CLEAN, {"sheet": "Data"}, "no sheets"),
        (CLEAN, {"ignore": ["arm"]}, "add wide=True"),
        (CLEAN, {"wide": True, "arm": "arm"}, "Omit it or `arm="),
        (b"\xd0\xcf\x11\xe0 and so on", {}, "neither a table"),
        (b"PK\x03\x04 and so on", {}, "neither a table"),
        ("a,a\n1,2\n", {"wide": True}, "all named 'a'"),
        ("a,,b\n1,2,3\n", {"wide": True}, "Column 2 holds values but has no name"),
        ("Day,a,b\n3,1,2\n", {"wide": True}, "'Day' looks like row labels.*ignore="),
        ("k,a,b\n" + "".join(f"{i},1,2\n" for i in range(5)), {"wide": True}, "'k' looks like"),
        ("when,a,b\n2024-01-02,1,2\n", {"wide": True}, "Row 2, column 'when'.*ignore="),
        ("a,b\n1,2\n3,x\n", {"wide": True}, "Row 3, column 'b'"),
    ],
)
def test_refusals_name_the_cause(save, content, options, message):
    with pytest.raises(ValueError, match=message):
        read_measurements(save(content), **options)


def test_paths_that_are_not_files(tmp_path):
    with pytest.raises(ValueError, match="is a folder"):
        read_measurements(tmp_path)
    with pytest.raises(ValueError, match=r"Cannot read .*absent\.csv"):
        read_measurements(tmp_path / "absent.csv")


@pytest.mark.parametrize(("decimal", "a", "b"), [(",", 1.234, 5678), (".", 1234, 5.678)])
def test_decimal_option_settles_ambiguous_numbers(save, decimal, a, b):
    path = save("arm;reward\na;1,234\nb;5.678\n")
    assert lists(read_measurements(path, decimal=decimal)) == {"a": [a], "b": [b]}


def test_a_later_reward_settles_the_decimal_mark(save):
    path = save("arm;reward\na;1,234\nb;0,125\n")
    assert lists(read_measurements(path)) == {"a": [1.234], "b": [0.125]}


def test_encoding_option(save):
    path = save("arm,reward\nŁódź,1\nb,2\n".encode("cp1250"))
    assert list(read_measurements(path, encoding="cp1250").values) == ["b", "Łódź"]


def test_wide_table_matches_the_long_one(save):
    path = save("Seeds;2020\nday;NA;Bélle;007\n1;1,5;1234,25;-2\n2;;;\n3;3\n")
    found = read_measurements(path, reward="kg", wide=True, ignore=["Day"])
    assert list(lists(found).items()) == list(VALUES.items())
    assert found.missing == {"007": 0, "Bélle": 0, "NA": 1}
    assert (found.arm, found.reward) == ("arm", "kg")


def test_data_frames():
    long = pd.DataFrame({"arm": [7.0, 8.5, 7.0], "reward": pd.array([True, False, None])})
    found = read_measurements(long)
    assert (lists(found), found.missing) == ({"7": [1], "8.5": [0]}, {"7": 1, "8.5": 0})
    wide = pd.DataFrame({"Unnamed: 0": [0, 1], "b": [1.5, np.nan], "a": ["2,5", 3]})
    assert lists(read_measurements(wide, wide=True)) == {"a": [2.5, 3], "b": [1.5]}
    with pytest.raises(ValueError, match=r"Row y, column 'a'.*not finite"):
        read_measurements(pd.DataFrame({"a": [1, np.inf], "b": 2}, index=["x", "y"]), wide=True)


def test_limits(save, monkeypatch):
    rows = [f"arm {i},1\n" for i in range(1001)]
    assert len(read_measurements(save("arm,reward\n" + "".join(rows[1:]))).values) == 1000
    path = save("arm,reward\n" + "".join(rows))
    with pytest.raises(ValueError, match="1,001 options, and the limit is 1,000"):
        read_measurements(path)
    monkeypatch.setattr(headers, "MAX_REWARDS", 100)
    with pytest.raises(ValueError, match="limit of 100 rewards"):
        read_measurements(path)
    monkeypatch.setattr(sources, "MAX_FILE_BYTES", 1000)
    with pytest.raises(ValueError, match=r"past the limit of 0\.001 MB"):
        read_measurements(path)


def test_history_keeps_file_order_and_warns_once(save):
    with pytest.warns(UserWarning, match="1 missing reward was skipped, in row 5") as caught:
        history = read_history(save(CLEAN), "arm", "reward")
    assert len(caught) == 1
    assert history.to_dict("list") == {
        "arm": ["NA", "007", "Bélle", "NA"],
        "reward": [1.5, -2, 1234.25, 3],
    }


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("rows", "rewards"), [("", []), ("a;2\n", [2])])
def test_history_may_have_one_arm_or_none(save, rows, rewards):
    history = read_history(save("kind;size\n" + rows), "kind", "size")
    assert history.to_dict("list") == {"arm": ["a"] * len(rewards), "reward": rewards}
    assert history["reward"].dtype == float


NAMES = st.sampled_from(
    ["<script>", "$x_$", "_hidden", "=1+1", '"{a}"', "NA", "007", "x\ny"]
) | st.text("aB0é ,;|\"'.", min_size=1, max_size=6).filter(
    lambda name: name == " ".join(name.split()).rstrip(".")
)
REWARDS = st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=1, max_size=4)


@settings(derandomize=True, max_examples=150, deadline=None, database=None)
@given(
    arms=st.dictionaries(NAMES, REWARDS, min_size=2, max_size=5),
    delimiter=st.sampled_from(",;\t"),
    decimal=st.sampled_from(".,"),
    line_end=st.sampled_from(["\n", "\r\n"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
)
def test_round_trip(tmp_path_factory, arms, delimiter, decimal, line_end, encoding):
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, lineterminator=line_end)
    writer.writerow(["arm", "reward"])
    for name, rewards in arms.items():
        writer.writerows([name, f"{reward:.17e}".replace(".", decimal)] for reward in rewards)
    path = tmp_path_factory.getbasetemp() / "round_trip.csv"
    path.write_bytes(text.getvalue().encode(encoding))
    assert list(lists(read_measurements(path)).items()) == sorted(arms.items())
