"""Which interval to use, and the verdict that it gives."""

from dataclasses import dataclass

import numpy as np

from .. import checks as check
from ..messages import refusal
from ..typing import Floats, Mask, Real
from .intervals import (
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
        """Sds for a policy. Intervals from limits allow for the most spread that those permit."""
        if self.limits is not None and self.basis(seen) == "limits":
            low, high = self.limits
            if low < self.threshold < high:
                variance = (self.threshold - low) * (high - self.threshold)
                return np.full(len(seen.count), np.sqrt(variance))
        return seen.working_sds()

    def intervals(self, seen: Tally) -> Ends:
        """Each arm's interval. One that has no ends yet runs from -inf to inf."""
        n, basis = seen.count, self.basis(seen)
        risk = (self.delta or DEFAULT_RISK) / n.shape[-1]
        if basis == "outcomes":
            return share_interval(n, seen.mean, risk, self.anytime)
        if self.limits is not None:
            least, span = self.limits[0], self.limits[1] - self.limits[0]
            scaled = np.clip((seen.mean - least) / span, 0, 1)
            low, high = bounded_interval(n, scaled, risk, self.anytime)
            return least + span * low, least + span * high
        if basis == "gaussian":
            below = above = half_width(n, risk, self.anytime)
        else:
            below, above = guarded_widths(n, seen.skewness, risk)
        sd = np.where(self.too_alike(seen), np.inf, seen.sd)
        return seen.mean - sd * below, seen.mean + sd * above

    def decide(self, seen: Tally) -> tuple[Mask, Mask]:
        """The arms that pass, and the arms that fail."""
        low, high = self.intervals(seen)
        worst, best = (low, high) if self.sign > 0 else (-high, -low)
        bar, tried = self.sign * self.threshold, seen.count > 0
        return tried & (worst >= bar), tried & (best < bar)

    def verdicts(self, seen: Tally, withheld: Mask | bool = False) -> dict[str, np.ndarray]:
        """Each arm's `low`, `high` and `verdict`, and how many `more` rewards might settle it.

        An arm whose verdict is `withheld` is unsure, whatever its rewards.
        """
        low, high = self.intervals(seen)
        passes, fails = self.decide(seen)
        return {
            "low": np.where(withheld, -np.inf, low),
            "high": np.where(withheld, np.inf, high),
            "verdict": np.select([withheld, passes, fails], ["unsure", "yes", "no"], "unsure"),
            "more": np.select([withheld, passes | fails], [np.nan, 0], self._more(seen)),
        }

    def _more(self, seen: Tally) -> Floats:
        """To two digits, by bisection on a logarithmic scale. NaN where the data cannot say."""
        enough, too_few = np.full(len(seen.count), MOST_ROWS), np.full(len(seen.count), 0.5)
        for _ in range(12):
            more = np.sqrt(enough * too_few)
            settled = np.logical_or(*self.decide(seen.grown(more)))
            enough, too_few = np.where(settled, more, enough), np.where(settled, too_few, more)
        unit = np.maximum(10 ** np.floor(np.log10(enough) - 1), 1)
        known = (enough < MOST_ROWS) & (seen.count > 1)
        return np.where(known, np.ceil(enough / unit) * unit, np.nan)
