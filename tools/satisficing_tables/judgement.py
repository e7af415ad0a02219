"""The table of verdicts on a user's options."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from satisficing.messages import refusal
from satisficing.typing import Mask
from satisficing.verdicts import Judge, Tally

from .dependence import Finding, examine, holds_means
from .measurements import Measurements
from .question import Question
from .reading.cells import quote


@dataclass(frozen=True, eq=False)
class Judgement:
    """The verdicts on a table, and all that led to them."""

    table: Measurements
    question: Question
    judge: Judge
    rewards: Tally
    judged: Tally  # the same or, with `happiness`, whether each reward is good
    findings: dict[str, Finding]
    withheld: Mask  # the options that are unsure because the table contradicts the assumptions
    arms: pd.DataFrame


def judge_options(table: Measurements, question: Question, anytime: bool) -> Judgement:
    refuse_beyond_limits(table, question.limits)
    judge, rewards = question.judge(table, anytime), question.tally(table, judged=False)
    judged = rewards if question.happiness is None else question.tally(table)
    findings = examine(table, question)
    withheld = np.array([finding.pattern is not None for finding in findings.values()])
    if holds_means(table) and judge.basis(judged) != "limits":  # limits need no spread
        withheld[:] = True
    verdicts = judge.verdicts(judged, withheld)

    batches = [finding.by_batch for finding in findings.values()]
    if any(by_batch := [results is not None for results in batches]):
        tally = Tally.of([np.zeros(0) if results is None else results for results in batches])
        limits = judge.limits if question.happiness is None else None
        anew = replace(judge, outcomes=False, limits=limits).verdicts(tally, withheld)
        verdicts = {key: np.where(by_batch, anew[key], verdicts[key]) for key in verdicts}

    tried = np.where(rewards.count > 0, 1, np.nan)
    arms = pd.DataFrame(index=pd.Index(list(table.values), name="arm"))
    arms["count"], arms["missing"] = rewards.count.astype(np.int64), list(table.missing.values())
    arms["mean"], arms["sd"] = rewards.mean * tried, rewards.sd
    if question.happiness is not None:
        arms["happy"] = judged.mean * tried
    # Verdicts by batch rest on the shape of the batches' results, even if the rewards are 0 or 1.
    basis = replace(judge, outcomes=False).basis(tally) if any(by_batch) else judge.basis(judged)
    question = question.resting_on(basis)
    arms = arms.assign(**verdicts)
    return Judgement(table, question, judge, rewards, judged, findings, withheld, arms)


def refuse_beyond_limits(table: Measurements, limits: tuple[float, float] | None) -> None:
    if limits is None:
        return
    low, high = limits
    for name, rewards in table.values.items():
        if len(outside := np.flatnonzero((rewards < low) | (rewards > high))):
            row = f", in row {table.rows[name][outside[0]]}," if table.rows else ""
            raise refusal(
                "The reward {:.10g} of {}{} lies outside the limits {:.10g} to {:.10g}. Correct "
                "it, or widen {limits}.",
                rewards[outside[0]],
                quote(name),
                row,
                low,
                high,
            )


def best_first(arms: pd.DataFrame, question: Question) -> pd.DataFrame:
    column = "happy" if "happy" in arms else "mean"
    return arms.sort_values(column, ascending=question.judged_sign < 0, kind="stable")
