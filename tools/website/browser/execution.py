"""Run a piece of code as a notebook would."""

import ast
import contextlib
import sys
import traceback
from typing import Any

from satisficing_book.showing import script

from .channel import printed, send
from .pictures import Pictures

_lines: dict[str, list[str]] = {}  # of each piece of code that has been run


def execute(code: str, namespace: dict[str, Any], figure_name: str = "") -> None:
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
    show_open_figures(figure_name)


def show_open_figures(name: str = "") -> None:
    for figure, png in script.save_open_figures(name):
        send(figure=Pictures().markup(figure, "", png))


def summary(error: BaseException) -> str:
    return "".join(traceback.format_exception_only(error)).strip()


def _frames(error: BaseException) -> list[tuple[traceback.FrameSummary, str]]:
    """Those of the code on the page through which the error passed, each with its line."""
    return [
        (frame, _lines[frame.filename][frame.lineno - 1].strip())
        for frame in traceback.extract_tb(error.__traceback__)
        if frame.filename in _lines and frame.lineno
    ]


def line_at_fault(error: BaseException) -> str:
    """The last of those lines, if there is one."""
    return "".join(f"Line {frame.lineno}: {line}" for frame, line in _frames(error)[-1:])


def _trail(error: BaseException) -> list[str]:
    """From the line of the cell that failed, to the line at fault. A recursion is listed once."""
    frames, trail = _frames(error), []
    for frame, line in frames:
        where = "" if frame.filename == frames[0][0].filename else " of an earlier cell"
        trail.append(f"Line {frame.lineno}{where}: {line}")
    return list(dict.fromkeys(trail))


def show_error(error: BaseException) -> None:
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")  # or the next run would show the figures of this one
    send(text="\n".join([summary(error), *_trail(error)]), error=True)
