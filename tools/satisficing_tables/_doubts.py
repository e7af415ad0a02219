"""Other ways to read an option's rows. A verdict must hold for each, and for the plain one."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from satisficing.messages import Message
from satisficing.typing import Floats
from satisficing.verdicts import Judge, Tally
from satisficing.verdicts import _misreadings as signs
from satisficing.verdicts._independence import FALSE_ALARMS, Clumps, Shift, is_sorted
from satisficing.verdicts._judging import Flaw
from satisficing.verdicts._stretches import Stretches

from ._reading.cells import JOINER, listing
from .measurements import Measurements
from .question import Question
from .text import number

_NAME_OF_A_MEAN = re.compile(r"(?i)(?<![a-z])(mean|average|avg)s?(?![a-z])")
_FOR_BLANKS = (
    "A verdict must hold both with zeros in those gaps and without. Write 0 where that is the "
    "result, and delete the rows that have none."
)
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


class Doubt(NamedTuple):
    finding: str  # a clause that follows the option's name
    remedy: str  # what was done about it, and how to remove it
    flaws: Sequence[Flaw]  # which widen the option's interval
    blocks: bool  # whether the readings lie either side of the threshold, so more rows cannot help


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


class Suspect:
    """One option that has rewards, and what is asked of it."""

    def __init__(self, table: Measurements, name: str, question: Question, judge: Judge) -> None:
        self.table, self.name, self.question, self.judge = table, name, question, judge
        self.rewards = table.values[name]
        self.counts = table.weights[name] if table.weights else np.ones(len(self.rewards))
        self.outcomes, self.batches = self._by_batch()

    def doubts(self) -> list[Doubt]:
        return [*self._blanks(), *self._codes(), *self._running_totals(), *self._order()]

    def _instead(self, rewards: Floats, counts: Floats, finding: str, remedy: str) -> Doubt:
        """That these are its rewards. The finding is to end with their average."""
        other = Tally.of([self.question.judged(rewards)], [counts])
        plain = np.average(self.question.judged(self.rewards), weights=self.counts)
        first, second = self.judge.sign * (np.append(other.mean, plain) - self.judge.threshold) >= 0
        finding += f" {number(np.average(rewards, weights=counts) if len(rewards) else np.nan)}"
        return Doubt(finding, remedy, [signs.OtherReading(other)], bool(first != second))

    def _blanks(self) -> Iterator[Doubt]:
        least, most = self.question.limits or (0, 0)
        if self.table.zero_filled is None or not least <= 0 <= most:
            return
        filled = Suspect(self.table.zero_filled, self.name, self.question, self.judge)
        written, counts, total = self.rewards, self.counts, filled.counts.sum()
        if self.table.batches is not None:  # what is written is each row's successes
            written, total = self.batches[:, 0], len(filled.batches)
            counts = np.ones(len(written))
        if signs.may_be_zeros(gaps := int(total - counts.sum()), written, counts):
            finding = f"has {gaps:,} missing results, which may be zeros that make its average"
            doubt = self._instead(filled.rewards, filled.counts, finding, _FOR_BLANKS)
            flaws = [*doubt.flaws, *filled._flaws_of_order().values()]
            yield doubt._replace(flaws=flaws, blocks=doubt.blocks and gaps >= signs.LASTING_GAPS)

    def _codes(self) -> Iterator[Doubt]:
        seen = self.rewards, self.counts, self.question.lower_is_better
        if self.question.limits is None and (codes := signs.codes(*seen)):
            real, values = ~np.isin(self.rewards, codes), listing([f"{c:.10g}" for c in codes])
            finding = f"has {self.counts[~real].sum():,.0f} results of {values}, which may be a "
            finding += "code for no result, and its others average"
            yield self._instead(self.rewards[real], self.counts[real], finding, _FOR_CODES)

    def _running_totals(self) -> Iterator[Doubt]:
        table, counts = self.table, self.batches
        level = self.question.threshold if self.question.happiness is None else 0
        if not table.weights and (steps := signs.increments(self.rewards, level)) is not None:
            finding = "has results that may be running totals, whose steps average"
            yield self._instead(steps, np.ones(len(steps)), finding, _FOR_STEPS)
        if signs.may_be_running(counts):
            columns = list(table.counted)
            groups = table.arm.split(JOINER) + ([] if table.batches else [table.reward])
            yield self._instead(
                self.outcomes,
                counts.max(axis=0),
                "has counts that only ever rise, as running totals do, and the largest average",
                "A verdict must also hold for the largest counts alone. If they are running "
                "totals, put the oldest rows first, and mend them in pandas: "
                f"table[{columns}] -= table.groupby({groups})[{columns}].shift(fill_value=0)",
            )._replace(blocks=False)

    def _order(self) -> Iterator[Doubt]:
        if flaws := self._flaws_of_order():
            way = max(flaws, key=lambda way: bool(flaws[way].pattern))
            remedy = _FOR_ORDER if flaws[way].pattern else _FOR_BATCHES
            blocks = any(flaw.blocks(self.judge) for flaw in flaws.values())
            yield Doubt(self._describe(flaws[way], way), remedy, [*flaws.values()], blocks)

    def _by_batch(self) -> tuple[Floats, Floats]:
        """Its outcomes, and for each batch a row of how often they occurred.

        A row with trials is a batch. So is each round of a table that lists every outcome in turn.
        """
        if self.table.batches is not None:
            successes, trials = self.table.batches[self.name].T
            return np.array([1.0, 0.0]), np.column_stack([successes, trials - successes])
        rewards, kinds = self.rewards, len(np.unique(self.rewards)) if self.table.weights else 0
        if kinds and len(rewards) % kinds == 0 and (rewards[kinds:] == rewards[:-kinds]).all():
            return rewards[:kinds], self.counts.reshape(-1, kinds)
        return rewards, self.counts[None]

    def _flaws_of_order(self) -> dict[int, Stretches]:
        """From the top down (1), and from the bottom up (-1)."""
        test = FALSE_ALARMS / len(self.table.values), self.judge.anytime
        judged, counts, ways = self.question.judged(self.outcomes), self.batches, [1, -1]
        if self.table.weights is None:
            found = {way: Stretches.of_rows(judged[::way], *test) for way in ways}
        else:
            ways = ways if len(counts) > 1 else []
            found = {way: Stretches.of_batches(judged, counts[::way], *test) for way in ways}
        return {way: stretches for way, stretches in found.items() if stretches.is_flawed}

    def _describe(self, stretches: Stretches, way: int) -> str:
        results, sizes, pattern, differ = stretches
        if pattern and is_sorted(results if self.table.weights else self.rewards):
            return "has rows in order of their results, as a steady trend or running totals do"
        if isinstance(pattern, Clumps):
            return f"has rows that come in clumps of about {pattern.size:,}, beyond chance"
        if isinstance(pattern, Shift):
            above, below = map(number, stretches.levels()[::way])
            what = "average" if self.question.happiness is None else "share of good rewards"
            place = pattern.place if way > 0 else len(results) - pattern.place
            rows = self.table.rows and not self.table.weights and self.table.rows[self.name][place]
            where = f"row {rows!s}" if rows and np.isscalar(rows) else f"its result {place + 1:,}"
            return f"has a trend or a jump: its {what} is {above} before {where}, and then {below}"
        flaw = f"hold {sizes.min():,.0f} to {sizes.max():,.0f} trials, so that a few set its mean"
        if differ:
            flaw = f"run from {number(results.min())} to {number(results.max())}, beyond chance"
        return f"has {len(sizes):,} batches, such as days, that {flaw}"
