"""Rows and columns that add up the others, and real options that only look as if they did."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import satisficing as sf
from satisficing_tables import read_history, read_measurements

CASES = Path(__file__).parents[1] / "cases"
TRIALS, WEIGHT, WIDE = {"trials": "n"}, {"weight": "n"}, {"wide": True}


@pytest.fixture
def read(tmp_path):
    """Read rows that are written with spaces between them. A long table's header is supplied."""

    def read_rows(rows, options):
        header = "" if options.get("wide") else "arm,reward,n " if options else "arm,reward "
        (tmp_path / "t.csv").write_text((header + rows).replace(" ", "\n"), encoding="utf-8")
        return read_measurements(tmp_path / "t.csv", running=True, **options)

    return read_rows


def contents(table):
    parts = table.values, table.weights or {}, table.batches or {}
    return [{name: values.tolist() for name, values in part.items()} for part in parts]


def test_a_total_in_russian_is_no_option():
    advice = sf.next_trial(
        CASES / "total_ru.csv", "variant", "conversions", trials="visitors", threshold=0.038
    )
    assert advice.arms["count"].to_dict() == {"gold": 2000, "grey": 2000, "red": 2000}
    assert "were left out: 'Итого'" in " ".join(advice.notes)


@pytest.mark.parametrize(
    ("rows", "options"),
    [  # the total's rows are starred
        ("a,41,2000 b,63,2100 *合計,104,4100", TRIALS),
        ("*Gesamt,104,4100 a,41,2000 b,63,2100", TRIALS),
        ("a,41,2000 *Summe,104,4100 z,63,2100", TRIALS),
        ("a,41,2000 b,63,2100 *TOTAL:,104,4100", TRIALS),
        ("a,41, b,63,2100 c,,500 d,50,2000 *Σ,154,4600", TRIALS),
        ("a,0,900 b,0,800 c,0,700 *Σ,0,2400", TRIALS),
        ("a,1,50 b,2,60 *Σ,3,110 a,4,70 b,0,80 *Σ,4,150", TRIALS),
        ("*Σ,3,110 a,1,50 b,2,60 *Σ,4,150 a,4,70 b,0,80", TRIALS),
        ("a,1,4 *Total,1,4", TRIALS),
        ("a,1,20 a,0,980 b,1,30 b,0,970 *Σ,0,1950 *Σ,1,50", WEIGHT),
        ("a,1,20 a,0,980 b,1,30 b,0,970 *Σ,,2000", WEIGHT),
        ("a,10.1,40 b,12.4,50 *Σ,11.4,90", WEIGHT),
        ("a,2,40 b,3,50 *Σ,230,90", WEIGHT),
        ("a,0.1 b,0.2 a,0.3 b,0.7 *Σ,1.3", {}),
        ("a,-10 b,-20 a,-15 *Σ,-45", {}),
        ("a,20 b,30 *Σ,50 a,25 b,35 *Σ,60", {}),
        ("day,a,b 1,4,2 2,1,7 3,3,1 *Toplam,8,10", WIDE | {"ignore": ["day"]}),
        ("a,c 4,2 1,7 3,1 *8,10", WIDE),
        ("a,41,2000 b,63,2100 *,104,4100", TRIALS),
        (",a,b *Totaal,8,10 x,4,2 y,1,7 z,3,1", WIDE),
        (",a,b x,4,2 y,1,7 z,3, w,2, *Итого,10,9", WIDE),
    ],
)
def test_a_table_reads_as_it_would_without_its_total(read, rows, options):
    found = read(rows.replace("*", ""), options)
    clean = read(" ".join(row for row in rows.split() if not row.startswith("*")), options)
    assert (contents(found), found.missing) == (contents(clean), clean.missing)
    assert sum("sum up others" in note for note in found.notes) == 1


@pytest.mark.parametrize(
    "rows", ["a,b,Σ 4,2,6 1,7,8 3,1,4", ",Σ,a,b x,6,4,2 y,8,1,7 z,4,3,1 Σ,18,8,10"]
)
def test_a_wide_tables_column_of_totals(read, rows):
    found = read(rows, WIDE)
    assert contents(found)[0] == {"a": [4, 1, 3], "b": [2, 7, 1]}
    assert found.notes[-1].endswith("'Σ'.")


@pytest.mark.parametrize(
    ("rows", "options"),
    [
        ("a,50,1000 c,50,1000", TRIALS),
        ("a,20,500 a,30,500 c,50,1000", TRIALS),
        ("a,50,1000 b,51,1000 c,100,2000", TRIALS),
        ("c,100,2000 B,70,1000 C,30,1000", TRIALS),
        ("a,50,1000 b,50,1000 c,40,900 c,60,1100", TRIALS),
        ("a,0,1000 b,0,1000 c,0,2000", TRIALS),
        ("a,1,2 b,1,2 c,2,4", TRIALS),
        ("a,1,20 a,0,980 c,1,20 c,0,980", WEIGHT),
        ("a,1,2 a,0,998 b,1,3 b,0,997 c,0,2000", WEIGHT),
        ("a,10.1,40 b,12.4,50 c,11.9,90", WEIGHT),
        ("a,1 b,2 c,3", {}),
        ("a,100 b,200 a,300 b,400 c,1000", {}),
        ("a,b,c 40,20,60 10,70,80 30,10,40", WIDE),
        ("a,5 c,5 a,7 c,7 a,90 c,90 a,40 c,40", {}),
        ("a,1 a,0 b,0 b,0 c,1", {}),
        ("a,1 a,-1 b,1 b,-1 b,1 c,1", {}),
        ("a,1e308 b,1e308 c,1e308", {}),
        ("a,c 40,40 70,70 35,35 50,50", WIDE),
        ("a,b,c 1,0,1 0,1,1 0,0,0 1,0,1 0,1,1", WIDE),
    ],
)
def test_coincidences_are_kept(read, rows, options):
    found = read(rows, options)
    assert "c" in found.values
    assert "left out" not in " ".join(found.notes)


def test_a_control_of_twice_the_size_is_never_dropped():
    sales = np.random.default_rng(0).binomial([2000, 1000, 1000], 0.05, (300, 3))
    assert (sales[:, 0] == sales[:, 1:].sum(axis=1)).any()
    for row in sales:
        test = pd.DataFrame({"arm": ["Control", "B", "C"], "reward": row, "n": [2000, 1000, 1000]})
        assert list(read_measurements(test, trials="n").values) == ["B", "C", "Control"]


def test_a_name_alone_drops_nothing_and_nor_does_a_blank_one(read):
    found = read("a,41,2000 b,63,2100 Gesamt,50,1000", TRIALS)
    assert "Gesamt" in found.values
    with pytest.raises(ValueError, match=r"Row 4.*names no option"):
        read("a,41,2000 b,63,2100 ,60,1900", TRIALS)


def test_a_total_may_leave_one_of_several_arm_columns_empty():
    rows = [["rye", "low", 9], ["rye", "high", 12], ["ΣΥΝΟΛΟ", None, 21]]
    found = read_measurements(pd.DataFrame(rows, columns=[*"xy", "reward"]), [*"xy"])
    assert list(found.values) == ["rye / high", "rye / low"]


def test_a_frames_index_may_name_its_total():
    frame = pd.DataFrame({"a": [4, 1, 3], "b": [2, 7, 1]})
    frame.loc["Total"] = frame.sum()
    assert contents(read_measurements(frame, wide=True))[0] == {"a": [4, 1, 3], "b": [2, 7, 1]}


def test_a_mapping_has_no_totals():
    assert list(read_measurements({"a": [10, 20, 30, 40], "all": [100]}).values) == ["a", "all"]


def test_a_history_leaves_out_a_total_too():
    frame = pd.DataFrame({"arm": [*"abab", "Σ"], "reward": [1, 2, 3, 4, 10]})
    with pytest.warns(UserWarning, match="sum up others"):
        assert read_history(frame, "arm", "reward")["reward"].tolist() == [1, 2, 3, 4]


def test_random_ratings_lose_nothing_and_their_total_is_found():
    rng = np.random.default_rng(0)
    for _ in range(200):
        size = rng.integers(6, 30)
        frame = pd.DataFrame(
            {"arm": rng.choice([*"abc"], size), "reward": rng.integers(1, 6, size)}
        )
        totalled = pd.concat([frame, pd.DataFrame({"arm": ["Σ"], "reward": frame["reward"].sum()})])
        expected = frame.groupby("arm")["reward"].agg(list).to_dict()
        for table in frame, totalled:
            assert contents(read_measurements(table, running=True))[0] == expected
