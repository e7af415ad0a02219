"""A file's bytes, unpacked, and as text."""

import codecs
import gzip
import io
import json
import re
import zipfile
import zlib
from pathlib import Path
from typing import IO

from ..._advice import option

MAX_FILE_BYTES = 200_000_000
ZIP = b"PK\x03\x04"
_SAVE = "Save the table as CSV in UTF-8, or as xlsx without a password."
_UNREAD = {
    rb"\xd0\xcf\x11\xe0": "an old .xls workbook or one with a password",
    rb"PAR1\x15": "a Parquet file",
    rb"%PDF-": "a PDF",
    rb"SQLite format 3\0": "an SQLite database",
    rb"BZh\d1AY|\xfd7zXZ|\(\xb5/\xfd|7z\xbc\xaf|(?s:.{257}ustar[\0 ])": "another kind of archive",
    rb"RD[XA][23]\n|X\n\0\0": "in R's own format",
    rb'\s*(\[\s*)?\{\s*"': "JSON",
    rb"(?i)\s*<(!doctype|html|\?xml|table)": "a web page or XML",
}


def read(path: Path) -> bytes:
    """A workbook or text. Formats are told apart by content, and not by the file's name."""
    if path.is_dir():
        raise ValueError(f"{path} is a folder. Name a CSV, TSV or xlsx file in it.")
    try:
        with path.open("rb") as file:
            data = _limited(file)
    except OSError as error:
        raise ValueError(f"Cannot read {path}: {error.strerror}. Check the path.") from None
    try:
        if data.startswith(b"\x1f\x8b"):
            data = _limited(gzip.GzipFile(fileobj=io.BytesIO(data)), "unpacked ")
        elif data.startswith(ZIP):
            data = _unzip(data)
    except (OSError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error) as error:
        raise ValueError(f"This is a damaged workbook or archive ({error}). {_SAVE}") from None
    for start, kind in _UNREAD.items():
        if re.match(start, data):
            raise ValueError(f"This file is {kind}. {_SAVE}")
    return data


def _limited(file: IO[bytes] | gzip.GzipFile, state: str = "") -> bytes:
    if len(data := file.read(MAX_FILE_BYTES + 1)) <= MAX_FILE_BYTES:
        return data
    limit = f"{MAX_FILE_BYTES / 1e6:g} MB"
    raise ValueError(f"The {state}file is larger than the limit of {limit}. Keep fewer columns.")


def _unzip(data: bytes) -> bytes:
    archive = zipfile.ZipFile(io.BytesIO(data))
    names = [n for n in archive.namelist() if not re.search(r"/$|^__MACOSX/|\.DS_Store$", n)]
    if "xl/workbook.xml" in names:
        return data
    if {"mimetype", "[Content_Types].xml"} & set(names):
        raise ValueError(f"This is an office document, such as .ods, but not xlsx. {_SAVE}")
    if len(names) != 1:
        raise ValueError(f"This zip archive holds {len(names)} files. Unpack the one you need.")
    return _limited(archive.open(names[0]), "unpacked ")


def decode(data: bytes, encoding: str | None, notes: list[str]) -> str:
    """A byte-order mark wins over `encoding`. Every line then ends in a line feed."""
    if not encoding or data.startswith((codecs.BOM_UTF8, b"\xff\xfe", b"\xfe\xff", b"\0\0\xfe")):
        encoding = json.detect_encoding(data)  # it knows the marks, and UTF-16 without one
        # Bytes beyond ASCII, none of which form a UTF-8 character, mean a legacy code page.
        if encoding == "utf-8" and not data.isascii() and data.decode(errors="ignore").isascii():
            encoding = "windows-1252"
            notes.append(
                "The file is not UTF-8 and was read as Windows-1252. "
                f"If names look wrong, give its encoding with {option('encoding')}."
            )
    try:
        text, fault = data.decode(encoding), "holds a null byte, so the file is not plain text"
    except LookupError:
        raise ValueError(f"{encoding!r} is not a known encoding, such as windows-1250.") from None
    except UnicodeDecodeError as error:
        text, fault = (
            data[: error.start].decode(encoding, "ignore") + "\0",
            f"is not {encoding} text",
        )
    text = text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    if (place := text.find("\0")) >= 0:
        row = text.count("\n", 0, place) + 1
        raise ValueError(f"Row {row} {fault}. {_SAVE} Or give {option('encoding')}.")
    return text
