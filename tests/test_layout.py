"""The packages keep to their places."""

import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
LAYERS = ["src/satisficing", "tools/satisficing_tables", "tools/satisficing_book", "tools/website"]


def nodes(folder, *kinds):
    paths = sorted((ROOT / folder).rglob("*.py"))
    assert paths
    for path in paths:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, kinds):
                yield path, node


# The library loads three functions on tables when they are asked for, and old pickles name more.
UPWARD = ["__init__.py", "data.py", "compatibility/comparisons.py"]


@pytest.mark.parametrize("folder", LAYERS)
def test_imports_point_one_way(folder):
    above = {Path(layer).name for layer in LAYERS[LAYERS.index(folder) + 1 :]}
    excused = [ROOT / LAYERS[0] / name for name in UPWARD]
    for path, node in nodes(folder, ast.Import, ast.ImportFrom):
        modules = [node.module or ""] if isinstance(node, ast.ImportFrom) else []
        for module in modules or [name.name for name in node.names]:
            assert module.partition(".")[0] not in above or path in excused, path


def test_no_message_is_made_from_a_template_that_could_hold_users_text():
    calls = [
        (path, node)
        for folder in LAYERS
        for path, node in nodes(folder, ast.Call)
        if getattr(node.func, "id", "") in ("Message", "refusal") and path.name != "messages.py"
    ]
    assert len(calls) > 20
    assert [path for path, node in calls if not isinstance(node.args[0], ast.Constant)] == []
