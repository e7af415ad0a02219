"""Which interval to use, which side of the threshold it lies on, and whether that is a proof."""

from dataclasses import dataclass

import numpy as np

from .. import _checks as check
from ..messages import refusal
from ..typing import Floats, Mask
from . import betting
from ._intervals import LEAST_VARIED, Ends, guarded_widths, half_width, share_interval
from .tally import Tally

DEFAULT_RISK = 0.05  # for an objective whose delta is 0
LEAST_OUTCOMES = 20  # zeros and ones, before the default verdicts trust that no other value occurs
Limits = tuple[float, float] | None  # the least and the most that a reward can be, or infinities
NO_LIMITS = -np.inf, np.inf


def checked_limits(limits: object, gaussian: object) -> Limits:
    """The limits, if the user's two statements about the rewards make sense together."""
    check.instance("gaussian", gaussian, bool)
    if limits is None or (ends := check.limits(limits)) == NO_LIMITS:
        return None
    if gaussian:
        raise refusal(
            "Give {limits} or {gaussian=True}, but not both: Gaussian rewards have no limits."
        )
    return ends


def refuse_beyond(limits: Limits, rewards: Floats, arm: str, rows: Floats | None = None) -> None:
    low, high = limits or NO_LIMITS
    if (outside := (rewards < low) | (rewards > high)).any():
        i = outside.argmax()
        where = f"{rewards[i]:.10g} of {arm}" + ("" if rows is None else f", in row {rows[i]},")
        raise refusal(
            "The reward {} lies outside the limits {}. Correct it, or widen {limits}.",
            where,
            f"{low:.10g} to {high:.10g}",
        )


@dataclass(frozen=True)
class Judge:
    """The rule by which arms pass or fail. Its methods take a `Tally` of the rewards' `scores`."""

    threshold: float  # for an arm's mean score
    delta: float  # the risk of any wrong proof, which the arms share. 0 stands for `DEFAULT_RISK`
    lower_is_better: bool = False
    anytime: bool = True  # whether the intervals must hold over all looks
    outcomes: bool = False  # whether the rewards are known to be 0 or 1
    limits: Limits = None
    gaussian: bool = False  # whether the rewards are known to be Gaussian
    happiness: float | None = None  # a level that each single reward should reach

    @property
    def sign(self) -> int:
        """-1 if scores should be low. A share of good rewards should always be high."""
        return -1 if self.lower_is_better and self.happiness is None else 1

    def scores(self, rewards: Floats) -> Floats:
        """The rewards or, with `happiness`, 1 for each good one and else 0."""
        if self.happiness is None:
            return rewards
        good = rewards <= self.happiness if self.lower_is_better else rewards >= self.happiness
        return good.astype(float)

    def risk(self, seen: Tally) -> float:
        """Each arm's share of delta."""
        return (self.delta or DEFAULT_RISK) / int(seen.count.shape[-1])

    def basis(self, seen: Tally) -> str:
        """What is known of the scores: "outcomes", "limits", "gaussian" or "nothing".

        Zeros alone may be rare sales. A few zeros and ones may be small counts, and so may any
        number of them that are judged against a threshold of 1 or more.
        """
        if self.outcomes or self.happiness is not None:
            return "outcomes"
        if self.limits is not None:
            return "limits"
        enough = seen.count.sum() >= LEAST_OUTCOMES or not self._has_guards
        if seen.binary and seen.least < self.threshold < seen.most and enough:
            return "outcomes"
        return "gaussian" if self.gaussian else "nothing"

    def proves(self, seen: Tally) -> tuple[bool, bool]:
        """Whether a pass would be proved, and whether a fail would. Each needs one limit."""
        known, bets = self.basis(seen) in ("outcomes", "gaussian"), self._bets(seen)
        return known or self.sign in bets, known or -self.sign in bets

    def leans_to_pass(self, means: Floats) -> Mask:
        return np.asarray(self.sign * (means - self.threshold) >= 0)

    def is_provable(self, seen: Tally) -> Mask:
        """For each arm, whether the verdict that it leans to would be proved."""
        return np.where(self.leans_to_pass(seen.mean), *self.proves(seen))

    def waiting(self, seen: Tally) -> Floats:
        """About how many more rewards each arm needs, before they differ enough for a verdict."""
        waits = self._too_alike(seen) & (~self.is_provable(seen) | (self.basis(seen) == "gaussian"))
        lacking = np.maximum(LEAST_VARIED - seen.varied, 1) if self._has_guards else 1
        return np.where(waits, lacking * (seen.count + 1) / (seen.varied + 1), 0)

    def intervals(self, seen: Tally) -> Ends:
        """Each arm's interval. One that has no ends yet runs from -inf to inf."""
        ends = self._by_formula(seen)
        for side, limit in self._bets(seen).items():
            lowest = betting.lowest_mean(*self._game(seen, side, limit), self.risk(seen))
            ends[side] = limit + side * lowest
        return ends[1], ends[-1]

    def decide(self, seen: Tally) -> tuple[Mask, Mask]:
        """The arms that pass, and those that fail. This is far quicker than their `intervals`."""
        ends = self._by_formula(seen)
        for side, limit in self._bets(seen).items():
            bar = np.full(len(seen.count), max(side * (self.threshold - limit), 1e-100))
            wins = betting.grows_rich(*self._game(seen, side, limit), bar, self.risk(seen))
            ends[side] = np.where(wins, side * np.inf, limit)
        return self.sides(seen, ends[1], ends[-1])

    def sides(self, seen: Tally, low: Floats, high: Floats) -> tuple[Mask, Mask]:
        """The arms that would pass with these intervals, and the arms that would fail."""
        worst, best = (low, high) if self.sign > 0 else (-high, -low)
        bar, tried = self.sign * self.threshold, seen.count > 0
        return tried & (worst >= bar), tried & (best < bar)

    @property
    def _has_guards(self) -> bool:
        """Whether a Gaussian interval waits for rewards that differ, and allows for their skew."""
        return self.anytime and not self.gaussian

    def _too_alike(self, seen: Tally) -> Mask:
        return ~seen.varies | (self._has_guards & (seen.varied < LEAST_VARIED))

    def _by_formula(self, seen: Tally) -> dict[int, Floats]:
        """The ends that need no gambler, by side: 1 for the lower, and -1 for the upper."""
        n, risk = seen.count, self.risk(seen)
        if self.basis(seen) == "outcomes":
            low, high = share_interval(n, seen.mean, risk, self.anytime)
            return {1: low, -1: high}
        below = above = half_width(n, risk, self.anytime)
        if self._has_guards:
            below, above = guarded_widths(n, seen.skewness, risk)
        sd = np.where(self._too_alike(seen), np.inf, seen.sd)
        return {1: seen.mean - sd * below, -1: seen.mean + sd * above}

    def _bets(self, seen: Tally) -> dict[int, float]:
        """The limits that a gambler can use, by side. With mere means she needs both."""
        low, high = self.limits if self.limits and self.basis(seen) == "limits" else NO_LIMITS
        known = {side: limit for side, limit in [(1, low), (-1, high)] if np.isfinite(limit)}
        return known if len(known) == 2 or seen.histograms is not None else {}

    def _game(self, seen: Tally, side: int, limit: float) -> tuple[Floats, Floats]:
        """How far within that side's limit the rewards lie, and how often each occurred."""
        rewards, counts = seen.frequencies(self.limits or NO_LIMITS)
        return np.maximum(side * (rewards - limit), 0), counts
