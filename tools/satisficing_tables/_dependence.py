"""Where a table shows that its rows are not independent results of unchanging options."""

import re
from typing import NamedTuple

import numpy as np

from satisficing.typing import Floats
from satisficing.verdicts import Judge, Tally
from satisficing.verdicts._independence import FALSE_ALARMS, is_sorted
from satisficing.verdicts._stretches import Stretches

from .measurements import Measurements
from .question import Question

_NAME_OF_A_MEAN = re.compile(r"(?i)(?<![a-z])(mean|average|avg)s?(?![a-z])")


class RunningTotals(NamedTuple):
    """Counts that may each include the earlier ones. The verdict must hold for the last alone."""

    outcomes: Floats
    counts: Floats

    def interval(self, judge: Judge, growth: float) -> tuple[float, float]:
        (low,), (high,) = judge.intervals(Tally.of([self.outcomes], [growth * self.counts]))
        return low, high


class Examination(NamedTuple):
    """What one option's rows show."""

    stretches: Stretches | None = None  # if they are flawed
    running_totals: RunningTotals | None = None
    is_sorted: bool = False  # by result, so that the pattern in their order says nothing
    row_size: float = 1  # the rewards in an average row, if that is the unit of `more`


def holds_means(table: Measurements) -> bool:
    """Whether the rows that come with counts seem to be averages, and not single outcomes."""
    if table.weights is None or table.batches is not None:
        return False
    rewards, counts = (np.concatenate([*part.values()]) for part in (table.values, table.weights))
    if np.isin(rewards, (0, 1)).all():
        return False
    lone = all(len(rows) <= 1 for rows in table.values.values())
    # Outcomes that occur often are round or recur. Averages are all different fractions.
    fractions = (rewards % 1 > 0).all() and len(np.unique(rewards)) > 0.9 * len(rewards)
    return bool(lone or (fractions and counts.min() >= 10) or _NAME_OF_A_MEAN.search(table.reward))


def examine(table: Measurements, name: str, question: Question, anytime: bool) -> Examination:
    """The tests on all of a clean table's options fire with a chance of about `FALSE_ALARMS`."""
    risk, rewards, running = FALSE_ALARMS / len(table.values), table.values[name], None
    if table.weights is None:
        found, orders = Stretches.of_rows(question.judged(rewards), risk, anytime), [rewards]
    else:
        outcomes, counts = _batches(table, name)
        if len(counts) < 2:
            return Examination()
        found = Stretches.of_batches(question.judged(outcomes), counts, risk, anytime)
        orders = [found.results, counts @ question.judged(outcomes)]
        if _only_rise(counts, least=3) or _only_rise(counts[::-1], least=5):  # or newest first
            running = RunningTotals(question.judged(outcomes), counts.max(axis=0))
    if lost_order := bool(found.pattern) and any(map(is_sorted, orders)):
        found = found._replace(pattern=None)
    flaw = found if found.is_flawed else None
    return Examination(flaw, running, lost_order, found.sizes.mean() if flaw or running else 1)


def _batches(table: Measurements, name: str) -> tuple[Floats, Floats]:
    """An option's outcomes, and for each batch a row of how often they occurred.

    A row with trials is a batch. So is each round of a table that lists every outcome in turn.
    """
    if table.batches is not None:
        successes, trials = table.batches.get(name, np.zeros((0, 2))).T
        return np.array([1.0, 0.0]), np.column_stack([successes, trials - successes])
    rewards, weights = table.values[name], (table.weights or {})[name]
    kinds = len(np.unique(rewards))
    if kinds and len(rewards) % kinds == 0 and (rewards[kinds:] == rewards[:-kinds]).all():
        return rewards[:kinds], weights.reshape(-1, kinds)
    return rewards, weights[None]


def _only_rise(counts: Floats, least: int) -> bool:
    """Whether so many rows or more rise, but for a rare correction. Few rows must rise steeply."""
    sizes, falls = counts.sum(axis=1), (np.diff(counts, axis=0) < 0).any(axis=1).sum()
    steep = sizes[-1] >= sizes[0] * (2.5 if len(sizes) < 4 else 2 if len(sizes) < 7 else 1)
    steady = falls <= len(sizes) // 10 and (np.diff(sizes) > 0).mean() > 0.5
    return bool(len(sizes) >= least and steep and steady)
