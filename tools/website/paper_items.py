"""The paper's numbered items, and the place in the book that treats each.

The links of book/paper_map.md are the only list of those places.
"""

import re
from pathlib import Path
from typing import NamedTuple

from docutils import nodes

MAP = "book/paper_map.md"
NUMBER = r"\d+|[IVX]+(?:-[A-Z])?"
MENTION = re.compile(
    r"(Corollar|Definition|Figure|Lemma|Problem|Remark|Section|Table|Theorem)(?:y|ies|s)?"
    rf"\s({NUMBER})(?: (and|to) ({NUMBER}))?\b(?!\.\d)"
)
LINK = re.compile(r"\[([^]]+)\]\((\w+)\.(?:ipynb|md)(?:#([\w-]+))?\)")


class Place(NamedTuple):
    """The fragment is the item's own anchor, or a heading's, or empty for the top of the page."""

    page: str
    fragment: str


def named(text: str) -> list[str]:
    """The items that a text names. "Remarks 12 to 14" names three, and "Figure 2.1" none."""
    names = []
    for stem, first, joint, last in MENTION.findall(text):
        kind = "Corollary" if stem == "Corollar" else stem
        is_range = joint == "to" and (first + last).isdigit()
        numbers = range(int(first), int(last) + 1) if is_range else filter(None, (first, last))
        names += [f"{kind} {number}" for number in numbers]
    return names


def anchor(item: str) -> str:
    """Such as "theorem-8"."""
    return nodes.make_id(item)


def places(root: Path) -> dict[str, Place]:
    """Where each item is treated, which is where the map's first link that names it leads.

    If a link names several items and leads to the anchor of one, each has its own on that page.
    """
    found: dict[str, Place] = {}
    for text, page, fragment in LINK.findall((root / MAP).read_text(encoding="utf-8")):
        items = named(text)
        has_own = fragment in map(anchor, items)
        for item in items:
            found.setdefault(item, Place(f"book/{page}", anchor(item) if has_own else fragment))
    return found
