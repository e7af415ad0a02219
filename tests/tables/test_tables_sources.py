"""Untried arms, several arm columns, counts, other kinds of frame, and the manual's recipes."""

import io
import re
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import satisficing as sf
from satisficing_tables import read_history, read_measurements

ROOT = Path(__file__).parents[2]
CASES = ROOT / "tests" / "cases"


@pytest.fixture
def save(tmp_path):
    def write(text):
        (tmp_path / "t.csv").write_text(text)
        return tmp_path / "t.csv"

    return write


def lists(source, *columns, **options):
    values = read_measurements(source, *columns, **options).values
    return {name: rewards.tolist() for name, rewards in values.items()}


@pytest.mark.parametrize(
    ("source", "options"),
    [
        ({"a": [1, 2] * 40, "c": []}, {}),
        ({"a": [1, 2] * 40, "c": [None, np.nan]}, {}),
        ("a,c\n" + "1,\n2,\n" * 40, {"wide": True}),
        ("c,a\n" + "NA,1\n,2\n" * 40, {"wide": True}),
        ("arm,reward\nc,\n" + "a,1\na,2\n" * 40, {}),
        ("arm,reward,n\na,1,40\na,2,40\nc,1,0\n", {"weight": "n"}),
        ("arm,reward,n\na,3,80\nc,,\n", {"trials": "n"}),
    ],
)
def test_an_arm_with_no_reward_is_yet_to_be_tried(source, options, save):
    source = save(source) if isinstance(source, str) else source
    advice = sf.next_trial(source, threshold=0.9 if "trials" in options else 5, **options)
    assert advice.arms["count"].to_dict() == {"a": 80, "c": 0}
    assert (advice.stop, advice.next) == (False, ["c"])


def test_an_empty_arm_is_named_wherever_it_is_left_out():
    arms = {"a": [1], "b": [2], "c": []}
    assert read_measurements(arms).notes == ("Options with no rewards were left out: 'c' (0).",)
    with pytest.warns(UserWarning, match="not in the history: 'c'"):
        assert read_history(arms, "arm", "reward")["arm"].tolist() == ["a", "b"]
    assert lists({"a": [], "c": []}, running=True) == {"a": [], "c": []}


def test_each_combination_of_several_columns_is_an_arm():
    path, columns = CASES / "two_factors.csv", ["flour", "heat"]
    frame = pd.read_csv(path)
    names = frame["flour"] + " / " + frame["heat"]
    expected = frame["rise"].groupby(names).agg(list).to_dict()
    assert len(expected) == 4
    for source in path, frame, frame.to_dict("list"):
        assert lists(source, columns, "rise") == expected
    assert lists(path, columns) == expected
    assert read_measurements(path, columns, "rise").arm == "flour / heat"
    assert read_history(path, columns, "rise")["arm"].tolist() == names.tolist()


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("a,b,1\na,,2", "Row 3, column 'y': the reward names no option"),
        ("a,b,1\na,#REF!,2", "Row 3, column 'y': #REF! is not a name"),
        ("a / b,c,1\na,b / c,2", "would both be named 'a / b / c'"),
    ],
)
def test_combinations_that_name_no_one_arm(rows, message, save):
    with pytest.raises(ValueError, match=message):
        read_measurements(save(f"x,y,reward\n{rows}"), ["x", "y"])


def test_counts_are_whole_so_their_marks_group_thousands(save):
    found = read_measurements(CASES / "thousands.csv", "variant", "conversions", trials="visitors")
    assert {name: rows.tolist() for name, rows in found.batches.items()} == {
        "grey": [[96, 2350]],
        "red": [[51, 2400]],
    }
    assert "'2,400' were read as thousands" in " ".join(found.notes)
    for text in (
        'arm,reward,n\na,"1,200","3,000"',
        "arm;reward;n\na;1.200;3.000\nb;0;1.500",
    ):
        found = read_measurements(save(text), trials="n", running=True)
        assert found.batches["a"].tolist() == [[1200, 3000]]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("arm;reward;n\na;1;2,000", {}, "could mean 2000"),
        ("arm,reward,n\na,1,2.400", {}, "2.4 is not a count"),
        ("arm;reward;n\na;1;2,400\nb;1;0,5", {}, "2.4 is not a count"),
        ("arm;reward;n\na;1;2,400", {"decimal": ","}, "2.4 is not a count"),
        ("arm;reward;n\na;1,200;5", {}, "could mean 1200"),
    ],
)
def test_marks_that_may_be_decimal_are_not_taken_for_thousands(text, options, message, save):
    with pytest.raises(ValueError, match=message):
        read_measurements(save(text), weight="n", **options)


def test_fractional_conversions_are_not_taken_for_thousands(save):
    with pytest.raises(ValueError, match=r"12\.375 is not a count"):
        read_measurements(save("arm,reward,n\na,12.375,50000"), trials="n")


@pytest.mark.parametrize("name", ["-", "/dev/stdin"])
def test_standard_input(name, monkeypatch):
    piped = io.BytesIO((CASES / "table.csv.gz").read_bytes())
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(piped))
    assert lists(name) == lists(CASES / "table.csv.gz")


def check_polars_frame(frame):
    found = read_measurements(frame)
    assert lists(frame) == {"7": [0.7], "9007199254740993": [0.1]}
    assert found.missing == {"7": 1, "9007199254740993": 0}


POLARS_COLUMNS = {"arm": [7, 2**53 + 1, 7, None], "reward": [0.7, 0.1, None, None]}


def test_a_frame_shaped_like_polars():
    class Frame:
        def get_columns(self):
            rewards = [x and float(np.float32(x)) for x in POLARS_COLUMNS["reward"]]
            return [
                SimpleNamespace(name="arm", dtype="Int64", to_list=POLARS_COLUMNS["arm"].copy),
                SimpleNamespace(name="reward", dtype="Float32", to_list=rewards.copy),
            ]

    check_polars_frame(Frame())


def test_a_real_polars_frame():
    polars = pytest.importorskip("polars")
    frame = polars.DataFrame(POLARS_COLUMNS, schema_overrides={"reward": polars.Float32})
    check_polars_frame(frame)
    assert lists(polars.DataFrame({"a": [1, 2], "b": [3, None]}), wide=True) == {
        "a": [1, 2],
        "b": [3],
    }
    with pytest.raises(TypeError, match=r"not polars\..*LazyFrame"):
        read_measurements(frame.lazy())


def test_the_manuals_lines_of_pandas(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    log = pd.DataFrame(
        {
            "arm": ["navy", "sky", "red", "red"],
            "reward": [1, 2, 3, 5],
            "user": ["u", "v", "w", "w"],
            "country": ["NZ", "FJ", "NZ", "FJ"],
        }
    )
    log.to_csv("log.csv", index=False)
    log.to_json("log.json", orient="records")
    Path("arms").mkdir()
    with pd.ExcelWriter("arms.xlsx") as workbook:
        for name, rewards in log.groupby("arm")["reward"]:
            rewards.to_excel(workbook, sheet_name=name, index=False)
            rewards.to_csv(f"arms/{name}.csv", index=False)
    monkeypatch.setattr(pd, "read_parquet", {"log.parquet": log}.get)  # it would need pyarrow

    manual = (ROOT / "book" / "file_formats.md").read_text(encoding="utf-8")
    code = re.search(r"(?s)## One line of pandas.*?```python\n(.*?)```", manual)[1]
    namespace, found = {}, []
    for line in code.splitlines():
        exec(line, namespace)
        if line.startswith("table ="):
            found.append(lists(namespace["table"]))
    whole = {"navy": [1], "red": [3, 5], "sky": [2]}
    assert found == [
        {"navy": [1], "red": [3]},
        {"blue": [1, 2], "red": [3, 5]},
        whole | {"red": [4]},
        *[whole] * 4,
    ]

    Path("log.parquet").write_bytes(b"PAR1\x15\x04\x15\x00")
    for refused in "log.parquet", "log.json", "arms.xlsx", "arms":
        with pytest.raises(ValueError, match="see 'One line of pandas'"):
            read_measurements(refused)
