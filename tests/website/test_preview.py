"""The form's reading of a reader's file. This is the browser's Python, run natively."""

import re

import pytest

from satisficing_book._runner.chapters import find
from satisficing_tables import read_measurements
from website.browser import settings
from website.live.forms import as_typed

SALES = b"id,variant,revenue\n7,a,1.5\n3,b,2\n9,a,4\n4,b,0\n"


@pytest.fixture
def form(tmp_path, monkeypatch):
    """Gives the job and the chapter, for a file and what was typed."""
    monkeypatch.setattr(settings, "UPLOAD", tmp_path / "upload")
    monkeypatch.setattr(settings, "FOLDER", tmp_path / "data")
    monkeypatch.setattr(settings, "ROWS_SHOWN", 2)

    def filled(content, chapter="own_data", **typed):
        settings.UPLOAD.write_bytes(content)
        defaults = find(chapter).defaults()
        values = {name: as_typed(value) for name, value in defaults.items() if name != "data"}
        return {"upload": {"name": "t.csv"}, "values": values | typed}, find(chapter)

    return filled


def problems(read, job):
    with pytest.raises(settings.Refusal) as refusal:
        read(*job)
    return refusal.value.problems


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "My trial\ngain;feed\n4,5;oats\n5\n6;rye\n",
            (["gain", "feed"], [["4,5", "oats"], ["5", ""]], "feed", "gain"),
        ),
        ("day,Arm,Reward\n1,a,2\n", (["day", "Arm", "Reward"], [["1", "a", "2"]], "Arm", "Reward")),
        ("x,y,z\n1,a,2\n", (["x", "y", "z"], [["1", "a", "2"]], None, None)),
    ],
)
def test_preview(text, expected, form):
    look = settings.preview(*form(text.encode()))
    guesses = look["guesses"]
    assert (look["header"], look["rows"], guesses["arm"], guesses["reward"]) == expected


def test_the_form_guesses_as_the_command_does(form):
    guesses = settings.preview(*form(SALES))["guesses"]
    read = read_measurements(settings.FOLDER / "t.csv")
    assert guesses == {"arm": read.arm, "reward": read.reward}
    assert guesses == {"arm": "variant", "reward": "revenue"}


@pytest.mark.parametrize("chapter", ["own_data", "live_experiment"])
@pytest.mark.parametrize(
    ("typed", "field", "words"),
    [
        ({"arm": ""}, "arm", "Choose the column"),
        ({"arm": "gone"}, "arm", "“Options”"),
        ({"threshold": "high"}, "threshold", "Threshold must be"),
        ({"limits": "0 9", "gaussian": "true"}, "limits", "“Limits” or a tick in “Gaussian”"),
    ],
)
def test_an_error_uses_the_forms_labels(chapter, typed, field, words, form):
    typed = {"arm": "variant", "reward": "revenue"} | typed
    found = problems(settings.read, form(SALES, chapter, **typed))
    assert list(found) == [field]
    assert words in found[field]
    assert "=" not in found[field]


@pytest.mark.parametrize(
    ("text", "field"),
    [
        ("arm,reward\na,1\na,slow", "data"),
        ("arm,reward\na,1\n,2\nb,3", "data"),
        ("arm;reward\na;1,234\na;7", "decimal"),
        ("arm,reward\na,5%\na,7%", "threshold"),
    ],
)
def test_an_error_lands_on_the_field_to_mend(text, field, form):
    found = problems(settings.read, form(text.encode(), arm="arm", reward="reward"))
    assert list(found) == [field]
    assert not re.search(r"=|(?<!')\barm\b", found[field])


def test_a_running_table_with_no_rows_needs_its_options(form):
    assert list(problems(settings.read, form(b"arm,reward\n", "live_experiment"))) == ["untried"]


@pytest.mark.parametrize("typed", ['east, "west, far"', '[east, "west, far"]'])
def test_commas_part_the_untried_options(typed, form):
    job = form(SALES, "live_experiment", arm="variant", reward="revenue", untried=typed)
    assert settings.read(*job)["untried"] == ["east", "west, far"]


@pytest.mark.parametrize("content", [b"\x89PNG\r\n\x1a\n" + bytes(range(256)), b"\x81\x00\x8d" * 9])
def test_a_file_that_is_no_table_is_reported_under_the_file(content, form):
    assert list(problems(settings.preview, form(content))) == ["data"]
