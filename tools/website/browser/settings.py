"""The form's values, read as the command line would read them, and the reader's file."""

import re
import shutil
from contextlib import suppress
from pathlib import Path
from typing import Any

from satisficing.messages import Message, Option
from satisficing_book import user_table
from satisficing_book._runner.chapters import Chapter
from satisficing_tables._reading import pipeline
from satisficing_tables._reading.cells import as_text
from satisficing_tables._reading.headers import find_table
from satisficing_tables._reading.long import choose_roles

from ..labels import FILE_FIELDS, as_field

UPLOAD = Path("/tmp/upload")  # where the page puts the file's content
FOLDER = Path("/tmp/data")
ROWS_SHOWN = 5
NEEDED = {  # with a file
    "arm": "Choose the column that names the options.",
    "reward": "Choose the column that holds the results.",
    "threshold": "Give the threshold: the mean that is good enough, in the units of your file.",
    "probability": "Give the share of results that should reach “happiness”.",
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
    if job["upload"]:
        unused = "threshold" if given["happiness"] else "probability"
        given[unused] = given[unused] or defaults[unused]
    return given


def _worded(error: ValueError, given: dict[str, Any]) -> str:
    """With the form's own labels, in place of the parameters' names."""
    text = Message("{}", error).worded(as_field)
    labels = FILE_FIELDS if "data" in given else {}
    return re.sub(r"^\w+(?= must)", lambda name: labels.get(name[0], name[0]), text)


def _field_at_fault(error: ValueError, given: dict[str, Any]) -> dict[str, str]:
    """A fault in the file belongs to the file. Any other names its field first."""
    options = [part.name for part in Message("{}", error).parts if isinstance(part, Option)]
    if re.match(r"Row|Column", str(error)):  # whatever option might get round it
        options = [name for name in options if name == "decimal"]
    first_word = re.findall(r"^\w+(?= must)", str(error))
    named = [*options, *first_word, "data", *given]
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
        needed += ["probability" if given["happiness"] else "threshold"]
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
    names = ["arm", "reward"]
    try:
        grid = pipeline.grid(
            given["data"], names, {"encoding": given["encoding"], "sheet": given["sheet"]}
        )
        table = find_table(grid, names)
    except ValueError as error:
        raise Refusal(_field_at_fault(error, given)) from None
    header, guesses = table.header, dict.fromkeys(names)
    with suppress(ValueError):
        roles, _ = choose_roles(table, [], None, {})
        guesses = {role: header[column] for column, role in roles.items()}
    rows = ([*map(as_text, cells), *[""] * len(header)] for _, cells in table.head[:ROWS_SHOWN])
    return {"header": header, "rows": [row[: len(header)] for row in rows], "guesses": guesses}
