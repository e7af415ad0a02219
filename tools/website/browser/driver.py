"""Does the job that the page has written to a file. Each job ends with a message that has `end`."""

import base64
import json
import os
import random
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from satisficing.simulation import _host
from satisficing_book._runner.chapters import Chapter
from satisficing_book._runner.protocol import STYLE_VARIABLE
from satisficing_book.showing import page
from satisficing_book.showing._destination import Destination

from ..labels import as_field
from . import archive, execution, exercises, outputs, settings
from .channel import progress, send
from .chapter_runs import Session
from .pictures import Pictures

JOB = Path("/tmp/job.json")
FREE_BYTES = 1_500_000_000  # of the 4 GB that WebAssembly can address
session = Session()


def start() -> None:
    """A browser has no processes, no threads and no psutil."""
    random.seed()  # or a Python that has been restored would repeat its unseeded draws
    np.random.seed()  # noqa: NPY002
    os.environ["MPLBACKEND"] = "agg"
    _host.use(_host.Host(lambda: FREE_BYTES, has_workers=False, meter=progress.meter))


def _do(job: dict[str, Any]) -> None:
    chapter = Chapter(job["chapter"])
    outputs.pictures = Pictures(job["on_phone"], job.get("axes", {}))
    # The book's own notes are as its notebooks store them. Those on a file use the form's words.
    name_option = as_field if job.get("upload") else None
    os.environ[STYLE_VARIABLE] = "parameters" if name_option else "python"  # as `run` saves them
    page.send_to(Destination(outputs.publish, archive.save_later, outputs.keep, name_option))
    match job["task"]:
        case "run":
            session.run(job, settings.read(job, chapter))
        case "exercise":
            exercises.run(job, chapter.defaults())
        case "preview":
            send(end="done", preview=settings.preview(job, chapter))
        case "archive":
            progress.begin("Saving the figures and their data")
            send(end="done", archive=base64.b64encode(archive.zipped()).decode())


def work() -> None:
    # This warning has no class. A new filter also makes Python forget which ones it has shown.
    warnings.filterwarnings("ignore", "FigureCanvasAgg is non-interactive")
    try:
        _do(json.loads(JOB.read_text(encoding="utf-8")))
    except settings.Refusal as refusal:
        send(end="failed", message="Nothing was run. See the settings.", problems=refusal.problems)
    except (Exception, SystemExit) as error:
        execution.show_error(error)
        send(end="failed", message=f"The run stopped. {execution.summary(error)}")
