"""Comparing policies on a user's table."""

import csv
import os
import re
import subprocess
from subprocess import PIPE

import numpy as np
import pandas as pd
import pytest
from command import PROGRAM, in_process, satisficing

import satisficing as sf
from satisficing_book._runner import option_styles
from satisficing_book.experiments.examples import barley
from satisficing_tables._race import contenders

QUICK = {"runs": 20, "horizon": 30}
FLAGS = ["--runs", 20, "--horizon", 30]
NAMES = [
    "<script>alert(1)</script>",
    "$x_$",
    "_hidden",
    "=1+1",
    "a\"b'c",
    "{x}|{cite}`y`",
    "NA",
    "007",
    "日本",
    r"\(y\)",
]


def table(names):
    rng = np.random.default_rng(0)
    rows = [(name, round(rng.normal(i), 2)) for i, name in enumerate(names) for _ in range(8)]
    return pd.DataFrame(rows, columns=["server", "ms"])


def test_the_example_is_summed_up_as_pandas_does():
    arms = sf.compare(barley(), "variety", "yield", threshold=34, **QUICK).arms
    assert arms["count"].tolist() == [12] * 10
    direct = barley().groupby("variety")["yield"].agg(["mean", "std"])
    np.testing.assert_allclose(arms[["mean", "sd"]], direct.loc[arms.index])


@pytest.mark.parametrize("robust", [False, True])
def test_lower_is_better_is_the_mirror_image(robust):
    def answer(sign):
        frame = table("abc").eval(f"ms = {sign} * ms")
        goal = {"happiness": sign * 1.0, "threshold": 0.6} if robust else {"threshold": sign * 1.0}
        return sf.compare(frame, "server", "ms", lower_is_better=sign < 0, **goal, **QUICK)

    assert answer(-1).policies.equals(answer(1).policies)
    assert answer(-1).arms["mean"].equals(-answer(1).arms["mean"])
    assert 0 < answer(-1).arms["satisfies"].sum() < 3


def test_outcomes_where_the_answer_is_plain():
    frame = pd.DataFrame({"bad": [0, 0.1, 0.2], "good": [100, 100.1, 100.2]})
    ucl = sf.compare(frame, wide=True, threshold=50, **QUICK).policies.loc["UCL"]
    assert ucl["regret"] == pytest.approx(49.9)
    assert ucl["ends_satisfied"] == 1
    assert 1 <= ucl["switches"] <= 2


def test_thin_arms_and_missing_rewards_are_reported():
    frame = pd.DataFrame({"arm": list("aaabcc"), "reward": [1, 3, None, 5, 2, 2]})
    answer = sf.compare(frame, threshold=9, delta=0, **QUICK)
    assert answer.arms["missing"].tolist() == [1, 0, 0]
    assert re.search(r"pooled sd of the others \(1.41\): b, c", answer.finding)
    assert "No arm meets the threshold" in answer.finding
    assert "Sufficing UCL" not in answer.policies.index


def test_names_stay_text_and_the_words_fit_the_data(tmp_path, tab):
    frame = table(NAMES).rename(columns={"ms": "$<b>ms</b>_$"})
    frame.to_csv(tmp_path / "t.csv", index=False)
    done = satisficing(
        "compare",
        "t.csv",
        "--arm",
        "server",
        "--reward",
        frame.columns[1],
        "--threshold",
        4,
        *FLAGS,
        "-o",
        "out",
        cwd=tmp_path,
    )
    direct = sf.compare(frame, *frame.columns, threshold=4, **QUICK)
    assert done.stdout.startswith(str(option_styles.answer(direct, "flags")).partition("Note:")[0])
    tab.goto((tmp_path / "out/report.html").as_uri())
    assert set(NAMES) <= set(tab.locator("td").all_inner_texts())
    assert tab.locator("main script, main b, main mjx-container").count() == 0
    for text in tab.text_content("main"), (tmp_path / "out/own_data.ipynb").read_text():
        assert not re.search(
            r"barley|\bvariet|bushel", re.sub(r'"image/png": ".*"', "", text), re.I
        )
    with (tmp_path / "out/figures/options.csv").open() as file:
        series = {row["series"] for row in csv.DictReader(file)}
    assert {"'=1+1", "_hidden", "$x_$"} <= series


def test_a_messy_wide_file_with_every_option_and_its_rerun(tmp_path):
    text = "Latency\r\n\r\nDay;Süd;Nord;one\r\nM;1,5;3,5;2\r\nT;2,5;4,5;\r\nW;;4;\r\nF;2;5;\r\n"
    (tmp_path / "t.csv").write_bytes(text.encode("cp850"))
    options = "--wide --ignore Day --decimal , --encoding cp850 --min-count 2 --lower-is-better"
    goal = "--happiness 3 --threshold 0.9 --delta 0.2"
    done = in_process("compare", "t.csv", *f"{options} {goal}".split(), *FLAGS, cwd=tmp_path)
    assert re.search(r"Süd +3 +1 +2 +0.5 +1.0+ .* unsure", done.stdout)
    in_process("run", "own_data", "-f", tmp_path / "out/t/parameters.yml", "-o", tmp_path / "again")
    report = (tmp_path / "again/report.html").read_text()
    assert report == (tmp_path / "out/t/report.html").read_text()
    assert "90% or more of its rewards at most 3" in " ".join(report.split())


def test_a_bad_cell_is_named_and_nothing_is_written(tmp_path):
    (tmp_path / "t.csv").write_text("arm,reward\na,1\nb,12 kg\n")
    done = satisficing("compare", "t.csv", "--threshold", "-1e3", cwd=tmp_path, status=2)
    assert re.search("Row 3.*reward.*12 kg", done.stderr)
    assert not (tmp_path / "out").exists()


def test_a_live_experiment_from_a_sheet(tmp_path):
    with pd.ExcelWriter(tmp_path / "log.xlsx") as book:
        for sheet, names in ("old", "xy"), ("new", ["slow", "fast"]):
            table(names).to_excel(book, sheet_name=sheet, index=False)
    settings = {
        "data": "log.xlsx",
        "arm": "server",
        "reward": "ms",
        "sheet": "new",
        "threshold": 0.5,
    }
    words = [word for pair in settings.items() for word in ("-p", *pair)]
    in_process("run", "live_experiment", *words, "-o", "out", cwd=tmp_path)
    report = " ".join((tmp_path / "out/report.html").read_text().split())
    assert "after 16 trials" in report
    assert "suggests “fast”" in report


def test_the_table_is_read_once_and_each_policy_runs_once(tmp_path):
    table("abc").to_csv(tmp_path / "t.csv", index=False)
    (tmp_path / "sitecustomize.py").write_text(
        "from satisficing.simulation import _batches\n"
        "from satisficing_tables._reading import sources\n"
        "def read(path, read=sources.read):\n"
        f"    print('read', file=open({str(tmp_path / 'log')!r}, 'a'))\n"
        "    return read(path)\n"
        "sources.read = read\n"
        "def logged(*job, run=_batches._run_batches):\n"
        f"    print('simulate', file=open({str(tmp_path / 'log')!r}, 'a'))\n"
        "    return run(*job)\n"
        "_batches._run_batches = logged"
    )
    env = os.environ | {"PYTHONPATH": str(tmp_path)}
    satisficing("compare", "t.csv", "--threshold", 1, *FLAGS, cwd=tmp_path, env=env)
    policies = len(contenders(sf.Objective(1, 0.05)))
    assert (tmp_path / "log").read_text().split() == ["read", *["simulate"] * policies]


def test_the_answer_is_printed_before_a_kernel_starts(tmp_path, monkeypatch):
    def execute(*_):
        raise ChildProcessError("no kernel")

    monkeypatch.setattr("satisficing_book._cli.kernels.execute", execute)
    (frame := table("abc")).to_csv(tmp_path / "t.csv", index=False)
    done = in_process("compare", "t.csv", "--threshold", 1, *FLAGS, cwd=tmp_path, status=1)
    first, second, *_ = done.stdout.splitlines()
    assert first == sf.compare(frame, threshold=1, **QUICK).answer.splitlines()[0]
    assert "or --gaussian if you know" in second


def test_the_report_is_written_though_nobody_reads_the_answer(tmp_path):
    table("abc").to_csv(tmp_path / "t.csv", index=False)
    words = [PROGRAM, "compare", "t.csv", "--threshold", "1", *map(str, FLAGS)]
    with subprocess.Popen(words, cwd=tmp_path, stdout=PIPE, stderr=PIPE) as process:
        process.stdout.close()
        assert process.stderr.read() == b""
    assert process.returncode == 0
    assert (tmp_path / "out/t/report.html").exists()


def test_the_race_has_the_satisficer_that_learns_its_sds():
    rewards = {"a": [0.0, 1, 5], "b": [1.0, 2, 9], "c": [-3.0, 4, 4]}
    raced = sf.compare(rewards, threshold=3, horizon=50, runs=40).results
    for name, learns in ("Satisficer", False), ("Satisficer, learning sds", True):
        policy = sf.Satisficer(sf.Objective(3), learn_sds=learns)
        assert (
            raced[name].arms == sf.simulate(sf.EmpiricalBandit(rewards), policy, 50, 40).arms
        ).all()


def test_a_winner_is_named_only_beyond_the_noise(monkeypatch):
    frame = pd.DataFrame({"bad": [0, 0.1, 0.2], "good": [100, 100.1, 100.2]})
    answer = sf.compare(frame, wide=True, threshold=50, horizon=30, runs=200)
    assert answer.finding.startswith("No policy clearly has the least regret")
    assert "takes the table as the truth" in answer.finding
    assert set(answer.policies["recommends"]) == {"good"}
    field = {"UCL": sf.UCL(), "Satisficer": sf.Satisficer(sf.Objective(31))}
    monkeypatch.setattr("satisficing_tables._race.contenders", lambda *_: field)
    clear = sf.compare(barley(), "variety", "yield", threshold=31, runs=500)
    ranked = clear.policies.sort_values("regret")
    lead = ranked["regret"].iloc[1] - ranked["regret"].iloc[0]
    assert lead > ranked["regret_margin"].iloc[:2].sum()
    assert clear.finding.startswith(f"{ranked.index[0]} has the least regret")
