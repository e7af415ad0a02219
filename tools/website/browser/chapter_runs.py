"""Run a chapter's cells, or those up to one that the reader has edited."""

import zlib
from pathlib import Path
from typing import Any

from . import archive
from .channel import progress, send
from .execution import execute


class Session:
    """Remembers which cells have run, so that an edited one need not wait for them again."""

    def __init__(self) -> None:
        self.done: list[object] = []  # the settings, the file, and the code of each cell
        self.namespace: dict[str, Any] = {}

    def run(self, job: dict[str, Any], values: dict[str, Any]) -> None:
        until = job.get("until")
        cells = [cell for cell in job["cells"] if until is None or cell["index"] <= until]
        given = [values, job["upload"] and zlib.crc32(Path(values["data"]).read_bytes())]
        history = [*given, *(cell["source"] for cell in cells)]
        if until is not None and self.done[: len(history) - 1] == history[:-1]:
            first = len(cells) - 1
        else:
            first, self.namespace = 0, {"__name__": "chapter", **values}
        edits = [cell["source"] for cell in job["cells"] if cell["edited"]]

        with archive.recorded(job["chapter"], values, edits):
            for place, cell in enumerate(cells[first:], first):
                self.done = history[: len(given) + place]
                progress.begin(f"Cell {place + 1} of {len(cells)}", place / len(cells))
                if edits:
                    self.namespace["book_settings"] = False
                send(began=cell["index"], as_in_book=bool(self.namespace.get("book_settings")))
                if not (job["upload"] and "example" in cell["tags"]):
                    execute(cell["source"], self.namespace)
        self.done = history

        if until is not None:
            send(end="done", message="This code has run. Run updates the rest of the page.")
        elif edits:
            send(end="done", message="Done, with your code. The book's takeaways are left out.")
        else:
            send(end="done", message="Done. The page shows this run.")
