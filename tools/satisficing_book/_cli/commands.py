"""What each command does. Each returns the exit status."""

import textwrap
from argparse import Namespace
from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from satisficing import Objective
from satisficing.simulation import _progress

from .. import user_table
from .._runner import chapters, option_styles, parameters
from .._runner.chapters import Chapter
from . import parameter_files, piped, run

BAR = "Cell {n} of {total_fmt} |{bar:20}| {elapsed}{postfix}"


def list_chapters(options: Namespace) -> int:
    listed = [chapters.find(options.chapter)] if options.chapter else chapters.all_chapters()
    for chapter in listed:
        print(f"{chapter.name}: {chapter.title()}")
        print(textwrap.indent(chapter.parameter_cell(), "    "), end="\n\n")
    return 0


def run_chapter(options: Namespace) -> int:
    chapter = chapters.find(options.chapter)
    folder = _free_folder(chapter, options, chapter.name)
    with piped.saved(_changes(options)) as changes:
        values = run.prepare(chapter, changes)
        known = {"table": user_table.checked(values, chapter.name)}
        _mention_example_threshold(values, given=changes)
        _write_report(chapter, values, folder, options.overwrite, "parameters", known)
    print(f"Open {folder / run.REPORT}. The notebook, figures and parameters are beside it.")
    return 0


def sweep_chapter(options: Namespace) -> int:
    from . import sweep  # which alone loads the plots, and they are slow to load

    chapter = chapters.find(options.chapter)
    if options.jobs is not None and options.jobs < 1:
        raise ValueError(f"--jobs must be at least 1, not {options.jobs}")
    grid = _grid(options)
    folder = options.output or Path("out", f"{chapter.name}-sweep")
    sweep.refuse_existing(folder, options.overwrite)
    with piped.saved(_changes(options)) as changes:
        points = sweep.plan(chapter, changes, grid, folder)
        _mention_example_threshold(points[0].parameters, given=[*changes, *grid])
        summary = sweep.sweep(chapter, points, folder, options.jobs, options.overwrite)
    print(_for_terminal(summary))
    failed = sum(bool(point.error) for point in points)
    print(f"{len(points) - failed} points done, {failed} failed. Open {folder / 'summary.csv'}.")
    return 1 if failed else 0


def compare_table(options: Namespace) -> int:
    chapter = chapters.find("own_data")
    name = piped.COPY if piped.is_pipe(options.data) else Path(options.data).stem.strip(". ")
    folder = _free_folder(chapter, options, name or "compare")
    asked = parameters.read_flags(vars(options))
    if "happiness" in asked:  # the chapter has a name of its own for a threshold on probability
        Objective(asked["threshold"], happiness=asked["happiness"])  # refuses a bad one as typed
        asked |= {"probability": asked["threshold"], "threshold": asked["happiness"]}
    with piped.saved(asked) as changes:
        values = run.prepare(chapter, changes)
        table = user_table.checked(values, chapter.name)
        assert table is not None  # since the command needs a file
        answer = replace(user_table.comparison(values, table), results={})  # no report shows those
        with suppress(BrokenPipeError):  # the report is still wanted
            print(option_styles.answer(answer, "flags"), end="\n\n", flush=True)
        known = {"table": table, "comparison": answer}
        _write_report(chapter, values, folder, options.overwrite, "flags", known)
    print(f"Open {folder / run.REPORT} for the full report.")
    return 0


def _free_folder(chapter: Chapter, options: Namespace, name: str) -> Path:
    folder: Path = options.output or Path("out", name)
    run.refuse_existing(chapter, folder, options.overwrite)
    return folder


def _write_report(
    chapter: Chapter,
    values: dict[str, Any],
    folder: Path,
    overwrite: bool,
    style: str,
    known: dict[str, Any],
) -> None:
    from . import kernels  # which is slow to load

    def show(cell: int, cells: int, pulls: str) -> None:
        bar.n, bar.total = cell, cells
        bar.set_postfix_str(pulls)

    with _progress.bar(_progress.is_wanted(), bar_format=BAR) as bar, kernels.pool(1) as pool:
        pool.submit(run.run, chapter, values, folder, overwrite, style, show, known).result()


def _mention_example_threshold(values: dict[str, Any], given: Collection[str]) -> None:
    """A standard that was set for the book's example says nothing about a user's table."""
    name = "threshold" if values.get("happiness") is None else "probability"
    if values.get("data") is not None and name not in given:
        print(
            f"No {name} was given, so this uses the example's {name}, {values[name]:g}. "
            f"Give your own with -p {name}.",
            flush=True,
        )


def _for_terminal(summary: pd.DataFrame) -> str:
    """A sweep's settings and headline numbers, with a column for each point."""
    margins = [name for name in summary if str(name).endswith(" margin")]
    shown = summary.drop(columns=["folder", "status", *margins])
    return shown.T.to_string(header=False, na_rep="-", float_format="{:.4g}".format)


def _changes(options: Namespace) -> dict[str, Any]:
    """The parameters of each -f in turn, and then of -p."""
    changes: dict[str, Any] = {}
    for path in options.file:
        changes |= parameter_files.read(path)
    typed = _words_by_name(options.parameter)
    return changes | {name: " ".join(words) for name, words in typed.items()}


def _grid(options: Namespace) -> dict[str, list[str]]:
    from .sweep import split

    grid = {name: split(name, words) for name, words in _words_by_name(options.grid).items()}
    if both := grid.keys() & _words_by_name(options.parameter).keys():
        raise ValueError(f"{both.pop()} is given with both -p and -g")
    if any(map(piped.is_pipe, grid.get("data", []))):
        raise ValueError("a pipe can be read only once. Give it with -p data, or save it as a file")
    return grid


def _words_by_name(groups: list[list[str]]) -> dict[str, list[str]]:
    """From the words after each -p or -g: NAME VALUE..., or NAME=VALUE."""
    values = {}
    for first, *words in groups:
        name, _, attached = first.partition("=")
        if name in values:
            several = ". For several columns, write [first,second]" if name == "arm" else ""
            raise ValueError(f"{name} is given twice{several}")
        values[name] = [word.strip() for word in (attached, *words) if word.strip()]
        if not values[name]:
            raise ValueError(f"{name} needs a value after it")
    return values
