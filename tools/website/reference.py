"""A Sphinx extension for the reference: short names for array types, and links from the source."""

import re
from functools import cache
from typing import Any

from sphinx.application import Sphinx
from sphinx.ext.viewcode import viewcode_anchor
from sphinx.util.typing import ExtensionMetadata, stringify_annotation

from satisficing import Objective
from satisficing.typing import ArrayLike, Floats, Ints, Mask
from satisficing_tables._reading.pipeline import Source

TYPES = {"ArrayLike": ArrayLike, "Source": Source, "Floats": Floats, "Ints": Ints, "Mask": Mask}
SHORT = {stringify_annotation(kind, "smart"): name for name, kind in TYPES.items()}
REFERENCE = "book/api"
BACK_LINK = re.compile(r'(id="([\w.]+)">\s*<a class="viewcode-back" href="[^"#]*#)[^"]*')


def shorten(app: Sphinx, *details: str | None) -> tuple[str, ...]:
    """The last two details are a signature and what it returns."""
    # The docstring lists the options of reading.
    texts = [re.sub(r"(?<=\*\*reading): [^)]*", "", text or "") for text in details[-2:]]
    for spelt_out, name in (SHORT | {repr(Objective()): "Objective()"}).items():
        texts = [text.replace(spelt_out, name) for text in texts]
    return tuple(texts)


@cache
def _entries(app: Sphinx) -> dict[tuple[str, str], str]:
    """The id of each entry of the reference, by its page of source and its name there."""
    links = app.env.get_doctree(REFERENCE).findall(viewcode_anchor)
    return {(link["reftarget"], link["refid"]): link.parent["ids"][0] for link in links}


def link_back(app: Sphinx, pagename: str, template: str, context: dict[str, Any], _: Any) -> None:
    """Sphinx assumes that the reference lists all of a module's names under one import path."""
    if pagename.startswith("_modules/"):
        context["body"] = BACK_LINK.sub(
            lambda found: found[1] + _entries(app)[pagename, found[2]], context["body"]
        )


def setup(app: Sphinx) -> ExtensionMetadata:
    app.connect("autodoc-process-signature", shorten)
    app.connect("html-page-context", link_back)
    return {"parallel_read_safe": True}
