"""What nbval cannot see: missing outputs, other parameters, and whether each one matters."""

import base64
import re

import chapter_code
import numpy as np
import pytest

from satisficing.cli import myst
from satisficing.notebook.chapters import BOOK, ROOT, all_chapters, find

CHAPTERS = all_chapters()
each_chapter = pytest.mark.parametrize("chapter", CHAPTERS, ids=lambda chapter: chapter.name)
FAR = {
    "two arms, one run": {"means": "3,-1", "sds": "0.5 2", "runs": 1, "horizon": 10, "delta": 1},
    "twenty arms, out of reach": {
        "means": np.sin(np.arange(20)).round(2).tolist(),
        "horizon": 10,
        "threshold": 50,
        "happiness": 40,
        "probability": 0.999,
    },
    "equal arms, around 1e9": {
        "means": [1e9, 1e9],
        "threshold": 1e9,
        "happiness": 1e9,
        "horizon": 1,
    },
}
OTHER = {
    "means": [0, 2.4, 3],
    "sds": 2,
    "threshold": 3.2,
    "delta": 0.6,
    "happiness": 2.7,
    "probability": 0.8,
    "horizon": 70,
    "runs": 7,
    "seed": 1,
    "choice": "highest",
    "K": 9,
    "exponent": 2,
    "best_sd_factor": 1,
    "length_scale": 1,
    "df": 9,
    "risk": 0.1,
    "untried": ["new"],
    "lower_is_better": True,
}
# These say how to read a file, and test_compare.py tries them on files.
READING = {"data", "arm", "reward", "wide", "ignore", "min_count", "decimal", "encoding", "sheet"}


def outputs(chapter, changes, draw=False):
    shown, _ = chapter_code.execute(chapter.notebook(), changes, draw)
    return [output.get("text/markdown") or output["text/plain"] for output in shown]


def test_every_notebook_is_in_the_contents():
    assert {chapter.path for chapter in CHAPTERS} == set(BOOK.glob("*.ipynb"))


@each_chapter
def test_outputs_are_stored_clean_and_described(chapter):
    cells = [cell for cell in chapter.notebook().cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    for cell in cells:
        if re.search(r"page\.(say|table)\(|show\w*\(", cell.source) and "def " not in cell.source:
            assert cell.outputs, f"run `make refresh`: no output for {cell.source[:60]}"
        for output in cell.outputs:
            assert output.output_type in ("display_data", "execute_result")
            if "image/png" in output.data:
                assert cell.metadata.mystnb.image.alt
                assert "points" in output.data["text/plain"]
    assert any(cell.outputs for cell in cells)
    assert str(ROOT) not in chapter.path.read_text(encoding="utf-8")


@each_chapter
def test_a_report_can_show_all_of_its_markdown(chapter):
    prose = [cell.source for cell in chapter.notebook().cells if cell.cell_type == "markdown"]
    html = "".join(map(myst.render, prose))
    assert not re.search(r":::|\{cite|\$", html)


@each_chapter
@pytest.mark.parametrize("setting", FAR)
def test_far_from_the_defaults(chapter, setting):
    changes = FAR[setting]
    if chapter.name in ("claims", "live_experiment") and setting != "twenty arms, out of reach":
        changes = {"runs": 1, "threshold": -5, "delta": 1}
    text = "\n".join(outputs(chapter, changes, draw=setting != "equal arms, around 1e9"))
    assert text
    assert not re.search(r"\bnan\b", text, re.I)


@each_chapter
def test_each_parameter_changes_the_results(chapter):
    def results(changes):  # figures and tables; a sentence might only repeat the parameter
        return [text for text in outputs(chapter, changes) if "points" in text or "| :--" in text]

    if chapter.name == "live_experiment":  # its suggestion is a sentence
        results = lambda changes: outputs(chapter, changes)  # noqa: E731
    base = results({})
    for name in chapter.defaults().keys() - READING:
        assert results({name: OTHER[name]}) != base, name


def test_a_bad_value_stops_plain_papermill_in_the_first_cells():
    with pytest.raises(ValueError, match="delta must lie in"):
        outputs(find("sufficing_ucl"), {"delta": "2"})


def test_every_claim_is_decided_and_the_summaries_agree():
    stored = [
        o.data.get("text/markdown", "")
        for c in find("claims").notebook().cells
        for o in c.get("outputs", [])
    ]
    tally = {row.split(" | ")[0][2:]: row for row in stored[-1].splitlines()[2:]}
    assert "undecided" not in tally
    # The front page and the README state these findings in words.
    for name in "Corollary 2", "Theorem 10, finite regret", "Theorem 11, finite regret":
        assert name in tally["does not hold"]
    for name in "Lemma 5", "Figure 3, switches", "Figure 5, happiness":
        assert name in tally["agrees"]


def test_the_readme_repeats_the_front_page():
    stored = [o.data for cell in find("index").notebook().cells for o in cell.get("outputs", [])]
    (png,) = [data["image/png"] for data in stored if "image/png" in data]
    assert (BOOK / "_static/front.png").read_bytes() == base64.b64decode(png)
    (share,) = re.findall(r"[\d.]+% of runs", (ROOT / "README.md").read_text(encoding="utf-8"))
    assert any(share in data.get("text/markdown", "") for data in stored)
