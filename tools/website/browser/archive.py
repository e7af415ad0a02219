"""The last run as an archive, with the files that `satisficing run` writes for it.

Writing a figure's PDF and data takes longer than showing it. So a run only records what it would
save, and `zipped` saves that when the reader asks.
"""

import io
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import matplotlib

from satisficing_book._cli import parameter_files
from satisficing_book.showing._destination import Saver

OPENING = '''"""The chapter {chapter}, with your edits. Its files go to the folder "rerun"."""

from satisficing_book.showing import script

script.begin(__file__, "rerun")
'''


@dataclass
class _Run:
    job: dict[str, Any]
    values: dict[str, Any]
    table: bytes | None  # the reader's file, which a later job may replace
    savers: list[Saver] = field(default_factory=list)
    style: Any = None  # of matplotlib, at the run's end


_under_way: _Run | None = None
_last: _Run | None = None


@contextmanager
def recorded(job: dict[str, Any], values: dict[str, Any]) -> Iterator[None]:
    """Only a run that reaches the chapter's end takes the place of the last."""
    global _under_way, _last
    table = Path(values["data"]).read_bytes() if job["upload"] else None
    _under_way = run = _Run(job, values, table)
    try:
        yield
    finally:
        _under_way = None
    if job.get("until") is None:
        run.style, _last = matplotlib.rcParams.copy(), run


def save_later(saver: Saver) -> None:
    """What an exercise draws is no part of a run."""
    if _under_way:
        _under_way.savers.append(saver)


def applies(cell: dict[str, Any], job: dict[str, Any]) -> bool:
    """The reader's file takes the place of the book's examples."""
    return not (job["upload"] and "example" in cell["tags"])


def figure_name(place: int) -> str:
    """For the figures that a cell leaves open."""
    return f"your_figure_in_cell_{place + 1}"


def _script(job: dict[str, Any], values: dict[str, Any]) -> str:
    """The whole chapter, since an edited cell needs those before it, and acts on those after."""
    settings = "".join(f"{name} = {value!r}\n" for name, value in values.items())
    parts, is_edited = [OPENING.format(chapter=job["chapter"]), f"# %% Settings\n{settings}"], False
    for place, cell in enumerate(job["cells"]):
        is_edited |= cell["edited"]
        if cell["edited"]:
            parts.append("book_settings = False  # the takeaways describe the book's code\n")
        if applies(cell, job):
            title = f"Cell {place + 1}{', which you edited' * cell['edited']}"
            ending = f'script.save_open_figures("{figure_name(place)}")\n' * is_edited
            parts.append(f"# %% {title}\n{cell['source']}\n{ending}")
    return "\n".join(parts)


def _save(run: _Run, folder: Path) -> None:
    with matplotlib.rc_context(run.style):
        for saver in run.savers:
            saver(folder)

    values = dict(run.values)
    if run.table is not None:  # a parameter file finds its data from its own folder
        values["data"] = f"data/{Path(values['data']).name}"
        (folder / "data").mkdir()
        (folder / values["data"]).write_bytes(run.table)
    parameter_files.write(values, folder / "parameters.yml")

    advice = f"To repeat this run:\n\n    satisficing run {run.job['chapter']} -f parameters.yml\n"
    if any(cell["edited"] for cell in run.job["cells"]):
        advice = "To repeat this run, with your edits:\n\n    python edits.py\n"
        (folder / "edits.py").write_text(_script(run.job, values), encoding="utf-8")
    (folder / "README.txt").write_text(advice, encoding="utf-8")


def zipped() -> bytes:
    if _last is None:
        raise LookupError("no run has reached the end of the chapter")
    data = io.BytesIO()
    with tempfile.TemporaryDirectory() as folder, zipfile.ZipFile(data, "w") as archive:
        _save(_last, Path(folder))
        for path in sorted(filter(Path.is_file, Path(folder).rglob("*"))):
            name = path.relative_to(folder).as_posix()
            archive.writestr(name, path.read_bytes(), zipfile.ZIP_DEFLATED)
    return data.getvalue()
