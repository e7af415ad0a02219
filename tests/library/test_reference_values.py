"""Agreement with numbers from other implementations, within four combined standard errors."""

import csv
from pathlib import Path

import numpy as np
import pytest

import satisficing as sf

with (Path(__file__).parent / "reference_values.csv").open() as file:
    ROWS = list(csv.DictReader(file))


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['problem']}-{row['choice']}")
@pytest.mark.slow
def test_reference_row(row):
    def numbers(name):
        return [float(word) for word in row[name].split()] or [None]

    goal = sf.Objective(*numbers("threshold"), *numbers("delta"), *numbers("happiness"))
    assert goal.problem == int(row["problem"])
    bandit, runs = sf.GaussianBandit(numbers("means"), numbers("sds")), 8000
    horizon = int(row["horizon"])
    result = sf.simulate(
        bandit, sf.UCL(goal, row["choice"] or "stay"), horizon, runs, times=[horizon]
    )
    for name in "regret", "switches", "reward":
        ours = getattr(result, name)[:, -1]
        error = np.sqrt(ours.var() / runs + float(row[f"{name}_sd"]) ** 2 / int(row["runs"]))
        assert abs(ours.mean() - float(row[f"{name}_mean"])) < 4 * error, name


GOAL = sf.Objective(0.8)


@pytest.mark.parametrize(
    ("policy", "published"),
    [
        (sf.UCB(), 408),
        (sf.UCL(K=np.sqrt(2 * np.pi * np.e)), 268),
        (sf.SatUCB(GOAL), 66),
        (sf.SatUCBPlus(GOAL), 21),
    ],
)
def test_michel_figure_2a(policy, published):
    result = sf.simulate(sf.GaussianBandit(np.arange(20) / 20), policy, 10_000, 200, objective=GOAL)
    ours = result.regret[:, -1]
    assert abs(ours.mean() - published) < 4 * ours.std() * np.sqrt(1 / 200 + 1 / 100)
