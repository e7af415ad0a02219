"""Compile with numba, under a cache that cannot go stale.

numba reuses a cached function for as long as the file that defines it keeps its date and size. It
does not watch what that function calls, and the cache outlives an upgrade. So the name under which
each function is cached carries a fingerprint of all the code that could have been compiled into it.
"""

import hashlib
from collections.abc import Callable, Iterator
from types import CodeType, ModuleType
from typing import Any, TypeVar, cast

from numba import njit
from numba.extending import register_jitable

F = TypeVar("F", bound=Callable[..., Any])
OPTIONS: dict[str, Any] = {
    "error_model": "numpy"
}  # dividing by zero gives inf or NaN, as it does in NumPy
# Counting references to arrays at each call would double the loop's time. numba's own helpers turn
# it off in this way.
INLINE_OPTIONS = OPTIONS | {"forceinline": True, "_nrt": False}

_inlined: list[Callable[..., Any]] = []


def inlined(function: F) -> F:
    """Let compiled code call this function, which must not make arrays. Python still can too."""
    register_jitable(**INLINE_OPTIONS)(function)
    _inlined.append(function)
    return function


def compiled(function: F) -> F:
    """Compile on first use, and cache. Whatever it calls must have been `inlined` by now."""
    function.__qualname__ += "_" + _fingerprint([*_inlined, function])
    try:
        return cast(F, njit(function, cache=True, **OPTIONS))
    except RuntimeError:  # there is no folder that numba may write its cache to
        return cast(F, njit(function, **OPTIONS))


def _fingerprint(functions: list[Callable[..., Any]]) -> str:
    """It reads the code that is loaded, since the files may have changed since then."""
    facts: list[object] = [INLINE_OPTIONS]
    for function in functions:
        facts += [function.__name__, function.__defaults__]
        facts += [(kind, _fields(kind)) for kind in function.__annotations__.values()]
        facts += _facts(function.__code__, function.__globals__)
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:16]


def _fields(kind: object) -> object:
    """Those of a named tuple, which compiled code finds by their places."""
    return getattr(kind, "_fields", None)


def _facts(code: CodeType, namespace: dict[str, Any]) -> Iterator[object]:
    """The instructions, and the literals and global constants that numba freezes into them."""
    yield code.co_code, code.co_names
    for value in (*code.co_consts, *map(namespace.get, code.co_names)):
        if isinstance(value, CodeType):
            yield from _facts(value, namespace)
        elif isinstance(value, ModuleType) or callable(value):
            yield value.__name__, _fields(value)
        else:
            yield value
