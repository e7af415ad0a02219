"""Run the reader's answer to an exercise, and then the solution's checks."""

import ast
import contextlib
import reprlib
from typing import Any

from . import execution
from .channel import printed, progress, send

DEFINITIONS = ast.Import, ast.ImportFrom, ast.FunctionDef, ast.ClassDef
SEEN = "_compared"  # where a check keeps the values that it compares


def _namespace(cells: list[dict[str, Any]], defaults: dict[str, Any]) -> dict[str, Any]:
    """The book's parameters, and the imports, functions and classes of its visible cells."""
    namespace = {"__name__": "exercise", **defaults}
    for cell in cells:
        if not {"remove-input", "hide-input"} & set(cell["tags"]):
            kept = [
                node for node in ast.parse(cell["source"]).body if isinstance(node, DEFINITIONS)
            ]
            exec(compile(ast.Module([*kept], []), "<chapter>", "exec"), namespace)
    return namespace


def _imports(solution: str, checks: str) -> dict[str, Any]:
    """What the checks use of the solution's imports. The reader may have chosen others."""
    kept = [n for n in ast.parse(solution).body if isinstance(n, ast.Import | ast.ImportFrom)]
    imported: dict[str, Any] = {}
    exec(compile(ast.Module([*kept], []), "<solution>", "exec"), imported)
    return {name: imported[name] for name in _names(ast.parse(checks), ast.Load) & imported.keys()}


def _watched(statement: ast.stmt) -> dict[str, str]:
    """Make an assert keep the computed sides of its comparison. Gives their code, by name."""
    if not (isinstance(statement, ast.Assert) and isinstance(statement.test, ast.Compare)):
        return {}
    names: dict[str, str] = {}

    def watch(side: ast.expr) -> ast.expr:
        if not any(isinstance(node, ast.Name) for node in ast.walk(side)):
            return side
        name = f"{SEEN}_{statement.lineno}_{len(names)}"
        names[name] = ast.unparse(side)
        return ast.NamedExpr(ast.Name(name, ast.Store()), side)

    test = statement.test
    test.left, *test.comparators = map(watch, [test.left, *test.comparators])
    return names


def _plain(value: Any) -> str:
    return reprlib.repr(value.tolist() if hasattr(value, "tolist") else value)


def _names(node: ast.AST, use: type[ast.expr_context]) -> set[str]:
    return {n.id for n in ast.walk(node) if isinstance(n, ast.Name) and isinstance(n.ctx, use)}


def _lines_behind(check: ast.stmt, earlier: list[ast.stmt], answer: str) -> list[str]:
    """The reader's lines that give a check its values: assignments, and what functions return."""
    wanted = _names(check, ast.Load)
    for statement in reversed(earlier):
        if _names(statement, ast.Store) & wanted:
            wanted |= _names(statement, ast.Load)
    numbers: list[int] = []
    for part in ast.parse(answer).body:
        if isinstance(part, ast.FunctionDef | ast.ClassDef):
            returns = [node.lineno for node in ast.walk(part) if isinstance(node, ast.Return)]
            numbers += (sorted(returns) or [part.lineno]) if part.name in wanted else []
        elif _names(part, ast.Store) & wanted:
            numbers.append(part.lineno)
    lines = answer.split("\n")
    return [f"Line {number}: {lines[number - 1].strip()}" for number in numbers]


def failure(answer: str, checks: str, namespace: dict[str, Any]) -> str | None:
    """Of the first check that fails: its hint, the reader's lines, and then the check itself."""
    statements = ast.parse(checks).body
    for place, statement in enumerate(statements):
        code = ast.unparse(statement.test if isinstance(statement, ast.Assert) else statement)
        own = _lines_behind(statement, statements[:place], answer)
        sides = _watched(statement)
        module = ast.fix_missing_locations(ast.Module([statement], []))
        try:
            with contextlib.redirect_stdout(printed):
                exec(compile(module, "<checks>", "exec"), namespace)
        except Exception as error:
            if line := execution.line_at_fault(error):
                hint, own = execution.summary(error), [line]
            elif isinstance(error, AssertionError):
                hint = f"Hint: {error}"
            else:
                hint = f"Your answer could not be checked. {execution.summary(error)}"
            found = [f"{sides[n]} is {_plain(namespace[n])}" for n in sides if n in namespace]
            parts = [hint], own and ["Your code:", *own], [f"The check: {code}", *found]
            return "\n\n".join("\n".join(part) for part in parts if part)
    return None


def run(job: dict[str, Any], defaults: dict[str, Any]) -> None:
    progress.begin("Running your code")
    namespace = _namespace(job["cells"], defaults)
    execution.execute(job["code"], namespace)
    namespace |= _imports(job["solution"], job["checks"])
    reason = failure(job["code"], job["checks"], namespace)
    if reason:
        send(text=reason, error=True)
    printed.send("The checks printed: ")  # which must not come before a hint
    execution.show_open_figures()
    if not job["checks"]:
        send(end="done", message="The code ran to its end.")
    elif reason:
        send(end="failed", message="✗ Not yet.")
    else:
        send(end="done", message="✓ Passed all the checks.")
