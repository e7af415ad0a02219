"""Progress: whatever makes pulls calls `advance`, and a bar or the host's meter counts them."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TYPE_CHECKING, Any

from . import _host

if TYPE_CHECKING:
    from tqdm import tqdm

DELAY = 3.0  # seconds before a simulation's bar appears
_meter: ContextVar[_host.Meter | None] = ContextVar("meter")


def advance(pulls: int) -> None:
    if (meter := _meter.get(_host.current.meter)) is not None:
        meter.update(pulls)


@contextmanager
def counted_by(meter: _host.Meter | None) -> Iterator[None]:
    """In this thread, in place of the host's meter."""
    token = _meter.set(meter)
    try:
        yield
    finally:
        _meter.reset(token)


def is_wanted() -> bool:
    """In a terminal or a notebook, unless the user has turned it off. Never in a log."""
    if os.environ.get("SATISFICING_PROGRESS") == "0" or sys.stderr is None:
        return False
    return sys.stderr.isatty() or type(sys.stderr).__module__.startswith("ipykernel")


def bar(shown: bool, **options: Any) -> "tqdm[Any]":
    """One on standard error, which leaves no trace."""
    from tqdm import tqdm

    return tqdm(disable=not shown, leave=False, **options)


@contextmanager
def simulation(pulls: int, shown: bool, at_once: bool = False) -> Iterator[None]:
    """Count the pulls that are made within, towards this total, or that of an outer one."""
    if _meter.get(None) is not None:
        yield
    elif (meter := _host.current.meter) is not None:
        meter.reset(pulls)
        try:
            with counted_by(meter):
                yield
        finally:
            meter.reset(None)
    elif shown:
        line = bar(shown, total=pulls, unit="step", unit_scale=True, delay=0 if at_once else DELAY)
        with line, counted_by(line):
            yield
    else:
        yield
