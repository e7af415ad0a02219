"""A file's bytes, unpacked, and as text."""

import codecs
import gzip
import io
import json
import posixpath
import re
import sys
import zipfile
import zlib
from os import PathLike
from pathlib import Path
from typing import IO
from urllib.parse import unquote

from satisficing.messages import Message, refusal

MAX_FILE_BYTES = 200_000_000
ZIP = b"PK\x03\x04"
GZIP = b"\x1f\x8b"
STANDARD_INPUT = ("-", "/dev/stdin")
_SAVE = "Save the table as CSV in UTF-8, or as xlsx without a password."
NOT_XLSX = f"This is an office document, such as .ods, but not xlsx. {_SAVE}"
# Formats that are not read, by how their files start.
_OTHER_FORMATS = {
    "an old .xls workbook or one with a password": rb"\xd0\xcf\x11\xe0",
    "a Parquet file": rb"PAR1\x15",
    "a PDF": rb"%PDF-",
    "an SQLite database": rb"SQLite format 3\0",
    "another kind of archive": rb"BZh\d1AY|\xfd7zXZ|\(\xb5/\xfd|7z\xbc\xaf|(?s:.{257}ustar[\0 ])",
    "in R's own format": rb"RD[XA][23]\n|X\n\0\0",
    "JSON": rb'\s*(\[\s*)?\{\s*"',
    "a web page or XML": rb"(?i)\s*<(!doctype|html|\?xml|table)",
}
_BYTE_ORDER_MARKS = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)


def see_recipe(purpose: str) -> str:
    """Point to the manual, for what is left to pandas."""
    return f"To {purpose}, see 'One line of pandas' on the book's page 'File formats'."


def read(source: str | PathLike[str]) -> bytes:
    """A workbook or text. Formats are told apart by content, and not by the file's name."""
    data = read_bytes(source)
    try:
        if data.startswith(GZIP):
            data = _read_limited(gzip.GzipFile(fileobj=io.BytesIO(data)), "unpacked file")
        elif data.startswith(ZIP):
            data = _unzip(data)
    except (OSError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error) as error:
        raise ValueError(f"This is a damaged workbook or archive ({error}). {_SAVE}") from None
    for kind, start in _OTHER_FORMATS.items():
        if re.match(start, data):
            recipe = f" {see_recipe('convert it')}" if kind in ("a Parquet file", "JSON") else ""
            raise ValueError(f"This file is {kind}. {_SAVE}{recipe}")
    return data


def read_bytes(source: str | PathLike[str]) -> bytes:
    """All that a file holds, or standard input for "-"."""
    try:
        if source in STANDARD_INPUT:
            if not hasattr(sys.stdin, "buffer"):
                raise ValueError("There is no standard input to read. Name a file.")
            return _read_limited(sys.stdin.buffer, "input")
        if Path(source).is_dir():
            raise ValueError(
                f"{source} is a folder. Name a CSV, TSV or xlsx file in it. "
                + see_recipe("join a file for each arm")
            )
        with open(source, "rb") as file:
            return _read_limited(file, "file")
    except OSError as error:
        raise ValueError(f"Cannot read {source}: {error.strerror}. Check the path.") from None


def _read_limited(file: IO[bytes] | gzip.GzipFile, what: str) -> bytes:
    data = file.read(MAX_FILE_BYTES + 1)
    if len(data) > MAX_FILE_BYTES:
        limit = f"{MAX_FILE_BYTES / 1e6:g} MB"
        raise ValueError(f"The {what} is larger than the limit of {limit}. Keep fewer columns.")
    return data


def part_name(path: str, folder: str = "") -> str:
    """A key for a file within a workbook, whatever its letter case, slashes and escapes."""
    whole = posixpath.join("/", folder, unquote(path).replace("\\", "/"))
    return posixpath.normpath(whole).lstrip("/").lower()


def _unzip(data: bytes) -> bytes:
    """The only file in an archive. A workbook is an archive too, and stays as it is."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    names = [n for n in archive.namelist() if not re.search(r"/$|^__MACOSX/|\.DS_Store$", n)]
    if {"_rels/.rels", "xl/workbook.xml"} & set(map(part_name, names)):
        return data
    if {"mimetype", "[Content_Types].xml"} & set(names):
        raise ValueError(NOT_XLSX)
    if len(names) != 1:
        raise ValueError(
            f"This zip archive holds {len(names)} files. Unpack the one you need. "
            + see_recipe("join a file for each arm")
        )
    return _read_limited(archive.open(names[0]), "unpacked file")


def decode(data: bytes, encoding: str | None, notes: list[str]) -> str:
    """A byte-order mark wins over `encoding`. Every line then ends in a line feed."""
    if not encoding or data.startswith(_BYTE_ORDER_MARKS):
        encoding = _detect_encoding(data, notes)
    try:
        text = data.decode(encoding)
    except LookupError:
        raise ValueError(f"{encoding!r} is not a known encoding, such as windows-1250.") from None
    except UnicodeDecodeError as error:
        before = data[: error.start].decode(encoding, "ignore")
        raise _not_text(before, f"is not {encoding} text") from None
    if "\0" in text:
        raise _not_text(text.partition("\0")[0], "holds a null byte, so the file is not plain text")
    return _with_line_feeds(text.lstrip("\ufeff").rstrip("\x1a"))  # DOS ends a file with \x1a


def _detect_encoding(data: bytes, notes: list[str]) -> str:
    encoding = json.detect_encoding(data)  # it knows the marks, and UTF-16 without one
    # Bytes beyond ASCII, none of which form a UTF-8 character, mean a legacy code page.
    if encoding == "utf-8" and not data.isascii() and data.decode(errors="ignore").isascii():
        notes.append(
            Message(
                "The file is not UTF-8 and was read as Windows-1252. If names look wrong, give "
                "its encoding with {encoding}."
            )
        )
        return "windows-1252"
    return encoding


def _with_line_feeds(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _not_text(before: str, fault: str) -> ValueError:
    """The refusal of a fault that comes after the text `before`."""
    row = _with_line_feeds(before).count("\n") + 1
    return refusal("Row {} {}. {} Or give {encoding}.", row, fault, _SAVE)
