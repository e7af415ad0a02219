"""Do an arm's rewards contradict the assumption that they are independent draws from one law?

The tests on order use only ranks, so skew and ties do not set them off. Each is given a `risk`,
its chance of a false alarm. An `anytime` test is stricter, to keep near that over many looks.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import betaln, chdtrc

from ..typing import Floats

FALSE_ALARMS = 0.004  # the share of clean tables to flag, over all arms and tests
LEAST_VARIED_IN_BLOCK = 5  # rewards unlike the commonest one, for a chi-squared law to apply


class Shift(NamedTuple):
    """The rewards from `place` on, counted from 0, differ from those before."""

    place: int


class Clumps(NamedTuple):
    """Stretches of about `size` neighbouring rewards differ from one another."""

    size: int


Pattern = Shift | Clumps | None


def is_sorted(rewards: Floats) -> bool:
    steps = np.diff(rewards)
    return bool((steps >= 0).all() or (steps <= 0).all())


def pattern(rewards: Floats, risk: float, anytime: bool = False) -> Pattern:
    """What the order of the rewards shows beyond chance."""
    if not len(rewards) or not np.ptp(rewards):
        return None
    _, kinds, often = np.unique(rewards, return_inverse=True, return_counts=True)
    ranks = (often.cumsum() - often / 2)[kinds] - len(rewards) / 2  # ties share one; they sum to 0
    ends_differ = min(_end_chance(ranks, anytime), _end_chance(-ranks, anytime)) < risk / 4
    size, chance = _likeliest_clumps(ranks, varied=len(rewards) - often.max())
    if anytime:  # a look after every reward is worth about so many tests, by simulation
        chance *= np.clip(len(rewards) / 6, 1, 50)
    if not ends_differ and chance >= risk / 2:
        return None
    # Either test may have seen either fault. Name the one that accounts for more of the rewards.
    place, by_shift = _best_split(rewards)
    if chance >= risk / 2 or by_shift >= _between_blocks(rewards - rewards.mean(), size)[0] * 2 / 3:
        later = pattern(rewards[place:], risk, anytime)  # the last shift matters most
        return Shift(place + later.place if isinstance(later, Shift) else place)
    return Clumps(size)


@lru_cache(maxsize=1024)
def _stretch_sizes(n: int) -> np.ndarray:
    return np.unique(np.geomspace(3, n // 2, int(5 * np.log(n / 4))).round().astype(int))


def _end_chance(ranks: Floats, anytime: bool) -> float:
    """The chance that some first or last stretch would hold so many of the lowest rewards."""
    n, ordered = len(ranks), np.sort(ranks)
    if n < 8:
        return 1.0
    sizes = _stretch_sizes(n)
    # For a stretch of k rewards, the low ones are the k lowest, give or take ties.
    cuts = np.minimum(ordered[sizes - 1], ordered[ordered < ordered[-1]][-1])
    first, last = (
        np.array([np.count_nonzero(run[:k] <= cut) for k, cut in zip(sizes, cuts, strict=True)])
        for run in (ranks, ranks[::-1])
    )
    low = ordered.searchsorted(cuts, side="right")
    early, late = _hypergeometric_tail(np.array([first, last]), sizes, low, n)
    if anytime:  # a long stretch has had many lengths, and a short last one many places
        early, late = early * sizes / 2, late * (sizes / 2 + n / sizes)
    return float(2 * len(sizes) * min(early.min(), late.min()))


def _hypergeometric_tail(held: Floats, drawn: Floats, marked: Floats, n: int) -> Floats:
    """A bound on the chance that so many of those drawn from n are marked, or more.

    The terms of the tail shrink ever faster, so a geometric series bounds their sum.
    """

    def log_choose(whole: Floats | int, part: Floats) -> Floats:
        return np.asarray(-np.log1p(whole) - betaln(whole - part + 1, part + 1))

    ways = log_choose(marked, held) + log_choose(n - marked, drawn - held)
    ratio = (marked - held) * (drawn - held) / ((held + 1) * (n - marked - drawn + held + 1))
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(ratio < 1, np.exp(ways - log_choose(n, drawn)) / (1 - ratio), 1)


def _between_blocks(centred: Floats, size: int) -> tuple[float, int]:
    """The sum of squares between consecutive blocks of about this size, and their number."""
    edges = np.linspace(0, len(centred), len(centred) // size + 1).astype(int)
    sums = np.add.reduceat(centred, edges[:-1])
    return float(np.sum(sums**2 / np.diff(edges))), len(sums)


def _likeliest_clumps(ranks: Floats, varied: int) -> tuple[int, float]:
    """Kruskal and Wallis's test on 2, 4, 8... blocks: the most telling size, and its chance."""
    chances, blocks = {}, 2
    while blocks * LEAST_VARIED_IN_BLOCK <= varied:
        size = len(ranks) // blocks
        squares, count = _between_blocks(ranks, size)
        chances[size] = float(chdtrc(count - 1, squares / ranks.var(ddof=1)))
        blocks *= 2
    if not chances:
        return len(ranks), 1.0
    size = min(chances, key=chances.__getitem__)
    return size, chances[size] * len(chances)


def _best_split(rewards: Floats) -> tuple[int, float]:
    """The place that parts the rewards best, and the sum of squares between the parts."""
    n, before = len(rewards), np.arange(1, len(rewards))
    squares = (rewards - rewards.mean()).cumsum()[:-1] ** 2 * n / (before * (n - before))
    return int(squares.argmax()) + 1, float(squares.max())


def pattern_of_batches(
    totals: Floats, sizes: Floats, variance: float, risk: float, anytime: bool
) -> Pattern:
    """As `pattern`, counted in batches, such as days.

    `totals` are their sums of rewards, and `variance` is that of one reward, on a scale where the
    rewards span 1. Small batches are merged first, or those with no success would rank alike and
    seem a clump.
    """
    before = (sizes.cumsum() - sizes) * variance // LEAST_VARIED_IN_BLOCK
    starts = np.unique(before, return_index=True)[1]
    excess = np.add.reduceat(totals - sizes * totals.sum() / sizes.sum(), starts)
    found = pattern(excess / np.sqrt(np.add.reduceat(sizes, starts)), risk, anytime)
    if isinstance(found, Shift):
        return Shift(int(starts[found.place]))
    return found and Clumps(found.size * len(sizes) // len(starts))
