"""The chapters as readers downloaded them: the names that they use, and which of them to run."""

import ast
import json
import os
from functools import cache

from releases.stored import CHAPTERS


@cache
def _code(release, chapter):
    cells = json.loads((release.folder / f"chapters/{chapter}.ipynb").read_text())["cells"]
    return ast.parse("\n".join("".join(cell["source"]) for cell in cells))


def imports(release, chapter):
    """What it imports from our packages: each local name, with its dotted path."""
    found = {}
    for node in ast.walk(_code(release, chapter)):
        if isinstance(node, ast.Import | ast.ImportFrom):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            found |= {name.asname or name.name: prefix + name.name for name in node.names}
    return {name: path for name, path in found.items() if path.startswith("satisficing")}


def names_used(release, chapter):
    """Those paths, and what it reads from them, such as `satisficing_book.page.show`."""
    paths = imports(release, chapter)
    return set(paths.values()) | {
        f"{paths[node.value.id]}.{node.attr}"
        for node in ast.walk(_code(release, chapter))
        if isinstance(node, ast.Attribute) and getattr(node.value, "id", None) in paths
    }


def to_run():
    """A few chapters that between them make every import; with EVERY_CHAPTER=1, all of them."""
    if os.environ.get("EVERY_CHAPTER"):
        return CHAPTERS
    uncovered = {chapter: set(imports(*chapter).values()) for chapter in CHAPTERS}
    chosen = []
    while any(uncovered.values()):
        chosen.append(max(uncovered, key=lambda chapter: len(uncovered[chapter])))
        uncovered = {chapter: paths - uncovered[chosen[-1]] for chapter, paths in uncovered.items()}
    return chosen
