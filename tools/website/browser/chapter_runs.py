"""Run a chapter's cells, or those up to one that the reader has edited."""

import copy
import zlib
from pathlib import Path
from typing import Any

from . import archive, execution
from .channel import progress, send


class Session:
    """A namespace, and its basis: the file, the settings, and all the code that has run in it."""

    def __init__(self) -> None:
        self.basis: list[object] = []
        self.namespace: dict[str, Any] = {}

    def run(self, job: dict[str, Any], values: dict[str, Any]) -> None:
        until = job.get("until")
        cells = job["cells"] if until is None else job["cells"][: until + 1]
        given = [job["upload"] and zlib.crc32(Path(values["data"]).read_bytes()), values]
        wanted = [*given, *(cell["source"] for cell in cells)]

        # Code cannot be undone. So the namespace serves only if all that it has run comes before
        # the last cell that is wanted. A whole run is recorded, and so must start at the top.
        if until is None or not self.basis or self.basis != wanted[:-1][: len(self.basis)]:
            self.basis, self.namespace = given, {"__name__": "chapter", **copy.deepcopy(values)}
        first = len(self.basis) - len(given)

        self.basis = []  # unless every cell reaches its end
        with archive.recorded(job, values):
            for place in range(first, len(cells)):
                progress.begin(f"Cell {place + 1} of {len(cells)}", place / len(cells))
                self._run_cell(job, place)
        self.basis = wanted

        if until is not None:
            send(end="done", message="This code has run.")
        elif any(cell["edited"] for cell in cells):
            send(end="done", message="Done, with your code. The takeaways after it are left out.")
        else:
            send(end="done", message="Done. The page shows this run.")

    def _run_cell(self, job: dict[str, Any], place: int) -> None:
        """Nothing that it shows may depend on a later cell."""
        cell = job["cells"][place]
        if any(earlier["edited"] for earlier in job["cells"][: place + 1]):
            self.namespace["book_settings"] = False
        send(began=place, as_in_book=bool(self.namespace.get("book_settings")))
        if archive.applies(cell, job):
            execution.execute(cell["source"], self.namespace, archive.figure_name(place))
        send(ran=True)
