"""A file through which a kernel's simulations tell the command how far they have come."""

import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

INTERVAL = 0.2  # seconds between writes, since one costs more than a block of compiled steps


@dataclass
class ProgressFile:
    path: Path
    due: float = 0.0

    def write(self, done: int, steps: int) -> None:
        if done == steps or time.monotonic() >= self.due:
            self.due = time.monotonic() + INTERVAL
            with suppress(OSError):
                self.path.write_text(f"{done} {steps}")

    def read(self) -> tuple[int, int]:
        """The steps done, and the steps in all."""
        try:
            done, steps = map(int, self.path.read_text().split())
        except (OSError, ValueError):  # no simulation yet, or the file is just being written
            return 0, 0
        return done, steps
