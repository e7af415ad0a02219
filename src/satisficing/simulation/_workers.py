"""Run batches in other processes, through joblib."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from . import _progress

T = TypeVar("T")


def count(workers: int) -> int:
    """How many there are, where -1 stands for all that the active backend has."""
    import joblib

    backend, _ = joblib.parallel.get_active_backend()
    workers = int(joblib.effective_n_jobs(workers))
    if workers > 1 and not backend.supports_return_generator:
        raise ValueError(
            f"workers cannot use joblib's {type(backend).__name__}, which does not hand "
            'over results one at a time. Use the backend "loky" (the default), "threading" or '
            '"dask", or workers=1'
        )
    return workers


def execute(jobs: Sequence[Callable[[], T]], sizes: Sequence[int], workers: int) -> Iterator[T]:
    """The jobs' results, in order. Each job's pulls, its size, count when it has ended."""
    from joblib import Parallel, delayed

    results = Parallel(workers, return_as="generator", batch_size=1)(map(delayed(_uncounted), jobs))
    for size, result in zip(sizes, results, strict=True):
        _progress.advance(size)
        yield result


def _uncounted(job: Callable[[], T]) -> T:
    """A worker may be a thread of this process, and its pulls would then count twice."""
    with _progress.counted_by(None):
        return job()
