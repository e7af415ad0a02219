"""The one list of the ways to read a table. `read_measurements` says what each means."""

from collections.abc import Iterable, Sequence
from typing import TypedDict

from satisficing.messages import Option, refusal

ColumnNames = str | Sequence[str] | None


class Reading(TypedDict, total=False):
    trials: str | None
    weight: str | None
    success: str | None
    skip_unnamed: bool
    wide: bool
    ignore: Sequence[str]
    min_count: int
    decimal: str | None
    encoding: str | None
    sheet: str | None


def as_list(given: ColumnNames) -> list[str]:
    """One column's name or several. A DataFrame's column may be named by a number."""
    if given is None:
        return []
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def check(arm: ColumnNames, reading: Reading) -> None:
    """Refuse options that are misspelt, or make no sense together."""
    if unknown := sorted(reading.keys() - Reading.__annotations__.keys()):
        raise TypeError(f"unexpected keyword argument {unknown[0]!r}")
    if reading.get("min_count", 1) < 1:
        raise refusal("{min_count} must be at least 1, not {}.", reading["min_count"])
    if reading.get("decimal") not in (None, ".", ","):
        raise refusal("{decimal} must be '.' or ',', not {}.", repr(reading["decimal"]))
    long_only = {"arm": arm, "trials": reading.get("trials"), "weight": reading.get("weight")}
    given = [name for name, value in long_only.items() if value is not None]
    if given and reading.get("wide"):
        raise refusal("With {wide=True} each column is an option. Omit it or {}.", Option(given[0]))
    if reading.get("ignore") and not reading.get("wide"):
        raise refusal("{ignore} is for a wide table. Omit it, or add {wide=True}.")
    if "trials" in given and "weight" in given:
        raise refusal("Give {trials} or {weight}, but not both.")
