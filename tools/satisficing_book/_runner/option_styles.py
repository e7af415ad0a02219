"""Name an option as the user would write it, so that advice can be followed as it stands."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from satisficing.messages import Message, Option


def _as_flag(option: Option) -> str:
    flag = f"--{option.name.replace('_', '-')}"
    return f"{flag} {option.value}" if isinstance(option.value, str) else flag


def _as_parameter(option: Option) -> str:
    value = "" if option.value is None else f" {str(option.value).lower()}"
    return f"-p {option.name}{value}"


# `wide=True`, `--wide` and `-p wide true`
STYLES: dict[str, Callable[[Option], str]] = {
    "python": str,
    "flags": _as_flag,
    "parameters": _as_parameter,
}


def message(cause: object, style: str) -> str:
    """An error or a note, in one of the `STYLES`."""
    return Message("{}", cause).worded(STYLES[style])


def answer(whole: Any, style: str) -> Any:
    """The same for all that an answer of `compare` or `next_trial` says."""
    if hasattr(whole, "notes"):
        whole = replace(whole, notes=tuple(message(note, style) for note in whole.notes))
    if hasattr(whole, "question"):
        way = message(whole.question.way_to_proof, style)
        whole = replace(whole, question=replace(whole.question, way_to_proof=way))
    if hasattr(whole, "finding"):
        whole = replace(whole, finding=message(whole.finding, style))
    return whole
