"""Text, split into cells by its delimiter."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice

import numpy as np

from satisficing.messages import Message, refusal

from .cells import HEAD_ROWS, Grid, Row, find_header
from .headers import MAX_REWARDS
from .numerals import is_label
from .sources import NO_TABLE, decode

DELIMITERS = "\t;,| "  # a comma may be a decimal mark, so it yields to tabs and semicolons
MAX_LINE_BYTES = 200_000
_DECLARED_DELIMITER = re.compile(r'(?i)"?sep=([ -~\t])"?[,;\t ]*(?=\n)')  # Excel's first line
_JSON_OR_MARKUP = re.compile(r'(?i)\s*((\[\s*)?\{\s*"|<(!doctype|html|\?xml|table))')


def grid(content: bytes, encoding: str | None, names: Sequence[str]) -> Grid:
    """With the delimiter that gives a header with `names`, or else the likeliest one."""
    text, notes = _as_text(content, encoding)
    delimiter = None
    if declared := _DECLARED_DELIMITER.match(text):
        text, delimiter = text[declared.end() :], declared[1]
    data = text.encode()  # a stream of bytes takes a quarter of the memory of a stream of text
    height = _count_rows(data)
    delimiter = delimiter or _choose_delimiter(data, names)
    rows = _split(data, delimiter)
    return Grid(list(islice(rows, HEAD_ROWS)), rows, height, delimiter, notes)


def _as_text(content: bytes, encoding: str | None) -> tuple[str, list[str]]:
    """Every line then ends in a line feed."""
    try:
        text, guess = decode(content, encoding)
    except (LookupError, UnicodeDecodeError):
        unfit = refusal("{encoding} must be the file's own, such as windows-1250, or be omitted.")
        raise unfit if encoding else ValueError(NO_TABLE) from None
    if "\0" in text or _JSON_OR_MARKUP.match(text):
        raise ValueError(NO_TABLE)
    text = text.lstrip("\ufeff").rstrip("\x1a")  # DOS ends a file with \x1a
    note = Message("The file was read as {}. If names look wrong, give {encoding}.", guess)
    return text.replace("\r\n", "\n").replace("\r", "\n"), [note] if guess else []


def _count_rows(data: bytes) -> int:
    if (rows := data.count(b"\n") - 1) > MAX_REWARDS:
        raise ValueError(f"The table is past the limit of {MAX_REWARDS:,} rows.")
    ends = np.flatnonzero(np.frombuffer(data, np.uint8) == ord("\n"))
    if (long := np.diff(ends, prepend=0, append=len(data)) > MAX_LINE_BYTES).any():
        raise ValueError(f"Row {long.argmax() + 1} is past the limit of {MAX_LINE_BYTES:,} bytes.")
    return rows


def _choose_delimiter(data: bytes, names: Sequence[str]) -> str:
    """Or the first that splits most early rows. Spaces count only if words hold no other."""
    heads: dict[str, list[Row]] = {delimiter: [] for delimiter in DELIMITERS}
    for delimiter, head in heads.items():
        # With the wrong delimiter, quotes may seem stray. With the right one, they come up again.
        with suppress(ValueError):
            head.extend(islice(_split(data, delimiter), HEAD_ROWS))
        if find_header(head, names) is not None:
            return delimiter
    split = {d: sum(sum(map(bool, cells)) > 1 for _, cells in head) for d, head in heads.items()}
    by_spaces, most = split.pop(" "), max(split.values())
    words = (str(cell) for _, cells in heads[" "] for cell in cells if is_label(cell))
    if by_spaces > most and not any(re.search("[\t;,|]", word) for word in words):
        return " "
    return next((d for d, rows in split.items() if rows and rows >= most / 2), ",")


def _split(data: bytes, delimiter: str) -> Iterator[Row]:
    if delimiter == " ":
        lines = map(str.strip, map(bytes.decode, io.BytesIO(data)))
    else:
        lines = map(bytes.decode, io.BytesIO(_trim_after_quotes(data, delimiter)))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    number = 1
    try:
        for cells in reader:
            if reader.line_num > number and _swallows_rows(cells, delimiter):
                raise csv.Error(f"it runs on to row {reader.line_num}")
            if "".join(cells).strip():
                yield number, cells
            number = reader.line_num + 1
    except csv.Error as error:
        raise ValueError(
            f"Row {number} has a stray or unclosed quote, or a very long cell ({error}). "
            'Put quotes around the whole cell and double those inside it: "5"" pot".'
        ) from None


def _swallows_rows(cells: list[str], delimiter: str) -> bool:
    """Whether each of a row's lines would be a whole row, with a number, but for the quotes."""
    lines = [line.split(delimiter) for line in delimiter.join(cells).split("\n")]
    return all(len(line) == len(cells) and not all(map(is_label, line)) for line in lines)


def _trim_after_quotes(data: bytes, delimiter: str) -> bytes:
    """Remove the spaces that follow a quoted cell, which strict CSV forbids."""
    within_cell = b"[^" + re.escape(delimiter.encode()) + b"\n]"
    trailing_spaces = b" +(?!" + within_cell + b")"
    if b'" ' not in data or not re.search(b'"' + trailing_spaces, data):
        return data
    quoted_cell = b"(?<!" + within_cell + b')( *+"(?:[^"]|"")*+")'
    return re.sub(quoted_cell + b"(?:" + trailing_spaces + b")?", rb"\1", data)
