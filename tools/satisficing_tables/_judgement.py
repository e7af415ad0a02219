"""The table of verdicts on a user's options."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from satisficing.typing import Floats
from satisficing.verdicts import Judge, Tally
from satisficing.verdicts._judging import refuse_beyond, rounded_up

from ._dependence import Examination, examine, holds_means
from ._reading.cells import quote
from .measurements import Measurements
from .question import Question


@dataclass(frozen=True, eq=False)
class Judgement:
    """The verdicts on a table, and all that led to them."""

    table: Measurements
    question: Question
    judge: Judge
    rewards: Tally
    judged: Tally  # the same or, with `happiness`, whether each reward is good
    findings: dict[str, Examination]
    withheld: bool  # whether the table holds no spread to judge by
    needs: Floats  # about how many more rewards would settle each option
    arms: pd.DataFrame

    def is_blocked(self, name: str) -> bool:
        """Whether more rows cannot settle this option, short of swamping those that it has."""
        stretches = self.findings[name].stretches
        return self.withheld or bool(stretches and stretches.blocks(self.judge))


def judge_options(table: Measurements, question: Question, anytime: bool) -> Judgement:
    refuse_beyond_limits(table, question.limits)
    judge, rewards = question.judge(table, anytime), question.tally(table, judged=False)
    judged = rewards if question.happiness is None else question.tally(table)
    findings = {name: examine(table, name, question, anytime) for name in table.values}
    flaws = [[x for x in (f.stretches, f.running_totals) if x] for f in findings.values()]
    if withheld := holds_means(table):  # within limits, a coin's interval needs no spread
        judged, withheld = replace(judged, histograms=None), judge.basis(judged) != "limits"
    verdicts = judge.verdicts(judged, withheld, flaws)
    needs = verdicts["more"]
    verdicts["more"] = rounded_up(needs / [finding.row_size for finding in findings.values()])

    tried = np.where(rewards.count > 0, 1, np.nan)
    columns = {
        "count": rewards.count.astype(np.int64),
        "missing": np.array(list(table.missing.values()), dtype=np.int64),
        "mean": rewards.mean * tried,
        "sd": rewards.sd,
    }
    if question.happiness is not None:
        columns["happy"] = judged.mean * tried
    arms = pd.DataFrame(columns | verdicts, index=pd.Index(list(table.values), name="arm"))
    widened = [name for name, finding in findings.items() if finding.stretches]
    question = question.asked_of(table, judge.basis(judged), widened)
    return Judgement(table, question, judge, rewards, judged, findings, withheld, needs, arms)


def refuse_beyond_limits(table: Measurements, limits: tuple[float, float] | None) -> None:
    def whose(name: str, i: int) -> str:
        return f"of {quote(name)}" + (f", in row {table.rows[name][i]}," if table.rows else "")

    for name, rewards in table.values.items():
        refuse_beyond(limits, rewards, partial(whose, name))


def best_first(arms: pd.DataFrame, question: Question) -> pd.DataFrame:
    column = "happy" if "happy" in arms else "mean"
    return arms.sort_values(column, ascending=question.judged_sign < 0, kind="stable")
