"""Users' text stays text, in a terminal and on a page."""

import re

_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")


def printable(text: str) -> str:
    """On one line, with all spelt out that a terminal acts on, or that turns text round."""
    return _CONTROLS.sub(lambda found: repr(found[0])[1:-1], text)


def markdown(text: object) -> str:
    """Text that Markdown shows as it is, on one line."""
    line = printable(str(text).replace("\n", " "))
    return re.sub(r"([\\`*_{}\[\]<>&$|~])", r"\\\1", line)
