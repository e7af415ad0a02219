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


@pytest.mark.parametrize("folder", LAYERS)
def test_imports_point_one_way_and_take_nothing_private(folder):
    above = {Path(layer).name for layer in LAYERS[LAYERS.index(folder) + 1 :]}
    for path, node in nodes(folder, ast.Import, ast.ImportFrom):
        start = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
        for parts in (f"{start}{name.name}".split(".") for name in node.names):
            assert parts[0] not in above or path.parent.name == "compatibility", path
            if parts[0].startswith("satisficing"):
                assert not any(part.startswith("_") for part in parts), path


def test_no_message_is_made_from_a_template_that_could_hold_users_text():
    calls = [
        (path, node)
        for folder in LAYERS
        for path, node in nodes(folder, ast.Call)
        if getattr(node.func, "id", "") in ("Message", "refusal") and path.name != "messages.py"
    ]
    assert len(calls) > 20
    assert [path for path, node in calls if not isinstance(node.args[0], ast.Constant)] == []
