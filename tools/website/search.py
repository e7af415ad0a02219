"""A Sphinx extension that leads the map's links, and the site's search, to the paper's items.

Sphinx's own search ignores numbers. book/_static/search.js puts these places before its results.
"""

import json
import re
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util import logging
from sphinx.util.typing import ExtensionMetadata

from .paper_items import MENTION, anchor, named, places

OPENING = re.compile(rf"(?:\W*|The paper.s ){MENTION.pattern}")


def _anchored(app: Sphinx) -> dict[str, str]:
    """The page of each item that has an anchor of its own."""
    found = places(app.srcdir).items()
    return {item: page for item, (page, fragment) in found if fragment == anchor(item)}


def _link_targets(env: BuildEnvironment, page: str) -> dict[str, tuple[int | None, str, str]]:
    """MyST's record of a page's headings: for a link's fragment, the line, the id and the title."""
    targets: dict[str, tuple[int | None, str, str]]
    targets = env.metadata[page].setdefault("myst_slugs", {})
    return targets


def allow_links(app: Sphinx, env: BuildEnvironment) -> None:
    """Print has no such anchors, so there a link leads to the chapter."""
    for item, page in _anchored(app).items():
        target = anchor(item) if app.builder.format == "html" else ""
        _link_targets(env, page)[anchor(item)] = None, target, item


def add_anchors(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    """An item's place is the box or section that it heads, or else its first mention."""
    if app.builder.format != "html":
        return
    titles = [title for title in doctree.findall(nodes.title) if OPENING.match(title.astext())]
    parts: list[tuple[nodes.Element, nodes.Element]] = [(title.parent, title) for title in titles]
    parts += [(paragraph, paragraph) for paragraph in doctree.findall(nodes.paragraph)]
    for item in [item for item, page in _anchored(app).items() if page == docname]:
        place = next((part for part, words in parts if item in named(words.astext())), None)
        if place is None:
            logging.getLogger(__name__).warning("%s is never named", item, location=docname)
        else:
            place["ids"].append(anchor(item))


def add_script(app: Sphinx, pagename: str, *_: Any) -> None:
    if pagename != "search":
        return
    paper = {}
    for item, (page, fragment) in places(app.srcdir).items():
        ids = {slug: f"#{id_}" for slug, (_, id_, _) in _link_targets(app.env, page).items()}
        title = app.env.titles[page].astext()
        paper[anchor(item)] = {
            "item": item,
            "page": page,
            "title": title,
            "hash": ids.get(fragment, ""),
        }
    app.add_js_file(None, body=f"const PAPER = {json.dumps(paper)};")
    app.add_js_file("search.js", loading_method="defer")


def setup(app: Sphinx) -> ExtensionMetadata:
    app.connect("env-updated", allow_links)
    app.connect("doctree-resolved", add_anchors, priority=400)  # while a fold is still a box
    app.connect("html-page-context", add_script)
    return {"parallel_read_safe": True}
