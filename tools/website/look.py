"""A Sphinx extension for the site's own look: its figures, folds and contents.

The styles and scripts are in book/_static.
"""

import os
from collections.abc import Sequence
from html import escape
from pathlib import Path

from docutils import nodes
from myst_nb.sphinx_ import HideCodeCellNode
from sphinx.application import Sphinx
from sphinx.util.typing import ExtensionMetadata

from . import figures, narrow
from .trees import caption_of, raw_html

DARK_FILTER = Path(__file__).with_name("dark_figures.svg")


def ask_for_narrow_pictures(app: Sphinx) -> None:
    """Only the site needs them, so they are drawn as it is built, and no notebook stores them."""
    if app.builder.format == "html":
        (folder := Path(app.outdir, "_images/narrow")).mkdir(parents=True, exist_ok=True)
        os.environ[narrow.FOLDER_VARIABLE] = str(folder)
        os.environ["PYTHONSTARTUP"] = str(Path(__file__).with_name("kernel_startup.py"))


def keep_fingerprints(app: Sphinx, doctree: nodes.document) -> None:
    """A figure's output holds its fingerprint as text, which Sphinx is about to throw away."""
    for output in doctree.findall(nodes.container):
        if output.get("nb_element") == "mime_bundle":
            forms = {form.get("mime_type"): form for form in output.findall(nodes.container)}
            if "image/png" in forms and "text/plain" in forms:
                for image in forms["image/png"].findall(nodes.image):
                    image["fingerprint"] = forms["text/plain"].astext()


def _picture(app: Sphinx, image: nodes.image) -> str:
    """The picture, which loads when it is about to be seen, and on a phone is the narrow one."""
    name, folder = f"{figures.digest(image['fingerprint'])}.png", Path(app.outdir, "_images")
    (folder / name).write_bytes(wide := Path(app.srcdir, image["uri"]).read_bytes())
    html = (
        f'<img src="../_images/{name}" {figures.size(wide)} loading="lazy" '
        f'alt="{escape(image.get("alt", ""))}">'
    )
    if (path := folder / "narrow" / name).exists():  # unless the chapter was not executed
        size = figures.size(path.read_bytes())
        html = f'<source media="{figures.PHONE}" srcset="../_images/narrow/{name}" {size}>{html}'
    return f"<picture>{html}</picture>"


def _frame(app: Sphinx, image: nodes.image) -> None:
    """Put a picture into a <figure>, with the caption that follows it."""
    parent = image.parent
    place = parent.index(image)
    below: list[nodes.Node] = []
    if caption := caption_of(image):
        parent.remove(caption)
        below = [raw_html("<figcaption>"), *caption.children, raw_html("</figcaption>")]
    start = raw_html(figures.opening(image["fingerprint"]) + _picture(app, image))
    parent[place : place + 1] = [start, *below, raw_html("</figure>")]


def _fold(
    box: nodes.Element, kind: str, title: Sequence[nodes.Node], content: Sequence[nodes.Node]
) -> None:
    """The browser's own fold, which needs no script."""
    start, end = raw_html(f'<details class="{kind}"><summary>'), raw_html("</details>")
    summary = [nodes.inline("", "", *title), raw_html("</summary>")]
    box.parent.replace(box, [start, *summary, *content, end])


def dress(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    if app.builder.format != "html":
        return
    for image in list(doctree.findall(nodes.image)):
        if "fingerprint" in image:
            _frame(app, image)
    for box in list(doctree.findall(nodes.admonition)):
        if "fold" in box["classes"]:
            _fold(box, "fold", box[0].children, box.children[1:])
    for hidden in list(doctree.findall(HideCodeCellNode)):
        kind = "code" if "above-input" in hidden["classes"] else "output"
        _fold(hidden, kind, [nodes.Text(hidden["prompt_show"])], hidden.children)
    doctree += raw_html(DARK_FILTER.read_text(encoding="utf-8"))


def setup(app: Sphinx) -> ExtensionMetadata:
    app.add_js_file("contents.js", loading_method="defer")
    app.connect("builder-inited", ask_for_narrow_pictures)
    app.connect("doctree-read", keep_fingerprints)
    app.connect("doctree-resolved", dress)
    return {"parallel_read_safe": True}
