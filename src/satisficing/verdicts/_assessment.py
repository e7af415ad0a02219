"""The one way from rewards to verdicts, for `Agent.verdicts`, `next_trial` and `compare`."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..typing import Floats
from . import betting
from ._doubts import FEW_DIFFER, NO_SPREAD, Doubt, Flaw, OtherReading, Sample, of_order, of_values
from ._independence import FALSE_ALARMS
from ._intervals import Ends, half_width
from ._judging import NO_LIMITS, Judge
from ._stretches import Batches
from .tally import Tally

MOST_ROWS = 1e13  # an arm that so many more rewards would not settle has no estimate of `more`
Flaws = Sequence[Sequence[Flaw]]  # by arm


def assess(
    judge: Judge, samples: Sequence[Sample], seen: Tally, raised: Sequence[Sequence[Doubt]] = ()
) -> tuple[dict[str, np.ndarray], list[list[Doubt]]]:
    """The columns of a table of verdicts, and each arm's doubts.

    `seen` sums up the samples' scores, and `raised` holds doubts that only a table can show.
    """
    doubts = [[*own] for own in raised or [()] * len(samples)]
    for own, sample in zip(doubts, samples, strict=True):
        if len(sample.rewards):
            own += *of_values(sample, judge), *of_order(sample, judge, FALSE_ALARMS / len(samples))
    flaws = [[flaw for doubt in own for flaw in doubt.flaws] for own in doubts]

    (low, high), (lower, higher) = judge.intervals(seen), _reach(judge, seen, flaws, seen)
    plainly = np.array(judge.decide(seen))  # were there no flaws
    passes, fails = plainly & judge.sides(seen, lower, higher)
    settled, (proves_yes, proves_no) = passes | fails, judge.proves(seen)
    words = ["yes" if proves_yes else "likely", "no" if proves_no else "unlikely"]
    more = _more(judge, seen, [() if settled[arm] else own for arm, own in enumerate(flaws)])
    columns = {
        "low": np.minimum(low, lower),
        "high": np.maximum(high, higher),
        "verdict": np.select([passes, fails], words, "unsure"),
        "more": np.where(settled, 0, more),
        "unless": _unless(judge, seen, flaws),
    }

    # Batches always count, so they are worth a mention only where they cost a verdict.
    for arm in np.flatnonzero(settled | ~plainly.any(axis=0)):
        doubts[arm] = [d for d in doubts[arm] if d.blocks or type(d.flaws[0]) is not Batches]
    for arm in np.flatnonzero((judge.waiting(seen) > 0) & (seen.count > 1)):
        if not any(doubt.blocks for doubt in doubts[arm]):
            doubts[arm].append(FEW_DIFFER if seen.varies[arm] else NO_SPREAD)
    return columns, doubts


def _unless(judge: Judge, seen: Tally, flaws: Flaws) -> Floats:
    """Where a proof is lacking, the furthest limit that would give one on every reading."""
    has_begun = np.isfinite(half_width(seen.count, judge.risk(seen), judge.anytime))
    lacking = has_begun & ~judge.is_provable(seen)
    if seen.histograms is None or not lacking.any():
        return np.full(len(seen.count), np.nan)
    side = judge.sign * np.where(judge.leans_to_pass(seen.mean), 1, -1)  # 1 if the limit is below

    def distance(reading: Tally, sides: Floats) -> Floats:
        rewards, counts = reading.frequencies(NO_LIMITS)
        gains = sides[:, None] * (rewards - judge.threshold)
        return betting.furthest_limit(gains, counts, judge.risk(seen))

    distances = distance(seen, side)
    for arm, own in enumerate(flaws):
        others = [distance(f.seen, side[[arm]]) for f in own if isinstance(f, OtherReading)]
        distances[arm] = np.min(others, initial=distances[arm])
    stretches = [[flaw for flaw in own if not isinstance(flaw, OtherReading)] for own in flaws]
    allowed = judge.sides(seen, *_reach(judge, seen, stretches, seen))
    lacking &= np.where(judge.leans_to_pass(seen.mean), *allowed)
    return np.where(lacking, judge.threshold - side * distances, np.nan)


def _reach(judge: Judge, seen: Tally, flaws: Flaws, later: Tally) -> Ends:
    """How far each arm's flaws reach, once its rewards have grown to those of `later`."""
    low, high = np.full(len(seen.count), np.inf), np.full(len(seen.count), -np.inf)
    outcomes = judge.basis(seen) == "outcomes"
    least, most = (0, 1) if outcomes else judge.limits or NO_LIMITS
    alone = replace(judge, delta=judge.risk(seen), outcomes=outcomes)
    for arm, own in enumerate(flaws):
        if ends := [flaw.interval(alone, later.count[arm] / seen.count[arm]) for flaw in own]:
            low[arm], high[arm] = np.clip([np.min(ends), np.max(ends)], least, most)
    return low, high


def _more(judge: Judge, seen: Tally, flaws: Flaws) -> Floats:
    """To two digits, by bisection on a logarithmic scale. NaN where the data cannot say."""
    enough, too_few = np.full(len(seen.count), MOST_ROWS), np.full(len(seen.count), 0.5)
    for _ in range(12):
        more = np.sqrt(enough * too_few)
        later = seen.grown(more)
        allowed = judge.sides(later, *_reach(judge, seen, flaws, later))
        settled = np.logical_and(judge.decide(later), allowed).any(axis=0)
        enough, too_few = np.where(settled, more, enough), np.where(settled, too_few, more)
    unit = 10 ** np.floor(np.log10(np.maximum(enough, 10)) - 1)
    return np.where((enough < MOST_ROWS) & (seen.count > 1), np.ceil(enough / unit) * unit, np.nan)
