"""A chapter outside a notebook: in a browser, or as the script that holds a reader's edits."""

import os
import sys
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from .._runner.protocol import UNSEEN
from . import page
from ._destination import Destination
from ._figure_data import plotted
from ._spreadsheets import write_csv


def begin(script: str, folder: str) -> None:
    """Work beside `script`. Sentences and tables are printed, and all else goes into `folder`."""
    os.chdir(Path(script).parent)
    (place := Path(folder).resolve()).mkdir(exist_ok=True)
    page.send_to(Destination(_print, lambda saver: saver(place)))


def _print(content: dict[str, Any]) -> None:
    if (text := content.get("text/markdown", UNSEEN)) != UNSEEN:
        print(text, end="\n\n")


def save_open_figures(name: str) -> list[tuple[Figure, bytes]]:
    """Save and close those that pyplot holds, and give each with its picture.

    They are the reader's own, so they stay as they were drawn, with all their labels.
    """
    drawn: list[tuple[Figure, bytes]] = []
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        for count, number in enumerate(pyplot.get_fignums(), 1):
            figure = pyplot.figure(number)
            png = page.png(figure, bbox_inches="tight")
            page.save(partial(_write, figure, png, name if count == 1 else f"{name}_{count}"))
            drawn.append((figure, png))
            pyplot.close(number)
    return drawn


def _write(figure: Figure, png: bytes, name: str, folder: Path) -> None:
    (figures := folder / "figures").mkdir(exist_ok=True)
    (figures / f"{name}.png").write_bytes(png)
    (figures / f"{name}.pdf").write_bytes(page.pdf(figure, bbox_inches="tight"))
    with suppress(TypeError, ValueError):  # not all that matplotlib draws can be read back
        write_csv(plotted(figure), figures / f"{name}.csv")
