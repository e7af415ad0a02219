"""Notes on whatever should make a reader doubt the verdicts, and on why one is unsure."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from satisficing.messages import Message
from satisficing.typing import Floats, Mask
from satisficing.verdicts._independence import Clumps, Shift
from satisficing.verdicts._intervals import LEAST_VARIED
from satisficing.verdicts._stretches import Stretches

from ._judgement import Judgement
from ._reading.cells import JOINER, listing, quote
from .text import number

MOST_EXTREME = 5  # options whose extreme values are listed
SHORT = 300  # fewer rows than this may well miss a result that comes one time in a hundred
FAR = 5  # an extreme value lies so many times further from the others than they span


def cautions(case: Judgement) -> list[str]:
    kinds = (
        _misread_question,
        _missing_results,
        _table_of_means,
        _running_totals,
        _stretches,
        _sorted_rows,
        lambda case: islice(_extreme_values(case), MOST_EXTREME),
        _no_spread,
        _too_few_that_differ,
        _skew,
        _few_rows,
        _meaning_of_more,
    )
    return [note for kind in kinds for note in kind(case)]


def _names(case: Judgement, which: Mask | list[bool]) -> str:
    return ", ".join(map(quote, case.arms.index[which]))


def _misread_question(case: Judgement) -> Iterator[str]:
    """A threshold far from the rewards, or one row an option, may mean counts or other units."""
    table, seen, question = case.table, case.rewards, case.question
    if not seen.count.any():
        return
    bar = question.threshold if question.happiness is None else question.happiness
    whole = not any((rewards % 1).any() for rewards in table.values.values())
    may_be_counts = table.weights is None and whole and seen.least >= 0 and seen.most > 1
    how_to_count = Message(
        "If the rewards count successes, name the column of trials with {trials}. If each row is "
        "an outcome with its count, give the outcome as the reward and the count with {weight}."
    )
    far = (
        f"The threshold {bar:g} is far from every reward: they run from {seen.least:g} to "
        f"{seen.most:g}."
    )
    if may_be_counts and 0 < bar < min(1, np.average(seen.mean, weights=seen.count) / 10):
        yield Message(
            "The threshold {:g} is far from every mean, and from every reward but 0. {}",
            bar,
            how_to_count,
        )
    elif seen.binary:
        if not 0 <= bar <= 1 and (seen.least < seen.most or case.judge.outcomes):
            yield f"{far} Write a rate of 2% as 0.02."
    elif max(seen.least - bar, bar - seen.most) > 3 * (seen.most - seen.least) > 0:
        yield f"{far} Check the column and its units."
    elif may_be_counts and seen.count.max() == 1:
        yield Message("Each option has one row, which gives no interval. {}", how_to_count)


def _missing_results(case: Judgement) -> Iterator[str]:
    if (gappy := (case.arms["missing"] > 0) & (case.arms["verdict"] != "unsure")).any():
        yield (
            f"The verdicts on {_names(case, gappy.to_numpy())} are about the results that were "
            "recorded. If failures or timeouts were left blank, enter a value for them."
        )


def _table_of_means(case: Judgement) -> Iterator[str]:
    if case.withheld:
        yield Message(
            "This looks like a table of means, which holds no spread, so every option is "
            "unsure. Give a row for each result, or leave out {weight} so that each mean "
            "counts as one. If you know the least and the most that one result can be, give "
            "those with {limits} instead."
        )


def _running_totals(case: Judgement) -> Iterator[str]:
    if any(rise := [bool(finding.running_totals) for finding in case.findings.values()]):
        table = case.table
        counts = list(table.counted)
        groups = table.arm.split(JOINER) + [table.reward] * (table.batches is None)
        yield (
            f"The counts of {_names(case, rise)} only ever rise, as running totals do, so a "
            "verdict must also hold for the largest counts alone. If they are running totals, the "
            "counts and means shown are wrong. Put the oldest rows first, and mend them in pandas: "
            f"table[{counts}] -= table.groupby({groups})[{counts}].shift(fill_value=0)"
        )


def _stretches(case: Judgement) -> Iterator[str]:
    """A line for each flaw, and then what follows from them, once."""
    flawed = {name: found.stretches for name, found in case.findings.items() if found.stretches}
    yield from (_describe(case, name, stretches) for name, stretches in flawed.items())
    if any(stretches.pattern for stretches in flawed.values()):
        yield (
            "A trend or clumps widen an interval by how much the stretches of rows differ. If rows "
            "share a user, a day or a batch, average them into one row for each. If an option has "
            "changed, start its table afresh: rows picked by their results carry no guarantee."
        )
    if not all(stretches.pattern for stretches in flawed.values()):
        yield (
            "Such an option is judged by batch: each counts as one result, also under 'more rows'. "
            "So its verdict must hold for the typical batch, as well as for all the trials pooled."
        )


def _describe(case: Judgement, name: str, stretches: Stretches) -> str:
    (results, sizes, pattern, differ), table = stretches, case.table
    if isinstance(pattern, Clumps):
        return (
            f"The rows of {quote(name)} come in clumps: stretches of about {pattern.size:,} rows "
            "differ beyond chance."
        )
    first, second = stretches.levels()
    apart = " The threshold lies between, so more rows cannot help until they swamp these."
    apart = apart if case.is_blocked(name) else ""
    if isinstance(pattern, Shift):
        what = "average" if case.question.happiness is None else "share of good rewards"
        change = "fell" if second < first else "rose"
        where = f"its result {pattern.place + 1:,} of {len(results):,}"
        if table.rows and not table.weights and np.isscalar(row := table.rows[name][pattern.place]):
            where = f"row {row!s} ({where})"
        return (
            f"{quote(name)} has a trend or a jump: its {what} {change} from {number(first)} to "
            f"{number(second)} at about {where}.{apart}"
        )
    flaw = f"hold {sizes.min():,.0f} to {sizes.max():,.0f} trials, so a few set its mean"
    if differ:
        flaw = f"run from {number(results.min())} to {number(results.max())}, beyond chance"
    levels = apart and f" The typical one has {number(first)}, and all pooled {number(second)}."
    return f"The {len(sizes):,} batches of {quote(name)}, such as its days, {flaw}.{levels}{apart}"


def _sorted_rows(case: Judgement) -> Iterator[str]:
    if any(which := [finding.is_sorted for finding in case.findings.values()]):
        yield (
            f"The rows of {_names(case, which)} are sorted by their results, so their order was "
            "ignored. If they came in that order, there is a trend or a jump, or they are running "
            "totals, and the verdict does not hold."
        )


def _extreme_values(case: Judgement) -> Iterator[str]:
    table = case.table
    if case.question.happiness is not None or case.question.limits is not None:
        return  # no single reward can then sway a verdict
    for name, rewards in table.values.items():
        weights = table.weights[name] if table.weights else np.ones(len(rewards))
        extreme = _far_above(rewards, weights) | _far_above(-rewards, weights)
        if extreme.any():
            values = listing([f"{value:g}" for value in np.unique(rewards[extreme])], 3)
            rows = f" (rows: {listing(table.rows[name][extreme].tolist())})" if table.rows else ""
            rest = np.average(rewards[~extreme], weights=weights[~extreme])
            yield (
                f"{quote(name)} has extreme values: {values}{rows}. The verdict takes them as "
                f"real. If they are slips, or codes for a missing result, remove them: its other "
                f"rewards average {number(float(rest))}."
            )


def _far_above(rewards: Floats, weights: Floats) -> Mask:
    """A tight group above a wide gap, under which lie at least five rewards, and most of all."""
    values, kinds = np.unique(rewards, return_inverse=True)
    under = np.bincount(kinds, weights).cumsum()[:-1]
    span_under, span_over = values[:-1] - values[:1], values[-1:] - values[1:]
    wide = (np.diff(values) > FAR * span_under) & (np.diff(values) > span_over)
    gaps = wide & (span_under > 0) & (under >= max(5, 0.8 * weights.sum()))
    return rewards > float(values[:-1][gaps].min(initial=np.inf))


def _no_spread(case: Judgement) -> Iterator[str]:
    seen = case.judged
    flat = case.judge.too_alike(seen) & ~seen.varies & (seen.count > 1)
    if flat.any() and not case.withheld:
        yield Message(
            "These options always paid the same: {}. They are unsure, since a rare, very "
            "different reward may yet come. If you know the least and the most that a reward "
            "can be, such as 0 and 1, give those with {limits}.",
            _names(case, flat),
        )


def _too_few_that_differ(case: Judgement) -> Iterator[str]:
    seen = case.judged
    if (early := case.judge.too_alike(seen) & seen.varies).any() and not case.withheld:
        yield Message(
            "A verdict waits until {} of an option's rewards differ from its commonest one, "
            "in case they are skewed. These are waiting: {}. To decide sooner, give {limits} if "
            "the rewards have known limits, or {gaussian=True} if you know that they are "
            "Gaussian.",
            LEAST_VARIED,
            _names(case, early),
        )


def _skew(case: Judgement) -> Iterator[str]:
    seen = case.judged
    usable = (seen.count > 3) & seen.varies
    if case.judge.basis(seen) != "gaussian" or not usable.any():
        return
    if _skewed(seen.skewness[usable], seen.count[usable]):
        yield Message(
            "The rewards are skewed, so with this few rows the intervals may miss more often "
            "than stated. To assume no shape, give {limits}, or judge single rewards with "
            "{happiness}."
        )


def _skewed(skewness: Floats, n: Floats) -> bool:
    """Whether one arm, or all together, has a skewness g beyond chance and under 100 g^2 rows."""
    skews = skewness * np.sqrt(n * (n - 1)) / (n - 2)  # corrected for bias
    precisions = (n - 2) * (n + 1) * (n + 3) / (6 * n * (n - 1))
    alone = (skews**2 * precisions > 12 + 2 * np.log(len(n))) & (n < 100 * skews**2)
    pooled = np.average(skews, weights=precisions)
    together = pooled**2 * precisions.sum() > 6 and n.min() < 100 * pooled**2
    return bool(alone.any() or together)


def _few_rows(case: Judgement) -> Iterator[str]:
    """With probability 0.05, n rows hold no result of a kind that comes one time in n / 3."""
    arms = case.arms
    short = (arms["verdict"] != "unsure") & (arms["count"] < SHORT)
    if case.judge.basis(case.judged) == "guards" and short.any():
        name, rows = arms["count"][short].idxmin(), arms["count"][short].min()
        yield Message(
            "The {} rows of {} could well have missed a result that comes one time in {}, or "
            "less often. If such a result can be far from the others, as a timeout is, the "
            "verdict may be wrong. To allow for that, give {limits}.",
            rows,
            quote(name),
            rows // 3,
        )


def _meaning_of_more(case: Judgement) -> Iterator[str]:
    if (case.arms["more"] != 0).any():
        yield (
            "'More rows' is about how many would settle an unsure option, if its mean and spread "
            "stayed as they are. A '?' means that the data cannot say."
        )
