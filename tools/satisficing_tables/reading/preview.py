"""A first look at a table, for someone who has yet to choose its columns."""

from typing import NamedTuple

from .cells import as_text
from .columns import Layout, choose_columns
from .headers import open_table
from .rows import Source, grids


class Preview(NamedTuple):
    """A table's header and first rows, and the columns that are read unless others are named."""

    header: list[str]
    rows: list[list[str]]  # each as long as the header
    arm: str | None
    reward: str | None


def preview(
    source: Source, rows: int = 5, *, encoding: str | None = None, sheet: str | None = None
) -> Preview:
    """Look at a file or frame as `read_measurements` would, and raise its ValueErrors."""
    table = open_table(grids(source, encoding, sheet, []), ("arm", "reward"), None, [])
    width = len(table.header)
    shown = [[*map(as_text, cells), *[""] * width][:width] for _, cells in table.sample[:rows]]
    try:
        columns = choose_columns(table, Layout())
    except ValueError:
        return Preview(table.header, shown, None, None)
    return Preview(table.header, shown, table.header[columns.arms[0]], table.header[columns.reward])
