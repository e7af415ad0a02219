"""The numbers behind a figure, read back from what it draws."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure


def _series(ax: Axes) -> Iterator[tuple[str, Any, Any]]:
    for line in ax.lines:
        x, y = np.array(line.get_xydata(), dtype=float).T
        # A rule across the panel has only one coordinate in data units.
        across, down = line.get_transform().contains_branch_separately(ax.transData)
        yield (
            line.get_gid() or str(line.get_label()),
            np.where(across, x, np.nan),
            np.where(down, y, np.nan),
        )
    for band in ax.collections:
        if not isinstance(band, PolyCollection):
            raise TypeError(f"the data of a {type(band).__name__} cannot be read back")
        for path in band.get_paths():
            edges = pd.DataFrame(np.asarray(path.vertices), columns=["x", "y"]).groupby("x")["y"]
            for side, edge in ("lower", edges.min()), ("upper", edges.max()):
                yield f"{band.get_gid()}, {side} edge", edge.index, edge.to_numpy()
    if ax.patches or ax.images:
        raise TypeError("the data of bars and images cannot be read back; draw lines and bands")


def plotted(figure: Figure) -> pd.DataFrame:
    """One row for each point drawn: panel, series, x and y."""
    return pd.concat(
        pd.DataFrame({"panel": panel, "series": name, "x": x, "y": y})
        for panel, ax in enumerate(figure.axes, 1)
        for name, x, y in _series(ax)
    )


def fingerprint(data: pd.DataFrame) -> str:
    """One line for each series, which changes with its data but not with fonts or processors.

    It holds weighted means to seven digits. The weights are irrational, so that round data
    does not land on a rounding boundary, where the last bit of a sum would decide a digit.
    """
    lines = []
    for (panel, name), points in data.groupby(["panel", "series"], sort=False):
        values = np.nan_to_num(points[["x", "y"]].to_numpy(), posinf=0, neginf=0)
        weights = 2 + np.sin(np.arange(1, len(values) + 1))
        x, y = weights @ values / len(values) + 1e-6 / np.pi  # the offset hides noise around 0
        lines.append(f"panel {panel}, {name}: {len(values)} points, {x:.7g} {y:.7g}")
    return "\n".join(lines)
