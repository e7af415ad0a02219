"""What `simulate` needs from the machine. Where that differs, as in a browser, `use` another."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol


def free_memory() -> int:
    """In bytes, as the operating system reports it: within a container's limit, on Linux."""
    import psutil

    limit = Path("/sys/fs/cgroup/memory.max")
    text = limit.read_text().strip() if limit.exists() else ""
    free: int = psutil.virtual_memory().available
    return min(free, int(text)) if text.isdigit() else free


class Meter(Protocol):
    """What counts pulls. A bar of tqdm is one."""

    def reset(self, total: int | None, /) -> object:
        """A simulation of so many pulls starts or, with None, has ended."""

    def update(self, pulls: int, /) -> object:
        """So many more have been made."""


@dataclass(frozen=True)
class Host:
    """The place where simulations run.

    Attributes:
        free_bytes: gives the memory that a simulation may take.
        has_workers: whether it can start processes. If not, batches run one after another.
        meter: counts every pull, in place of a bar.
    """

    free_bytes: Callable[[], int] = free_memory
    has_workers: bool = True
    meter: Meter | None = None


current = Host()


def use(host: Host) -> None:
    """For all later simulations in this process. It changes no result."""
    global current
    current = host
