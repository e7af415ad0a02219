"""Errors and notes that name an option, in a form that any caller can word in its own way."""

import math
from collections.abc import Callable, Iterator
from string import Formatter
from typing import NamedTuple, Self

__all__: list[str] = []


class Option(NamedTuple):
    """An argument, and perhaps a value for it. As text it is Python: `wide=True`."""

    name: str
    value: str | bool | None = None

    def __str__(self) -> str:
        return f"`{self.name}=`" if self.value is None else f"{self.name}={self.value!r}"


class Message(str):
    """Text that remembers which of its `parts` are options.

    In the template, `{limits}` and `{wide=True}` are options, and each `{}` takes the next of the
    values. A value may be an option, another message, or an error that holds one.

    The template must be a literal, so that braces in a user's text stay text. An f-string forgets
    the options of any message in it, so pass that as a value too.
    """

    parts: tuple[str | Option, ...]

    def __new__(cls, template: str, *values: object) -> Self:
        parts = tuple(_fill(template, iter(values)))
        message = super().__new__(cls, "".join(map(str, parts)))
        message.parts = parts
        return message

    def __getnewargs__(self) -> tuple[str, str]:  # type: ignore[override]
        return "{}", str(self)

    def worded(self, option: Callable[[Option], str], text: Callable[[str], str] = str) -> str:
        """The message, with each option put through one function, and all else through another."""
        return "".join(option(p) if isinstance(p, Option) else text(p) for p in self.parts)


def refusal(template: str, *values: object) -> ValueError:
    """An error that holds a `Message`."""
    return ValueError(Message(template, *values))


def number(value: float) -> str:
    """Three significant digits, and every digit before the point."""
    if math.isnan(value):
        return "n/a"
    return f"{value:,.0f}" if 100 <= abs(value) < 1e15 else f"{value + 0.0:.3g}"


def _fill(template: str, values: Iterator[object]) -> Iterator[str | Option]:
    for text, field, layout, _ in Formatter().parse(template):
        yield text
        if field:
            name, _, value = field.partition("=")
            yield Option(name, True if value == "True" else value or None)
        elif field is not None:
            yield from _parts(next(values), layout or "")


def _parts(value: object, layout: str) -> tuple[str | Option, ...]:
    if isinstance(value, ValueError) and len(value.args) == 1:
        value = value.args[0]
    if isinstance(value, Message):
        return value.parts
    return (value if isinstance(value, Option) else format(value, layout),)
