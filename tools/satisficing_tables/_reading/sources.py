"""A file's bytes, unpacked, and as text."""

import codecs
import gzip
import io
import re
import sys
import zipfile
import zlib
from os import PathLike
from pathlib import Path
from typing import IO

MAX_FILE_BYTES = 200_000_000
ZIP = b"PK\x03\x04"
GZIP = b"\x1f\x8b"
STANDARD_INPUT = ("-", "/dev/stdin")
UNICODE = ("ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
# With Windows-1250, Korean or Thai among these, short texts in Windows-1252 are often misread.
CODE_PAGES = ("cp932", "gb18030", *(f"cp{page}" for page in range(1251, 1257)))
_BYTE_ORDER_MARKS = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)


def see_recipe(purpose: str) -> str:
    """Point to the manual, for what is left to pandas."""
    return f"To {purpose}, see 'One line of pandas' on the book's page 'File formats'."


NO_TABLE = (
    "This file is neither a table in plain text nor a sound xlsx workbook. Save the table again, "
    f"as CSV or as xlsx without a password. {see_recipe('read Parquet or JSON, or join files')}"
)


def read(source: str | PathLike[str]) -> bytes:
    """A workbook or text. Formats are told apart by content, and not by the file's name."""
    data = read_bytes(source)
    try:
        if data.startswith(GZIP):
            data = _read_limited(gzip.GzipFile(fileobj=io.BytesIO(data)))
        if data.startswith(ZIP) and len(files := _files(data)) == 1:
            with zipfile.ZipFile(io.BytesIO(data)).open(files[0]) as file:
                data = _read_limited(file)
        if data.startswith(ZIP):
            _files(data)
    except (OSError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error):
        raise ValueError(NO_TABLE) from None
    return data


def read_bytes(source: str | PathLike[str]) -> bytes:
    """All that a file holds, or standard input for "-"."""
    try:
        if source in STANDARD_INPUT:
            if not hasattr(sys.stdin, "buffer"):
                raise ValueError("There is no standard input to read. Name a file.")
            return _read_limited(sys.stdin.buffer)
        if Path(source).is_dir():
            raise ValueError(f"{source} is a folder. Name a file. {see_recipe('join files')}")
        with open(source, "rb") as file:
            return _read_limited(file)
    except OSError as error:
        raise ValueError(f"Cannot read {source}: {error.strerror}. Check the path.") from None


def _read_limited(file: IO[bytes] | gzip.GzipFile) -> bytes:
    data = file.read(MAX_FILE_BYTES + 1)
    _check_size(len(data))
    return data


def _check_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        limit = f"{MAX_FILE_BYTES / 1e6:g} MB, packed or not"
        raise ValueError(f"The file is past the limit of {limit}. Save fewer columns, as CSV.")


def _files(archive: bytes) -> list[str]:
    """Those in a zip archive, which is refused if they are too large. A workbook is one too."""
    parts = zipfile.ZipFile(io.BytesIO(archive)).infolist()
    _check_size(sum(part.file_size for part in parts))
    return [p.filename for p in parts if not re.search(r"/$|^__MACOSX/|\.DS_Store$", p.filename)]


def decode(data: bytes, encoding: str | None = None) -> tuple[str, str | None]:
    """The text, and its code page if that was a guess. A byte-order mark wins over `encoding`.

    Raises UnicodeDecodeError if it is no text.
    """
    import chardet  # a table in Python does not need it

    if encoding and not data.startswith(_BYTE_ORDER_MARKS):
        return data.decode(encoding), None
    guess = chardet.detect(data, max_bytes=len(data) + 1, include_encodings=UNICODE + CODE_PAGES)
    found = guess["encoding"] or "utf-8"  # it takes a few control characters for binary data
    return data.decode(found), None if found.lower() in UNICODE else found
