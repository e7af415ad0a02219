"""What was written against the first release, or stored by it, keeps working."""

import json
import pickle
import shutil
import subprocess
import sys
from pathlib import Path

import chapter_code
import nbformat
import pandas as pd
import pytest
from command import satisficing
from release import program

import satisficing as sf

RELEASE = Path(program.__file__).parent
PRINTED = json.loads((RELEASE / "program.json").read_text())
CHAPTERS = json.loads((RELEASE / "chapters.json").read_text())
pytestmark = pytest.mark.filterwarnings("ignore:the rewards of arm")
POINTS = sorted((RELEASE / "sweep/points").iterdir())


def changes(name):
    return {"data": str(RELEASE / "table.csv"), "threshold": 2.5} if name == "own_data" else {}


def test_a_program_prints_what_it_did():
    printed = json.loads(subprocess.check_output([sys.executable, program.__file__]))
    assert printed.keys() == PRINTED.keys()
    for name, values in PRINTED.items():
        expected = values if isinstance(values, str) else pytest.approx(values, rel=1e-9)
        assert printed[name] == expected, name


def test_pickled_agents_go_on_as_they_would_have():
    agents, bandits, result = pickle.loads((RELEASE / "objects.pickle").read_bytes())
    for i, agent in enumerate(agents):
        assert program.drive(agent, 25) == PRINTED[f"agent {i}"]
        assert agent.beliefs()["pulls"].sum() == 31
        assert len(agent.choose(count=3)) == 3
    agents[1].add_arm("e", sd=1)
    assert agents[1].verdicts()["count"].sum() == 25  # the release kept no spreads
    for stored, fresh in zip(bandits, program.bandits(), strict=True):
        assert (
            sf.simulate(stored, sf.UCL(), 9).reward == sf.simulate(fresh, sf.UCL(), 9).reward
        ).all()
    assert result.to_frame().equals(program.objects()[2].to_frame())


def test_a_parameter_file_repeats_its_run(tmp_path):
    satisficing("run", "sufficing_ucl", "-f", POINTS[0] / "parameters.yml", "-o", tmp_path)
    then, now = (pd.read_csv(f / "headline.csv", index_col=0) for f in (POINTS[0], tmp_path))
    pd.testing.assert_frame_equal(now.loc[then.index], then)


def test_a_sweep_goes_on_in_its_folder_and_keeps_its_points(tmp_path):
    folder = shutil.copytree(RELEASE / "sweep", tmp_path / "sweep")
    words = "sweep sufficing_ucl -g delta 0.05,0.3 -p runs 5 -p horizon 20"
    satisficing(*words.split(), "-o", folder)
    then, now = (pd.read_csv(f / "summary.csv") for f in (RELEASE / "sweep", folder))
    columns = then.columns.drop("folder")
    pd.testing.assert_frame_equal(now[columns], then[columns])
    for path in (path for point in POINTS for path in point.iterdir()):
        assert (folder / path.relative_to(RELEASE / "sweep")).read_bytes() == path.read_bytes()


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_downloaded_chapter_gives_the_same_numbers(name):
    notebook = nbformat.read(RELEASE / f"chapters/{name}.ipynb", as_version=4)
    shown, numbers = chapter_code.execute(notebook, changes(name))
    assert chapter_code.figures(shown) == CHAPTERS[name]["figures"]
    assert numbers == pytest.approx(CHAPTERS[name]["headline"])
