"""Other ways to read an option's rows. A verdict must hold for each, and for the plain one."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from satisficing.messages import Message
from satisficing.typing import Floats
from satisficing.verdicts import Judge, Tally
from satisficing.verdicts._judging import Flaw

from ._dependence import batches_of, describe, flaws_of_order, only_rise
from ._reading.cells import JOINER, listing
from .measurements import Measurements
from .question import Question
from .text import number

MANY_GAPS = 0.15  # of an option's results
_CODE = re.compile(r"-?(9+|777+|888+)(\.9+)?|-1|255|65535|32767|-32768|2147483647")


class Doubt(NamedTuple):
    finding: str  # a clause that follows the option's name
    remedy: str  # what was done about it, and how to remove it
    flaws: Sequence[Flaw]  # which widen the option's interval
    blocks: bool  # whether the readings lie either side of the threshold, so more rows cannot help


class _Pooled(NamedTuple):
    """The flaw that these may be the true rewards."""

    seen: Tally

    def interval(self, judge: Judge, growth: float) -> tuple[float, float]:
        (low,), (high,) = judge.intervals(self.seen.grown((growth - 1) * self.seen.count))
        return low, high


class Suspect(NamedTuple):
    """One option that has rewards, and what is asked of it."""

    table: Measurements
    name: str
    question: Question
    judge: Judge

    def doubts(self) -> list[Doubt]:
        return [*self._blanks(), *self._codes(), *self._running_totals(), *self._order()]

    def _counts(self, table: Measurements) -> Floats:
        rewards = table.values[self.name]
        return table.weights[self.name] if table.weights else np.ones(len(rewards))

    def _doubt(self, finding: str, remedy: str, rewards: Floats, counts: Floats) -> Doubt:
        """That these are its rewards. The finding ends with their average."""
        judged = self.question.judged
        other = Tally.of([judged(rewards)], [counts])
        plain = np.average(judged(self.table.values[self.name]), weights=self._counts(self.table))
        first, second = self.judge.sign * (np.append(other.mean, plain) - self.judge.threshold) >= 0
        finding = f"{finding} {number(np.average(rewards, weights=counts))}"
        return Doubt(finding, remedy, [_Pooled(other)], bool(first != second))

    def _blanks(self) -> Iterator[Doubt]:
        """Missing rewards may be zeros if they outnumber those, and are many or ones are common."""
        table, name, filled = self.table, self.name, self.table.zero_filled
        least, most = self.question.limits or (0, 0)
        if filled is None or not least <= 0 <= most:
            return
        if table.batches is not None and filled.batches is not None:
            written = table.batches[name][:, 0]
            counts, gaps = np.ones(len(written)), len(filled.batches[name]) - len(written)
        else:
            written, counts = table.values[name], self._counts(table)
            gaps = int(self._counts(filled).sum() - counts.sum())
        are_many = gaps >= 3 and gaps > MANY_GAPS * (gaps + counts.sum())
        has_small_counts = counts[written == 1].sum() >= counts.sum() / 5
        if gaps > counts[written == 0].sum() and (are_many or has_small_counts):
            doubt = self._doubt(
                f"has {gaps:,} missing results, which may be zeros that make its average",
                "A verdict must hold both with zeros in those gaps and without. Write 0 where "
                "that is the result, and delete the rows that have none.",
                filled.values[name],
                self._counts(filled),
            )
            in_order = flaws_of_order(filled, name, self.question, self.judge.anytime)
            yield doubt._replace(flaws=[*doubt.flaws, *in_order.values()])

    def _codes(self) -> Iterator[Doubt]:
        rewards, counts = self.table.values[self.name], self._counts(self.table)
        if self.question.limits is None and (codes := _codes(rewards, counts, self.question)):
            real, values = ~np.isin(rewards, codes), listing([f"{code:.10g}" for code in codes])
            remedy = Message(
                "A verdict must hold both with such values and without. Delete their rows or, if "
                "they are real, give {limits} that hold them."
            )
            yield self._doubt(
                f"has {counts[~real].sum():,.0f} results of {values}, "
                "which may be a code for no result, and its others average",
                remedy,
                rewards[real],
                counts[real],
            )

    def _running_totals(self) -> Iterator[Doubt]:
        table = self.table
        if table.weights is None:
            return
        outcomes, counts = batches_of(table, self.name)
        if only_rise(counts) or only_rise(counts[::-1]):
            columns = list(table.counted)
            groups = table.arm.split(JOINER) + ([] if table.batches else [table.reward])
            yield self._doubt(
                "has counts that only ever rise, as running totals do, and the largest average",
                "A verdict must also hold for the largest counts alone. If they are running "
                "totals, put the oldest rows first, and mend them in pandas: "
                f"table[{columns}] -= table.groupby({groups})[{columns}].shift(fill_value=0)",
                outcomes,
                counts.max(axis=0),
            )._replace(blocks=False)

    def _order(self) -> Iterator[Doubt]:
        if flaws := flaws_of_order(self.table, self.name, self.question, self.judge.anytime):
            finding, remedy = describe(flaws, self.table, self.name, self.question)
            blocks = any(flaw.blocks(self.judge) for flaw in flaws.values())
            yield Doubt(finding, remedy, [*flaws.values()], blocks)


def _codes(rewards: Floats, counts: Floats, question: Question) -> list[float]:
    """Values that recur, stand apart from the others, and are written as codes are.

    Where lower is better, so is any that is not positive. Among zeros, a large one is a rare sale.
    """
    values, kinds = np.unique(rewards, return_inverse=True)
    often = np.bincount(kinds, counts)
    suspects = np.zeros(len(values), bool)
    for end in {*range(len(values))[:3], *range(len(values))[-3:]}:
        flatters = question.lower_is_better and values[end] <= 0
        suspects[end] = often[end] > 1 and (
            flatters or bool(_CODE.fullmatch(f"{values[end]:.10g}"))
        )
    rest, weights = values[~suspects], often[~suspects]
    if len(rest) < 2 or not suspects.any():
        return []
    with np.errstate(over="ignore"):
        reach = 3 * np.sqrt(np.cov(rest, aweights=weights, ddof=0))
    below = (values < rest[0] - reach) & (values != -1) | (values < 0) & (rest[0] >= 1)
    rare_sales = rest[0] == 0 and rest[-1] > 1 and 2 * weights[0] > weights.sum()
    above = (values > rest[-1] + reach) & (question.lower_is_better or not rare_sales)
    return [*values[suspects & (below | above)]]
