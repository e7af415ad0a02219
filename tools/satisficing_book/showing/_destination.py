"""Where a chapter's outputs go: to the notebook and the command's folder, or to a browser."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from satisficing.messages import Option

from .._runner.protocol import OUTPUT_VARIABLE

Saver = Callable[[Path], object]  # writes its files into a folder


def _to_notebook(content: dict[str, Any]) -> None:
    from IPython.display import publish_display_data

    publish_display_data(content)


def _to_output_folder(saver: Saver) -> None:
    if folder := os.environ.get(OUTPUT_VARIABLE):
        saver(Path(folder))


@dataclass(frozen=True)
class Destination:
    """`publish` takes each output, by media type. `save` may call a saver now, later or never.

    `on_figure` is shown each figure and its fingerprint, just before they are published.
    `name_option` says what the page calls an option, if it does not show it as code.
    """

    publish: Callable[[dict[str, Any]], object] = _to_notebook
    save: Callable[[Saver], object] = _to_output_folder
    on_figure: Callable[[Figure, str], object] = lambda figure, fingerprint: None
    name_option: Callable[[Option], str] | None = None
