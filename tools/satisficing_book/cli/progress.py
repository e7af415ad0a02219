"""A bar for a running chapter: its cells, and the simulation within the current cell."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from tqdm import tqdm

from ..running.progress import ProgressFile

LAYOUT = "Cell {n} of {total} |{bar:20}| {elapsed}{postfix}"


@contextmanager
def bar(cells: int, note: ProgressFile, shown: bool) -> Iterator[Callable[..., None]]:
    """Gives the function to call as each cell starts. The kernel's simulations write to `note`."""
    with tqdm(total=cells, bar_format=LAYOUT, disable=not shown, leave=False) as line:
        finished = threading.Event()

        def update_every_second() -> None:
            while not finished.wait(1):
                line.set_postfix_str(_simulation_status(note))

        def start_cell(**_: object) -> None:
            line.update()

        watcher = threading.Thread(target=update_every_second, daemon=True)
        watcher.start()
        try:
            yield start_cell
        finally:
            finished.set()
            watcher.join()


def _simulation_status(note: ProgressFile) -> str:
    done, steps = note.read()
    if done >= steps:
        return ""
    return f"simulating: {tqdm.format_sizeof(done)} of {tqdm.format_sizeof(steps)} steps"
