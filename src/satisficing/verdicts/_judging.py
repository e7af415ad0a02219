"""Which interval to use, and the verdict that it gives."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from .. import _checks as check
from ..messages import refusal
from ..typing import Floats, Mask, Real
from . import betting
from ._intervals import (
    LEAST_VARIED,
    Ends,
    bounded_interval,
    guarded_widths,
    half_width,
    share_interval,
)
from .tally import Tally

DEFAULT_RISK = 0.05  # for an objective whose delta is 0
LEAST_OUTCOMES = 20  # zeros and ones, before the default verdicts trust that no other value occurs
MOST_ROWS = 1e13  # an arm that so many more rewards would not settle has no estimate of `more`


def checked_limits(limits: object, gaussian: object) -> tuple[float, float] | None:
    """The limits, if the user's two statements about the rewards make sense together."""
    check.instance("gaussian", gaussian, bool)
    if limits is None:
        return None
    if gaussian:
        raise refusal(
            "Give {limits} or {gaussian=True}, but not both: Gaussian rewards have no limits."
        )
    return check.interval("limits", limits)


def refuse_beyond(
    limits: tuple[float, float] | None, rewards: Floats, whose: Callable[[int], str]
) -> None:
    """`whose` says where the reward with a given index comes from."""
    if limits is None:
        return
    low, high = limits
    if len(outside := np.flatnonzero((rewards < low) | (rewards > high))):
        raise refusal(
            "The reward {:.10g} {} lies outside the limits {:.10g} to {:.10g}. Correct it, or "
            "widen {limits}.",
            rewards[outside[0]],
            whose(outside[0]),
            low,
            high,
        )


class Flaw(Protocol):
    """A reason why one arm's rewards hold less evidence than so many independent ones."""

    def interval(self, judge: "Judge", growth: float) -> tuple[float, float]:
        """What the arm's interval must hold, were there `growth` times as many rewards.

        The judge's delta is that arm's share.
        """


@dataclass(frozen=True)
class Judge:
    """Gives each arm a "yes", a "no" or an "unsure". Any is wrong with probability at most delta.

    Args:
        threshold: an arm passes if its mean is at least this.
        delta: the risk, which the arms share equally. 0 stands for `DEFAULT_RISK`.
        sign: -1 if an arm passes when its mean is at most the threshold instead.
        anytime: whether the verdicts must hold over all looks.
        outcomes: whether the rewards are known to be 0 or 1.
        limits: the least and the most that a reward can be, if they are known.
        gaussian: whether to take the rewards as Gaussian, and so do without the guards for skew.
    """

    threshold: float
    delta: float
    sign: int = 1
    anytime: bool = True
    outcomes: bool = False
    limits: tuple[float, float] | None = None
    gaussian: bool = False

    def basis(self, seen: Tally) -> str:
        """What the intervals rest on: "outcomes", "limits", "gaussian" or "guards"."""
        if self.outcomes:
            return "outcomes"
        if self.limits is not None:
            return "limits"
        if seen.binary and self.takes_as_outcomes(seen.least, seen.most, seen.count.sum()):
            return "outcomes"
        return "gaussian" if self.gaussian else "guards"

    def takes_as_outcomes(self, least: Real, most: Real, rows: Real) -> Real:
        """Whether so many rewards, all of them 0 or 1, show that no other value can occur.

        Zeros alone may be rare sales. A few zeros and ones may be small counts, and so may any
        number of them that are judged against a threshold of 1 or more.
        """
        both_seen = (least < self.threshold) & (self.threshold < most)
        return both_seen & (self.gaussian | (rows >= LEAST_OUTCOMES))

    def too_alike(self, seen: Tally) -> Mask:
        """The arms whose rewards do not differ enough for an interval."""
        basis = self.basis(seen)
        if basis == "guards":
            return ~seen.varies | (seen.varied < LEAST_VARIED)
        return ~seen.varies & (basis == "gaussian")

    def waiting(self, seen: Tally) -> Floats:
        """About how many more rewards each arm needs, before they differ enough."""
        lacking = LEAST_VARIED - seen.varied if self.basis(seen) == "guards" else 1
        return np.where(self.too_alike(seen), lacking * (seen.count + 1) / (seen.varied + 1), 0)

    def working_sds(self, seen: Tally) -> Floats:
        """Sds for a policy. A coin's interval allows for the most spread that limits permit."""
        if self.limits is not None and self.basis(seen) == "limits" and not self._bets(seen):
            low, high = self.limits
            if low < self.threshold < high:
                variance = (self.threshold - low) * (high - self.threshold)
                return np.full(len(seen.count), np.sqrt(variance))
        return seen.working_sds()

    def intervals(self, seen: Tally) -> Ends:
        """Each arm's interval. One that has no ends yet runs from -inf to inf."""
        n, basis, risk = seen.count, self.basis(seen), self._risk(seen)
        if basis == "outcomes":
            return share_interval(n, seen.mean, risk, self.anytime)
        if self.limits is not None:
            if self._bets(seen):
                rewards, counts = self._table(seen)
                low = betting.lowest_mean(rewards, counts, risk)
                high = 1 - betting.lowest_mean(1 - rewards, counts, risk)
            else:
                low, high = bounded_interval(n, self._scaled(seen.mean), risk, self.anytime)
            least, span = self.limits[0], self.limits[1] - self.limits[0]
            return least + span * low, least + span * high
        if basis == "gaussian":
            below = above = half_width(n, risk, self.anytime)
        else:
            below, above = guarded_widths(n, seen.skewness, risk)
        sd = np.where(self.too_alike(seen), np.inf, seen.sd)
        return seen.mean - sd * below, seen.mean + sd * above

    def decide(self, seen: Tally) -> tuple[Mask, Mask]:
        """The arms that pass, and the arms that fail."""
        if not (self._bets(seen) and 0 < (bar := self._scaled(self.threshold)) < 1):
            return self._sides(seen, *self.intervals(seen))
        # Bets against the threshold alone are far quicker than a search for the interval's ends.
        (rewards, counts), risk = self._table(seen), self._risk(seen)
        bars = np.full(len(rewards), bar)
        above = betting.grows_rich(rewards, counts, bars, risk)
        below = betting.grows_rich(1 - rewards, counts, 1 - bars, risk)
        return (above, below) if self.sign > 0 else (below, above)

    def verdicts(
        self, seen: Tally, withheld: Mask | bool = False, flaws: Sequence[Sequence[Flaw]] = ()
    ) -> dict[str, np.ndarray]:
        """Each arm's `low`, `high` and `verdict`, and how many `more` rewards might settle it.

        An arm whose verdict is `withheld` is unsure, whatever its rewards. Each of an arm's
        `flaws` widens its interval.
        """
        (low, high), (lower, higher) = self.intervals(seen), self._reach(seen, flaws, seen)
        low, high = np.minimum(low, lower), np.maximum(high, higher)
        passes, fails = self._sides(seen, low, high)
        settled = passes | fails
        more = self._more(seen, [() if settled[arm] else own for arm, own in enumerate(flaws)])
        return {
            "low": np.where(withheld, -np.inf, low),
            "high": np.where(withheld, np.inf, high),
            "verdict": np.select([withheld, passes, fails], ["unsure", "yes", "no"], "unsure"),
            "more": np.select([withheld, settled], [np.nan, 0], more),
        }

    def _risk(self, seen: Tally) -> float:
        """Each arm's share of the doubt."""
        return (self.delta or DEFAULT_RISK) / int(seen.count.shape[-1])

    def _bets(self, seen: Tally) -> bool:
        """Within limits, zeros and ones keep the coin's interval. So do mere moments."""
        is_coin = seen.binary and self.limits == (0, 1)
        return self.basis(seen) == "limits" and seen.histograms is not None and not is_coin

    def _scaled(self, rewards: Real) -> Floats:
        assert self.limits is not None
        low, high = self.limits
        return np.asarray(np.clip((rewards - low) / (high - low), 0, 1))

    def _table(self, seen: Tally) -> tuple[Floats, Floats]:
        """What a gambler bets on: the rewards from 0 to 1, and how often each occurred."""
        assert seen.histograms is not None
        used = seen.histograms[:, 1].any(axis=0)
        values, shares = seen.histograms[..., used].swapaxes(0, 1)
        return self._scaled(values), shares * seen.count[:, None]

    def _sides(self, seen: Tally, low: Floats, high: Floats) -> tuple[Mask, Mask]:
        worst, best = (low, high) if self.sign > 0 else (-high, -low)
        bar, tried = self.sign * self.threshold, seen.count > 0
        return tried & (worst >= bar), tried & (best < bar)

    def _reach(self, seen: Tally, flaws: Sequence[Sequence[Flaw]], later: Tally) -> Ends:
        """How far each arm's flaws reach, once its rewards have grown to those of `later`."""
        low, high = np.full(len(seen.count), np.inf), np.full(len(seen.count), -np.inf)
        outcomes = self.basis(seen) == "outcomes"
        least, most = (0, 1) if outcomes else self.limits or (-np.inf, np.inf)
        alone = replace(self, delta=self._risk(seen), outcomes=outcomes)
        for arm, own in enumerate(flaws):
            if ends := [flaw.interval(alone, later.count[arm] / seen.count[arm]) for flaw in own]:
                low[arm], high[arm] = np.clip([np.min(ends), np.max(ends)], least, most)
        return low, high

    def _more(self, seen: Tally, flaws: Sequence[Sequence[Flaw]]) -> Floats:
        """To two digits, by bisection on a logarithmic scale. NaN where the data cannot say."""
        enough, too_few = np.full(len(seen.count), MOST_ROWS), np.full(len(seen.count), 0.5)
        for _ in range(12):
            more = np.sqrt(enough * too_few)
            later = seen.grown(more)
            passes, fails = self.decide(later)
            may_pass, may_fail = self._sides(later, *self._reach(seen, flaws, later))
            settled = passes & may_pass | fails & may_fail
            enough, too_few = np.where(settled, more, enough), np.where(settled, too_few, more)
        known = (enough < MOST_ROWS) & (seen.count > 1)
        return np.where(known, rounded_up(enough), np.nan)


def rounded_up(rows: Floats) -> Floats:
    """To a whole number with two digits."""
    unit = 10 ** np.floor(np.log10(np.maximum(rows, 10)) - 1)
    return np.asarray(np.ceil(rows / unit) * unit)
