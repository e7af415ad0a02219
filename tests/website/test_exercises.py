"""How an answer to an exercise is judged. This is the browser's Python, run natively."""

import json

import pytest

from website.browser import exercises

CELLS = [
    {"tags": [], "source": "import math\nleft_over = 1\ndef twice(x):\n    return 2 * x"},
    {"tags": ["hide-input"], "source": "def hidden():\n    return 1"},
]
CHECKS = "assert math.isfinite(answer)\nassert 5 < answer < twice(runs), 'Out of range.'"


@pytest.fixture
def judge(capfd):
    def messages(code, checks=CHECKS):
        exercises.run({"cells": CELLS, "code": code, "checks": checks}, {"runs": 4})
        return [json.loads(line) for line in capfd.readouterr().out.splitlines()][1:]

    return messages


def test_a_right_answer_passes(judge):
    assert judge("answer = twice(3)") == [{"end": "done", "message": "✓ Passed all the checks."}]


def test_a_wrong_answer_is_shown_the_hint_then_its_own_line_then_the_check(judge):
    reason, verdict = judge("other = 1\nanswer = 9")
    assert verdict["end"] == "failed"
    assert reason["text"].split("\n\n") == [
        "Hint: Out of range.",
        "Your code:\nLine 2: answer = 9",
        "The check: 5 < answer < twice(runs)\nanswer is 9\ntwice(runs) is 8",
    ]


@pytest.mark.parametrize(
    ("body", "hint"),
    [("return x + 1", "Hint: Halve it."), ("return x / 0", "ZeroDivisionError: division by zero")],
)
def test_a_check_is_traced_to_the_readers_function(judge, body, hint):
    code = f"def unused():\n    return 0\ndef half(x):\n    {body}"
    reason, _ = judge(code, "found = half(4)\nassert found == 2, 'Halve it.'")
    assert reason["text"].startswith(f"{hint}\n\nYour code:\nLine 4: {body}\n\n")


def test_the_hint_comes_before_what_the_checks_print(judge):
    hint, printed, _ = judge("answer = 1", "print(answer)\nassert answer == 2, 'Not 2.'")
    assert (hint["text"][:12], printed["text"]) == ("Hint: Not 2.", "The checks printed: 1")


def test_a_check_in_a_loop_gives_its_hint(judge):
    reason, _ = judge("answer = 1", "for n in 1, 2:\n    assert answer == n, f'Not {n}.'")
    assert reason["text"].startswith("Hint: Not 2.\n\nYour code:\nLine 1: answer = 1")


@pytest.mark.parametrize("code", ["answer = ...", "", "other = 6"])
def test_an_unfinished_answer_does_not_pass(judge, code):
    reason, verdict = judge(code)
    assert verdict["end"] == "failed"
    assert reason["text"].startswith("Your answer could not be checked")


def test_an_answer_with_no_checks_is_not_said_to_pass(judge):
    assert judge("1 + 1", "") == [
        {"text": "2"},
        {"end": "done", "message": "The code ran to its end."},
    ]


@pytest.mark.parametrize("name", ["left_over", "hidden"])
def test_only_the_visible_definitions_are_at_hand(judge, name):
    with pytest.raises(NameError):
        judge(name)
