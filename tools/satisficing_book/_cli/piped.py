"""A table that comes through a pipe can be read only once, so it is saved with the results."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from satisficing_tables._reading import sources

COPY = "piped_table"  # with no extension, since a table's content decides its format


def is_pipe(data: object) -> bool:
    """Whether `data` names standard input, a named pipe, or the shell's <(command)."""
    if not isinstance(data, str):
        return False
    return data in sources.STANDARD_INPUT or data.startswith("/dev/fd/") or Path(data).is_fifo()


@contextmanager
def saved(parameters: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """The parameters, with a temporary file in place of any pipe."""
    if not is_pipe(parameters.get("data")):
        yield parameters
        return
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, COPY)
        copy.write_bytes(sources.read_bytes(parameters["data"]))
        yield parameters | {"data": str(copy)}


def as_recorded(parameters: dict[str, Any]) -> dict[str, Any]:
    """A result names its copy of a piped table by a path from its own folder."""
    return parameters | {"data": COPY} if _reads_copy(parameters) else parameters


def keep(parameters: dict[str, Any], folder: Path) -> None:
    """Put the copy of a piped table among the results."""
    if _reads_copy(parameters):
        shutil.copyfile(parameters["data"], folder / COPY)


def _reads_copy(parameters: dict[str, Any]) -> bool:
    return Path(parameters.get("data") or "").name == COPY
