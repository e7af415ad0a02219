"""Run one chapter, and save everything needed to read and repeat it."""

import hashlib
import os
import platform
from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any

from satisficing.messages import Option, refusal

from .. import user_table
from .._runner.chapters import CODE, Chapter
from .._runner.protocol import ANSWER, Listener
from . import folders, inputs, parameter_files

RECORD, REPORT = "run.json", "report.html"
PACKAGES = ("satisficing", "numpy", "scipy", "pandas", "matplotlib", "papermill")


def prepare(chapter: Chapter, changes: dict[str, Any]) -> dict[str, Any]:
    """The full parameters, checked, and with the whole path of any table."""
    parameters = chapter.parameters(changes)
    if parameters.get("data") is not None:
        parameters["data"] = os.path.realpath(os.path.expanduser(parameters["data"]))
        if (name := user_table.threshold_name(parameters)) not in changes:
            raise refusal("Give {}, since the example's says nothing of your table", Option(name))
    return parameters


def provenance(
    chapter: Chapter, parameters: dict[str, Any], folder: Path
) -> tuple[dict[str, Any], bytes | None]:
    """Everything that decides the result in `folder`, and any copy of a piped table."""
    code = [cell.source.encode() for cell in chapter.notebook().cells]
    for package in CODE:
        code += [path.read_bytes() for path in sorted(package.rglob("*.py"))]
    recorded, copy = inputs.as_recorded(parameters, folder)
    data = parameters.get("data")
    digest = hashlib.sha256(copy).hexdigest() if copy else data and folders.digest(Path(data))
    record = {
        "chapter": chapter.name,
        "parameters": recorded,
        "versions": {"python": platform.python_version()} | {p: version(p) for p in PACKAGES},
        "code_sha256": hashlib.sha256(b"".join(code)).hexdigest(),
        "data_sha256": digest,
    }
    return record, copy


def changed_table(parameter_file: Path, data: str | None) -> bool:
    """Whether `data` is the table of the run that wrote this file, and is no longer as it was."""
    record = folders.read_record(parameter_file.with_name(RECORD))
    if data is None or (then := record.get("parameters", {}).get("data")) is None:
        return False
    is_same_file = os.path.realpath(parameter_file.parent / then) == data
    return is_same_file and record.get("data_sha256") != folders.digest(Path(data))


def refuse_existing(chapter: Chapter, folder: Path, overwrite: bool, given: list[Any]) -> None:
    """`given` are the user's own files. An earlier result's parameters may be written again."""
    names = [chapter.path.name, REPORT, "figures", "headline.csv", "parameters.yml", RECORD]
    if chapter.table:
        names.append(ANSWER)
    if any(map(inputs.is_pipe, given)):
        names.append(inputs.COPY)
    is_ours = "parameters.yml" in folders.read_record(folder / RECORD).get("files", {})
    guarded = [name for name in names if not (name == "parameters.yml" and is_ours)]
    inputs.refuse_to_replace(given, [folder / name for name in guarded])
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

    record, copy = provenance(chapter, parameters, folder)
    recorded, known = record["parameters"], {"parameters": parameters, **(known or {})}
    notebook = _blank_notebook(chapter, with_example=parameters.get("data") is None)
    with folders.staging(folder) as stage:
        if copy:
            (stage / inputs.COPY).write_bytes(copy)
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
