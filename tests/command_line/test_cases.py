"""Tables that are easy to misread, and questions that are easy to answer misleadingly."""

import gzip
import json
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from command import in_process

import satisficing as sf
from satisficing_book._cli.main import main
from satisficing_tables import read_measurements
from satisficing_tables._reading import sources

CASES = Path(__file__).parents[1] / "cases"
QUICK = {"runs": 10, "horizon": 20}
RARE = {"A": [1] * 20 + [0] * 980, "B": [1] * 10 + [0] * 990}


def compare(name, *columns, **options):
    return sf.compare(CASES / name, *columns, **QUICK | options)


def means(source, *columns, **options):
    values = read_measurements(source, *columns, **options).values
    return {name: round(rewards.mean(), 9) for name, rewards in values.items()}


@pytest.fixture
def ask(capsys, tmp_path):
    def run(text, words):
        (tmp_path / "t.csv").write_text(text)
        assert main(["next", str(tmp_path / "t.csv"), *words.split(), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return run


def test_three_rows_leave_both_unsure():
    answer = compare("unsure_verdict.csv", threshold=20)
    assert answer.arms["verdict"].tolist() == ["unsure", "unsure"]
    assert answer.arms["satisfies"].tolist() == [True, False]
    assert str(answer).startswith("The data cannot yet say")
    assert re.search(r"\nB .* \[-*[o|].*\]", str(answer))


@pytest.mark.parametrize(
    ("name", "rates"), [("one_row", [0.0205, 0.03]), ("by_day", [110 / 5100, 153 / 5100])]
)
def test_counts_of_successes(name, rates):
    job = f"counts_{name}.csv", "variant", "conversions"
    with pytest.raises(ValueError, match="Name the column of trials with `trials="):
        compare(*job, threshold=0.025)
    arms = compare(*job, threshold=0.025, trials="visitors").arms
    assert arms["mean"].tolist() == pytest.approx(rates)
    assert arms["verdict"].tolist() == ["unsure", "unsure"]


def test_one_row_an_outcome():
    with pytest.raises(ValueError, match="weight="):
        compare("counts_outcome.csv", "variant", "n", threshold=0.01)
    job = "counts_outcome.csv", "variant", "outcome"
    assert compare(*job, threshold=0.01, weight="n").arms["mean"].tolist() == [0.02, 0.003]
    other = compare(*job, threshold=0.01, weight="n", success="No Click")
    assert other.arms["mean"].tolist() == [0.98, 0.997]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("b,11,10", "11 is not a count up to"),
        ("b,0.2,10", "0.2 is not a count"),
        ("b,1,-5", "-5 is not"),
    ],
)
def test_impossible_counts_are_refused(row, message, tmp_path):
    (tmp_path / "t").write_text(f"arm,reward,n\na,1,2\n{row}\n")
    with pytest.raises(ValueError, match=f"Row 3.*{message}"):
        read_measurements(tmp_path / "t", trials="n")


def test_rare_events_get_a_horizon_and_no_policy_is_told_a_rate():
    short = sf.compare(RARE, threshold=0.015, runs=20)
    (horizon,) = re.findall(
        r"^200 pulls cannot tell these arms apart.*horizon of (\d+)", short.finding
    )
    long = sf.compare(RARE, threshold=0.015, horizon=int(horizon), runs=60)
    assert "cannot tell" not in long.finding
    assert long.policies.loc["UCL", "recommends_well"] > 0.85
    pooled = sf.EmpiricalBandit(RARE, sds=np.std(RARE["A"] + RARE["B"]))
    assert (short.results["UCL"].pulls == sf.simulate(pooled, sf.UCL(), 200, 20).pulls).all()


def test_terminal_report_and_headline_answer_the_question_asked(tmp_path):
    words = "--happiness 150 --threshold 0.95 --lower-is-better --runs 10 --horizon 20"
    done = in_process("compare", CASES / "happiness_headline.csv", *words.split(), "-o", tmp_path)
    direct = compare("happiness_headline.csv", happiness=150, threshold=0.95, lower_is_better=True)
    headline = pd.read_csv(tmp_path / "headline.csv", index_col=0)["value"]
    assert headline["UCL regret"] == pytest.approx(direct.policies.loc["UCL", "regret"])
    for text in done.stdout, (tmp_path / "report.html").read_text():
        assert "95% or more of its rewards at most 150" in " ".join(text.split())
        assert "a mean of at" not in " ".join(text.split())
    assert {path.stem for path in (tmp_path / "figures").iterdir()} == {"options", "one_by_one"}


def test_a_table_with_no_spread_still_gets_verdicts():
    answer = compare("no_spread.csv", threshold=0.5)
    assert answer.arms[["mean", "verdict"]].to_numpy().tolist() == [[1, "unsure"], [0, "unsure"]]
    assert "no comparison" in str(answer)


def test_the_live_chapter_prefers_the_arm_that_pays_and_doubts_a_wrong_sd(tmp_path):
    (tmp_path / "t.csv").write_text("arm,reward\n" + ("A,1\n" + "A,0\n" * 4) * 60 + "B,0\n" * 300)
    for folder, more in ("plain", []), ("wrong", ["-p", "sds", 0.05]):
        words = "run live_experiment -p data t.csv -p threshold 0.1 -o"
        in_process(*words.split(), folder, *more, cwd=tmp_path)
    plain, wrong = ((tmp_path / f / "report.html").read_text() for f in ("plain", "wrong"))
    assert "You can stop: 'A' is good enough" in plain
    assert "suggests “A”" in " ".join(plain.split())
    assert "sds gives it 0.05" in wrong
    assert "sds gives it" not in plain


@pytest.mark.parametrize(
    "name", ["r_row_names.tsv", "r_write_table.txt", "spaces.txt", "reward_first.csv"]
)
@pytest.mark.parametrize("columns", [(), ("feed", "gain")])
def test_ordinary_files(name, columns):
    assert means(CASES / name, *columns) == {"oats": 4.35, "rye": 5.55}


@pytest.mark.parametrize(
    "text",
    [
        '"feed","gain"\n"1","big oats",4.35\n"2","rye",5.55\n',
        '  feed       gain \n"big oats"   4,35\n  rye        5,55\n',
        "My trial\nfeed kind,net gain\nbig oats,4.35\nrye,5.55\n",
    ],
)
def test_more_of_those_kinds(text, tmp_path):
    (tmp_path / "t").write_text(text)
    assert means(tmp_path / "t") == {"big oats": 4.35, "rye": 5.55}


def test_archives_are_unpacked_within_the_limit(tmp_path, monkeypatch):
    text = gzip.decompress((CASES / "table.csv.gz").read_bytes())
    with zipfile.ZipFile(tmp_path / "t.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("t.csv", text + b"\n" * 5000)
        archive.writestr("__MACOSX/._t.csv", "")
    (tmp_path / "t.gz").write_bytes(gzip.compress(text + b"\n" * 5000))
    assert means(CASES / "table.csv.gz") == means(tmp_path / "t.zip") == {"A": 1.5, "B": 4}
    monkeypatch.setattr(sources, "MAX_FILE_BYTES", 1000)
    for name in "t.zip", "t.gz":
        with pytest.raises(ValueError, match="past the limit"):
            read_measurements(tmp_path / name)


@pytest.mark.parametrize(
    "content",
    [
        ["a.csv", "b.csv"],
        ["mimetype", "content.xml"],
        gzip.compress(b"arm,reward\n" * 99, mtime=0)[:-9],
        b'[{"arm": "a", "reward": 1}]',
        b"PAR1\x15\x04\x15\x00",
        b"<!DOCTYPE html><table>",
    ],
)
def test_other_formats_get_one_refusal(content, tmp_path):
    if isinstance(content, list):
        with zipfile.ZipFile(tmp_path / "t", "w") as archive:
            for name in content:
                archive.writestr(name, "")
    else:
        (tmp_path / "t").write_bytes(content)
    with pytest.raises(ValueError, match=r"neither a table.*Save the table again.*pandas"):
        read_measurements(tmp_path / "t")


def test_words_order_and_blanks():
    assert (
        means(CASES / "yes_no.csv")
        == means({"A": ["Pass", "FAIL"], "B": ["fail"]})
        == {"A": 0.5, "B": 0}
    )
    assert (
        "'feed' was taken to name the options"
        in read_measurements(CASES / "reward_first.csv").notes[0]
    )
    with pytest.raises(ValueError, match=r"Row 4.*skip_unnamed=True"):
        means(CASES / "blank_arm.csv")
    assert means(CASES / "blank_arm.csv", skip_unnamed=True) == {"A": 1.5, "B": 4}
    printed = str(compare("natural_order.csv", threshold=3))
    assert re.findall(r"(?m)^Ad \d+", printed) == ["Ad 2", "Ad 10", "Ad 1"]


def test_from_python():
    agent = sf.Agent(sf.UCL(), [1, 2], sds=1)
    history = sf.read_history(pd.DataFrame({"arm": [1, 2], "reward": [3, 4]}), "arm", "reward")
    for pull in *history.itertuples(index=False), (1, True), (2, np.False_):
        agent.observe(*pull)
    assert agent.beliefs()["mean"].to_dict() == {1: 2, 2: 2}
    assert sf.compare({"a": [1, 2], "b": [2, 4]}, threshold=2, **QUICK).arms[
        "satisfies"
    ].tolist() == [False, True]
    for level in 0.7, 0.1:
        narrow = {"a": np.full(3, level, np.float32), "b": np.float32([0, 0.05, 0])}
        for source, options in (narrow, {}), (pd.DataFrame(narrow), {"wide": True}):
            for threshold in level, np.float32(level):
                assert sf.compare(source, threshold=threshold, **QUICK | options).arms["satisfies"][
                    "a"
                ]


def test_next_says_what_to_try_and_when_to_stop(ask):
    poor = "arm,reward\n" + "A,0\n" * 90 + "B,0\n" * 90
    assert ask(poor, "--threshold 0.5")["stop"] is False
    assert [ask(poor, "--threshold 0.5 --limits 0 1")[key] for key in ("stop", "next")] == [
        True,
        [],
    ]
    fresh = ask(poor, "--threshold 0.5 --limits -0 1 --untried C D --count 6")
    assert (fresh["stop"], set(fresh["next"]), len(fresh["next"])) == (False, {"C", "D"}, 6)
    assert [(arm["arm"], arm["verdict"]) for arm in fresh["arms"]][::2] == [
        ("A", "no"),
        ("C", "unsure"),
    ]
    assert fresh["arms"][-1]["mean"] is None
    assert ask("arm,reward\n", "--threshold 3 --untried only")["next"] == ["only"]
    pings = "arm,reward\n" + "slow,190\nslow,230\nfast,90\nfast,110\n" * 2
    assert ask(pings, "--threshold 150")["next"] == ["slow"]
    assert ask(pings, "--threshold 150 --lower-is-better")["next"] == ["fast"]
    assert ask(pings, "--threshold 0.9 --happiness 150 --lower-is-better")["next"] == ["fast"]


def test_next_loads_no_kernel_and_no_plots():
    words = ["next", str(CASES / "unsure_verdict.csv"), "--threshold", "20"]
    script = f"from satisficing_book._cli.main import main; main({words})"
    script += "; import sys; print(*sys.modules)"
    printed = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert printed.startswith("Next, try 'A':")
    assert not {"papermill", "matplotlib", "scipy.stats", "numba", "openpyxl"} & set(
        printed.split()
    )


def test_a_mean_is_printed_with_the_digits_that_it_needs():
    shown = sf.next_trial({"a": [8, 9], "b": [1, 3]}, threshold=5, gaussian=True).table()
    wide = sf.compare({"a": [8, 9], "b": [1, 3]}, threshold=5, delta=0.001, **QUICK).tables()[0]
    assert float(shown["mean"]["a"]) == float(wide["mean"]["a"]) == 8.5


def test_limits_and_gaussian_reach_the_report_and_its_parameters(ask, tmp_path):
    ratings = "arm,reward\n" + "a,5\nb,2\na,4\nb,1\na,5\nb,2\n" * 9
    assert not ask(ratings, "--threshold 3")["stop"]
    assert ask(ratings, "--threshold 3 --gaussian")["stop"]
    assert ask(ratings, "--threshold 3 --limits 1 5")["stop"]
    words = "compare t.csv --threshold 3 --runs 2 --horizon 3 -o out --limits -1"
    refused = in_process(*words.split(), 4, cwd=tmp_path, status=2)
    assert "5 of 'a', in row 2, lies outside the limits -1 to 4" in refused.stderr
    done = in_process(*words.split(), 5, cwd=tmp_path)
    assert "no reward can lie outside -1 to 5" in done.stdout
    assert "limits:\n- -1.0\n- 5.0" in (tmp_path / "out/parameters.yml").read_text()


@pytest.mark.parametrize(
    ("limits", "verdicts"),
    [
        ("0 inf", ["yes", "unlikely"]),
        ("0 +Infinity", ["yes", "unlikely"]),
        ("-inf 5", ["likely", "no"]),
        ("-Inf 5", ["likely", "no"]),
        ("-∞ ∞", ["likely", "unlikely"]),
    ],
)
def test_one_limit_earns_one_verdict(ask, limits, verdicts):
    ratings = "arm,reward\n" + "a,5\nb,2\na,4\nb,1\n" * 30
    answer = ask(ratings, f"--threshold 3 --limits {limits}")
    assert [arm["verdict"] for arm in answer["arms"]] == verdicts
    assert (answer["stop"], answer["next"]) == ("yes" in verdicts, [])


def test_an_infinite_limit_is_stored_as_plain_json_and_can_be_repeated(tmp_path):
    (tmp_path / "t.csv").write_text("arm,reward\n" + "a,5\nb,2\na,4\nb,1\n" * 30)
    words = "compare t.csv --threshold 3 --runs 2 --horizon 3 -o out --limits 0 inf"
    in_process(*words.split(), cwd=tmp_path)
    in_process("run", "own_data", "-f", "out/parameters.yml", "-o", "again", cwd=tmp_path)
    first, again = ((tmp_path / name / "answer.txt").read_text() for name in ("out", "again"))
    assert first.splitlines()[0] == "'a' is good enough, with a mean of at least 3."
    assert first.splitlines()[:2] == again.splitlines()[:2]
    assert json.loads((tmp_path / "out/run.json").read_text())["parameters"]["limits"] == [0, None]
