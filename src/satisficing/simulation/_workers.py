"""Run batches here or through joblib, behind one progress bar."""

import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from functools import partial
from typing import Any, TypeVar

from . import _host

PROGRESS_DELAY = 3.0  # seconds before the bar appears
INTERVAL = 0.2  # seconds between a worker's reports
Report = Callable[[int], object]  # told how many pulls have been made so far
T = TypeVar("T")


def execute(
    jobs: Sequence[Callable[[Report], T]], sizes: Sequence[int], workers: int, progress: bool
) -> Iterator[T]:
    """The jobs' results, in order and one at a time. `sizes` are their numbers of pulls."""
    done = [0] * len(jobs)
    with _display(sum(sizes), progress) as show:

        def report(job: int, pulls: int) -> None:
            if pulls > done[job]:
                done[job] = pulls
                show(sum(done))

        if workers == 1 or len(jobs) == 1 or not _host.current.has_workers:
            yield from (job(partial(report, i)) for i, job in enumerate(jobs))
        else:
            yield from _in_parallel(jobs, sizes, workers, report)


@contextmanager
def _display(total: int, shown: bool) -> Iterator[Report]:
    if on_progress := _host.current.on_progress:
        yield lambda done: on_progress(done, total)
        return
    from tqdm import tqdm

    with tqdm(
        total=total,
        unit="step",
        unit_scale=True,
        leave=False,
        delay=PROGRESS_DELAY,
        disable=not shown,
    ) as bar:
        yield lambda done: bar.update(done - bar.n)


def _in_parallel(
    jobs: Sequence[Callable[[Report], T]],
    sizes: Sequence[int],
    workers: int,
    report: Callable[[int, int], None],
) -> Iterator[T]:
    from joblib import Parallel, delayed

    with _watched(len(jobs), report) as name:
        counters = [_Counter(name, i) for i in range(len(jobs))]
        calls = (delayed(job)(counter.set) for job, counter in zip(jobs, counters, strict=True))
        for i, result in enumerate(Parallel(workers, return_as="generator", batch_size=1)(calls)):
            _Counter(name, i).set(sizes[i])  # a worker on another machine counts only now
            yield result
    for i, size in enumerate(sizes):
        report(i, size)


@contextmanager
def _watched(count: int, report: Callable[[int, int], None]) -> Iterator[str | None]:
    """The name of some shared memory with a counter for each job, which a thread keeps reading."""
    from multiprocessing.shared_memory import SharedMemory

    try:
        memory = SharedMemory(create=True, size=8 * count)
    except OSError:  # a system without shared memory shows progress only at the end
        memory = None
    if memory is None:
        yield None
        return
    finished = threading.Event()

    def watch() -> None:
        while not finished.wait(INTERVAL):
            for job, pulls in enumerate(_counts(memory)[:count].tolist()):
                report(job, pulls)

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield memory.name
    finally:
        finished.set()
        watcher.join()
        memory.close()
        memory.unlink()


def _counts(memory: Any) -> Any:
    return memory.buf.cast("q")


class _Counter:
    """A worker's end of that. Setting it costs more than a block of compiled steps, so is rare."""

    def __init__(self, name: str | None, place: int) -> None:
        self.name, self.place, self.due = name, place, 0.0

    def set(self, pulls: int) -> None:
        from multiprocessing.shared_memory import SharedMemory

        if self.name and time.monotonic() >= self.due:
            self.due = time.monotonic() + INTERVAL
            with suppress(OSError), closing(SharedMemory(self.name)) as memory:
                _counts(memory)[self.place] = pulls
