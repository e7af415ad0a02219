"""Tables that are already in Python: frames of pandas or polars, and mappings."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, islice
from typing import Any, Protocol, runtime_checkable

import numpy as np
import pandas as pd

from satisficing.messages import refusal

from .cells import HEAD_ROWS, Column, Columns, Grid, Row, as_name, quote

CHUNK_ROWS = 10_000


@runtime_checkable
class PolarsFrame(Protocol):
    """All that is asked of a polars DataFrame, so that polars need not be installed."""

    def get_columns(self) -> list[Any]: ...


def grid(table: object) -> Grid:
    """The header has no label. Each row goes by its index label."""
    if isinstance(table, Mapping):
        if len({np.size(column) for column in table.values()} - {1}) > 1:
            raise refusal("The columns differ in length. For options, omit {arm} and {reward}.")
        table = pd.DataFrame(dict(table))
    elif not isinstance(table, pd.DataFrame) and isinstance(table, PolarsFrame):
        table = _from_polars(table)
    if not isinstance(table, pd.DataFrame):
        kind = f"{type(table).__module__}.{type(table).__name__}".removeprefix("builtins.")
        raise TypeError(
            f"source must be a path, a DataFrame of pandas or polars, or a mapping, not {kind}"
        )
    rows = _rows(table)
    return Grid([(None, list(table.columns)), *islice(rows, HEAD_ROWS)], rows, len(table))


def columns_of_lists(mapping: Mapping[Any, Any], ignore: Sequence[str], reward: str) -> Columns:
    """From each arm's rewards. A reward's row is its arm and its position."""
    lists: dict[str, list[object]] = {}
    for key in (key for key in mapping if key not in ignore):
        if (name := as_name(key)) in lists:
            raise ValueError(f"Two options would both be named {quote(name)}. Rename one.")
        values = mapping[key] if hasattr(mapping[key], "dtype") else np.array(mapping[key], object)
        lists[name] = _cells(pd.Series(np.atleast_1d(values)))
    rows = [(name, i) for name, cells in lists.items() for i in range(len(cells))]
    arms = Column("arm", [name for name, _ in rows], lambda i: f"Row {rows[i]}")
    rewards = Column(reward, list(chain.from_iterable(lists.values())), arms.place)
    return Columns(np.fromiter(rows, object), [arms], rewards, listed=[*filter(None, lists)])


def _from_polars(frame: PolarsFrame) -> pd.DataFrame:
    """Polars' own `to_pandas` needs pyarrow, which a user may not have."""
    columns = {}
    for column in frame.get_columns():
        kind = "float32" if str(column.dtype) == "Float32" else object
        columns[column.name] = pd.Series(column.to_list(), dtype=kind)
    return pd.DataFrame(columns)


def _rows(frame: pd.DataFrame) -> Iterator[Row]:
    for start in range(0, len(frame), CHUNK_ROWS):
        chunk = frame.iloc[start : start + CHUNK_ROWS]
        columns = (_cells(column) for _, column in chunk.items())
        yield from zip(chunk.index, zip(*columns, strict=True), strict=False)


def _cells(column: "pd.Series[Any]") -> list[object]:
    """With "" for the missing. A narrow float keeps its type, which says how exact it is."""
    is_narrow = str(column.dtype).lower() in ("float32", "float16")
    cells: list[object] = list(column.fillna(0).to_numpy()) if is_narrow else column.tolist()
    if column.dtype == object:  # a list or the like is no number, and will be refused as text
        cells = [cell if type(cell).__hash__ is not None else str(cell) for cell in cells]
    return ["" if absent else cell for cell, absent in zip(cells, column.isna(), strict=True)]
