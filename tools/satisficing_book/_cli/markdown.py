"""A chapter's Markdown as HTML, without building the book."""

import re
from collections.abc import Callable
from functools import cache
from html import escape
from typing import Any

from markdown_it import MarkdownIt
from markdown_it.rules_core import StateCore
from mdit_py_plugins.dollarmath import dollarmath_plugin

from .._runner.protocol import UNSEEN

Typesetter = Callable[[str, bool], str]  # TeX, and whether it has its own line, to HTML

LINK_TO_A_PAGE = re.compile(r'<a href="(\w+)\.(?:ipynb|md|bib)[^"]*">(.*?)</a>', re.DOTALL)
LINK_TO_A_SECTION = re.compile(r'<a href="#[^"]*">(.*?)</a>', re.DOTALL)
QUOTATION_WITH_A_TITLE = re.compile(r"<blockquote>(?=\n<p><strong>[^\n]*</strong></p>)")
FOLD_START = re.compile(r"<details>\n<summary>(.*)</summary>")


def for_mathjax(tex: str, display: bool) -> str:
    """The formula between the delimiters that the site's MathJax looks for."""
    return rf"\[{escape(tex)}\]" if display else rf"\({escape(tex)}\)"


def render(markdown: str, pages: str | None = None, typeset: Typesetter = for_mathjax) -> str:
    """HTML in the text stays text, but for the lines that open and close a fold.

    Links to the book's pages get the ending `pages` or, if those are not at hand, are dropped.
    """
    if markdown == UNSEEN:
        return ""
    html: str = _parser(typeset).render(markdown)
    html = LINK_TO_A_PAGE.sub(rf'<a href="\1{pages}">\2</a>' if pages else r"\2", html)
    if not pages:  # a report's headings have no anchors
        html = LINK_TO_A_SECTION.sub(r"\1", html)
    return QUOTATION_WITH_A_TITLE.sub('<blockquote class="box">', html)


def _folds(state: StateCore) -> None:
    """A fold's lines are known by their source, in which users' text is still escaped."""
    tokens = state.tokens
    for start, paragraph, end in zip(tokens, tokens[1:], tokens[2:], strict=False):
        if start.type != "paragraph_open":
            continue
        if found := FOLD_START.fullmatch(paragraph.content):
            parts = "<details>\n<summary>", found[1], "</summary>\n"
        elif paragraph.content == "</details>":
            parts = "</details>", "", "\n"
        else:
            continue
        start.type = end.type = "html_block"
        start.content, paragraph.content, end.content = parts


@cache
def _parser(typeset: Typesetter) -> MarkdownIt:
    def formula(tex: str, options: dict[str, Any]) -> str:
        return typeset(tex, options["display_mode"])

    parser = MarkdownIt("commonmark", {"html": False}).enable("table")
    parser.core.ruler.before("inline", "folds", _folds)
    return parser.use(dollarmath_plugin, renderer=formula)
