"""How far a cell has come, in words, for the command's bar and for the page."""

import time
from collections.abc import Callable

PAUSE = 0.3  # seconds between reports
LONG = 5_000_000  # pulls, from which one simulation takes some seconds


class Meter:
    """Counts a cell's pulls, and now and then sends a line such as "12,000 pulls"."""

    def __init__(self, send: Callable[[str], object]) -> None:
        self._send, self._due = send, 0.0
        self.start_cell()

    def start_cell(self) -> None:
        self._pulls = 0
        self.reset(None)

    def reset(self, total: int | None) -> None:
        self._start, self._total = self._pulls, total or 0

    def update(self, pulls: int) -> None:
        self._pulls += pulls
        if time.monotonic() >= self._due:
            self._due = time.monotonic() + PAUSE
            self._send(f"{self._pulls:,} pulls{self._share()}")

    def _share(self) -> str:
        if self._total < LONG:
            return ""
        return f", {(self._pulls - self._start) / self._total:.0%} of this simulation"
