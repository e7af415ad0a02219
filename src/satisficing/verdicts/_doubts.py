"""Other ways to read an arm's rewards. A verdict must hold for each, and for the plain one."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..messages import Message, number
from ..typing import Floats
from ._independence import Clumps, is_sorted, pattern, pattern_of_batches
from ._intervals import LEAST_VARIED
from ._judging import NO_LIMITS, Judge
from ._stretches import Batches, Stretches
from .tally import Tally

_CODE = re.compile(r"-?(9+[678]?|66+|77+|88+)(\.9+)?|-1|255|65535|32767|-32768|2147483647")
_FOR_CODES = Message(
    "A verdict must hold both with such values and without. Delete their rows or, if they are "
    "real, give {limits} that hold them."
)
_FOR_STEPS = "A verdict must also hold for the steps. If those are the results, give them instead."
_FOR_ORDER = (
    "A verdict must hold for every stretch of such rows, whichever end is the newest. If you "
    "sorted the table, restore its order or shuffle it. If rows share a user or a day, average "
    "them. If an option has changed, start its table afresh."
)
_FOR_BATCHES = (
    "Each such batch counts as one result, so a verdict must hold for the typical batch as well "
    "as for all pooled. More trials help only as new batches."
)


class Sample(NamedTuple):
    """One arm's rewards, in their order."""

    rewards: Floats
    batches: Floats | None = None  # with counts: for each batch, how often each reward occurred
    rows: np.ndarray | None = None  # what a table calls the row of each single reward
    newest_last: bool = False  # whether it is known which end is the newest

    @property
    def counts(self) -> Floats:
        return np.ones(len(self.rewards)) if self.batches is None else self.batches.sum(axis=0)


class OtherReading(NamedTuple):
    """These may be the arm's true scores."""

    seen: Tally

    def interval(self, judge: Judge, growth: float) -> tuple[float, float]:
        (low,), (high,) = judge.intervals(self.seen.grown((growth - 1) * self.seen.count))
        return low, high


# Each has an `interval(judge, growth)` that the arm's must hold, were there `growth` times as many
# rewards. That judge's delta is the arm's share.
Flaw = OtherReading | Stretches | Batches


class Doubt(NamedTuple):
    finding: str  # a clause that follows the arm's name
    remedy: str  # what was done about it, and how to remove it
    flaws: Sequence[Flaw] = ()  # which widen the arm's interval
    blocks: bool = False  # whether the readings get opposite verdicts, so more rows cannot help


NO_SPREAD = Doubt(
    "always paid the same",
    Message(
        "Such an option is unsure, since a rare, very different reward may yet come. If you know "
        "the least and the most that a reward can be, such as 0 and 1, give those with {limits}."
    ),
)
FEW_DIFFER = Doubt(
    f"must wait until {LEAST_VARIED} results differ from the commonest",
    "Fewer cannot show whether the results are skewed.",
)


def other_reading(sample: Sample, other: Sample, judge: Judge, finding: str, remedy: str) -> Doubt:
    """That the `other` rewards are the true ones. The finding is to end with their average."""
    seen = Tally.of([judge.scores(other.rewards)], [other.counts])
    plain = np.average(judge.scores(sample.rewards), weights=sample.counts)
    first, second = judge.leans_to_pass(np.append(seen.mean, plain))
    average = np.average(other.rewards, weights=other.counts) if len(other.rewards) else np.nan
    return Doubt(f"{finding} {number(average)}", remedy, [OtherReading(seen)], first != second)


def of_values(sample: Sample, judge: Judge) -> Iterator[Doubt]:
    """Rewards that may be codes, or running totals. A limit vouches for the codes on its side."""
    rewards, counts = sample.rewards, sample.counts
    low, high = judge.limits or NO_LIMITS
    found = _codes(rewards, counts, judge.lower_is_better)
    if found := [code for code in found if np.isinf(high if code > rewards.mean() else low)]:
        real, values = ~np.isin(rewards, found), ", ".join(f"{code:.10g}" for code in found)
        finding = f"has {counts[~real].sum():,.0f} results of {values}, which may be a "
        finding += "code for no result, and its others average"
        without = Sample(rewards[real], counts[None, real])
        yield other_reading(sample, without, judge, finding, _FOR_CODES)
    level = judge.threshold if judge.happiness is None else 0
    if sample.batches is None and (steps := _increments(rewards, level)) is not None:
        finding = "has results that may be running totals, whose steps average"
        yield other_reading(sample, Sample(steps), judge, finding, _FOR_STEPS)


def _codes(rewards: Floats, counts: Floats, lower_is_better: bool) -> list[float]:
    """Values that recur, stand apart from the others, and may be codes for "missing".

    Such codes are written as 99 or -1 are. Where lower is better, any negative value may be one,
    and so may a 0 in under half the rows. Where it is not, a large one among zeros is a rare sale.
    """
    values, kinds = np.unique(rewards, return_inverse=True)
    often, suspects = np.bincount(kinds, counts), np.zeros(len(values), bool)
    for end in {*range(len(values))[:3], *range(len(values))[-3:]}:
        flatters = values[end] < 0 or (values[end] == 0 and often[end] < often.sum() / 2)
        looks_so = _CODE.fullmatch(f"{values[end]:.10g}") or (lower_is_better and flatters)
        suspects[end] = often[end] > 1 and bool(looks_so)
    if len(values) == 1 and lower_is_better and values[0] < 0:  # as of a server that is down
        return [*values[suspects & bool(_CODE.fullmatch(f"{values[0]:.10g}"))]]
    rest, weights = values[~suspects], often[~suspects]
    if len(rest) < 2 or not suspects.any():
        return []
    with np.errstate(over="ignore"):
        reach = 3 * np.sqrt(np.cov(rest, aweights=weights, ddof=0))
    # A -1 may be a lost stake, if that is the usual result or other rewards are small.
    is_stake = (values == -1) & ((rest[0] < 1) | (2 * often > often.sum()) & (not lower_is_better))
    below = ((values < rest[0] - reach) | ((values < 0) & (rest[0] >= 1))) & ~is_stake
    rare_sales = rest[0] == 0 and rest[-1] > 1 and 2 * weights[0] > weights.sum()
    above = (values > rest[-1] + reach) & (lower_is_better or not rare_sales)
    return [*values[suspects & (below | above)]]


def _increments(rewards: Floats, threshold: float) -> Floats | None:
    """The steps of rewards that are in order, if the threshold is nearer to those in size."""
    if len(rewards) < 8 or threshold <= 0 or not is_sorted(rewards):
        return None
    steps = abs(np.diff(rewards))
    return steps if threshold**2 < steps.mean() * rewards.mean() and np.median(steps) else None


def of_order(sample: Sample, judge: Judge, false_alarms: float) -> Iterator[Doubt]:
    """A shift or clumps, from the top down (1) or the bottom up (-1). And batches, if any."""
    scores, batches = judge.scores(sample.rewards), sample.batches
    ways, test = [1] if sample.newest_last else [1, -1], (false_alarms, judge.anytime)
    if batches is None:
        results, sizes = scores, sample.counts
        patterns = {way: pattern(scores[::way], *test) for way in ways}
    elif len(batches) > 1:
        totals, sizes, span = batches @ scores, batches.sum(axis=1), np.ptp(scores) or 1
        results, variance = totals / sizes, np.cov(scores / span, aweights=sample.counts, ddof=0)
        patterns = {
            way: pattern_of_batches(totals[::way] / span, sizes[::way], float(variance), *test)
            for way in ways
        }
        days = Batches.of(results, sizes)
        finding = f"has {len(sizes):,} batches, such as days, that run from "
        finding += f"{number(results.min())} to {number(results.max())}"
        yield Doubt(finding, _FOR_BATCHES, [days], days.blocks(judge))
    else:
        return
    flaws = {way: Stretches(results[::way], sizes[::way], p) for way, p in patterns.items() if p}
    if flaws:
        blocks = any(flaw.blocks(judge) for flaw in flaws.values())
        finding = _describe(sample, judge, flaws[max(flaws)], max(flaws))
        yield Doubt(finding, _FOR_ORDER, [*flaws.values()], blocks)


def _describe(sample: Sample, judge: Judge, stretches: Stretches, way: int) -> str:
    results, _, found = stretches
    if not sample.newest_last and is_sorted(sample.rewards if sample.batches is None else results):
        return "has rows in order of their results, as a steady trend or running totals do"
    if isinstance(found, Clumps):
        return f"has rows that come in clumps of about {found.size:,}, beyond chance"
    before, after = map(number, stretches.levels()[::way])
    what = "average" if judge.happiness is None else "share of good rewards"
    place = found.place if way > 0 else len(results) - found.place
    row = None if sample.rows is None else sample.rows[place]
    where = f"row {row!s}" if row and np.isscalar(row) else f"its result {place + 1:,}"
    return f"has a trend or a jump: its {what} is {before} before {where}, and then {after}"
