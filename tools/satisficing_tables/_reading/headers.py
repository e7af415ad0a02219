"""Choose among a source's grids, find the header, and take columns out of the rows below it."""

import difflib
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np

from satisficing.messages import Option, refusal

from .cells import Cells, Place, Row, as_text, fold, is_filled, listing, quote
from .numerals import is_label, read_numbers
from .rows import Grid
from .sources import see_recipe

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

    def numbers(self, cells: Cells, place: Place, counts: bool = False) -> np.ndarray:
        return read_numbers(cells, place, self.notes, self.decimal, self.delimiter == ",", counts)

    def column_names(self) -> str:
        shown = (i for i, name in enumerate(self.header) if name or is_filled(self.first_cells(i)))
        return listing([quote(self.header[i] or f"(column {i + 1}, unnamed)") for i in shown], 30)

    def first_cells(self, column: int) -> Cells:
        return [cells[column] for _, cells in self.sample if column < len(cells)]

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
            raise refusal(
                "There is no column {} in {}.{} Give {} one of: {}.",
                quote(name),
                self.header_place,
                hint,
                given_as,
                self.column_names(),
            )
        return found

    def only(self, columns: Sequence[int]) -> int:
        """The one column among these namesakes."""
        if len(columns) > 1:
            which, name = listing([i + 1 for i in columns]), self.label(columns[0])
            raise ValueError(f"Columns {which} are all named {name}. Rename all but one.")
        return columns[0]

    def take(
        self, columns: Sequence[int], *, wide: bool
    ) -> tuple[np.ndarray, dict[int, list[object]]]:
        """The rows' numbers, and the cells of each of these columns. It uses up the rows."""
        most_rows = MAX_REWARDS // max(len(columns), 1) if wide else MAX_REWARDS
        width = len(self.header)
        named_width = max((i + 1 for i, name in enumerate(self.header) if name), default=0)
        numbers: list[object] = []
        cells: list[object] = []  # row after row
        uneven: list[object] = []  # the numbers of rows that are longer or shorter than the header
        overhanging: list[object] = []  # and of those with cells that no header names
        for number, row in islice(chain(self.sample, self.rest), most_rows + 1):
            if len(row) != width:
                shortest = 0 if wide else named_width
                self._check_length(number, row, shortest, all_uneven=len(uneven) == len(numbers))
                uneven.append(number)
                row = [*row, *[""] * (width - len(row))]
            if named_width < width and not wide and is_filled(row[named_width:]):
                overhanging.append(number)
            numbers.append(number)
            cells += map(row.__getitem__, columns)
        if len(numbers) > most_rows:
            raise ValueError(f"The table is past the limit of {MAX_REWARDS:,} rewards.")
        if uneven:
            self.notes.append(f"Rows of uneven length were read from the left: {listing(uneven)}.")
        if overhanging:
            first = overhanging[0]
            self.notes.append(f"Cells right of the last header were not read: row {first}.")
        by_column = {column: cells[i :: len(columns)] for i, column in enumerate(columns)}
        self._refuse_second_header(numbers, by_column)
        return np.fromiter(numbers, object, len(numbers)), by_column

    def _refuse_second_header(self, numbers: Cells, by_column: dict[int, list[object]]) -> None:
        """Files that were joined may each have one, and a byte-order mark before it."""
        named = [column for column in by_column if is_label(self.header[column])]
        if not named:
            return
        name, cells = self.header[max(named)].lower(), by_column[max(named)]
        for row in (i for i, c in enumerate(cells) if isinstance(c, str) and name in c.lower()):
            if all(fold(self.header[c]) == fold(by_column[c][row]).strip('\ufeff"') for c in named):
                raise ValueError(f"Row {numbers[row]} repeats the header. Delete it.")

    def _check_length(self, number: object, row: Cells, shortest: int, all_uneven: bool) -> None:
        """Refuse a row of text whose cells may have slipped into other columns."""
        width = len(self.header)
        # Even an empty extra cell can come from a decimal comma, unless every row has one.
        slipped = self.delimiter == "," and not all_uneven
        if len(row) > width and (slipped or is_filled(row[width:])):
            fix = f"Name every column, and put quotes around cells with {self.delimiter!r}"
        elif len(row) < shortest:
            fix = "Add the absent cells, even if they are empty, or delete the row"
        else:
            return
        cells = "1 cell" if len(row) == 1 else f"{len(row)} cells"
        raise ValueError(f"Row {number} has {cells}, but {self.header_place} has {width}. {fix}.")


def open_table(
    grids: list[Grid], names: Sequence[str], decimal: str | None, notes: list[str]
) -> Table:
    """The table whose header probably holds all of `names`, if there are any."""
    grid = _choose_grid(grids, names, notes)
    rows = grid.rows(notes)
    sample = list(islice(rows, SAMPLE_ROWS))
    if not sample:
        raise ValueError("The table is empty. It needs a header row with the rewards below it.")
    is_frame = grid.delimiter is None and grid.sheet is None
    top = 0 if is_frame else _find_header(sample, names)
    if top is None:
        top = _guess_header(sample)
    for number, cells in sample[:top]:
        title = " ".join(filter(None, map(as_text, cells)))
        notes.append(f"Row {number} is above the header and was skipped: {quote(title)}.")
    (number, cells), *body = sample[top:]
    header = [as_text(cell) for cell in cells]
    if grid.delimiter and _has_row_names(body, len(header), grid.delimiter):
        notes.append("Each row has one cell more than the header: a row name, as R writes them.")
        header.insert(0, "")
    place = "the header" if is_frame else f"the header (row {number})"
    return Table(header, place, body, rows, grid.delimiter, decimal, notes)


def _choose_grid(grids: list[Grid], names: Sequence[str], notes: list[str]) -> Grid:
    if len(grids) == 1:
        return grids[0]
    samples = {grid: _sample(grid) for grid in grids}
    fitting = [grid for grid in grids if _find_header(samples[grid], names) is not None]
    if grids[0].sheet is not None:
        return _choose_sheet(samples, fitting, notes)
    return fitting[0] if fitting else _choose_delimiter(samples)


def _sample(grid: Grid) -> list[Row]:
    rows: list[Row] = []
    try:
        rows.extend(islice(grid.rows([]), SAMPLE_ROWS))
    except ValueError:
        # With the wrong delimiter, quotes may seem stray. With the right one, they come up again.
        if grid.delimiter is None:
            raise
    return rows


def _choose_sheet(samples: dict[Grid, list[Row]], fitting: list[Grid], notes: list[str]) -> Grid:
    """The only sheet with data, or else the only one with the header."""
    filled = [grid for grid, rows in samples.items() if rows] or list(samples)[:1]
    candidates = filled if len(filled) == 1 else fitting
    if len(candidates) != 1:
        names = listing([quote(grid.sheet) for grid in samples])
        raise refusal(
            "The workbook has data on several sheets. Choose one with {sheet}: {}. {}",
            names,
            see_recipe("join a sheet for each arm"),
        )
    (chosen,) = candidates
    others = listing([quote(grid.sheet) for grid in samples if grid != chosen])
    notes.append(f"Sheet {quote(chosen.sheet)} was read, and not {others}.")
    return chosen


def _choose_delimiter(samples: dict[Grid, list[Row]]) -> Grid:
    """The first delimiter that splits most early rows. Spaces count only if words hold no other."""
    rows_split = {
        grid: sum(sum(map(bool, cells)) > 1 for _, cells in rows) for grid, rows in samples.items()
    }
    by_delimiter = {grid.delimiter: grid for grid in samples}
    spaces = by_delimiter.pop(" ")
    most = max(rows_split[grid] for grid in by_delimiter.values())
    words = (str(cell) for _, cells in samples[spaces] for cell in cells if is_label(cell))
    if rows_split[spaces] > most and not any(re.search("[\t;,|]", word) for word in words):
        return spaces
    for grid in by_delimiter.values():
        if rows_split[grid] and rows_split[grid] >= most / 2:
            return grid
    return by_delimiter[","]


def _find_header(sample: Sequence[Row], names: Sequence[str]) -> int | None:
    """The place in `sample` of the first row that holds all of `names`."""
    wanted = set(map(fold, names))
    for index, (_, cells) in enumerate(sample):
        if wanted and wanted <= set(map(fold, cells)):
            return index
    return None


def _guess_header(sample: Sequence[Row]) -> int:
    """The first row with several cells, unless a wider row of words precedes the numbers."""
    top, widest = 0, 1
    for index, (_, cells) in enumerate(sample):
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
