"""How Python talks to the page: a line of JSON for each message, on the real standard output."""

import io
import json
import os
import time
from dataclasses import dataclass

PAUSE = 0.3  # seconds between reports of a simulation's progress
LONG = 5_000_000  # pulls, from which one simulation takes some seconds


def send(**message: object) -> None:
    os.write(1, json.dumps(message).encode() + b"\n")


class Printed(io.StringIO):
    """What code prints, held until the next output or the end of its cell."""

    def send(self, label: str = "") -> None:
        if text := self.getvalue().rstrip():
            send(text=label + text)
        self.seek(0)
        self.truncate()


@dataclass
class Progress:
    status: str = ""
    share: float | None = None  # of the whole job, if that is known
    pulls: int = 0  # since the status began
    simulation: str = ""  # how far the present one has come, if it is long
    due: float = 0.0

    def begin(self, status: str, share: float | None = None) -> None:
        self.status, self.share, self.pulls, self.simulation = status, share, 0, ""
        send(status=status, share=share)

    def simulating(self, done: int, pulls: int) -> None:
        is_long = pulls >= LONG and done < pulls
        self.simulation = f", {done / pulls:.0%} of this simulation" if is_long else ""

    def stepped(self, runs: int) -> None:
        self.pulls += runs
        if time.monotonic() >= self.due:
            self.due = time.monotonic() + PAUSE
            send(status=f"{self.status}: {self.pulls:,} pulls{self.simulation}", share=self.share)


printed, progress = Printed(), Progress()
