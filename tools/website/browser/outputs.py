"""A cell's outputs, as HTML for the page. Whatever the reader wrote is escaped in it."""

import base64
import re
from typing import Any

from matplotlib.figure import Figure

from satisficing_book._cli import markdown
from satisficing_book.showing.page import headline_in

from .. import boxes
from .channel import printed, send
from .pictures import Pictures

CAPTION = "> **Figure "
BOX = re.compile(r'<blockquote class="box">(?=\n<p><strong>(.))')
pictures = Pictures()
_figures: dict[str, Figure] = {}  # those about to be published, by fingerprint


def _html(text: str) -> str:
    html = markdown.render(text, pages=".html")
    return BOX.sub(lambda box: f'<blockquote class="box {boxes.kind(box[1])}">', html)


def keep(figure: Figure, fingerprint: str) -> None:
    _figures[fingerprint] = figure


def publish(content: dict[str, Any]) -> None:
    """Send one output of a chapter to the page."""
    printed.send()
    if numbers := headline_in(content):
        send(headline=numbers)
    elif "text/html" in content:
        send(html=content["text/html"])
    elif "image/png" in content:
        fingerprint, png = content["text/plain"], base64.b64decode(content["image/png"])
        send(figure=pictures.markup(_figures.pop(fingerprint), fingerprint, png))
    elif (text := content["text/markdown"]).startswith(CAPTION):
        send(caption=_html(text.removeprefix("> ")))
    else:
        send(html=_html(text))
