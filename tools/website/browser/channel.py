"""How Python talks to the page: a line of JSON for each message, on the real standard output."""

import io
import json
import os

from satisficing_book._runner.meter import Meter


def send(**message: object) -> None:
    os.write(1, json.dumps(message).encode() + b"\n")


class Printed(io.StringIO):
    """What code prints, held until the next output or the end of its cell."""

    def send(self, label: str = "") -> None:
        if text := self.getvalue().rstrip():
            send(text=label + text)
        self.seek(0)
        self.truncate()


class Progress:
    """The page's line of status, to which `meter` adds the pulls since it began."""

    def __init__(self) -> None:
        self.status = ""
        self.share: float | None = None  # of the whole job, if that is known
        self.meter = Meter(lambda pulls: send(status=f"{self.status}: {pulls}", share=self.share))

    def begin(self, status: str, share: float | None = None) -> None:
        self.status, self.share = status, share
        self.meter.start_cell()
        send(status=status, share=share)


printed, progress = Printed(), Progress()
