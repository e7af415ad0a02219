"""Tables that are already in Python: frames of pandas or polars, and mappings."""

from collections.abc import Iterator, Mapping
from typing import Any, Protocol, runtime_checkable

import numpy as np
import pandas as pd

from .cells import Row, as_name, quote

CHUNK_ROWS = 10_000


@runtime_checkable
class PolarsFrame(Protocol):
    """All that is asked of a polars DataFrame, so that polars need not be installed."""

    def get_columns(self) -> list[Any]: ...


def from_polars(frame: PolarsFrame) -> pd.DataFrame:
    """Polars' own `to_pandas` needs pyarrow, which a user may not have."""
    columns = {}
    for column in frame.get_columns():
        kind = "float32" if str(column.dtype) == "Float32" else object
        columns[column.name] = pd.Series(column.to_list(), dtype=kind)
    return pd.DataFrame(columns)


def from_rewards_by_arm(mapping: Mapping[Any, Any], arm: str, reward: str) -> pd.DataFrame:
    """A long table with these two headers. Its index is each reward's arm and position."""
    parts = {}
    for key, values in mapping.items():
        if (name := as_name(key)) in parts:
            raise ValueError(f"Two different arms would both be named {quote(name)}. Rename one.")
        column = np.atleast_1d(values if hasattr(values, "dtype") else np.array(values, object))
        parts[name] = pd.Series(_cells(pd.Series(column)), dtype=object)
    rewards = pd.concat(parts) if parts else pd.Series([], dtype=object)
    return pd.DataFrame({arm: rewards.index.get_level_values(0), reward: rewards})


def frame_rows(frame: pd.DataFrame) -> Iterator[Row]:
    """The header, which has no label, and then each row under its index label."""
    yield None, list(frame.columns)
    for start in range(0, len(frame), CHUNK_ROWS):
        chunk = frame.iloc[start : start + CHUNK_ROWS]
        columns = (_cells(column) for _, column in chunk.items())
        yield from zip(chunk.index, zip(*columns, strict=True), strict=False)


def _cells(column: "pd.Series[Any]") -> list[object]:
    """With "" for the missing. A narrow float keeps its type, which says how exact it is."""
    is_narrow = str(column.dtype).lower() in ("float32", "float16")
    cells = column.fillna(0).to_numpy() if is_narrow else column.tolist()
    return ["" if absent else cell for cell, absent in zip(cells, column.isna(), strict=True)]
