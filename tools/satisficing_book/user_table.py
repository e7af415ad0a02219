"""From a chapter's parameters to the table that they name."""

from collections.abc import Mapping
from inspect import signature
from typing import Any

import pandas as pd

from satisficing.verdicts._judging import checked_limits
from satisficing_tables import Measurements, read_history, read_measurements
from satisficing_tables._judgement import refuse_beyond_limits

# The parameters that say how to read the file in `data`.
OPTIONS = signature(read_measurements).parameters.keys() - {"source", "running"}


def measurements(parameters: Mapping[str, Any]) -> Measurements:
    """The table that a chapter's parameters name, with its notes and its untried arms."""
    running = not _judges_finished_table(parameters)
    return read_measurements(parameters["data"], running=running, **_options(parameters))


def table(parameters: Mapping[str, Any]) -> Measurements | pd.DataFrame:
    """As `measurements`, but a running experiment's pulls come as a history, in their order."""
    options = _options(parameters)
    holds_counts = "trials" in options or "weight" in options  # which have no order
    if _judges_finished_table(parameters) or holds_counts:
        return measurements(parameters)
    return read_history(parameters["data"], **{"arm": "arm", "reward": "reward"} | options)


def check(parameters: Mapping[str, Any]) -> None:
    """Raise the ValueError that the table would, before any of the chapter has run."""
    limits = checked_limits(parameters.get("limits"), parameters.get("gaussian", False))
    if parameters.get("data") is not None:
        refuse_beyond_limits(measurements(parameters), limits)


def _options(parameters: Mapping[str, Any]) -> dict[str, Any]:
    return {name: parameters[name] for name in OPTIONS if parameters.get(name) is not None}


def _judges_finished_table(parameters: Mapping[str, Any]) -> bool:
    """Only such a chapter may leave out arms for having few rewards."""
    return "min_count" in parameters
