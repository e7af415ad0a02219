"""From a chapter's parameters to the table that they name."""

from collections.abc import Mapping
from inspect import signature
from typing import Any

import pandas as pd

from satisficing.verdicts._judging import checked_limits
from satisficing_tables import Comparison, Measurements, compare, read_history, read_measurements
from satisficing_tables._judgement import refuse_beyond_limits

from ._runner.chapters import Chapter
from ._runner.in_kernel import known

# The parameters that say how to read the file in `data`.
OPTIONS = signature(read_measurements).parameters.keys() - {"source", "running"}


def measurements(parameters: Mapping[str, Any], chapter: str) -> Measurements:
    """The table that a chapter's parameters name, with its notes and its untried arms."""
    table: Measurements | None = known.get("table")
    running = Chapter(chapter).table == "running"
    return table or read_measurements(parameters["data"], running=running, **_options(parameters))


def history(parameters: Mapping[str, Any]) -> pd.DataFrame:
    """The same table's pulls, in their order. It must not be a table of counts."""
    columns = {"arm": "arm", "reward": "reward"}
    return read_history(parameters["data"], **columns | _options(parameters))


def checked(parameters: Mapping[str, Any], chapter: str) -> Measurements | None:
    """The table, if there is one. Raises the ValueError that the chapter would, before it runs."""
    limits = checked_limits(parameters.get("limits"), parameters.get("gaussian", False))
    if parameters.get("data") is None:
        return None
    table = measurements(parameters, chapter)
    refuse_beyond_limits(table, limits)
    return table


def comparison(parameters: Mapping[str, Any], table: Measurements) -> Comparison:
    """The answer to the question that the parameters of `own_data` ask of a table."""
    answer: Comparison | None = known.get("comparison")
    level = "threshold" if parameters["happiness"] is None else "probability"
    names = "happiness", "lower_is_better", "delta", "limits", "gaussian", "horizon", "runs", "seed"
    asked = {name: parameters[name] for name in names}
    return answer or compare(table, threshold=parameters[level], **asked)


def _options(parameters: Mapping[str, Any]) -> dict[str, Any]:
    return {name: parameters[name] for name in OPTIONS if parameters.get(name) is not None}
