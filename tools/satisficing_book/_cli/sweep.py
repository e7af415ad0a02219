"""Run a chapter over a grid of parameters, and collect its headline numbers."""

import hashlib
import itertools
import json
import math
import os
import re
import sys
from concurrent.futures import as_completed
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import joblib
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from satisficing.simulation import _progress
from satisficing_tables import Measurements
from satisficing_tables.text import Estimate, printable

from .. import user_table
from .._runner.chapters import Chapter
from .._runner.parameters import LISTS, TEXTS
from .._runner.protocol import Listener
from ..showing import _fonts, plots
from ..showing._spreadsheets import write_csv
from . import folders, inputs, kernels, run

RECORD = "sweep.json"
TABLE = "summary.csv"
PICTURES = ("summary.png", "summary.pdf")
HEADLINE = "headline.csv"  # in each point's folder
MOST_POINTS = 10_000
BAR = "{n} of {total} points |{bar:10}| {elapsed}{postfix}"
MOST_JOBS = 8  # by default
LIST_OR_WORD = re.compile(r"\[[^\[\]]*\]|[^,\s]+")
LIST_OR_TEXT = re.compile(r"\[[^\[\]]*\](?=\s*(?:,|$))|[^,\s][^,]*")

Headline = dict[str, Estimate]


@dataclass
class Point:
    """One run of the chapter."""

    setting: dict[str, Any]  # the grid's parameters
    parameters: dict[str, Any]  # all of them
    folder: Path
    error: str = ""

    @property
    def status(self) -> str:
        return f"failed: {self.error}" if self.error else "done"


def _describe(setting: dict[str, Any]) -> str:
    return printable(", ".join(f"{name}={value}" for name, value in setting.items()))


def split(name: str, words: list[str]) -> list[str]:
    """A grid's values: "1,2,3" or "[1,2,3]", and for lists "[1,2],[1,2,3]" or "1,2;1,2,3".

    Spaces part numbers too, but not text, since a file's name may hold one.
    """
    text = ("," if name in TEXTS else " ").join(words)
    brackets_hold_one_value = name in LISTS and not text.startswith("[[")
    if not brackets_hold_one_value:
        text = re.sub(r"^\[((?:[^\[\]]|\[[^\[\]]*\])*)\]$", r"\1", text)  # a pair around all
    value = LIST_OR_TEXT if name in TEXTS else LIST_OR_WORD
    parts = text.split(";") if ";" in text else value.findall(text)
    return [part.strip() for part in parts if part.strip()]


def plan(
    chapter: Chapter, changes: dict[str, Any], grid: dict[str, list[str]], folder: Path
) -> list[Point]:
    """The grid's distinct points. Each one's folder is named after all that decides its result."""
    count = math.prod(len(values) for values in grid.values())
    if not 0 < count <= MOST_POINTS:
        raise ValueError(f"the grid has {count:,} points; it needs from 1 to {MOST_POINTS:,}")
    points = {}
    sources: dict[str, tuple[Measurements | None, dict[str, Any]]] = {}
    for values in itertools.product(*grid.values()):
        parameters = run.prepare(chapter, changes | dict(zip(grid, values, strict=True)))
        if (source := repr([parameters.get(name) for name in user_table.SOURCE])) not in sources:
            sources[source] = _read_source(chapter, parameters, folder)
        table, record = sources[source]
        user_table.checked(parameters, chapter.name, table)
        own = {name: value for name, value in parameters.items() if name not in user_table.SOURCE}
        record = record | {"parameters": record["parameters"] | own}
        identity = json.dumps(record, sort_keys=True)
        key = hashlib.sha256(identity.encode()).hexdigest()[:12]
        setting = {name: parameters[name] for name in grid}
        if "data" in setting:
            setting["data"] = os.path.relpath(setting["data"], folder.resolve())
        points[key] = Point(setting, parameters, folder / "points" / key)
    return list(points.values())


def _read_source(
    chapter: Chapter, parameters: dict[str, Any], folder: Path
) -> tuple[Measurements | None, dict[str, Any]]:
    """Any table, and a record. They serve every point that reads the same file in the same way."""
    has_table = parameters.get("data") is not None
    table = user_table.measurements(parameters, chapter.name) if has_table else None
    return table, run.provenance(chapter, parameters, folder / "points" / "any")[0]


def refuse_existing(chapter: Chapter, folder: Path, overwrite: bool, given: list[Any]) -> None:
    """This chapter's earlier summary may be written again, unless the user has edited it."""
    inputs.refuse_to_replace(given, [folder / name for name in (TABLE, *PICTURES, RECORD)])
    record = folders.read_record(folder / RECORD)
    is_ours = record.get("chapter") == chapter.name
    replaceable = [RECORD, *folders.intact(folder, record)] if is_ours else []
    protected = [name for name in (TABLE, *PICTURES, RECORD) if name not in replaceable]
    folders.refuse_existing(folder, [] if overwrite else protected)


def sweep(
    chapter: Chapter, points: list[Point], folder: Path, jobs: int | None, overwrite: bool
) -> pd.DataFrame:
    """Run the points that are not finished yet, then write and return the summary."""
    for earlier in folder.glob("points/*/"):
        folders.clear_leftovers(earlier)
    waiting = [point for point in points if not _is_finished(point)]
    print(f"{len(points)} points, {len(points) - len(waiting)} reused", file=sys.stderr)

    with folders.staging(folder) as stage:
        _run_all(chapter, waiting, jobs or min(joblib.cpu_count(), MOST_JOBS), overwrite)
        headlines = [_read_headline(point) for point in points]
        summary = _table(points, headlines, folder)
        write_csv(summary, stage / TABLE)
        if any(headlines):
            figure = _plot(points, headlines)
            for name in PICTURES:
                figure.savefig(stage / name, dpi=130)
        folders.publish(stage, RECORD, {"chapter": chapter.name}, overwrite=True)
    return summary


def _is_finished(point: Point) -> bool:
    record = folders.read_record(point.folder / run.RECORD)
    has_every_file = all((point.folder / name).exists() for name in record.get("files", []))
    return has_every_file and HEADLINE in folders.intact(point.folder, record)


def _is_edited(point: Point) -> bool:
    record = folders.read_record(point.folder / run.RECORD)
    present = [name for name in record.get("files", []) if (point.folder / name).exists()]
    return present != folders.intact(point.folder, record)


def _run_all(chapter: Chapter, points: list[Point], jobs: int, overwrite: bool) -> None:
    def show(cell: int, cells: int, pulls: str) -> None:
        """Of whichever point has spoken last."""
        bar.set_postfix_str(f"cell {cell} of {cells}, {pulls}".removesuffix(", "))

    bar = _progress.bar(_progress.is_wanted(), total=len(points), bar_format=BAR)
    with bar, kernels.pool(jobs) as pool:
        started = {pool.submit(_run, chapter, point, overwrite, show): point for point in points}
        for future in as_completed(started):
            future.result()  # raises a fault that ends the whole sweep
            if (point := started[future]).error:
                bar.write(f"{_describe(point.setting)}: {point.status}", file=sys.stderr)
            bar.update()


def _run(chapter: Chapter, point: Point, overwrite: bool, on_progress: Listener) -> None:
    """What is left of an unfinished point is replaced, unless the user has edited it."""
    replace = overwrite or not _is_edited(point)
    try:
        run.run(chapter, point.parameters, point.folder, replace, "parameters", on_progress)
    except (ValueError, OSError) as error:
        if isinstance(error, OSError) and error.errno in folders.DISK_FAULTS:
            raise  # every other point would fail too
        point.error = printable(str(error))


def _read_headline(point: Point) -> Headline:
    if point.error:
        return {}
    rows = pd.read_csv(point.folder / HEADLINE).to_numpy()
    return {quantity: Estimate(value, margin) for quantity, value, margin in rows}


def _table(points: list[Point], headlines: list[Headline], folder: Path) -> pd.DataFrame:
    rows = []
    for point, headline in zip(points, headlines, strict=True):
        row = {
            name: str(value) if isinstance(value, list) else value
            for name, value in point.setting.items()
        }
        row["status"] = point.status
        row["folder"] = "" if point.error else point.folder.relative_to(folder).as_posix()
        for quantity, (value, margin) in headline.items():
            row[quantity] = value
            row[f"{quantity} margin"] = margin
        rows.append(row)
    return pd.DataFrame(rows)


def _plot(points: list[Point], headlines: list[Headline]) -> Figure:
    """A panel for each quantity, two to a row."""
    quantities = list(dict.fromkeys(quantity for headline in headlines for quantity in headline))
    missing = Estimate(math.nan, math.nan)
    figure, _ = plots.panels(2, math.ceil(len(quantities) / 2), height=2.4)
    for ax, quantity in zip(figure.axes, quantities, strict=False):
        _draw(ax, points, [headline.get(quantity, missing) for headline in headlines])
        ax.set_title(quantity, size="medium")
    for spare in figure.axes[len(quantities) :]:
        spare.remove()
    plots.add_legend(figure)
    _fonts.add_fallbacks(figure)
    return figure


def _draw(ax: Axes, points: list[Point], estimates: list[Estimate]) -> None:
    """Against the grid's first parameter, with a line for each setting of the others."""
    first = next(iter(points[0].setting))
    ticks = list(dict.fromkeys(str(point.setting[first]) for point in points))

    lines: dict[str, list[tuple[int, float, float]]] = {}
    for point, (value, margin) in zip(points, estimates, strict=True):
        others = dict(point.setting)
        place = ticks.index(str(others.pop(first)))
        lines.setdefault(_describe(others), []).append((place, value, margin))
    for label, line in lines.items():
        places, values, margins = zip(*line, strict=True)
        ax.errorbar(places, values, margins, marker="o", capsize=3, label=plots.literal(label))

    labels = [plots.literal(tick, 16) for tick in ticks]
    is_crowded = sum(map(len, labels)) > 30
    ax.set_xticks(range(len(ticks)), labels, rotation=30 if is_crowded else 0)
    ax.set_xlabel(first)
