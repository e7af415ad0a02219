"""A Sphinx extension that tells the site's search where the paper's numbered items are treated.

Sphinx's own search ignores numbers. book/_static/search.js puts these places before its results.
"""

import json
import re
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.util.typing import ExtensionMetadata

ITEMS = {
    "book/objectives": "Definitions 1 and 2, Remark 1, Corollaries 2 to 4",
    "book/equivalence": "Lemma 5, Remark 6",
    "book/ucl": "Problem 1, Theorem 7, Lemma 9",
    "book/satisfaction_ucl": "Problem 2, Theorem 8",
    "book/sufficing_ucl": "Problem 3, Theorem 10",
    "book/satisficing_ucl": "Problem 4, Theorem 11",
    "book/robust_ucl": "Problems 5 to 8",
    "book/other_rewards": "Remarks 12 to 14",
    "book/numerical_examples": "Figures 1 to 5",
}
MENTION = re.compile(
    r"(Corollar|Definition|Figure|Lemma|Problem|Remark|Theorem)(?:y|ies|s)?"
    r" (\d+)(?: (and|to) (\d+))?(?!\.?\d)"
)
OPENING = re.compile(rf"(?:\W*|The paper.s ){MENTION.pattern}")


def named(text: str) -> list[str]:
    """The items that a text names. "Remarks 12 to 14" names three, and "Figure 2.1" none."""
    names = []
    for stem, first, joint, last in MENTION.findall(text):
        kind = "Corollary" if stem == "Corollar" else stem
        numbers = range(int(first), int(last) + 1) if joint == "to" else filter(None, (first, last))
        names += [f"{kind} {number}" for number in numbers]
    return names


def add_anchors(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    """An item's place is the box or section that it heads, or else its first mention."""
    titles = [title for title in doctree.findall(nodes.title) if OPENING.match(title.astext())]
    places: list[tuple[nodes.Element, nodes.Element]] = [(title.parent, title) for title in titles]
    places += [(paragraph, paragraph) for paragraph in doctree.findall(nodes.paragraph)]
    for item in named(ITEMS.get(docname, "")):
        place = next((place for place, words in places if item in named(words.astext())), None)
        if place is None:
            logging.getLogger(__name__).warning("%s is never named", item, location=docname)
        else:
            place["ids"].append(nodes.make_id(item))


def add_script(app: Sphinx, pagename: str, *_: Any) -> None:
    if pagename != "search":
        return
    places = {
        nodes.make_id(item): {"item": item, "page": page, "title": app.env.titles[page].astext()}
        for page, items in ITEMS.items()
        for item in named(items)
    }
    app.add_js_file(None, body=f"const PAPER = {json.dumps(places)};")
    app.add_js_file("search.js", loading_method="defer")


def setup(app: Sphinx) -> ExtensionMetadata:
    app.connect("doctree-resolved", add_anchors, priority=400)  # while a fold is still a box
    app.connect("html-page-context", add_script)
    return {"parallel_read_safe": True}
