"""The form's values, read as the command line would read them, and the reader's file."""

import re
import shutil
from contextlib import suppress
from pathlib import Path
from typing import Any

from satisficing.messages import Message, Option
from satisficing_book import user_table
from satisficing_book._runner.chapters import Chapter
from satisficing_tables._reading.cells import as_text
from satisficing_tables._reading.columns import Layout, choose_columns
from satisficing_tables._reading.headers import open_table
from satisficing_tables._reading.rows import grids

from ..labels import FILE_FIELDS, as_field

UPLOAD = Path("/tmp/upload")  # where the page puts the file's content
FOLDER = Path("/tmp/data")
ROWS_SHOWN = 5
NEEDED = {  # with a file
    "arm": "Choose the column that names the options.",
    "reward": "Choose the column that holds the results.",
    "threshold": "Give the threshold: the mean that is good enough, in the units of your file.",
}


class Refusal(Exception):
    """Settings that cannot be used, with the problem of each field that has one."""

    def __init__(self, problems: dict[str, str]) -> None:
        self.problems = {name: text.replace(f"{FOLDER}/", "") for name, text in problems.items()}


def _file(job: dict[str, Any]) -> str:
    """The reader's file under its own name, which is the one that messages should give."""
    shutil.rmtree(FOLDER, ignore_errors=True)
    FOLDER.mkdir()
    return str(shutil.copyfile(UPLOAD, FOLDER / Path(job["upload"]["name"]).name))


def _given(job: dict[str, Any], chapter: Chapter) -> dict[str, Any]:
    """What was typed, with each empty field given its meaning."""
    defaults = chapter.defaults()
    given = {"data": _file(job) if job["upload"] else None} if chapter.table else {}
    for name, typed in job["values"].items():
        if name in ("arm", "reward"):
            given[name] = typed or defaults[name]
        elif name == "untried" or defaults[name] in (None, []):
            given[name] = typed.strip() or None
        else:
            given[name] = typed.strip()
    if given.get("happiness") and given.get("threshold") == "" and job["upload"]:
        given["threshold"] = defaults["threshold"]  # it plays no part
    return given


def _worded(error: ValueError, given: dict[str, Any]) -> str:
    """With the form's own labels, in place of the parameters' names."""
    text = Message("{}", error).worded(as_field)
    labels = FILE_FIELDS if "data" in given else {}
    return re.sub(r"^\w+(?= must)", lambda name: labels.get(name[0], name[0]), text)


def _field_at_fault(error: ValueError, given: dict[str, Any]) -> dict[str, str]:
    """An error names an option, or starts with a parameter's name, or else is about the file."""
    options = [part.name for part in Message("{}", error).parts if isinstance(part, Option)]
    if not given.get("encoding"):  # then the file is more likely no table than oddly encoded
        options = [name for name in options if name != "encoding"]
    named = [*options, *re.findall(r"^\w+", str(error)), "data", *given]
    return {next(name for name in named if name in given): _worded(error, given)}


def read(job: dict[str, Any], chapter: Chapter) -> dict[str, Any]:
    """The chapter's checked parameters. Raises Refusal."""
    given, problems = _given(job, chapter), {}
    for name in given:
        try:
            chapter.read({name: given[name]})
        except ValueError as error:
            problems[name] = _worded(error, given)
    if job["upload"]:
        typed = job["values"]
        needed = [] if typed.get("wide") == "true" else ["arm", "reward"]
        needed += [] if given.get("happiness") else ["threshold"]
        problems |= {name: NEEDED[name] for name in needed if not typed[name]}
        if "arm" in problems and "wide" in typed:
            problems["arm"] += " If each column is an option, tick “wide” under More settings."
    if problems:
        raise Refusal(problems)
    try:
        values = chapter.read(given)
        user_table.checked(values, chapter.name)
    except ValueError as error:
        raise Refusal(_field_at_fault(error, given)) from None
    return values


def preview(job: dict[str, Any], chapter: Chapter) -> dict[str, Any]:
    """The file's header and first rows, and the columns that the command line would guess."""
    given = _given(job, chapter)
    try:
        found = grids(given["data"], given["encoding"], given["sheet"], [])
        table = open_table(found, ("arm", "reward"), None, [])
    except ValueError as error:
        raise Refusal(_field_at_fault(error, given)) from None
    header, guesses = table.header, dict.fromkeys(["arm", "reward"])
    with suppress(ValueError):
        columns = choose_columns(table, Layout())
        guesses = {"arm": header[columns.arms[0]], "reward": header[columns.reward]}
    rows = ([*map(as_text, cells), *[""] * len(header)] for _, cells in table.sample[:ROWS_SHOWN])
    return {"header": header, "rows": [row[: len(header)] for row in rows], "guesses": guesses}
