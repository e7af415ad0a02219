"""How long each chapter takes, so that its page can warn of a long run.

`python -m website.live.costs [CHAPTER ...]` measures chapters, and writes costs.json. A run's
seconds are taken to be `fixed + horizon * (per_step + runs * per_pull)`, at the chapter's own
number of arms. Three runs of different sizes give the three terms.
"""

import contextlib
import io
import json
import os
import statistics
import sys
import time
import warnings
from pathlib import Path
from typing import Any
from unittest import mock

from matplotlib.figure import Figure

from satisficing_book._runner.chapters import Chapter, all_chapters, find
from satisficing_book.showing import page
from satisficing_book.showing._destination import Destination

MEASURED = Path(__file__).with_name("costs.json")
SLOWDOWN = 3.0  # of Chromium against the same machine's own Python
SECONDS_PER_FIGURE = 0.25  # figures are counted, since drawing them would only add noise
# A short run's noise can hide a term, which is never less than in one plain simulation. Nor
# does a pull cost less than a thousandth of a step.
LEAST = {"fixed": 0.5, "per_step": 5e-5, "per_pull": 1e-7}
TINY = {"horizon": 10, "runs": 2}


def smaller_size(chapter: Chapter) -> dict[str, Any]:
    """The horizon and runs that a heavy chapter offers to a browser; for any other, its own."""
    sizes = {name: value for name, value in chapter.defaults().items() if name in TINY}
    return sizes | dict(chapter.notebook().metadata.get("browser", {}))


def in_browser(chapter: Chapter) -> dict[str, float]:
    """The three terms. A chapter that has not been measured is taken to be typical."""
    measured = json.loads(MEASURED.read_text(encoding="utf-8"))
    terms = measured.get(chapter.name) or {
        term: statistics.median(cost[term] for cost in measured.values()) for term in LEAST
    }
    least = LEAST | {"per_pull": max(LEAST["per_pull"], terms["per_step"] / 1000)}
    return {term: SLOWDOWN * max(seconds, least[term]) for term, seconds in terms.items()}


def _seconds(chapter: Chapter, sizes: dict[str, Any]) -> float:
    cells = [cell for cell in chapter.notebook().cells if cell.cell_type == "code"]
    namespace = {"__name__": "chapter", **chapter.defaults(), **sizes}
    with (
        mock.patch.object(Figure, "savefig", autospec=True) as drawing,
        warnings.catch_warnings(action="ignore"),
        contextlib.redirect_stdout(io.StringIO()),
    ):
        start = time.process_time()
        for cell in cells:
            if "parameters" not in cell.metadata.get("tags", []):
                exec(cell.source, namespace)
        return time.process_time() - start + SECONDS_PER_FIGURE * drawing.call_count


def measure(chapter: Chapter) -> dict[str, float]:
    full = smaller_size(chapter)
    tiny = {name: size for name, size in TINY.items() if name in full}
    horizon, runs = full.get("horizon", 1), full.get("runs", 1)
    _seconds(chapter, tiny)  # the first run also pays for imports
    fixed = _seconds(chapter, tiny)
    long = _seconds(chapter, tiny | {"horizon": horizon}) if "horizon" in full else fixed
    whole = _seconds(chapter, full) if "runs" in full else long
    terms = {
        "fixed": fixed,
        "per_step": max(long - fixed, 0) / horizon,
        "per_pull": max(whole - long, 0) / (horizon * runs),
    }
    return {term: float(f"{seconds:.2g}") for term, seconds in terms.items()}


def main(names: list[str]) -> None:
    measured = json.loads(MEASURED.read_text(encoding="utf-8"))
    page.send_to(Destination(publish=lambda content: None))
    os.environ["MPLBACKEND"] = "agg"
    # As in a browser, there is no compiled loop.
    sys.modules["numba"] = None  # type: ignore[assignment]
    for chapter in [find(name) for name in names] or all_chapters():
        measured[chapter.name] = measure(chapter)
        print(chapter.name, measured[chapter.name], flush=True)
        text = json.dumps(measured, indent=2, sort_keys=True)
        MEASURED.write_text(f"{text}\n", encoding="utf-8")


if __name__ == "__main__":
    main(sys.argv[1:])
