"""Numbers with their uncertainty, and users' text kept as text."""

import math
import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from ._checks import Floats


def margin(samples: Floats) -> Floats:
    """Half the 95% Student-t interval for the mean over runs (axis 0). NaN for one run."""
    runs = len(samples)
    if runs == 1:
        return np.full(samples.shape[1:], np.nan)
    return np.asarray(stdtrit(runs - 1, 0.975) * samples.std(axis=0, ddof=1) / math.sqrt(runs))


def number(value: float) -> str:
    """Three significant digits, and every digit before the point."""
    if math.isnan(value):
        return "n/a"
    return f"{value:,.0f}" if 100 <= abs(value) < 1e15 else f"{value + 0.0:.3g}"


class Estimate(NamedTuple):
    """A mean over runs, and the margin of its confidence interval."""

    value: float
    margin: float

    def __str__(self) -> str:
        if not self.margin > 1e-9 * abs(self.value):  # no spread, or too few runs to tell
            return number(self.value)
        places = max(0, 1 - math.floor(math.log10(self.margin)))
        return f"{round(self.value, places) + 0.0:,.{places}f} ± {self.margin:,.{places}f}"


def estimate(samples: ArrayLike) -> Estimate:
    """The mean of one number a run, or of a cumulative record at the horizon."""
    values = np.asarray(samples, dtype=float)
    values = values[:, -1] if values.ndim == 2 else values
    return Estimate(float(values.mean()), float(margin(values)))


def leaders(scores: Mapping[str, float], best: Callable[..., float] = min) -> str:
    """Whoever has the best score, with ties named."""
    top = best(scores.values())
    names = [name for name, score in scores.items() if math.isclose(score, top, rel_tol=1e-12)]
    return "all alike" if len(names) == len(scores) else " and ".join(names)


def cell(value: object) -> str:
    """A table's entry as plain text."""
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, int | np.integer):
        return f"{value:,}"
    return number(value) if isinstance(value, float) else str(value)


def printable(text: str) -> str:
    """On one line, with control characters spelt out, so a terminal cannot act on them."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]", lambda found: repr(found[0])[1:-1], text)


def markdown(text: object) -> str:
    """Text that Markdown shows as it is."""
    return re.sub(r"([\\`*_{}\[\]<>&$|~])", r"\\\1", printable(str(text)))


def write_csv(frame: pd.DataFrame, path: Path) -> None:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""

    def inert(value: object) -> object:
        risky = isinstance(value, str) and re.match(r"\s*[=+\-@]|[\t\r]", value)
        return f"'{value}" if risky else value

    frame.map(inert).rename(columns=inert).to_csv(path, index=False)
