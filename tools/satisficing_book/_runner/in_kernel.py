"""In a kernel that a command has started: tell it of progress, and word errors for its user."""

import gc
import os
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from satisficing.simulation import _host

from . import option_styles
from .protocol import PROGRESS_VARIABLE, WORDING_VARIABLE


def style() -> str:
    """One of `wording.STYLES`."""
    return os.environ.get(WORDING_VARIABLE, "python")


def serve_the_command() -> None:
    """Anywhere else, this does nothing."""
    if WORDING_VARIABLE in os.environ:
        gc.freeze()  # or the kernel spends half a second on its imports' garbage as it ends
    if path := os.environ.get(PROGRESS_VARIABLE):
        _host.use(_host.Host(on_progress=_ProgressFile(Path(path)).write))
    if style() != "python":
        from IPython.core.interactiveshell import InteractiveShell

        InteractiveShell.instance().set_custom_exc((ValueError,), _show_worded)


def _show_worded(shell: Any, kind: type, error: ValueError, *_: Any, **__: Any) -> None:
    error.args = (option_styles.message(error, style()),)
    shell.showtraceback()


@dataclass
class _ProgressFile:
    path: Path
    due: float = 0.0

    def write(self, done: int, steps: int) -> None:
        if done == steps or time.monotonic() >= self.due:
            self.due = time.monotonic() + 0.2  # a write costs more than a block of compiled steps
            with suppress(OSError):
                self.path.write_text(f"{done} {steps}")
