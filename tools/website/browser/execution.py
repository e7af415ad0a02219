"""Run a piece of code as a notebook would."""

import ast
import contextlib
import sys
import traceback
from typing import Any

from satisficing_book.showing import page

from .channel import printed, send
from .pictures import Pictures

_lines: dict[str, list[str]] = {}  # of each piece of code that has been run


def execute(code: str, namespace: dict[str, Any]) -> None:
    """Show what it prints, its last line's value, and any figure that it leaves open."""
    # Each piece has a name of its own, since a function may fail long after its piece has run.
    name = f"<code {len(_lines)}>"
    _lines[name] = code.split("\n")
    tree = ast.parse(code, "your code")
    last = tree.body[-1] if tree.body else None
    if isinstance(last, ast.Expr):
        tree.body.pop()
    try:
        with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(printed):
            exec(compile(tree, name, "exec"), namespace)
            if isinstance(last, ast.Expr):
                value = eval(compile(ast.Expression(last.value), name, "eval"), namespace)
                if value is not None and value is not ...:
                    print(repr(value))
    finally:
        printed.send()
    show_open_figures()


def show_open_figures() -> None:
    """They are the reader's own, so they are shown as they were drawn, with all their labels."""
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        for number in pyplot.get_fignums():
            figure = pyplot.figure(number)
            send(figure=Pictures().markup(figure, "", page.png(figure, bbox_inches="tight")))
            pyplot.close(number)


def summary(error: BaseException) -> str:
    return "".join(traceback.format_exception_only(error)).strip()


def line_at_fault(error: BaseException) -> str:
    """The last line of the code on the page through which the error passed, if there is one."""
    for frame in reversed(traceback.extract_tb(error.__traceback__)):
        if frame.filename in _lines and frame.lineno:
            return f"Line {frame.lineno}: {_lines[frame.filename][frame.lineno - 1].strip()}"
    return ""


def show_error(error: BaseException) -> None:
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")  # or the next run would show the figures of this one
    send(text=f"{summary(error)}\n{line_at_fault(error)}".strip(), error=True)
