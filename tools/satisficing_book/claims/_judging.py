"""From measurements to a verdict. A criterion is met (True), missed (False) or undecided (None)."""

from collections.abc import Mapping

import numpy as np

from satisficing_tables.text import Estimate

AGREES = "agrees"
CAVEAT = "agrees with a caveat"
FAILS = "does not hold"
UNTESTABLE = "cannot be tested by simulation"
UNDECIDED = "undecided"
SIGNS = {AGREES: "✓", CAVEAT: "≈", FAILS: "✗", UNTESTABLE: "○", UNDECIDED: "?"}

Criterion = bool | np.bool_ | None


def below(found: Estimate, limit: float) -> Criterion:
    """Decided only if the whole interval is on one side of the limit."""
    if found.value + found.margin < limit:
        return True
    if found.value - found.margin > limit:
        return False
    return None


def above(found: Estimate, limit: float) -> Criterion:
    return below(Estimate(-found.value, found.margin), -limit)


def between(found: Estimate, low: float, high: float) -> Criterion:
    return every(above(found, low), below(found, high))


def every(*criteria: Criterion) -> Criterion:
    """Missed if any is missed, and otherwise undecided if any is undecided."""
    decided = [criterion for criterion in criteria if criterion is not None]
    if not all(decided):
        return False
    return True if len(decided) == len(criteria) else None


def all_below(estimates: Mapping[str, Estimate], limit: float) -> Criterion:
    return every(*(below(found, limit) for found in estimates.values()))


def verdict(main: Criterion, *, caveat_unless: Criterion = True) -> str:
    if main is None:
        return UNDECIDED
    if not main:
        return FAILS
    if caveat_unless is None:
        return UNDECIDED
    return AGREES if caveat_unless else CAVEAT


def refuted_by(evidence: Criterion) -> str:
    """For a claim about all runs or all time, which evidence can contradict but not confirm."""
    return FAILS if evidence else UNDECIDED
