"""Argument checks whose messages name the argument."""

import math
import numbers
import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any, TypeVar

import numpy as np

from .typing import Floats, Mask

T = TypeVar("T")
LONGEST_HORIZON = 10**10


def number(name: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number, not {value!r}")
    if not math.isfinite(value):
        raise ValueError(f"{name} must be finite, not {value}")
    # A float32 stands for the short decimal that it prints as.
    return float(str(value)) if isinstance(value, np.float32 | np.float16) else float(value)


def is_percentage(value: object) -> bool:
    return isinstance(value, str) and bool(re.fullmatch(r" *[-+]?(\d+\.?\d*|\.\d+) *% *", value))


def from_percent(percent: float) -> float:
    """Exactly the fraction that one would type for it."""
    return float(Decimal(repr(percent)).scaleb(-2))


def level(name: str, value: Any) -> float:
    """A number, or a percentage such as "2.5%"."""
    return from_percent(float(value.strip(" %"))) if is_percentage(value) else number(name, value)


def positive(name: str, value: object) -> float:
    if (checked := number(name, value)) <= 0:
        raise ValueError(f"{name} must be positive, not {value}")
    return checked


def probability(name: str, value: object) -> float:
    if not 0 <= (checked := number(name, value)) <= 1:
        raise ValueError(f"{name} must lie in [0, 1], not {value}")
    return checked


def whole(name: str, value: Any, least: int = 1) -> int:
    if not number(name, value).is_integer() or value < least:
        raise ValueError(f"{name} must be a whole number of at least {least}, not {value}")
    return int(value)


def horizon(value: Any) -> int:
    if (steps := whole("horizon", value)) > LONGEST_HORIZON:
        raise ValueError(
            f"horizon must be at most {LONGEST_HORIZON:,}, which already takes about a day, "
            f"not {steps:.3g}"
        )
    return steps


def one_of(name: str, value: T, allowed: Sequence[T]) -> T:
    if value not in allowed:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, allowed))}, not {value!r}")
    return value


def instance(name: str, value: object, kind: type[T]) -> T:
    if not isinstance(value, kind):
        raise TypeError(f"{name} must be an instance of {kind.__name__}, not {value!r}")
    return value


def array(name: str, value: object) -> Floats:
    """A read-only copy of finite numbers."""
    try:
        given = np.asarray(value)
        if given.dtype.kind not in "biufO" or value is None:
            raise TypeError
        values = given.astype(float)
    except (TypeError, ValueError):
        raise TypeError(f"{name} must hold numbers only, in rows of equal length") from None
    if not np.isfinite(values).all():
        raise ValueError(f"{name} must be finite, but holds {values[~np.isfinite(values)][0]}")
    values.flags.writeable = False
    return values


def vector(name: str, value: object) -> Floats:
    values = array(name, value)
    if values.ndim != 1 or values.size == 0:
        raise ValueError(f"{name} must be a flat, non-empty list of numbers")
    return values


def interval(name: str, value: object) -> tuple[float, float]:
    ends = vector(name, value)
    if len(ends) != 2 or ends[0] >= ends[1]:
        raise ValueError(f"{name} must be two numbers, the lower one first, not {ends.tolist()}")
    return float(ends[0]), float(ends[1])


def limits(value: Any) -> tuple[float, float]:
    """An interval of which either end may be infinite, or None."""
    if np.ndim(np.asarray(value, object)) != 1 or len(value) != 2:
        raise ValueError(f"limits must be two numbers, such as 0 and inf, not {value!r}")
    given = [far if end is None else end for end, far in zip(value, (-np.inf, np.inf), strict=True)]
    low, high = (float(end) if end in (-np.inf, np.inf) else number("limits", end) for end in given)
    if low >= high:
        raise ValueError(f"limits must be two numbers, the lower one first, not {[low, high]}")
    return low, high


def sds(value: object, arms: int) -> Floats:
    """One positive standard deviation for each arm, from one number or a list."""
    values = array("sds", value)
    if values.ndim and values.shape != (arms,):
        raise ValueError(f"sds must be one number or one for each of {arms} arms, not {value}")
    if (values <= 0).any():
        raise ValueError(f"sds must be positive, but holds {values.min():g}")
    return array("sds", np.broadcast_to(values, arms))


def mask(name: str, value: object, shape: tuple[int, ...]) -> Mask:
    """A copy of an array of True and False."""
    marks = np.array(value)
    if marks.dtype != bool or marks.shape != shape:
        raise ValueError(f"{name} must be an array of True and False, with the shape {shape}")
    return marks


def chosen(arms: object, runs: int, count: int) -> None:
    """Refuse what a policy's `choose` returned, unless it is one arm for each run."""
    if not (
        isinstance(arms, np.ndarray)
        and arms.shape == (runs,)
        and arms.dtype in (np.int32, np.int64)
        and 0 <= arms.min() <= arms.max() < count
    ):
        raise ValueError(
            f"the policy must choose an int array of {runs} arms, each from 0 to {count - 1}"
        )


def not_dropped(policy: object, dropped: Mask | None, runs: Any, arms: Any) -> None:
    """Refuse a policy's choice of `arms`, in those `runs`, if any is out of play."""
    if dropped is not None and dropped[runs, arms].any():
        raise ValueError(
            f"{type(policy).__name__} chose an arm that was dropped. Its choose should rank the "
            "arms by beliefs.without_dropped(...)"
        )
