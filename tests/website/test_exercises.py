"""How an answer to an exercise is judged. This is the browser's Python, run natively."""

import ast
import builtins
import json
import re
from itertools import pairwise

import pytest

from satisficing_book._runner.chapters import all_chapters
from website.browser import exercises
from website.live import manifest

CELLS = [
    {"tags": [], "source": "import math\nleft_over = 1\ndef twice(x):\n    return 2 * x"},
    {"tags": ["hide-input"], "source": "def hidden():\n    return 1"},
]
CHECKS = "assert math.isfinite(answer)\nassert 5 < answer < twice(runs), 'Out of range.'"


@pytest.fixture
def judge(capfd):
    def messages(code, checks=CHECKS, solution=""):
        job = {"cells": CELLS, "code": code, "checks": checks, "solution": solution}
        exercises.run(job, {"runs": 4})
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


@pytest.mark.parametrize("imports", ["", "import cmath as np\n"])
def test_the_checks_bring_their_own_imports_but_not_the_answer(judge, imports):
    checks, solution = "assert np.ones(3).sum() == answer", "import numpy as np\nanswer = 3"
    assert judge(f"{imports}answer = 3", checks, solution)[-1]["end"] == "done"
    assert judge(imports, checks, solution)[-1]["end"] == "failed"


def names_bound(statements):
    """Other than by an import."""
    return {
        getattr(node, "id", None) or getattr(node, "arg", None) or node.name
        for statement in statements
        for node in ast.walk(statement)
        if isinstance(node, ast.FunctionDef | ast.ClassDef | ast.arg)
        or (isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store))
    }


@pytest.mark.parametrize("chapter", all_chapters(), ids=lambda chapter: chapter.name)
def test_a_chapters_checks_need_of_the_reader_only_what_the_stub_names(chapter):
    prose = "\n".join(c.source for c in chapter.notebook().cells if c.cell_type == "markdown")
    blocks = re.findall(r"(?s)```python\n(.*?)```", prose)
    at_hand = exercises._namespace(manifest.describe(chapter)["cells"], chapter.defaults())
    for stub, block in pairwise(blocks):
        solution, _, checks = block.partition("\n# Checks\n")
        given = {*at_hand, *vars(builtins), *exercises._imports(solution, checks)}
        given |= names_bound(ast.parse(f"{stub}\n{checks}").body)
        given |= exercises._imports(checks, checks).keys()
        assert exercises._names(ast.parse(checks), ast.Load) <= given
