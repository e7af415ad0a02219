"""Run one chapter, and save everything needed to read and repeat it."""

import hashlib
import os
import platform
from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any

from .._runner.chapters import CODE, Chapter
from .._runner.protocol import ANSWER, Listener
from . import folders, parameter_files, piped

RECORD, REPORT = "run.json", "report.html"
PACKAGES = ("satisficing", "numpy", "scipy", "pandas", "matplotlib", "papermill")


def prepare(chapter: Chapter, changes: dict[str, Any]) -> dict[str, Any]:
    """The full parameters, checked, and with the whole path of any table."""
    parameters = chapter.parameters(changes)
    if parameters.get("data") is not None:
        parameters["data"] = os.path.realpath(os.path.expanduser(parameters["data"]))
    return parameters


def provenance(chapter: Chapter, parameters: dict[str, Any]) -> dict[str, Any]:
    """Everything that decides a run's result."""
    code = [cell.source.encode() for cell in chapter.notebook().cells]
    for package in CODE:
        code += [path.read_bytes() for path in sorted(package.rglob("*.py"))]
    data = parameters.get("data")
    return {
        "chapter": chapter.name,
        "parameters": piped.as_recorded(parameters),
        "versions": {"python": platform.python_version()} | {p: version(p) for p in PACKAGES},
        "code_sha256": hashlib.sha256(b"".join(code)).hexdigest(),
        "data_sha256": data and folders.digest(Path(data)),
    }


def refuse_existing(chapter: Chapter, folder: Path, overwrite: bool) -> None:
    names = [chapter.path.name, REPORT, "figures", "headline.csv", "parameters.yml", RECORD]
    if chapter.table:
        names.append(ANSWER)
    folders.refuse_existing(folder, [] if overwrite else names)


def run(
    chapter: Chapter,
    parameters: dict[str, Any],
    folder: Path,
    overwrite: bool,
    style: str,
    on_progress: Listener,
    known: Mapping[str, Any] | None = None,
) -> None:
    """Write a chapter's result to `folder`. Call it in a thread of `kernels.pool`."""
    import nbformat  # these are slow to load, and `compare` has its answer to print first

    from . import kernels, report

    record = provenance(chapter, parameters)
    recorded = record["parameters"]
    notebook = _blank_notebook(chapter, with_example=parameters.get("data") is None)
    with folders.staging(folder) as stage:
        piped.keep(parameters, stage)
        executed = kernels.execute(notebook, recorded, stage, on_progress, style, known)
        nbformat.write(executed, stage / chapter.path.name)
        html = report.render(executed, chapter.title(), record)
        (stage / REPORT).write_text(html, encoding="utf-8")
        parameter_files.write(recorded, stage / "parameters.yml")
        folders.publish(stage, RECORD, record, overwrite)


def _blank_notebook(chapter: Chapter, with_example: bool) -> Any:
    """The chapter without its stored outputs, and perhaps without the cells about its example."""
    notebook = chapter.notebook()
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs = []
    if not with_example:
        notebook.cells = [
            cell for cell in notebook.cells if "example" not in cell.metadata.get("tags", [])
        ]
    return notebook
