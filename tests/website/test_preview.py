"""The form's first look at a reader's file."""

import pytest

from website.browser import settings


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
def test_preview(text, expected, tmp_path, monkeypatch):
    monkeypatch.setattr(settings, "UPLOAD", tmp_path / "upload")
    monkeypatch.setattr(settings, "FOLDER", tmp_path / "data")
    monkeypatch.setattr(settings, "ROWS_SHOWN", 2)
    settings.UPLOAD.write_text(text)
    job = {"upload": {"name": "t.csv"}, "values": {"encoding": "", "sheet": ""}}
    look = settings.preview(job, dict.fromkeys(["data", "encoding", "sheet"]))
    guesses = look["guesses"]
    assert (look["header"], look["rows"], guesses["arm"], guesses["reward"]) == expected
