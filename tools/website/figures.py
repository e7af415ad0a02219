"""A figure's markup, which is the same whether the book drew it or the reader's browser did."""

import hashlib
import struct
from html import escape

PHONE = "(max-width: 600px)"  # as in the style sheets


def digest(fingerprint: str) -> str:
    return hashlib.sha256(fingerprint.encode()).hexdigest()[:12]


def opening(fingerprint: str) -> str:
    """A fingerprint's first line is the figure's name."""
    name = fingerprint.partition("\n")[0]
    return f'<figure class="plot" data-name="{escape(name)}" data-digest="{digest(fingerprint)}">'


def size(png: bytes) -> str:
    """As attributes, so that the page keeps a picture's room until it has loaded."""
    width, height = struct.unpack(">II", png[16:24])
    return f'width="{width}" height="{height}"'
