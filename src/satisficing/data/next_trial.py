"""A running experiment: can it stop, and if not, what should it try next?"""

import json
import textwrap
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from .. import _checks as check
from .._advice import option
from ..batches import allot
from ..objectives import Objective
from ..policies import Satisficer
from ..text import printable
from . import options
from .measurements import Measurements, read_measurements
from .options import Question
from .reading.cells import as_text, quote


@dataclass(frozen=True, eq=False, repr=False)
class Advice:
    """The answer of `next_trial`. Printing it gives all of it.

    Attributes:
        arms: as in `Comparison`, but with intervals that hold however often you look.
        stop: whether one option is good enough, or none is.
        next: the options to try next. It is empty if the experiment can stop.
        notes: everything that was skipped or assumed, and any reason for doubt.
        question: what good enough means.
    """

    arms: pd.DataFrame
    stop: bool
    next: list[str]
    notes: tuple[str, ...]
    question: Question

    @property
    def answer(self) -> str:
        """What to do, and why, in words."""
        plan = [
            quote(name) + f" {n:,} times" * (n > 1) for name, n in Counter(self.next).most_common()
        ]
        action = "You can stop." if self.stop else f"Next, try {', '.join(plan)}."
        return f"{action} {options.answer(self.arms, self.question, anytime=True)}"

    def table(self) -> pd.DataFrame:
        """`arms` as text, best first."""
        return options.as_text(self.arms, self.question)

    def to_json(self) -> str:
        """An object of `arms`, `stop`, `next` and `notes`. An unknown number is null."""
        table = options.best_first(self.arms, self.question).replace([np.inf, -np.inf], np.nan)
        arms = table.astype(object).where(table.notna(), None).reset_index().to_dict("records")
        whole = {"arms": arms, "stop": self.stop, "next": self.next, "notes": self.notes}
        return json.dumps(whole, indent=1, allow_nan=False)

    def __repr__(self) -> str:
        notes = "\n".join(f"Note: {printable(note)}" for note in self.notes)
        parts = textwrap.fill(self.answer, 100), options.terminal(self.arms, self.question), notes
        return "\n\n".join(filter(None, parts))


def next_trial(
    source: Any,
    arm: str | None = None,
    reward: str | None = None,
    *,
    threshold: float,
    delta: float = 0.05,
    happiness: float | None = None,
    lower_is_better: bool = False,
    untried: Iterable[str] = (),
    count: int = 1,
    seed: int = 0,
    **reading: Any,
) -> Advice:
    """Judge an experiment's results so far, and say what to try next or that it can stop.

    However often you ask, the chance of ever getting a wrong verdict is at most `delta`, for
    independent rewards that are 0 or 1, or roughly Gaussian, and always with `happiness`. The
    next trials are `Satisficer`'s choices among the unsure options, with estimated sds.

    Args:
        source: the results, as for `compare`. So are the arguments that are not listed here.
        untried: options that have no results yet. Name them from the start, since `delta` is
            shared among the options. One that joins later, as the k-th, adds up to delta / k.
        count: the number of trials to plan, before any of their results comes in.
    """
    question = Question(threshold, delta, happiness, lower_is_better)
    check.whole("count", count)
    table = source
    if not isinstance(table, Measurements):
        table = read_measurements(source, arm, reward, running=True, **reading)
    names = map(as_text, [untried] if isinstance(untried, str) else untried)
    new = {name: np.zeros(0) for name in names if name not in table.values}
    table = replace(
        table,
        values=table.values | new,
        missing=table.missing | dict.fromkeys(new, 0),
        weights=None if table.weights is None else table.weights | new,
    )
    if not table.values:
        raise ValueError(f"The table names no option yet. Name them with {option('untried')}.")
    question = question.about(table)
    arms = options.arms_table(table, question, anytime=True)
    unsure = (arms["verdict"] == "unsure").to_numpy()
    stop, chosen = bool((arms["verdict"] == "yes").any() or not unsure.any()), []
    if not stop:
        seen, sign = question.tally(table), question.judged_sign
        policy = Satisficer(Objective(sign * question.threshold))
        beliefs = policy.start(seen.working_sds()[unsure], 1)
        beliefs.pulls[:], beliefs.mean[:] = seen.count[unsure], sign * seen.mean[unsure]
        with np.errstate(divide="ignore"):
            beliefs.sd[:] = beliefs.sds / np.sqrt(beliefs.pulls)
        step = int(seen.count.sum()) + 1
        rng = np.random.default_rng([check.whole("seed", seed, least=0), step])
        chosen = arms.index[unsure][allot(policy, beliefs, step, count, rng)].tolist()
    return Advice(
        arms, stop, chosen, (*table.notes, *options.cautions(table, arms, question)), question
    )
