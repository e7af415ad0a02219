"""Several policies in several situations, compared by the regret that they could have avoided."""

import warnings
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from satisficing import Bandit, Objective, Policy, Result, simulate
from satisficing.exceptions import OutOfReachWarning
from satisficing.typing import Floats
from satisficing_tables.text import Estimate, estimate

from ..showing import page, plots


class Entry(NamedTuple):
    regret: Floats  # by run, less what even the best arm would incur
    result: Result


Races = Mapping[Any, Mapping[str, Entry]]  # by situation, and then by policy


def race(
    bandit: Bandit,
    threshold: float,
    contenders: Callable[[Objective], Mapping[str, Policy]],
    horizon: int,
    runs: int,
    seed: int,
    thin: int = 1,
) -> dict[str, Entry]:
    """A policy that can only seek the best arm varies little, and gets 1 / `thin` of the runs."""
    goal = Objective(threshold)
    gaps, entries = goal.shortfalls(bandit), {}
    # Some situations are meant to be out of reach.
    with warnings.catch_warnings(action="ignore", category=OutOfReachWarning):
        for name, policy in contenders(goal).items():
            steady = gaps.all() or policy.objective.threshold is None
            count = max(runs // thin, 1) if steady else runs
            result = simulate(bandit, policy, horizon, count, seed, goal, times=[horizon])
            entries[name] = Entry(result.pulls @ (gaps - gaps.min()), result)
    return entries


def means(races: Races) -> pd.DataFrame:
    """Mean regret, with a row for each policy and a column for each situation."""
    return pd.DataFrame(
        {k: {name: entry.regret.mean() for name, entry in row.items()} for k, row in races.items()}
    )


def _over(regret: Any, best: Any) -> Any:
    """A ratio in which no regret over no regret is 1."""
    return (regret / best).fillna(1).clip(upper=1e6)


def ratios(regret: pd.DataFrame) -> pd.DataFrame:
    """Each policy's regret over the least in its situation."""
    return pd.DataFrame(_over(regret, regret.min()))


def against_the_rest(regret: pd.DataFrame, name: str) -> "pd.Series[float]":
    """In each situation, one policy's regret over the least of the others'."""
    return pd.Series(_over(regret.loc[name], regret.drop(name).min()))


def geometric_ratio(races: Races, top: str, bottom: str) -> Estimate:
    """The geometric mean, over situations, of one policy's regret over another's."""
    pairs = np.array(
        [[estimate(row[name].regret) for name in (top, bottom)] for row in races.values()]
    )
    values, margins = pairs[(pairs[:, :, 0] > 0).all(axis=1)].transpose(2, 1, 0)
    if not values.size:
        return Estimate(np.nan, np.nan)
    ratio = float(np.exp(np.log(values[0] / values[1]).mean()))
    return Estimate(ratio, ratio * float(np.linalg.norm(margins / values)) / values.shape[1])


def typical_ratio(regret: pd.DataFrame, top: str, bottom: str) -> Estimate:
    """The same geometric mean for situations drawn at random, whose scatter sets the margin."""
    pairs = regret.loc[[top, bottom]].to_numpy()
    above, below = pairs[:, (pairs > 0).all(axis=0)]
    if not above.size:
        return Estimate(np.nan, np.nan)
    logarithm = estimate(np.log(above / below))
    ratio = float(np.exp(logarithm.value))
    return Estimate(ratio, ratio * logarithm.margin)


def regret_panels(races: Mapping[str, Mapping[str, Any]]) -> Figure:
    """A panel for each situation: every policy's mean regret, on its 95% interval."""
    policies = next(iter(races.values()))
    colours = {name: plots.colour(name) for name in policies}
    height, apart = 0.9 + 0.17 * len(policies), {"hspace": 0.08, "wspace": 0.06}
    rows = (len(races) + 1) // 2
    figure, axes = plots.panels(2, rows, height, sharey=True, gridspec_kw=apart)
    for spare in axes.flat[len(races) :]:
        spare.remove()
    for ax, (situation, entries) in zip(axes.flat, races.items(), strict=False):
        plots.dots(ax, {name: estimate(entry.regret) for name, entry in entries.items()}, colours)
        plots.log_scale(ax, "x")
        ax.set(title=situation, xlabel="Mean regret")
    return figure


def against_the_best_rival(races: Races, name: str) -> Figure:
    """A row for each situation: one policy's regret over its best rival's, on its 95% interval."""
    rows = {}
    for situation, rival in means(races).drop(name).idxmin().items():
        ratio = geometric_ratio({situation: races[situation]}, name, str(rival))
        rows[f"{situation} ({rival})"] = ratio
    figure, ax = plots.panels(height=0.5 + 0.27 * len(rows))
    ax.axvline(1, color="black", linestyle=":", label="Equal regret")
    plots.dots(ax, rows, dict.fromkeys(rows, plots.colour(name)))
    ax.set_xlim(left=0)
    ax.set_xlabel(f"{name}'s regret ÷ the best rival's")
    return figure


def regret_table(races: Mapping[str, Mapping[str, Any]], title: str) -> None:
    """Mean regret, with a row for each policy and a column for each situation."""
    rows = {
        name: {situation: estimate(entries[name].regret) for situation, entries in races.items()}
        for name in next(iter(races.values()))
    }
    page.table(rows, title)


def tables(races: Races) -> None:
    for situation, entries in races.items():
        rows = {
            name: {
                "Runs": len(regret),
                "Regret": estimate(regret),
                "99th percentile": np.quantile(regret, 0.99),
                "Reward per step": estimate(result.reward / result.times),
                "Switches": estimate(result.switches),
            }
            for name, (regret, result) in entries.items()
        }
        page.table(rows, situation)
