"""Name an option as the caller would write it, so that advice can be followed as it stands."""

import os

# "flags" (--min-count 2) or "parameters" (-p min_count 2). The command line sets it, and its
# kernels inherit it. Without it the caller is Python.
CALLER_VARIABLE = "SATISFICING_CALLER"


def in_python() -> bool:
    return CALLER_VARIABLE not in os.environ


def option(name: str, value: str | bool | None = None) -> str:
    """Such as `wide=True`, `--wide` or `-p wide true`."""
    if in_python():
        return f"`{name}=`" if value is None else f"{name}={value!r}"
    if os.environ[CALLER_VARIABLE] == "flags":
        flag = f"--{name.replace('_', '-')}"
        return f"{flag} {value}" if isinstance(value, str) else flag
    return f"-p {name}" if value is None else f"-p {name} {str(value).lower()}"
