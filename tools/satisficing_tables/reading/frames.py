"""Tables that are already in Python: frames of pandas or polars, and mappings."""

from collections.abc import Iterator, Mapping
from typing import Any, Protocol, runtime_checkable

import numpy as np
import pandas as pd

from .cells import Row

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
    parts = {name: pd.Series(np.atleast_1d(values)).astype(str) for name, values in mapping.items()}
    rewards = pd.concat(parts) if parts else pd.Series([], dtype=str)
    return pd.DataFrame({arm: rewards.index.get_level_values(0), reward: rewards})


def frame_rows(frame: pd.DataFrame) -> Iterator[Row]:
    """The header, which has no label, and then each row under its index label."""
    yield None, list(frame.columns)
    kinds = [str(kind).lower() for kind in frame.dtypes]
    narrow = [column for column, kind in enumerate(kinds) if kind in ("float32", "float16")]
    for start in range(0, len(frame), CHUNK_ROWS):
        chunk = frame.iloc[start : start + CHUNK_ROWS]
        cells = chunk.astype(object).to_numpy(copy=True)
        for column in narrow:  # a float32 stands for the short decimal that it prints as
            cells[:, column] = chunk.iloc[:, column].fillna(0).to_numpy().astype(str).astype(float)
        cells[chunk.isna().to_numpy()] = ""
        yield from zip(chunk.index, cells.tolist(), strict=True)
