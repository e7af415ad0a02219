"""The table of verdicts on a user's options."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from satisficing.verdicts import Judge, Tally
from satisficing.verdicts._skew import skews
from satisficing.verdicts._stretches import Stretches

from ._doubts import Doubt, Suspect, holds_means
from ._reading.cells import listing, quote
from ._sense import refuse_senseless
from .measurements import Measurements
from .question import Question

MEANS = "The table seems to hold means, which show no spread"


@dataclass(frozen=True, eq=False)
class Judgement:
    """The verdicts on a table, and all that led to them."""

    table: Measurements
    question: Question
    judge: Judge
    rewards: Tally
    judged: Tally  # the same or, with `happiness`, whether each reward is good
    doubts: dict[str, list[Doubt]]
    skewed: bool  # whether intervals were widened for that
    withheld: bool  # whether the table holds no spread to judge by
    arms: pd.DataFrame

    def is_blocked(self, name: str) -> bool:
        """Whether more rows cannot settle this option, short of swamping those that it has."""
        return self.withheld or any(doubt.blocks for doubt in self.doubts[name])


def judge_options(table: Measurements, question: Question, anytime: bool) -> Judgement:
    refuse_senseless(table, question)
    judge, rewards = question.judge(table, anytime), question.tally(table, judged=False)
    judged = rewards if question.happiness is None else question.tally(table)
    doubts = {
        name: Suspect(table, name, question, judge).doubts() if len(values) else []
        for name, values in table.values.items()
    }
    flaws = [[flaw for doubt in own for flaw in doubt.flaws] for own in doubts.values()]
    widened = [n for n, own in zip(doubts, flaws, strict=True) if Stretches in map(type, own)]
    skewed = skews(judged) if judge.basis(judged) == "gaussian" else {}
    for arm, skew in skewed.items():
        flaws[arm].append(skew)
    if withheld := holds_means(table):  # within limits, a coin's interval needs no spread
        judged, withheld = replace(judged, histograms=None), judge.basis(judged) != "limits"
    verdicts = judge.verdicts(judged, withheld, flaws)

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
    question = question.asked_of(table, judge.basis(judged), widened)
    question = replace(question, doubts=MEANS if withheld else _in_doubt(arms, doubts, question))
    return Judgement(table, question, judge, rewards, judged, doubts, bool(skewed), withheld, arms)


def _in_doubt(arms: pd.DataFrame, doubts: dict[str, list[Doubt]], question: Question) -> str:
    """The first doubt of the best unsure option that has one, and which others have any."""
    ranked = best_first(arms, question)
    names = [name for name in ranked.index[ranked["verdict"] == "unsure"] if doubts[name]]
    if not names:
        return ""
    finding = max(doubts[names[0]], key=lambda doubt: doubt.blocks).finding
    others = f". The notes give the doubts on {listing([*map(quote, names[1:])], 5)}"
    return f"{quote(names[0])} {finding}{others if names[1:] else ''}"


def best_first(arms: pd.DataFrame, question: Question) -> pd.DataFrame:
    column = "happy" if "happy" in arms else "mean"
    return arms.sort_values(column, ascending=question.judged_sign < 0, kind="stable")
