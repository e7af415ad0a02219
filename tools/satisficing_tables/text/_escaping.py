"""Users' text stays text, in a terminal, on a page and in a spreadsheet."""

import re
from pathlib import Path

import pandas as pd


def printable(text: str) -> str:
    """On one line, with control characters spelt out, so a terminal cannot act on them."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]", lambda found: repr(found[0])[1:-1], text)


def markdown(text: object) -> str:
    """Text that Markdown shows as it is, on one line."""
    line = printable(str(text).replace("\n", " "))
    return re.sub(r"([\\`*_{}\[\]<>&$|~])", r"\\\1", line)


def write_csv(frame: pd.DataFrame, path: Path) -> None:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""

    def inert(value: object) -> object:
        risky = isinstance(value, str) and re.match(r"\s*[=+\-@]|[\t\r]", value)
        return f"'{value}" if risky else value

    frame.map(inert).rename(columns=inert).to_csv(path, index=False)
