"""Results as CSV, in which users' text stays text."""

import re
from pathlib import Path

import pandas as pd

from satisficing_tables.text import printable


def write_csv(frame: pd.DataFrame, path: Path) -> None:
    """Text is `printable`, and gets an apostrophe if a spreadsheet would run it as a formula."""

    def inert(value: object) -> object:
        if not isinstance(value, str):
            return value
        return f"'{printable(value)}" if re.match(r"\s*[=+\-@]", value) else printable(value)

    frame.map(inert).rename(columns=inert).to_csv(path, index=False)
