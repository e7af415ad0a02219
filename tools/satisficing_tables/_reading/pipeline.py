"""From bytes to cells, to the columns of a long table, to typed columns, to records."""

from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Any

import pandas as pd

from satisficing.messages import refusal

from . import delimited, frames, long, options, sources, wide
from .cells import Grid, fold
from .headers import find_table
from .options import ColumnNames, Reading
from .records import Records, read_columns

Source = str | PathLike[str] | pd.DataFrame | frames.PolarsFrame | Mapping[Any, Any]


def read_records(source: Source, arm: ColumnNames, reward: str | None, reading: Reading) -> Records:
    options.check(arm, reading)
    arms, ignore = options.as_list(arm), options.as_list(reading.get("ignore"))
    names = [*(arms or ["arm"]), "reward" if reward is None else reward]
    if isinstance(source, Mapping) and (reading.get("wide") or not _has_columns(source, names)):
        columns = frames.columns_of_lists(source, ignore, names[-1])
    elif reading.get("wide"):
        columns = wide.columns(find_table(grid(source, [], reading), []), ignore, names[-1])
    else:
        table = find_table(grid(source, names, reading), names)
        columns = long.columns(table, arms, reward, reading)
    return read_columns(columns, reading)


def grid(source: Source, names: Sequence[str], reading: Reading) -> Grid:
    """The source's cells, read so that one row holds all of `names`, if that can be done."""
    data = sources.read(source) if isinstance(source, str | PathLike) else None
    if data and data.startswith(sources.ZIP):
        from . import workbooks  # it is slow to import, and text does not need it

        return workbooks.grid(data, reading.get("sheet"), names)
    if reading.get("sheet") is not None:
        raise refusal("Omit {sheet}, since this is no xlsx file and has no sheets.")
    if data is None:
        return frames.grid(source)
    return delimited.grid(data, reading.get("encoding"), names)


def _has_columns(mapping: Mapping[Any, Any], names: list[str]) -> bool:
    """Whether a column is asked for, or one is called "arm". If not, each key is an arm."""
    return names != ["arm", "reward"] or "arm" in map(fold, mapping)
