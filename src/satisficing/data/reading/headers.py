"""Choose among a source's grids, find the header, and take columns out of the rows below it."""

import difflib
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np

from ..._advice import option
from .cells import as_text, fold, is_label, listing, quote, read_numbers
from .rows import Grid, Row, is_filled

MAX_REWARDS = 12_000_000
SAMPLE_ROWS = 100


@dataclass(frozen=True)
class Table:
    """A header and the rows below it, with notes on what reading them skipped or assumed."""

    header: list[str]
    header_place: str
    sample: list[Row]  # the first rows
    rest: Iterator[Row]
    delimiter: str | None
    decimal: str | None
    notes: list[str]

    def numbers(self, cells: Sequence[object], place: Callable[[int], str]) -> np.ndarray:
        return read_numbers(cells, place, self.notes, self.decimal, self.delimiter == ",")

    def column_names(self) -> str:
        return listing([quote(name) for name in self.header if name], 30)

    def label(self, column: int) -> str:
        """A column's header, or its position if it has none."""
        return quote(self.header[column]) if self.header[column] else str(column + 1)

    def find(self, name: str, given_as: str) -> list[int]:
        """The columns of this name. The exact spelling wins over another letter case."""
        found = [i for i, text in enumerate(self.header) if text == as_text(name)]
        found = found or [i for i, text in enumerate(self.header) if fold(text) == fold(name)]
        if not found:
            spellings = {fold(text): text for text in self.header}
            near = difflib.get_close_matches(fold(name), spellings, n=1)
            hint = f" Did you mean {quote(spellings[near[0]])}?" if near else ""
            raise ValueError(
                f"There is no column {quote(name)} in {self.header_place}.{hint} "
                f"Give {given_as} one of: {self.column_names()}."
            )
        return found

    def only(self, columns: Sequence[int]) -> int:
        if len(columns) > 1:
            which, name = listing([i + 1 for i in columns]), self.label(columns[0])
            raise ValueError(f"Columns {which} are all named {name}. Rename all but one.")
        return columns[0]

    def take(self, columns: Sequence[int], *, wide: bool) -> tuple[np.ndarray, list[list[object]]]:
        """The rows' numbers, and the cells of each of these columns."""
        most = MAX_REWARDS // (max(len(columns), 1) if wide else 1)
        width = len(self.header)
        named = max((i + 1 for i, name in enumerate(self.header) if name), default=0)
        numbers: list[object] = []
        cells: list[object] = []
        uneven: list[object] = []
        beyond: list[object] = []
        for number, row in islice(chain(self.sample, self.rest), most + 1):
            if len(row) != width:
                if self.delimiter:
                    self._check_length(number, row, named, wide, len(uneven) == len(numbers))
                    uneven.append(number)
                elif is_filled(row[width:]):
                    beyond.append(number)
                row = [*row, *[""] * (width - len(row))]
            if named < width and not wide and is_filled(row[named:]):
                beyond.append(number)
            numbers.append(number)
            cells += map(row.__getitem__, columns)
        if len(numbers) > most:
            raise ValueError(f"The table is past the limit of {MAX_REWARDS:,} rewards.")
        if uneven:
            self.notes.append(f"Rows of uneven length were read from the left: {listing(uneven)}.")
        if beyond:
            self.notes.append(f"Cells right of the last header were not read: row {beyond[0]}.")
        labels = np.fromiter(numbers, object, len(numbers))
        return labels, [cells[i :: len(columns)] for i in range(len(columns))]

    def _check_length(
        self, number: object, row: Sequence[object], named: int, wide: bool, all_uneven: bool
    ) -> None:
        """Refuse a row whose cells may have slipped into other columns."""
        width = len(self.header)
        # Even an empty extra cell can come from a decimal comma, unless every row has one.
        slipped = self.delimiter == "," and not all_uneven
        if len(row) > width and (slipped or is_filled(row[width:])):
            fix = f"Name every column, and put quotes around cells with {self.delimiter!r}"
        elif len(row) < named and not wide:
            fix = "Add the absent cells, even if they are empty, or delete the row"
        else:
            return
        raise ValueError(
            f"Row {number} has {len(row)} cell{'s' * (len(row) != 1)}, "
            f"but {self.header_place} has {width}. {fix}."
        )


def open_table(
    grids: list[Grid], names: Sequence[str], decimal: str | None, notes: list[str]
) -> Table:
    """The table whose header probably holds all of `names`, if there are any."""
    wanted = {fold(name) for name in names}

    def place(sample: Sequence[Row]) -> int | None:
        found = (i for i, (_, cells) in enumerate(sample) if wanted <= set(map(fold, cells)))
        return next(found, None) if wanted else None

    grid = grids[0]
    if len(grids) > 1:
        samples = {grid: _sample(grid) for grid in grids}
        fitting = [grid for grid in grids if place(samples[grid]) is not None]
        grid = (
            _sheet(samples, fitting, notes) if grid.sheet else [*fitting, _best_split(samples)][0]
        )
    rows = grid.rows(notes)
    if not (sample := list(islice(rows, SAMPLE_ROWS))):
        raise ValueError("The table is empty. It needs a header row with the rewards below it.")
    if (top := 0 if sample[0][0] is None else place(sample)) is None:
        top = _guess_header(sample)
    for number, cells in sample[:top]:
        title = " ".join(filter(None, map(as_text, cells)))
        notes.append(f"Row {number} is above the header and was skipped: {quote(title)}.")
    (number, cells), *body = sample[top:]
    header = [as_text(cell) for cell in cells]
    if grid.delimiter and _has_row_names(body, len(header), grid.delimiter):
        notes.append("Each row has one cell more than the header: a row name, as R writes them.")
        header.insert(0, "")
    where = "the header" if number is None else f"the header (row {number})"
    return Table(header, where, body, rows, grid.delimiter, decimal, notes)


def _sample(grid: Grid) -> list[Row]:
    """With the wrong delimiter, quotes may seem stray. With the right one, they come up again."""
    rows: list[Row] = []
    with suppress(*[ValueError] * (not grid.sheet)):
        rows.extend(islice(grid.rows([]), SAMPLE_ROWS))
    return rows


def _sheet(samples: dict[Grid, list[Row]], fitting: list[Grid], notes: list[str]) -> Grid:
    """The only sheet with data, or else the only one with the header."""
    filled = [grid for grid, rows in samples.items() if rows] or list(samples)[:1]
    if len(found := filled if len(filled) == 1 else fitting) != 1:
        choose = f"Choose one with {option('sheet')}: {listing([quote(g.sheet) for g in samples])}"
        raise ValueError(f"The workbook has data on several sheets. {choose}.")
    others = listing([quote(grid.sheet) for grid in samples if grid != found[0]])
    notes.append(f"Sheet {quote(found[0].sheet)} was read, and not {others}.")
    return found[0]


def _best_split(samples: dict[Grid, list[Row]]) -> Grid:
    """The first delimiter that splits most early rows. Spaces count only if words hold no other."""
    splits = {g: sum(sum(map(bool, cells)) > 1 for _, cells in rows) for g, rows in samples.items()}
    *marks, spaces = samples
    most = max(splits[grid] for grid in marks)
    words = (str(cell) for _, cells in samples[spaces] for cell in cells if is_label(cell))
    if splits[spaces] > most and not any(re.search("[\t;,|]", word) for word in words):
        return spaces
    return next((grid for grid in marks if 2 * splits[grid] >= max(most, 1)), marks[2])


def _has_row_names(body: list[Row], width: int, delimiter: str) -> bool:
    """Whether each row starts with a name of its own, and not because a decimal comma split it."""
    rows = [[str(cell) for cell in cells] for _, cells in body]
    if not all(len(row) == width + 1 for row in rows) or not any(row[-1].strip() for row in rows):
        return False
    numbered = all(row[0].isdigit() and not row[1].isdigit() for row in rows)
    return len({row[0] for row in rows}) == len(rows) and (delimiter != "," or numbered)


def _guess_header(sample: Sequence[Row]) -> int:
    """The first row with several cells, unless a wider row of words precedes the numbers."""
    top, widest = 0, 1
    for index, (_, cells) in enumerate(sample):
        texts = [text for text in map(as_text, cells) if text]
        labels = [is_label(text) or bool(re.fullmatch(r"NA|0\d+", text)) for text in texts]
        if widest > 1 and not any(map(is_label, texts)):
            break
        if len(labels) > widest and (widest == 1 or all(labels)):
            top = index
        widest = max(widest, len(labels))
    return top
