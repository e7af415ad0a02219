"""Which policy finds a good-enough arm in a table of real measurements?"""

import warnings
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from .. import _checks as check
from ..bandits import EmpiricalBandit
from ..objectives import Objective
from ..policies import UCL, Policy, SatUCB, SatUCBPlus, Thompson
from ..results import Result
from ..simulation import simulate
from ..text import Estimate, cell, estimate, printable
from .measurements import Measurements, read_measurements

OUTCOMES = ("regret", "switches", "ends_satisfied")


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """The answer of `compare`. Printing it gives both tables and the notes.

    Attributes:
        arms: by arm, its count, missing rewards, mean and sd, and whether it satisfies. With
            `happiness`, also the share of its rewards that are `happy`.
        policies: by policy, the mean `regret` and `switches` at the horizon and the chance that
            it `ends_satisfied`, each with the margin of its 95% interval.
        notes: everything that was skipped or assumed.
        results: each policy's `Result`. Rewards are negated where lower is better.
    """

    arms: pd.DataFrame
    policies: pd.DataFrame
    notes: tuple[str, ...]
    results: dict[str, Result]

    def estimates(self, outcome: str) -> dict[str, Estimate]:
        """One column of `policies`, with its margins."""
        pairs = zip(self.policies[outcome], self.policies[f"{outcome}_margin"], strict=True)
        return {name: Estimate(*pair) for name, pair in zip(self.results, pairs, strict=True)}

    def tables(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        """`arms` and `policies` as text."""
        arms = self.arms.map(cell)
        spread = np.nan_to_num(self.arms["sd"].min()) or np.nanmax(self.arms["sd"])
        places = max(0, 3 - int(np.floor(np.log10(spread))))
        arms["mean"] = [f"{mean:.{places}f}" for mean in self.arms["mean"]]
        columns = {o.replace("_", " "): map(str, self.estimates(o).values()) for o in OUTCOMES}
        return arms, pd.DataFrame({k: list(v) for k, v in columns.items()}, self.policies.index)

    def __repr__(self) -> str:
        tables = [t.rename(index=printable).rename_axis(None).to_string() for t in self.tables()]
        return "\n\n".join([*tables, "\n".join(f"Note: {printable(n)}" for n in self.notes)])


def contenders(goal: Objective) -> dict[str, Policy]:
    """The policies that `compare` tries. Those with delta are left out when it is 0."""
    certain, best = replace(goal, delta=0), Objective(happiness=goal.happiness)
    policies: dict[str, Policy] = {"UCL": UCL(best), "Satisfaction UCL": UCL(certain)}
    if goal.delta:
        policies["Sufficing UCL"] = UCL(replace(goal, threshold=None))
        policies["Satisficing UCL"] = UCL(goal)
    later = {"Sat-UCB": SatUCB(certain), "Sat-UCB+": SatUCBPlus(certain)}
    return policies | later | {"Thompson": Thompson(best)}


def compare(
    source: Any,
    arm: str | None = None,
    reward: str | None = None,
    *,
    threshold: float,
    delta: float = 0.05,
    happiness: float | None = None,
    lower_is_better: bool = False,
    horizon: int = 200,
    runs: int = 1000,
    seed: int = 0,
    **reading: Any,
) -> Comparison:
    """Run each policy on a bandit that resamples the table's rewards.

    Args:
        source: a DataFrame, a CSV, TSV or xlsx file, or `Measurements`.
        arm: the column of arm names.
        reward: the column of rewards.
        threshold: the mean that satisfies. With `happiness`, a probability, as in `Objective`.
        delta: the doubt accepted by the sufficing and satisficing policies.
        happiness: the level that each single reward should reach.
        lower_is_better: whether rewards should be at most these levels, not at least.
        horizon: the pulls in each run.
        runs: the number of runs.
        seed: as in `simulate`.
        reading: `wide`, `min_count` and the other options of `read_measurements`.
    """
    sign = -1 if check.instance("lower_is_better", lower_is_better, bool) else 1
    goal = Objective(check.number("threshold", threshold), delta, happiness)
    if happiness is None:
        goal = replace(goal, threshold=sign * threshold)
    else:
        goal = replace(goal, happiness=sign * happiness)
    if isinstance(source, Measurements):
        data = source
    else:
        data = read_measurements(source, arm, reward, **reading)
    bandit = EmpiricalBandit({name: sign * values for name, values in data.values.items()})
    satisfies = goal.shortfalls(bandit) == 0

    arms = pd.DataFrame(index=pd.Index(list(data.values), name="arm"))
    arms["count"], arms["missing"] = bandit.counts, list(data.missing.values())
    arms["mean"] = sign * bandit.means + 0.0
    own = ~arms.index.isin(bandit.borrowed)
    arms["sd"] = np.where(own, bandit.sds, np.where(bandit.counts > 1, 0, np.nan))
    if goal.happiness is not None:
        arms["happy"] = bandit.happiness_probability(goal.happiness)
    arms["satisfies"] = satisfies

    results, rows = {}, {}
    for name, policy in contenders(goal).items():
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "no arm meets")  # a note says so
            result = results[name] = simulate(bandit, policy, horizon, runs, seed, goal)
        outcomes = result.regret, result.switches, satisfies[result.arms]
        rows[name] = [part for outcome in outcomes for part in estimate(outcome)]
    columns = [f"{outcome}{part}" for outcome in OUTCOMES for part in ("", "_margin")]
    policies = pd.DataFrame.from_dict(rows, orient="index", columns=columns).rename_axis("policy")

    units = "the units of the rewards" if happiness is None else "probability of happiness"
    notes = [*data.notes]
    if bandit.borrowed:
        notes.append(
            "These arms have one observation or no spread, so they always pay the same, and the "
            f"policies are told the pooled sd of the others ({bandit.sds[~own][0]:.3g}): "
            f"{', '.join(map(str, bandit.borrowed))}."
        )
    if not satisfies.any():
        notes.append("No arm meets the threshold, so no policy can end on a satisfying one.")
    if horizon <= len(arms):
        notes.append(f"The horizon ends before the {len(arms)} arms can be compared; raise it.")
    notes.append(
        f"Means of {runs:,} runs of {horizon:,} pulls, ± a 95% interval. Regret is in {units}."
    )
    return Comparison(arms, policies, tuple(notes), results)
