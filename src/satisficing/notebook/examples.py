"""Instances and single runs that several chapters look at."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..agent import Agent
from ..bandits import Bandit, GaussianBandit
from ..objectives import Objective
from ..policies import Policy


def risky_bandit(means: ArrayLike, sds: ArrayLike, best_sd_factor: float) -> GaussianBandit:
    """A Gaussian bandit in which the sd of the arm with the best mean is scaled up."""
    plain = GaussianBandit(means, sds)
    factors = np.where(plain.means == plain.means.max(), best_sd_factor, 1)
    return GaussianBandit(plain.means, plain.sds * factors)


def four_goals(threshold: float, delta: float, happiness: float | None = None) -> list[Objective]:
    """Problems 1 to 4 or, with `happiness`, 5 to 8."""
    return [
        Objective(level, doubt, happiness) for doubt in (0, delta) for level in (None, threshold)
    ]


def barley() -> pd.DataFrame:
    """The Minnesota barley trials of Immer, Hayes and Powers (1934), which vega-datasets ships."""
    from vega_datasets import local_data

    return pd.read_json(local_data.barley.filepath)


def replay(bandit: Bandit, policy: Policy, arms: Iterable[int], totals: ArrayLike) -> pd.DataFrame:
    """The beliefs after each step of one run, from its arms and cumulative rewards."""
    agent = Agent(policy, range(len(bandit.means)), bandit.sds)
    steps = {}
    for step, pull in enumerate(zip(arms, np.diff(totals, prepend=0), strict=True), 1):
        agent.observe(*pull)
        steps[step] = agent.beliefs().replace(np.inf, np.nan)
    return pd.concat(steps, names=["step"]).unstack("arm")  # type: ignore[return-value]
