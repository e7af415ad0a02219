"""The part of MyST Markdown that the chapters use, rendered without building the book."""

import ast
import re
import textwrap
from html import escape
from pathlib import Path
from typing import Any

from markdown_it import MarkdownIt
from mdit_py_plugins.colon_fence import colon_fence_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin
from mdit_py_plugins.myst_role import myst_role_plugin
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers.python import PythonLexer

from ..notebook.chapters import PACKAGE


def python(code: str) -> str:
    return highlight(code, PythonLexer(), HtmlFormatter())


def _source(path: str, dotted_name: str) -> str:
    """What `literalinclude` shows: one definition from the library."""
    text = (PACKAGE / Path(path).relative_to("../src/satisficing")).read_text(encoding="utf-8")
    node: Any = ast.parse(text)
    for name in dotted_name.split("."):
        node = next(child for child in node.body if getattr(child, "name", None) == name)
    return textwrap.dedent(ast.get_source_segment(text, node, padded=True) or "")


def _directive(_: Any, tokens: Any, i: int, *__: Any) -> str:
    kind, _, argument = tokens[i].info.strip().partition(" ")
    option = re.compile(r"^:([\w-]+): *(.*)\n", re.M)
    options, body = dict(option.findall(tokens[i].content)), option.sub("", tokens[i].content)
    if kind == "{literalinclude}":
        return python(_source(argument, options["pyobject"]))
    if kind != "{admonition}":
        raise ValueError(f"a report cannot show the directive {kind}")
    state = "" if "dropdown" in options.get("class", "") else " open"
    title = _parser.renderInline(argument)
    return f'<details class="box"{state}><summary>{title}</summary>{render(body)}</details>'


def _role(_: Any, tokens: Any, i: int, *__: Any) -> str:
    if tokens[i].meta["name"] != "cite:yearpar":
        raise ValueError(f"a report cannot show the role {tokens[i].meta['name']}")
    return f"({escape(tokens[i].content[-4:])})"  # a citation's key ends in its year


def _tex(tex: str, options: dict[str, Any]) -> str:
    return rf"\[{escape(tex)}\]" if options["display_mode"] else rf"\({escape(tex)}\)"


_parser = (
    MarkdownIt("commonmark", {"html": False})
    .enable("table")
    .use(dollarmath_plugin, renderer=_tex)
    .use(colon_fence_plugin)
    .use(myst_role_plugin)
)
_parser.add_render_rule("colon_fence", _directive)
_parser.add_render_rule("myst_role", _role)
for _rule in "link_open", "link_close":  # the book's other pages are not beside a report
    _parser.add_render_rule(_rule, lambda *_: "")


def render(markdown: str) -> str:
    return str(_parser.render(markdown))
