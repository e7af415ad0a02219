"""A cell's outputs, as HTML for the page. Whatever the reader wrote is escaped in it."""

import re
from html import escape
from typing import Any

from satisficing_book.cli import markdown
from satisficing_book.showing.page import headline_in

from .. import boxes, figures
from .channel import printed, send

CAPTION = "> **Figure "
BOX = re.compile(r'<blockquote class="box">(?=\n<p><strong>(.))')


def _html(text: str) -> str:
    html = markdown.render(text, pages=".html")
    return BOX.sub(lambda box: f'<blockquote class="box {boxes.kind(box[1])}">', html)


def figure(png: str, fingerprint: str = "") -> None:
    """`png` is in base 64. The page gives the picture its alt text."""
    image = f'<img src="data:image/png;base64,{escape(png)}">'
    send(figure=f"{figures.opening(fingerprint)}{image}{figures.legend(fingerprint)}</figure>")


def publish(content: dict[str, Any]) -> None:
    """Send one output of a chapter to the page."""
    printed.send()
    if numbers := headline_in(content):
        send(headline=numbers)
    elif "text/html" in content:
        send(html=content["text/html"])
    elif "image/png" in content:
        figure(content["image/png"], content["text/plain"])
    elif (text := content["text/markdown"]).startswith(CAPTION):
        send(caption=_html(text.removeprefix("> ")))
    else:
        send(html=_html(text))
