"""What a user asks of a table: what good enough means, and what is known of the rewards."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from satisficing import Objective
from satisficing import _checks as check
from satisficing.verdicts import DEFAULT_RISK, Judge
from satisficing.verdicts._judging import checked_limits

__all__: list[str] = []


@dataclass(frozen=True)
class Question:
    """What good enough means, and the phrases that its answer needs beyond the verdicts.

    With `happiness`, the threshold is a share of the rewards.
    """

    threshold: float
    delta: float
    happiness: float | None
    lower_is_better: bool
    limits: tuple[float, float] | None = None
    gaussian: bool = False
    in_percent: bool = False  # whether the level in the rewards' units was given with a % sign

    counting: str = "rows"  # what `count` and `more` count
    unjudged: str = ""  # a clause on the options that were left out of the table
    doubts: str = ""  # a sentence on what in the table keeps options unsure
    conditional: str = ""  # the conclusion and its condition, where it lacks a proof
    way_to_proof: str = ""  # a sentence on how to get one
    proviso: str = ""  # what the answer assumes

    def __post_init__(self) -> None:
        check.instance("lower_is_better", self.lower_is_better, bool)
        object.__setattr__(self, "limits", checked_limits(self.limits, self.gaussian))

    @classmethod
    def of(cls, threshold: object, delta: float, happiness: object, **rest: Any) -> "Question":
        """From a user's arguments, in which a level may be a percentage."""
        level = None if happiness is None else check.level("happiness", happiness)
        goal = Objective(bar := check.level("threshold", threshold), delta, level)
        typed = threshold if happiness is None else happiness
        return cls(bar, goal.delta, level, in_percent=isinstance(typed, str), **rest)

    @property
    def sign(self) -> int:
        return -1 if self.lower_is_better else 1

    @property
    def risk(self) -> str:
        return f"{100 * (self.delta or DEFAULT_RISK):.3g}%"

    def judge(self, anytime: bool, outcomes: bool) -> Judge:
        known = outcomes, self.limits, self.gaussian, self.happiness
        return Judge(self.threshold, self.delta, self.lower_is_better, anytime, *known)

    def best_first(self, arms: pd.DataFrame) -> pd.DataFrame:
        column, ascending = ("happy", False) if "happy" in arms else ("mean", self.lower_is_better)
        return arms.sort_values(column, ascending=ascending, kind="stable")

    def __str__(self) -> str:
        side = "at most" if self.lower_is_better else "at least"
        if self.happiness is None:
            return f"a mean of {side} {self.threshold:.10g}"
        return f"{100 * self.threshold:.10g}% or more of its rewards {side} {self.happiness:.10g}"
