"""A bar for a running chapter: its cells, and the simulation within the current cell."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from tqdm import tqdm

LAYOUT = "Cell {n} of {total} |{bar:20}| {elapsed}{postfix}"


@contextmanager
def bar(cells: int, note: Path, shown: bool) -> Iterator[Callable[..., None]]:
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


def _simulation_status(note: Path) -> str:
    try:
        done, steps = map(int, note.read_text().split())
    except (OSError, ValueError):  # no simulation yet, or the note is just being written
        return ""
    if done >= steps:
        return ""
    return f"simulating: {tqdm.format_sizeof(done)} of {tqdm.format_sizeof(steps)} steps"
