"""Rows and columns that add up the others, and so are no measurements.

They are told by arithmetic, so their label may be in any language. But a few small numbers can add
up by chance, as 1, 2 and 3 do. So each match is weighed, and a weak one only gets a note.
"""

import numpy as np

from .cells import fold, listing, quote
from .records import Records

TOTAL_NAMES = frozenset(["total", "totals", "grand total", "sum"])
CONVINCING = 3  # points of evidence, as `_evidence` counts them
LARGE_SUM = 30  # from here on, a sum is seldom hit by chance
TOLERANCE = 1e-9  # relative


def total_arm(records: Records, has_trials: bool, notes: list[str]) -> int | None:
    """The arm of a long table whose rows add up the other arms' rows, if there is one."""
    counted = records.weights is not None
    amounts = records.rewards if records.weights is None else records.weights
    has_figures = ~np.isnan(amounts)
    if has_trials:  # a spreadsheet adds up a row's successes even if its trials are blank
        has_figures |= ~np.isnan(records.rewards)
    records = records.select(has_figures)
    # A total holds half of what its column adds up to.
    sums = np.bincount(records.arms, np.nan_to_num(amounts[has_figures]))
    with np.errstate(all="ignore"):
        halves = np.flatnonzero(_equal(2 * sums, sums.sum()) & (sums != 0))

    for arm in halves.tolist():
        name, own = records.names[arm], records.arms == arm
        if counted and len(np.unique(records.arms)) < 3 and fold(name) not in TOTAL_NAMES:
            continue  # two arms of one size
        if has_trials or not counted:
            evidence = _evidence_of_sums(records, own)
        else:
            evidence = _evidence_of_weights(records, own)
        rows = records.rows[own].tolist()
        where = f"{'rows' if len(rows) > 1 else 'row'} {listing(rows, 3)}"
        what = f"{quote(name) if name else 'The entry with no name'} ({where})"
        keep = "split its counts over more rows" if counted else "move it between other rows"
        if _is_total(evidence, name, what, keep, notes):
            return int(arm)
    return None


def total_row(rewards: np.ndarray, rows: np.ndarray, notes: list[str]) -> int | None:
    """The last or first row of a wide table, if it adds up the others in every column."""
    for row in _ends(len(rows)):
        evidence = _evidence_of_one(rewards.T, row)
        if _is_total(evidence, "", f"Row {rows[row]}", "move it between other rows", notes):
            return row
    return None


def total_column(rewards: np.ndarray, names: list[str], notes: list[str]) -> int | None:
    """The last or first column of a wide table, if it adds up the others in every row."""
    for arm in _ends(len(names)):
        evidence, what = _evidence_of_one(rewards, arm), f"Column {quote(names[arm])}"
        if _is_total(evidence, names[arm], what, "move it between other columns", notes):
            return arm
    return None


def _ends(length: int) -> list[int]:
    return [length - 1, 0] if length > 1 else []


def _is_total(evidence: int | None, name: str, what: str, keep: str, notes: list[str]) -> bool:
    """Decide, and leave a note on any match that says something."""
    if evidence is None:
        return False
    if evidence >= CONVINCING or fold(name) in TOTAL_NAMES:
        notes.append(
            f"{what} is the sum of the others, and was left out as a total. If it is none, {keep}."
        )
        return True
    if evidence:
        notes.append(
            f"{what} is the sum of the others, which may be chance, so it was kept. "
            "If it is a total, remove it from the table."
        )
    return False


def _evidence_of_sums(records: Records, own: np.ndarray) -> int | None:
    """That each `own` row adds up the rows since the one before it, or those until the next."""
    figures = records.rewards[:, None]
    if records.weights is not None:
        figures = np.column_stack([records.rewards, records.weights])
        if own.sum() == 1:  # two figures agree, which is enough wherever the row stands
            return _evidence_of_one(figures, int(own.argmax()))
    totals_above = np.cumsum(own)[~own]
    below = _evidence(figures[own], figures[~own], totals_above) if own[-1] else None
    if below is None and own[0]:
        return _evidence(figures[own], figures[~own], totals_above - 1)
    return below


def _evidence_of_weights(records: Records, own: np.ndarray) -> int | None:
    """That the `own` rows add up the others' weights: all at once, or outcome by outcome."""
    assert records.weights is not None
    rewards, weights = records.rewards, records.weights[:, None]
    if own.sum() == 1:
        evidence = _evidence_of_one(weights, int(own.argmax()))
        if evidence is None or not _sums_up(rewards[own][0], rewards[~own], weights[~own, 0]):
            return None
        return evidence + 1  # the reward agrees too
    outcomes, groups = np.unique(rewards, return_inverse=True)
    if not len(outcomes) == own.sum() == len(set(groups[own])):
        return None
    return _evidence(weights[own][np.argsort(groups[own])], weights[~own], groups[~own])


def _sums_up(reward: float, rewards: np.ndarray, weights: np.ndarray) -> bool:
    """Whether a row's reward is missing, or the others' sum, weighted sum or rounded mean."""
    if np.isnan(reward):
        return True
    with np.errstate(all="ignore"):
        weighted_sum = np.nansum(rewards * weights)
        mean = weighted_sum / weights.sum()
        if _equal(reward, np.array([np.nansum(rewards), weighted_sum, mean])).any():
            return True
    is_between = (rewards < reward).any() and (rewards > reward).any()
    decimals = max(map(_decimals, [reward, *rewards[~np.isnan(rewards)][:100]]))
    return bool(is_between and abs(reward - mean) <= 0.51 * 10.0**-decimals)


def _decimals(number: float) -> int:
    return len(np.format_float_positional(number).partition(".")[2])


def _evidence_of_one(figures: np.ndarray, total: int) -> int | None:
    """That one row of `figures` adds up all the others."""
    terms = np.delete(figures, total, axis=0)
    return _evidence(figures[[total]], terms, np.zeros(len(terms), int))


def _evidence(totals: np.ndarray, terms: np.ndarray, groups: np.ndarray) -> int | None:
    """How strongly `totals[g]` looks like the sum of the `terms` in group g. None if it is not.

    Each addition that comes out right earns a point, or two if its sum is large. Adding a zero
    earns nothing, and nor does a sum that is no larger than one of its terms.
    """
    totals, terms = np.nan_to_num(totals), np.nan_to_num(terms)
    sums, nonzero, largest = np.zeros((3, *totals.shape))
    with np.errstate(all="ignore"):
        np.add.at(sums, groups, terms)
        if not totals.any() or not _equal(totals, sums).all():
            return None
    np.add.at(nonzero, groups, terms != 0)
    np.maximum.at(largest, groups, abs(terms))
    points = (nonzero - 1) * np.where(abs(totals) >= LARGE_SUM, 2, 1)
    return int(points[abs(totals) > largest].sum())


def _equal(a: np.ndarray | float, b: np.ndarray | float) -> np.ndarray:
    return np.asarray(np.isclose(a, b, rtol=TOLERANCE, atol=0))
