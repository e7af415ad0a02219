"""Where a table shows that its rows are not independent results of unchanging options."""

import re
from typing import NamedTuple

import numpy as np

from satisficing.typing import Floats
from satisficing.verdicts.independence import (
    FALSE_ALARMS,
    Pattern,
    batches_differ,
    pattern,
    pattern_of_batches,
)

from .measurements import Measurements
from .question import Question

_NAME_OF_A_MEAN = re.compile(r"(?i)(?<![a-z])(mean|average|avg)s?(?![a-z])")


class Finding(NamedTuple):
    """What one option's rows show."""

    series: Floats  # what is judged, in the table's order: each reward, or each batch's average
    pattern: Pattern = None
    by_batch: Floats | None = None  # if its batches differ beyond chance, a result for each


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


def examine(table: Measurements, question: Question) -> dict[str, Finding]:
    """Each option's finding. A clean table has one with probability at most `FALSE_ALARMS`."""
    risk, findings = FALSE_ALARMS / len(table.values), {}
    for name, rewards in table.values.items():
        if table.weights is None:
            series = question.judged(rewards)
            findings[name] = Finding(series, pattern(series, risk))
        else:
            outcomes, counts = _batches(table, name)
            findings[name] = _examine_batches(question.judged(outcomes), counts, risk / 2)
    return findings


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


def _examine_batches(outcomes: Floats, counts: Floats, risk: float) -> Finding:
    if len(counts) < 2 or not (span := np.ptp(outcomes)):
        return Finding(np.zeros(0))
    totals, sizes = counts @ outcomes, counts.sum(axis=1)
    mean = totals.sum() / sizes.sum()
    variance = counts.sum(axis=0) @ (outcomes - mean) ** 2 / sizes.sum()
    scaled = totals / span, sizes, variance / span**2
    found = pattern_of_batches(*scaled, risk)
    if not batches_differ(*scaled, risk):
        return Finding(totals / sizes, found)
    # These results have the option's own mean, and a large batch sways them more than a small one.
    return Finding(totals / sizes, found, by_batch=mean + (totals - mean * sizes) / sizes.mean())
