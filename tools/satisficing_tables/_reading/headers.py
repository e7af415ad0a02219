"""Find the header in a grid, and take columns out of the rows below it."""

import difflib
import re
from collections.abc import Iterator, Sequence
from itertools import chain, pairwise, takewhile
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from satisficing.messages import Option, refusal

from .cells import Cells, Grid, Row, as_text, find_header, fold, is_filled, listing, quote
from .numerals import is_label

MAX_REWARDS = 12_000_000


class Table(NamedTuple):
    """A header and the rows below it."""

    header: list[str]
    header_place: str
    head: list[Row]
    rest: Iterator[Row]
    height: int
    delimiter: str | None
    notes: list[str]

    def column_names(self) -> str:
        shown = (i for i, name in enumerate(self.header) if name or is_filled(self.first_cells(i)))
        return listing([quote(self.header[i] or f"(column {i + 1}, unnamed)") for i in shown], 30)

    def first_cells(self, column: int) -> Cells:
        return [cells[column] if column < len(cells) else "" for _, cells in self.head]

    def counts_up(self, column: int, least: int) -> bool:
        """Whether its first whole numbers, so many or more, go up in ones."""
        wholes = [*takewhile(str.isdecimal, map(as_text, self.first_cells(column)))]
        return len(wholes) >= least and all(int(b) == int(a) + 1 for a, b in pairwise(wholes))

    def label(self, column: int) -> str:
        """A column's header, or its position if it has none."""
        return quote(self.header[column]) if self.header[column] else str(column + 1)

    def find(self, name: str, given_as: Option) -> list[int]:
        """The columns of this name. The exact spelling wins over another letter case."""
        found = [i for i, text in enumerate(self.header) if text == as_text(name)]
        found = found or [i for i, text in enumerate(self.header) if fold(text) == fold(name)]
        if not found:
            spellings = {fold(text): text for text in self.header}
            near = difflib.get_close_matches(fold(name), spellings, n=1)
            hint = f" Did you mean {quote(spellings[near[0]])}?" if near else ""
            fault = f"There is no column {quote(name)} in {self.header_place}.{hint}"
            raise refusal("{} Give {} one of: {}.", fault, given_as, self.column_names())
        return found

    def only(self, columns: Sequence[int]) -> int:
        """The one column among these namesakes."""
        if len(columns) > 1:
            which, name = listing([i + 1 for i in columns]), self.label(columns[0])
            raise ValueError(f"Columns {which} are all named {name}. Rename all but one.")
        return columns[0]

    def take(self, columns: Sequence[int], wide: bool) -> tuple[np.ndarray, dict[int, Cells]]:
        """The rows' numbers, and the cells of each of these columns. It uses up the rows."""
        if self.height * (len(columns) if wide else 1) > MAX_REWARDS:
            raise ValueError(f"The table is past the limit of {MAX_REWARDS:,} rewards.")
        named = max((i + 1 for i, name in enumerate(self.header) if name), default=0)
        numbers: list[object] = []
        cells: list[object] = []  # row after row
        sound = named if named == len(self.header) else None  # the length that needs no check
        pick = itemgetter(*columns) if len(columns) > 1 else lambda row: [row[columns[0]]]
        for number, row in chain(self.head, self.rest):
            if len(row) != sound:
                if self.delimiter:
                    self._check_length(number, row, named, wide)
                row = [*row, *[""] * (len(self.header) - len(row))]
            numbers.append(number)
            cells += pick(row)
        taken: dict[int, Cells] = {c: cells[i :: len(columns)] for i, c in enumerate(columns)}
        return np.fromiter(numbers, object, len(numbers)), taken

    def _check_length(self, number: object, row: Cells, named: int, wide: bool) -> None:
        """Refuse a row of text whose cells may have slipped into other columns."""
        width, beyond = len(self.header), str(row[named]) if len(row) > named else ""
        # A decimal comma pushes digits past the last name, or adds a cell that the first row lacks.
        is_longer = len(row) > max(width, len(self.head[0][1]))
        slipped = self.delimiter == "," and (is_longer or beyond.isdigit())
        if slipped or is_filled(row[width:]):
            fix = f"Name every column, and put quotes around cells with {self.delimiter!r}"
        elif len(row) < named and (not wide or self.delimiter == " "):
            fix = "Add the absent cells, even if they are empty, or delete the row"
        else:
            return
        cells = "1 cell" if len(row) == 1 else f"{len(row)} cells"
        raise ValueError(f"Row {number} has {cells}, but {self.header_place} names {named}. {fix}.")


def find_table(grid: Grid, names: Sequence[str]) -> Table:
    """Its header is the first row that holds all of `names`, or else the likeliest one."""
    if not grid.head:
        raise ValueError("The table is empty. It needs a header row with the rewards below it.")
    is_frame = grid.head[0][0] is None
    top = 0 if is_frame else find_header(grid.head, names)
    top = _guess_header(grid.head) if top is None else top
    notes = list(grid.notes)
    for number, cells in grid.head[:top]:
        title = " ".join(filter(None, map(as_text, cells)))
        notes.append(f"Row {number} is above the header and was skipped: {quote(title)}.")

    (number, cells), *body = grid.head[top:]
    header = [as_text(cell) for cell in cells]
    if grid.delimiter is None:  # a sheet's rows end at their last cell
        header += [""] * (max(len(cells) for _, cells in grid.head) - len(header))
    elif _has_row_names(body, len(header), grid.delimiter):
        notes.append("Each row has one cell more than the header: a row name, as R writes them.")
        header.insert(0, "")
    place = "the header" if is_frame else f"the header (row {number})"
    return Table(header, place, body, grid.rest, grid.height, grid.delimiter, notes)


def _guess_header(head: Sequence[Row]) -> int:
    """The first row with several cells, unless a wider row of words precedes the numbers."""
    top, widest = 0, 1
    for index, (_, cells) in enumerate(head):
        texts = [text for text in map(as_text, cells) if text]
        if widest > 1 and not any(map(is_label, texts)):
            break
        all_names = all(is_label(text) or re.fullmatch(r"NA|0\d+", text) for text in texts)
        if len(texts) > widest and (widest == 1 or all_names):
            top = index
        widest = max(widest, len(texts))
    return top


def _has_row_names(body: list[Row], width: int, delimiter: str) -> bool:
    """Whether each row starts with a name of its own, and not because a decimal comma split it."""
    rows = [[str(cell) for cell in cells] for _, cells in body]
    if not all(len(row) == width + 1 for row in rows) or not any(row[-1].strip() for row in rows):
        return False
    distinct = len({row[0] for row in rows}) == len(rows)
    numbered = all(row[0].isdigit() and not row[1].isdigit() for row in rows)
    return distinct and (delimiter != "," or numbered)
