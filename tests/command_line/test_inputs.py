"""How a table reaches the commands: through pipes, with several arm columns, with no threshold."""

import io
import json
import os
import shutil
from pathlib import Path

import pytest
import yaml

from satisficing_book import user_table
from satisficing_book._cli import kernels, report
from satisficing_book._cli.main import main

CASES = Path(__file__).parents[1] / "cases"
TABLE = b"arm,reward\na,1\na,2\nb,5\nb,7\n"


@pytest.fixture(autouse=True)
def in_a_folder_with_a_table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("t.csv").write_bytes(TABLE)
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(TABLE)))


@pytest.fixture
def tables(monkeypatch):
    """The rewards that each run read, where a stand-in for the kernel reads and does no more."""
    read = []

    def execute(notebook, parameters, folder, *_):
        if parameters["data"] is not None:
            table = user_table.measurements(
                parameters | {"data": folder / parameters["data"]}, "own_data"
            )
            read.append({name: rewards.tolist() for name, rewards in table.values.items()})
        (folder / "headline.csv").write_text("quantity,value,margin\n")
        return notebook

    monkeypatch.setattr(kernels, "execute", execute)
    monkeypatch.setattr(report, "render", lambda *_: "")
    return read


@pytest.mark.parametrize("name", ["-", "/dev/stdin"])
def test_next_reads_standard_input(name, capsys):
    assert main(["next", name, "--threshold", "3", "--json"]) == 0
    arms = json.loads(capsys.readouterr().out)["arms"]
    assert {arm["arm"]: arm["mean"] for arm in arms} == {"a": 1.5, "b": 6}


@pytest.mark.parametrize(
    "words",
    ["compare - --threshold 3", "compare /dev/stdin --threshold 3", "run own_data -p data -"],
)
def test_a_piped_run_can_be_repeated_after_its_folder_has_moved(words, tables):
    assert main([*words.split(), "-o", "first"]) == 0
    record = json.loads(Path("first/run.json").read_text())
    assert Path("first", record["parameters"]["data"]).read_bytes() == TABLE
    shutil.move("first", "moved")
    again = ["run", "own_data", "-f", "moved/parameters.yml", "--overwrite", "-o", "moved"]
    assert main(again) == 0
    assert tables == [{"a": [1, 2], "b": [5, 7]}] * 2
    assert json.loads(Path("moved/run.json").read_text()) == record


def test_a_real_kernel_reads_a_pipe_from_the_shell():
    reading, writing = os.pipe()
    os.write(writing, TABLE.replace(b"b,", b"piped,"))
    os.close(writing)
    words = f"compare /dev/fd/{reading} --threshold 3 --runs 2 --horizon 5"
    assert main(words.split()) == 0
    os.close(reading)
    assert "piped" in Path("out/piped_table/answer.txt").read_text()


def test_a_piped_sweep_goes_on_where_it_stopped(tables, monkeypatch):
    assert main(["sweep", "own_data", "-p", "data", "-", "-g", "threshold", "1,2"]) == 0
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(TABLE)))
    assert main(["sweep", "own_data", "-p", "data", "-", "-g", "threshold", "1,2,3"]) == 0
    assert tables == [{"a": [1, 2], "b": [5, 7]}] * 3


def test_several_arm_columns(tables, capsys):
    path = str(CASES / "two_factors.csv")
    words = [path, "--arm", "flour", "--arm", "heat", "--threshold", "8.5"]
    assert main(["next", *words, "--json"]) == 0
    arms = {arm["arm"] for arm in json.loads(capsys.readouterr().out)["arms"]}
    assert len(arms) == 4
    assert "rye / low" in arms
    assert main(["compare", *words, "-o", "first"]) == 0
    assert yaml.safe_load(Path("first/parameters.yml").read_text())["arm"] == ["flour", "heat"]
    assert main(["run", "own_data", "-f", "first/parameters.yml"]) == 0
    typed = ["-p", "arm", "[flour,heat]", "-p", "reward", "rise", "-p", "data"]
    assert main(["run", "live_experiment", *typed, path]) == 0
    assert [set(table) for table in tables] == [arms] * 3


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("next t.csv --threshold 1 --threshold 2", "--threshold is given twice"),
        ("next t.csv --threshold 1 --reward a --reward b", "--reward is given twice"),
        ("next t.csv --threshold 1 --limits 0 1 --limits 0 2", "--limits is given twice"),
        ("run index -o a --output b", "--output is given twice"),
        ("next t.csv u.csv --threshold 1", "One line of pandas"),
        ("compare t.csv --threshold 1 --where x=1", "One line of pandas"),
    ],
)
def test_no_word_is_dropped_in_silence(words, message, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(words.split())
    assert message in capsys.readouterr().err


def test_a_flag_may_be_repeated_with_the_same_value():
    assert main(["next", "t.csv", "--threshold", "1", "--threshold", "1"]) == 0


@pytest.mark.parametrize(
    ("words", "borrowed"),
    [
        ("run own_data -p data t.csv", "threshold"),
        ("run live_experiment -p data t.csv", "threshold"),
        ("sweep own_data -p data t.csv -g seed 1", "threshold"),
        ("run own_data -p data t.csv -p happiness 3", "probability"),
        ("run own_data", None),
        ("run own_data -p data t.csv -p threshold 34", None),
        ("run own_data -p data t.csv -f saved.yml", None),
        ("sweep own_data -p data t.csv -g threshold 1", None),
        ("compare t.csv --happiness 3 --threshold 0.5", None),
    ],
)
def test_the_examples_threshold_is_not_used_in_silence(words, borrowed, tables, capsys):
    Path("saved.yml").write_text("threshold: 3")
    assert main(words.split()) == 0
    printed = capsys.readouterr().out
    if borrowed:
        assert printed.startswith(f"No {borrowed} was given, so this uses the example's {borrowed}")
    else:
        assert "example" not in printed
