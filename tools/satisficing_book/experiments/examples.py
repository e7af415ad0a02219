"""Instances and single runs that several chapters look at."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from satisficing import Agent, Bandit, GaussianBandit, Objective, Policy
from satisficing._randomness import generator

from .._runner.chapters import BOOK


def risky_bandit(means: ArrayLike, sds: ArrayLike, best_sd_factor: float) -> GaussianBandit:
    """A Gaussian bandit in which the sd of the arm with the best mean is scaled up."""
    plain = GaussianBandit(means, sds)
    factors = np.where(plain.means == plain.means.max(), best_sd_factor, 1)
    return GaussianBandit(plain.means, plain.sds * factors)


def four_goals(threshold: float, delta: float, happiness: float | None = None) -> list[Objective]:
    """Problems 1 to 4 or, with `happiness`, 5 to 8."""
    return [Objective(level, risk, happiness) for risk in (0, delta) for level in (None, threshold)]


def barley() -> pd.DataFrame:
    """The Minnesota barley trials of Immer, Hayes and Powers (1934), which vega-datasets ships."""
    from vega_datasets import local_data

    return pd.read_json(local_data.barley.filepath)


def history() -> pd.DataFrame:
    """Ten made-up days at the cook's stall."""
    return pd.read_csv(BOOK / "data/history.csv")


def check_choices(history: Sequence[tuple[int, float]], policy: Policy, sds: ArrayLike) -> None:
    """Raise unless, at each step of a run, the library's policy might have pulled the same arm.

    Many copies of the policy follow the run, so that together they show every way to break a tie.
    """
    noise = np.array(sds, dtype=float)
    copies, rng = 40 * len(noise), generator(0)
    beliefs = policy.start(noise, copies)
    for t, (arm, reward) in enumerate(history, 1):
        if arm not in (allowed := policy.choose(beliefs, t, rng)):
            raise ValueError(f"at step {t} the run pulls arm {arm}, and the library {allowed[0]}")
        beliefs.update(np.full(copies, arm), np.full(copies, reward))
    print(f"The library agrees with all {len(history):,} choices.")


def replay(bandit: Bandit, policy: Policy, arms: Iterable[int], totals: ArrayLike) -> pd.DataFrame:
    """The beliefs after each step of one run, from its arms and cumulative rewards."""
    agent = Agent(policy, range(len(bandit.means)), bandit.sds)
    steps = {}
    for step, pull in enumerate(zip(arms, np.diff(totals, prepend=0), strict=True), 1):
        agent.observe(*pull)
        steps[step] = agent.beliefs().replace(np.inf, np.nan)
    return pd.concat(steps, names=["step"]).unstack("arm")  # type: ignore[return-value]
