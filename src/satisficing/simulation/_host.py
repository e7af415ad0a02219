"""What `simulate` needs from the machine. Where that differs, as in a browser, `use` another."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path


def free_memory() -> int:
    """In bytes, as the operating system reports it: within a container's limit, on Linux."""
    import psutil

    limit = Path("/sys/fs/cgroup/memory.max")
    text = limit.read_text().strip() if limit.exists() else ""
    free: int = psutil.virtual_memory().available
    return min(free, int(text)) if text.isdigit() else free


@dataclass(frozen=True)
class Host:
    """The place where simulations run.

    Attributes:
        free_bytes: gives the memory that a simulation may take.
        has_workers: whether it can start processes. If not, batches run one after another.
        on_progress: is told the pulls made so far and the pulls in all, in place of a bar.
        on_step: is told the number of runs, each time that a batch of `Runs` takes a step.
    """

    free_bytes: Callable[[], int] = free_memory
    has_workers: bool = True
    on_progress: Callable[[int, int], None] | None = None
    on_step: Callable[[int], None] | None = None


current = Host()


def use(host: Host) -> None:
    """For all later simulations in this process. It changes no result."""
    global current
    current = host
