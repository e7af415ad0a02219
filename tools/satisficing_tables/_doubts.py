"""An option's rows as a sample, and the doubts that only the layout of a table can raise."""

import re
from collections.abc import Iterator

import numpy as np

from satisficing.messages import Message
from satisficing.typing import Floats
from satisficing.verdicts import Judge, Tally
from satisficing.verdicts._doubts import Doubt, OtherReading, Sample, of_order, other_reading
from satisficing.verdicts._independence import FALSE_ALARMS

from ._reading.cells import JOINER
from .measurements import Measurements

LASTING_GAPS = 20  # fewer may be a run of bad luck, which more rows would thin out
MANY_GAPS = 0.15  # of an arm's results
_NAME_OF_A_MEAN = re.compile(r"(?i)(?<![a-z])(mean|average|avg)s?(?![a-z])")
MEANS = Doubt(
    "seems to hold means, which show no spread",
    Message(
        "Give a row for each result, or leave out {weight} so that each mean counts as one. If you "
        "know the least and the most that one result can be, give those with {limits} instead."
    ),
    [OtherReading(Tally.of([np.zeros(0)]))],
    blocks=True,
)
_FOR_BLANKS = (
    "A verdict must hold both with zeros in those gaps and without. Write 0 where that is the "
    "result, and delete the rows that have none."
)


def sample_of(table: Measurements, name: str) -> Sample:
    """A row with trials is a batch. So is each round of a table that lists each outcome in turn."""
    rewards = table.values[name]
    if table.weights is None or not len(rewards):
        return Sample(rewards, rows=table.rows.get(name) if table.rows else None)
    if table.batches is not None:
        successes, trials = table.batches[name].T
        return Sample(np.array([1.0, 0.0]), np.column_stack([successes, trials - successes]))
    kinds = len(np.unique(rewards))
    if len(rewards) % kinds == 0 and (rewards[kinds:] == rewards[:-kinds]).all():
        return Sample(rewards[:kinds], table.weights[name].reshape(-1, kinds))
    return Sample(rewards, table.weights[name][None])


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


def of_layout(table: Measurements, name: str, sample: Sample, judge: Judge) -> Iterator[Doubt]:
    """Blanks that may be zeros, and counts that may be running totals."""
    least, most = judge.limits or (0, 0)
    if table.zero_filled and len(sample.rewards) and least <= 0 <= most:
        yield from _blanks(table, sample, sample_of(table.zero_filled, name), judge)
    if sample.batches is not None and _may_be_cumulative(sample.batches):
        columns = list(table.counted)
        groups = table.arm.split(JOINER) + ([] if table.batches else [table.reward])
        yield other_reading(
            sample,
            Sample(sample.rewards, sample.batches.max(axis=0, keepdims=True)),
            judge,
            "has counts that only ever rise, as running totals do, and the largest average",
            "A verdict must also hold for the largest counts alone. If they are running "
            "totals, put the oldest rows first, and mend them in pandas: "
            f"table[{columns}] -= table.groupby({groups})[{columns}].shift(fill_value=0)",
        )._replace(blocks=False)


def _blanks(table: Measurements, sample: Sample, filled: Sample, judge: Judge) -> Iterator[Doubt]:
    """If the gaps are many, or stand among many ones and outnumber the zeros."""
    written, counts, total = sample.rewards, sample.counts, filled.counts.sum()
    if table.batches and sample.batches is not None and filled.batches is not None:
        written, total = sample.batches[:, 0], len(filled.batches)  # each row's successes
        counts = np.ones(len(written))
    gaps = int(total - counts.sum())
    are_many = gaps >= 3 and gaps > MANY_GAPS * total
    ones_are_common = counts[written == 1].sum() >= counts.sum() / 5
    if are_many or (ones_are_common and gaps > counts[written == 0].sum()):
        finding = f"has {gaps:,} missing results, which may be zeros that make its average"
        doubt = other_reading(sample, filled, judge, finding, _FOR_BLANKS)
        of_filled = of_order(filled, judge, FALSE_ALARMS / len(table.values))
        flaws = [flaw for each in (doubt, *of_filled) for flaw in each.flaws]
        yield doubt._replace(flaws=flaws, blocks=doubt.blocks and gaps >= LASTING_GAPS)


def _may_be_cumulative(counts: Floats) -> bool:
    """Whether rows of counts only rise or only fall, as one series or as a few that take turns."""
    return any(
        all(_only_rise(rows[first::series]) for first in range(series))
        for rows in (counts, counts[::-1])
        for series in range(1, 5)
        if len(rows) >= (3 if series == 1 else 5 * series)
    )


def _only_rise(counts: Floats) -> bool:
    """But for a rare correction. Few rows must rise steeply."""
    sizes, falls = counts.sum(axis=1), (np.diff(counts, axis=0) < 0).any(axis=1).sum()
    steep = sizes[-1] >= sizes[0] * (2.5 if len(sizes) < 4 else 2 if len(sizes) < 5 else 1)
    steady = falls <= len(sizes) // 10 and (np.diff(sizes) > 0).mean() > 0.5
    return bool(steep and steady)
