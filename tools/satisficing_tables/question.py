"""What a user asks of a table: what good enough means, and what is known of the rewards."""

from dataclasses import dataclass, replace
from typing import Any

from satisficing import Objective
from satisficing import _checks as check
from satisficing.typing import Floats
from satisficing.verdicts import Judge, Tally
from satisficing.verdicts._judging import checked_limits

from ._reading.cells import listing, quote
from .measurements import Measurements

__all__: list[str] = []

PROVISOS = {
    "outcomes": "a reward is always 0 or 1",
    "limits": "no reward can lie outside {0:.10g} to {1:.10g}",
    "gaussian": "the rewards are roughly Gaussian",
    "guards": "there are no extreme rewards that the table has yet to show",
}


@dataclass(frozen=True)
class Question:
    """What good enough means. With `happiness`, the threshold is a share of the rewards."""

    threshold: float
    delta: float
    happiness: float | None
    lower_is_better: bool
    proviso: str = ""  # what the stated chance of a wrong verdict rests on
    limits: tuple[float, float] | None = None
    gaussian: bool = False
    unjudged: str = ""  # a clause on the options that were left out of the table
    doubts: str = ""  # a sentence on what in the table keeps options unsure
    in_percent: bool = False  # whether the level in the rewards' units was given with a % sign
    counting: str = "rows"  # what `count` and `more` count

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
    def judged_sign(self) -> int:
        """A share of good rewards should be high, whichever way the rewards are good."""
        return self.sign if self.happiness is None else 1

    def judged(self, rewards: Floats) -> Floats:
        """What is judged: the rewards or, with `happiness`, 1 for each good one and else 0."""
        if self.happiness is None:
            return rewards
        return (self.sign * rewards >= self.sign * self.happiness).astype(float)

    def tally(self, table: Measurements, judged: bool = True) -> Tally:
        """Of what is judged, or else of the rewards themselves."""
        samples = [self.judged(v) if judged else v for v in table.values.values()]
        return Tally.of(samples, list(table.weights.values()) if table.weights else None)

    def judge(self, table: Measurements, anytime: bool) -> Judge:
        """A finished table, which is looked at once, gets Student's intervals by default."""
        outcomes = self.happiness is not None or table.outcomes
        gaussian = self.gaussian or not anytime
        return Judge(
            self.threshold, self.delta, self.judged_sign, anytime, outcomes, self.limits, gaussian
        )

    def asked_of(self, table: Measurements, basis: str, widened: list[str]) -> "Question":
        """With what its answer rests on: a `Judge.basis`, and the options judged by stretches."""
        proviso = ", if the results are independent and the options do not change"
        if self.happiness is None and not table.outcomes:
            proviso += f", and if {PROVISOS[basis].format(*self.limits or ())}"
        if any(table.missing.values()):
            proviso += ". Missing results must have been lost by chance"
        if table.weights and not table.outcomes:
            proviso += ". Rows with counts are pooled, and must be single outcomes, not averages"
        if widened:
            parts = "stretches of rows" if table.weights is None else "batches"
            proviso += (
                f". For {listing([*map(quote, widened)], 5)} it is approximate, and rests instead "
                f"on whole {parts} being independent, with roughly Gaussian averages, and on "
                "later ones being like them"
            )
        unjudged = [
            f"{quote(name)} {'has too few results' if count else 'is untested'}"
            for name, count in (table.left_out or {}).items()
        ]
        counting = "rows" if table.weights is None else "trials" if table.outcomes else "results"
        return replace(self, proviso=proviso, unjudged=listing(unjudged, 5), counting=counting)

    def __str__(self) -> str:
        side = "at most" if self.lower_is_better else "at least"
        if self.happiness is None:
            return f"a mean of {side} {self.threshold:.10g}"
        return f"{100 * self.threshold:.10g}% or more of its rewards {side} {self.happiness:.10g}"
