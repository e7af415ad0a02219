"""Where a table shows that its rows are not independent results of unchanging options."""

import re

import numpy as np

from satisficing.typing import Floats
from satisficing.verdicts._independence import FALSE_ALARMS, Clumps, Shift, is_sorted
from satisficing.verdicts._stretches import Stretches

from .measurements import Measurements
from .question import Question
from .text import number

_NAME_OF_A_MEAN = re.compile(r"(?i)(?<![a-z])(mean|average|avg)s?(?![a-z])")
_BY_STRETCH = "A verdict must hold for every stretch of such rows, whichever end is the newest."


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


def flaws_of_order(
    table: Measurements, name: str, question: Question, anytime: bool
) -> dict[int, Stretches]:
    """The flaws in an option's rows, from the top down (1) and from the bottom up (-1).

    The tests on all of a clean table's options fire with a chance of about `FALSE_ALARMS`.
    """
    risk = FALSE_ALARMS / len(table.values)
    if table.weights is None:
        rewards = question.judged(table.values[name])
        found = {way: Stretches.of_rows(rewards[::way], risk, anytime) for way in (1, -1)}
    else:
        outcomes, counts = batches_of(table, name)
        if len(counts) < 2:
            return {}
        judged = question.judged(outcomes)
        found = {way: Stretches.of_batches(judged, counts[::way], risk, anytime) for way in (1, -1)}
    return {way: stretches for way, stretches in found.items() if stretches.is_flawed}


def batches_of(table: Measurements, name: str) -> tuple[Floats, Floats]:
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


def only_rise(counts: Floats) -> bool:
    """Whether three rows or more rise, but for a rare correction. Few rows must rise steeply."""
    if len(counts) < 3:
        return False
    sizes, falls = counts.sum(axis=1), (np.diff(counts, axis=0) < 0).any(axis=1).sum()
    steep = sizes[-1] >= sizes[0] * (2.5 if len(sizes) < 4 else 2 if len(sizes) < 7 else 1)
    steady = falls <= len(sizes) // 10 and (np.diff(sizes) > 0).mean() > 0.5
    return bool(steep and steady)


def describe(
    flaws: dict[int, Stretches], table: Measurements, name: str, question: Question
) -> tuple[str, str]:
    """A clause on what an option's flaw is, and sentences on what follows from it."""
    way = max(flaws, key=lambda way: bool(flaws[way].pattern))
    results, sizes, pattern, differ = flaws[way]
    if pattern and is_sorted(results if table.weights else table.values[name]):
        finding = "has rows in order of their results, as a steady trend or running totals do"
        return finding, (
            f"{_BY_STRETCH} If you sorted the table, restore its order, or shuffle it. "
            "If the results are running totals, give their differences."
        )
    if isinstance(pattern, Clumps):
        finding = f"has rows that come in clumps: stretches of about {pattern.size:,} differ"
        return f"{finding} beyond chance", (
            f"{_BY_STRETCH} If rows share a user, a day or a batch, average them into one for each."
        )
    if isinstance(pattern, Shift):
        above, below = map(number, flaws[way].levels()[::way])
        what = "average" if question.happiness is None else "share of good rewards"
        place = pattern.place if way > 0 else len(results) - pattern.place
        where = f"its result {place + 1:,} of {len(results):,}"
        if table.rows and not table.weights and np.isscalar(row := table.rows[name][place]):
            where = f"row {row!s}"
        finding = f"has a trend or a jump: its {what} is {above} above {where}"
        return f"{finding}, and {below} from there down", (
            f"{_BY_STRETCH} If an option has changed, start its table afresh: rows picked by their "
            "results carry no guarantee."
        )
    flaw = f"hold {sizes.min():,.0f} to {sizes.max():,.0f} trials, so that a few set its mean"
    if differ:
        flaw = f"run from {number(results.min())} to {number(results.max())}, beyond chance"
    return f"has {len(sizes):,} batches, such as days, that {flaw}", (
        "Each such batch counts as one result, so a verdict must hold for the typical batch as "
        "well as for all pooled. More trials help only as new batches."
    )
