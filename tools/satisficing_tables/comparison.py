"""Which options in a table are good enough, and which policy would have found one cheaply?"""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Unpack

import pandas as pd

from satisficing import Result
from satisficing import _checks as check

from . import _terminal, _wording
from ._assessed import assess_table
from ._explanation import explain
from ._race import OUTCOMES, race
from ._reading.options import ColumnNames, Reading
from ._reading.pipeline import Source
from .measurements import Measurements, measurements_of
from .question import Question
from .text import Estimate, printable

__all__ = ["Comparison", "compare"]


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """What `compare` returns: a verdict on each option, and simulated policies. Print it for all.

    See :doc:`/book/own_data`

    Attributes:
        arms: by arm, its `count`, `missing` rewards, `mean` and `sd`; with `happiness`, the
            share of its rewards that are `happy`; an interval from `low` to `high` for that
            share or else the mean; its `verdict`, "yes", "likely", "unsure", "unlikely" or "no";
            about how many `more` rewards an unsure one needs; as `unless`, the furthest limit
            that would give the proof that it lacks, or NaN; and whether it `satisfies` if the
            table is taken as the truth.
        policies: by policy, the mean `regret` and `switches`, the chance that its last pull
            satisfies (`ends_satisfied`) and that its most pulled arm does (`recommends_well`),
            each with the margin of its 95% interval; and the arm that it most often `recommends`.
        notes: everything that was skipped or assumed, and each doubt that the verdicts allow for.
        results: each policy's `Result`. Rewards are negated where lower is better.
        question: what good enough means.
        finding: what the comparison of policies shows, in words.

    Example:
        >>> import satisficing as sf
        >>> stars = {"soup": [4.6, 4.9, 4.7, 4.8], "pie": [3.1, 3.6, 3.3, 3.4]}
        >>> comparison = sf.compare(stars, threshold=4, gaussian=True, runs=20)
        >>> print(comparison.answer.splitlines()[0])
        'soup' is good enough, with a mean of at least 4.
        >>> comparison.arms.round(2).loc["soup", ["low", "high"]].tolist()
        [4.48, 5.02]
    """

    arms: pd.DataFrame
    policies: pd.DataFrame
    notes: tuple[str, ...]
    results: dict[str, Result]
    question: Question
    finding: str = ""

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({"question": None} | state)
        if state.get("question") is None:
            from satisficing.compatibility.comparisons import ComparisonWithoutVerdicts

            object.__setattr__(self, "__class__", ComparisonWithoutVerdicts)

    @property
    def answer(self) -> str:
        """A line on which options are good enough, and then one on what that lacks or assumes."""
        first_line = _wording.conclusion(self.arms, self.question)
        return _wording.answer(first_line, self.question, anytime=False)

    def estimates(self, outcome: str) -> dict[str, Estimate]:
        """One column of `policies`, with its margins."""
        pairs = zip(self.policies[outcome], self.policies[f"{outcome}_margin"], strict=True)
        return {
            name: Estimate(*pair) for name, pair in zip(self.policies.index, pairs, strict=True)
        }

    def tables(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        """`arms` and `policies` as text."""
        policies = self._outcomes_as_text()
        policies["recommends"] = self.policies["recommends"].map(printable)
        return _wording.as_text(self.arms, self.question), policies

    def _outcomes_as_text(self) -> pd.DataFrame:
        outcomes = pd.DataFrame(index=self.policies.index)
        for outcome in self.policies.columns.intersection(list(OUTCOMES)):
            outcomes[outcome.replace("_", " ")] = [*map(str, self.estimates(outcome).values())]
        return outcomes

    def __repr__(self) -> str:
        policies = self.tables()[1].rename_axis(None).to_string()
        parts = [
            self.answer,
            _terminal.drawn_table(self.arms, self.question),
            _terminal.listed_notes(self.notes),
            textwrap.fill(self.finding, 100),
            policies if len(self.policies) else "",
        ]
        return "\n\n".join(filter(None, parts))


def compare(
    source: Source | Measurements,
    arm: ColumnNames = None,
    reward: str | None = None,
    *,
    threshold: float | str,
    delta: float = 0.05,
    happiness: float | str | None = None,
    lower_is_better: bool = False,
    limits: Sequence[float] | None = None,
    gaussian: bool = False,
    horizon: int = 200,
    runs: int = 1000,
    seed: int = 0,
    **reading: Unpack[Reading],
) -> Comparison:
    """Say which options in a finished table are good enough, and how sure that is.

    A "yes" or a "no" comes only with a proof: for rewards of 0 or 1, or with `happiness`, `limits`
    or `gaussian`. The chance of any wrong one is at most `delta`, for one look at independent
    rewards whose counts did not depend on the results. Other rewards get "likely" or "unlikely".
    For an experiment that is still running, or the log of a bandit, use `next_trial`.

    See :doc:`/book/own_data`

    Args:
        source: a file, a DataFrame, a mapping from each arm to its rewards, or `Measurements`.
        arm: the column of arm names.
        reward: the column of rewards.
        threshold: the mean that satisfies. With `happiness`, a probability, as in `Objective`.
            It may be a percentage, such as "2.5%", and so may `happiness`.
        delta: the doubt accepted, by the verdicts (0.05 if it is 0) and by the policies.
        happiness: the happiness level, which each single reward should reach.
        lower_is_better: whether rewards should be at most these values, not at least.
        limits: the least and the most that a reward can be. A reward outside them is refused.
            One may be infinite or None. The limit on the bad side is enough for a "yes".
        gaussian: whether the rewards are known to be Gaussian.
        horizon: the pulls in each run.
        runs: the number of runs.
        seed: as in `simulate`.
        reading: `trials`, `wide` and the other options of `read_measurements`.

    Returns:
        A `Comparison`. It also says which policy would have found a good option most cheaply, on
        a bandit that resamples the table.

    Example:
        >>> import satisficing as sf
        >>> stars = {"soup": [4.6, 4.9, 4.7, 4.8], "pie": [3.1, 3.6, 3.3, 3.4]}
        >>> sf.compare(stars, threshold=4, runs=20).arms["verdict"].to_dict()
        {'pie': 'unlikely', 'soup': 'likely'}
    """
    known = {"lower_is_better": lower_is_better, "limits": limits, "gaussian": gaussian}
    question = Question.of(threshold, delta, happiness, **known)
    horizon, runs = check.horizon(horizon), check.whole("runs", runs)
    seed = check.whole("seed", seed, least=0)
    table = measurements_of(source, arm, reward, reading)
    found = assess_table(table, question, anytime=False)
    (question, notes), raced = explain(found), race(found, horizon, runs, seed)
    arms = found.arms.assign(mean=raced.means, satisfies=raced.satisfies)
    return Comparison(arms, raced.policies, notes, raced.results, question, raced.finding)
