"""The last run as an archive, with the files that `satisficing run` writes for it.

Writing a figure's PDF and data takes longer than showing it. So a run only records what it would
save, and `zipped` saves that when the reader asks.
"""

import io
import shutil
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from satisficing_book._cli import parameter_files
from satisficing_book.showing._destination import Saver


@dataclass
class _Run:
    chapter: str = ""
    values: dict[str, Any] = field(default_factory=dict)
    edits: list[str] = field(default_factory=list)
    savers: list[Saver] = field(default_factory=list)
    under_way: bool = False


_last = _Run()


@contextmanager
def recorded(chapter: str, values: dict[str, Any], edits: list[str]) -> Iterator[None]:
    global _last
    _last = _Run(chapter, values, edits, under_way=True)
    try:
        yield
    finally:
        _last.under_way = False


def save_later(saver: Saver) -> None:
    """What an exercise draws is no part of the run."""
    if _last.under_way:
        _last.savers.append(saver)


def _save(folder: Path) -> None:
    for saver in _last.savers:
        saver(folder)

    values = dict(_last.values)
    if table := values.get("data"):  # a parameter file finds its data from its own folder
        values["data"] = f"data/{Path(table).name}"
        (folder / "data").mkdir()
        shutil.copyfile(table, folder / values["data"])
    parameter_files.write(values, folder / "parameters.yml")

    advice = f"To repeat this run:\n\n    satisficing run {_last.chapter} -f parameters.yml\n"
    if _last.edits:
        advice += "\nThat runs the book's code. The cells that you changed are in edits.py.\n"
        cells = "".join(f"# %%\n{source}\n\n" for source in _last.edits)
        (folder / "edits.py").write_text(cells, encoding="utf-8")
    (folder / "README.txt").write_text(advice, encoding="utf-8")


def zipped() -> bytes:
    data = io.BytesIO()
    with tempfile.TemporaryDirectory() as folder, zipfile.ZipFile(data, "w") as archive:
        _save(Path(folder))
        for path in sorted(filter(Path.is_file, Path(folder).rglob("*"))):
            name = path.relative_to(folder).as_posix()
            archive.writestr(name, path.read_bytes(), zipfile.ZIP_DEFLATED)
    return data.getvalue()
