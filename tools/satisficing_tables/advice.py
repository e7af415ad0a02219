"""A running experiment: can it stop, and if not, what should it try next?"""

import json
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Unpack

import numpy as np
import pandas as pd

from satisficing import _checks as check
from satisficing.messages import refusal

from . import _terminal, _wording
from ._assessed import assess_table
from ._explanation import explain
from ._planning import plan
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
        stop: whether it is proved that one option is good enough, or that none is.
        next: the options to try next. It is empty if the experiment can stop, if that lacks only
            `limits` or `gaussian`, or if no more rows can settle any option.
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
        """A line on what to do and why, and then a line on what that lacks or assumes."""
        trials = [
            f"{quote(name)} {n:,} times" if n > 1 else quote(name)
            for name, n in Counter(self.next).most_common()
        ]
        first_line = _wording.conclusion(self.arms, self.question)
        if self.stop:
            first_line = f"You can stop: {first_line}"
        elif trials:
            so_far = "so far " if self.question.conditional else ""
            first_line = f"Next, try {', '.join(trials)}: {so_far}{first_line}"
        elif not self.question.conditional:
            first_line = f"More {self.question.counting} cannot help: {first_line}"
        return _wording.answer(first_line, self.question, anytime=True)

    def table(self) -> pd.DataFrame:
        """`arms` as text, best first."""
        return _wording.as_text(self.arms, self.question)

    def to_json(self) -> str:
        """Write the advice for another program.

        Returns:
            An object of `answer`, `arms`, `stop`, `next` and `notes`. An unknown number is null.
        """
        table = self.question.best_first(self.arms).replace([np.inf, -np.inf], np.nan)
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

    A "yes", a "no" and `stop` come only with a proof, as in `compare`. However often you ask, the
    chance of ever getting a wrong one is at most `delta`, if the results are independent. The next
    trials are `Certifier`'s choices among the options that more rows can settle, held to the
    table's own `more`.

    See :doc:`/book/live_experiment`.

    Args:
        source: the results, as for `compare`. So are the arguments that are not listed here.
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
    found = assess_table(table, question, anytime=True)
    (question, notes), stop = explain(found), _wording.is_settled(found.arms)
    has_ended = stop or _wording.is_settled(found.arms, "likely", ("no", "unlikely"))
    chosen, remarks = ([], []) if has_ended else plan(found, count, seed)
    return Advice(found.arms, stop, chosen, (*notes, *remarks), question)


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
