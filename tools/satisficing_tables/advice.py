"""A running experiment: can it stop, and if not, what should it try next?"""

import json
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Unpack

import numpy as np
import pandas as pd

from satisficing import Certifier, Objective
from satisficing import _checks as check
from satisficing._lookahead import allot
from satisficing._randomness import generator
from satisficing.messages import refusal
from satisficing.verdicts import DEFAULT_RISK

from . import _terminal, _wording
from ._judgement import Judgement, best_first, judge_options
from ._notes import notes
from ._reading.cells import as_name, quote
from ._reading.names import with_more
from ._reading.options import ColumnNames, Reading
from ._reading.pipeline import Source
from .measurements import Measurements, measurements_of
from .question import Question

__all__ = ["Advice", "next_trial"]


@dataclass(frozen=True, eq=False, repr=False)
class Advice:
    """What `next_trial` returns: whether to stop, and what to try if not. Print it for all.

    See :doc:`/book/live_experiment`.

    Attributes:
        arms: as in `Comparison`, but with intervals that hold however often you look.
        stop: whether one option is good enough, or none is.
        next: the options to try next. It is empty if the experiment can stop, or if no more rows
            can settle any option.
        notes: everything that was skipped or assumed, and each doubt that the verdicts allow for.
        question: what good enough means.

    Example:
        >>> import satisficing as sf
        >>> stars = {"soup": [5] * 40, "pie": [2, 3]}
        >>> advice = sf.next_trial(stars, threshold=4, limits=(1, 5))
        >>> print(advice.answer.splitlines()[0])
        You can stop: 'soup' is good enough, with a mean of at least 4.
    """

    arms: pd.DataFrame
    stop: bool
    next: list[str]
    notes: tuple[str, ...]
    question: Question

    @property
    def answer(self) -> str:
        """A sentence on what to do and why, and then a line on what that assumes."""
        plan = [
            f"{quote(name)} {n:,} times" if n > 1 else quote(name)
            for name, n in Counter(self.next).most_common()
        ]
        in_vain = f"More {self.question.counting} cannot help"
        going_on = f"Next, try {', '.join(plan)}" if plan else in_vain
        action = "You can stop" if self.stop else going_on
        reason = _wording.conclusion(self.arms, self.question)
        return f"{action}: {reason}.\n{_wording.assumptions(self.question, anytime=True)}"

    def table(self) -> pd.DataFrame:
        """`arms` as text, best first."""
        return _wording.as_text(self.arms, self.question)

    def to_json(self) -> str:
        """Write the advice for another program.

        Returns:
            An object of `answer`, `arms`, `stop`, `next` and `notes`. An unknown number is null.
        """
        table = best_first(self.arms, self.question).replace([np.inf, -np.inf], np.nan)
        arms = table.astype(object).where(table.notna(), None).reset_index().to_dict("records")
        whole = {"arms": arms, "stop": self.stop, "next": self.next, "notes": self.notes}
        return json.dumps({"answer": self.answer, **whole}, indent=1, allow_nan=False)

    def __repr__(self) -> str:
        table = _terminal.drawn_table(self.arms, self.question)
        return "\n\n".join(filter(None, [self.answer, table, _terminal.listed_notes(self.notes)]))


def next_trial(
    source: Source | Measurements,
    arm: ColumnNames = None,
    reward: str | None = None,
    *,
    threshold: float | str,
    delta: float = 0.05,
    happiness: float | str | None = None,
    lower_is_better: bool = False,
    limits: Sequence[float] | None = None,
    gaussian: bool = False,
    untried: Iterable[str] = (),
    count: int = 1,
    seed: int = 0,
    **reading: Unpack[Reading],
) -> Advice:
    """Judge an experiment's results so far, and say what to try next or that it can stop.

    However often you ask, the chance of ever getting a wrong verdict is at most `delta`, if the
    results are independent. That is a theorem with `limits` or `happiness`, for rewards of 0 or
    1, and with `gaussian` for Gaussian rewards. Otherwise it rests on two guards against skew,
    which an occasional outlier can defeat in a short table. The next trials are `Certifier`'s
    choices among the options that more rows can settle, held to the table's own `more`.

    See :doc:`/book/live_experiment`.

    Args:
        source: the results, as for `compare`. So are the arguments that are not listed here.
        gaussian: take the rewards to be Gaussian. Verdicts then come sooner, without the guards.
        untried: options that have no results yet. Name them from the start, since `delta` is
            shared among the options. Adding a k-th option later raises the chance of a wrong
            verdict by at most delta / k.
        count: the number of trials to plan, before any of their results comes in.

    Returns:
        An `Advice`, whose `stop` and `next` say what to do.

    Example:
        >>> import satisficing as sf
        >>> stars = {"soup": [5, 4, 5], "pie": [2, 3]}
        >>> advice = sf.next_trial(stars, threshold=4, untried=["stew"])
        >>> advice.stop, advice.next
        (False, ['stew'])
    """
    known = {"lower_is_better": lower_is_better, "limits": limits, "gaussian": gaussian}
    question = Question.of(threshold, delta, happiness, **known)
    count, seed = check.whole("count", count), check.whole("seed", seed, least=0)
    table = measurements_of(source, arm, reward, reading, running=True)
    table = with_untried(table, [untried] if isinstance(untried, str) else untried)
    case = judge_options(table, question, anytime=True)
    verdicts = set(case.arms["verdict"])
    stop = "yes" in verdicts or verdicts == {"no"}
    chosen, remarks = ([], []) if stop else _plan(case, count, seed)
    return Advice(case.arms, stop, chosen, (*notes(case), *remarks), case.question)


def with_untried(table: Measurements, names: Iterable[str]) -> Measurements:
    if not (known := with_more(table.values, map(as_name, names))):
        raise refusal("The table names no option yet. Name them with {untried}.")
    new = {name: np.zeros(0) for name in known if name not in table.values}
    return replace(
        table,
        values=table.values | new,
        missing=table.missing | dict.fromkeys(new, 0),
        weights=None if table.weights is None else table.weights | new,
    )


def _plan(case: Judgement, count: int, seed: int) -> tuple[list[str], list[str]]:
    """What `Certifier` would pull next among the options that rows can settle, and any note."""
    names, seen, judge = case.arms.index, case.judged, case.judge
    left = (case.arms["verdict"] == "unsure").to_numpy() & ~np.array([*map(case.is_blocked, names)])
    if not left.any():
        return [], []
    # Certifier only estimates the rows to a yes, so the table's figure overrules it, unless an
    # option has so few results that it may be better than it looks.
    looks_good = judge.sign * (seen.mean - judge.threshold) > 0
    needs = np.where(left & looks_good, case.arms["more"], np.nan)
    waiting, nearest = judge.waiting(seen), int(np.nan_to_num(needs, nan=np.inf).argmin())
    slower = (needs > needs[nearest]) & (2 * seen.count > seen.count[nearest])
    waiting = np.where(slower, np.maximum(waiting, needs), waiting)

    # The options that are left keep their share of the doubt.
    delta = (judge.delta or DEFAULT_RISK) * left.mean()
    policy = Certifier(Objective(judge.sign * judge.threshold, delta))
    evidence = policy.start(judge.working_sds(seen)[left], 1)
    summary = seen.count, judge.sign * seen.mean, seen.squares, judge.sign * seen.skewness, waiting
    evidence.recall(*(part[left] for part in summary))
    step = int(seen.count[left].sum()) + 1
    chosen = np.flatnonzero(left)[allot(policy, evidence, step, count, generator([seed, step]))]

    chosen[0] = first = nearest if slower[chosen[0]] else chosen[0]
    remarks = []
    if seen.count[first] and needs[nearest] > 0 and needs[first] != needs[nearest]:
        remarks.append(
            f"{quote(names[nearest])} is nearest to a yes as things stand, but "
            f"{quote(names[first])} comes first, since it may be better than it looks so far."
        )
    return list(names[chosen]), remarks
