"""`list`, `run` and `sweep`, with real kernels."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from functools import partial

import pandas as pd
import psutil
import pytest
from command import PROGRAM, QUICK, in_process, satisficing

import satisficing as sf
from satisficing_book._runner.chapters import ROOT, all_chapters, find


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    """One run, by a user whose own python3 kernel is broken, into an awkwardly named folder."""
    home = tmp_path_factory.mktemp("home")
    (home / "kernels/python3").mkdir(parents=True)
    spec = {"argv": ["false"], "display_name": "Other", "language": "python"}
    (home / "kernels/python3/kernel.json").write_text(json.dumps(spec))
    folder = home / "my {run} $HOME"
    env = os.environ | {"JUPYTER_PATH": str(home), "SATISFICING_PROGRESS": "1"}
    done = satisficing("run", "ucl", "-p", "means", "-1,0,1", *QUICK, "-o", folder, env=env)
    assert str(folder / "report.html") in done.stdout
    assert done.stderr == ""  # progress stays out of a log
    return folder


def test_list_shows_every_chapter_and_its_defaults():
    shown = satisficing("list").stdout
    assert all(f"{chapter.name}: " in shown for chapter in all_chapters())
    assert "means = [1, 2, 3, 4]" in shown


def test_run_saves_the_plotted_data_and_the_record(result):
    for suffix, start in ("png", b"\x89PNG"), ("pdf", b"%PDF"):
        assert (result / f"figures/regret.{suffix}").read_bytes().startswith(start)
    curve = pd.read_csv(result / "figures/regret.csv").query("series == 'Problem 1: standard'")
    direct = sf.simulate(sf.GaussianBandit([-1, 0, 1]), sf.UCL(), 20, 5)
    assert curve["y"].tolist() == pytest.approx(direct.regret.mean(axis=0))
    record = json.loads((result / "run.json").read_text())
    assert record["parameters"].keys() == find("ucl").defaults().keys()
    assert {"numpy", "satisficing", "python"} <= record["versions"].keys()


def test_the_parameter_file_repeats_the_run(result, tmp_path):
    in_process("run", "ucl", "-f", result / "parameters.yml", "-o", tmp_path)
    for name in "report.html", "figures/priors.csv", "headline.csv":
        assert (tmp_path / name).read_bytes() == (result / name).read_bytes()


def test_the_report_stands_alone_with_working_maths(result, tab, tmp_path):
    tab.goto(shutil.copy(result / "report.html", tmp_path / "alone.html").as_uri())
    assert tab.locator("math").count() == tab.locator(".math").count() > 0
    assert tab.locator("script:not(.sf-widget > *), script[src]").count() == 0
    fraction = tab.locator("mfrac:visible").first
    above, below = (part.bounding_box() for part in fraction.locator("> *").all())
    assert above["y"] + above["height"] <= below["y"]
    assert (
        tab.evaluate("[...document.images].map(i => i.naturalWidth > 0 && i.alt != '')")
        == [True] * 6
    )
    assert "left out" in tab.inner_text("main")
    assert tab.locator("blockquote.box").count() == 3
    assert "def ucl(" in tab.inner_text("main")


def test_nothing_is_overwritten_unasked(result, tmp_path):
    folder = shutil.copytree(result, tmp_path / "copy")
    for name in "report.html", "figures/mine.txt":
        (folder / name).write_text("mine")
    assert "--overwrite" in in_process("run", "index", "-o", folder, status=2).stderr
    assert (folder / "report.html").read_text() == "mine"
    in_process("run", "index", *QUICK, "-o", folder, "--overwrite")
    assert (folder / "report.html").read_text() != "mine"
    assert (folder / "figures/mine.txt").read_text() == "mine"
    assert not (folder / "figures/priors.png").exists()


def test_a_failed_chapter_leaves_nothing(tmp_path):
    done = satisficing("run", "index", "-p", "runs", "1e11", "-o", tmp_path / "out", status=1)
    assert re.search(r"GB of memory.*Lower runs\n", done.stderr)
    assert not list(tmp_path.iterdir())


def test_the_readmes_example_of_next_reaches_the_verdict_that_it_quotes(tmp_path):
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    rows, name = re.search(r"printf '(.*)' > (.*)", readme).groups()
    (tmp_path / name).write_text(rows.replace(r"\n", "\n"))
    words = re.search(r"(?m)^satisficing (next .*)", readme)[1].split()
    quoted = re.search(r'`next` answers "(You can stop.*)"', readme)[1]
    assert satisficing(*words, cwd=tmp_path).stdout.startswith(quoted)


def test_plain_papermill(tmp_path):
    words = [
        find("sufficing_ucl").path,
        tmp_path / "out.ipynb",
        "-p",
        "means",
        "[3,4]",
        "-p",
        "horizon",
        "1e1",
    ]
    subprocess.run([sys.executable, "-m", "papermill", *words], check=True, capture_output=True)
    assert "after 10 steps" in (tmp_path / "out.ipynb").read_text()


def test_sweep_keeps_good_points_and_reuses_only_equal_ones(tmp_path):
    words = ["sweep", "index", "-g", "runs", "4,1e11", "-o", tmp_path, "-p", "horizon"]
    in_process(*words, 20, status=1)
    table = pd.read_csv(tmp_path / "summary.csv")
    assert table["status"][0] == "done"
    assert "memory" in table["status"][1]
    direct = sf.simulate(sf.GaussianBandit([1, 2, 3, 4]), sf.UCL(), 20, 4)
    assert table["Problem 1 switches"][0] == direct.switches[:, -1].mean()
    assert (tmp_path / "summary.png").exists()
    count, failure = in_process(*words, 20, status=1).stderr.splitlines()  # and no progress
    assert count == "2 points, 1 reused"
    assert failure.startswith("runs=100000000000: failed")
    assert "0 reused" in in_process(*words, 21, status=1).stderr
    (tmp_path / "summary.csv").write_text("my edits")
    assert "summary.csv" in in_process(*words, 21, status=2).stderr
    assert (tmp_path / "summary.csv").read_text() == "my edits"


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_sweep_leaves_no_kernel_and_goes_on(tmp_path, stop):
    words = ["sweep", "index", "-j", "2", "-p", "runs", "2", "-o", str(tmp_path), "-g", "horizon"]
    # A shell starts a background job with SIGINT ignored, and the command would inherit that.
    heed = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen(
        [PROGRAM, *words, "10,1e9"], stderr=subprocess.PIPE, text=True, preexec_fn=heed
    ) as process:
        while process.poll() is None and not list(tmp_path.glob("points/*/run.json")):
            time.sleep(0.1)
        children = psutil.Process(process.pid).children(recursive=True)
        process.send_signal(stop)
        errors = process.communicate(timeout=120)[1]
    assert process.returncode == 130
    assert "Traceback" not in errors
    assert children
    assert not [c for c in children if c.is_running() and c.status() != psutil.STATUS_ZOMBIE]
    assert len(list(tmp_path.glob("points/*"))) == 1
    assert not (tmp_path / "summary.csv").exists()
    if stop == signal.SIGINT:  # what is left is the same for both
        assert "2 points, 1 reused" in in_process(*words, "10,12").stderr
