"""A user's table, put through the library's `assess`."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from satisficing.verdicts import Judge, Tally
from satisficing.verdicts._assessment import assess
from satisficing.verdicts._doubts import Doubt, Sample

from ._doubts import MEANS, holds_means, of_layout, sample_of
from ._sense import refuse_senseless
from .measurements import Measurements
from .question import Question


class Assessed(NamedTuple):
    """The verdicts on a table, and all that led to them."""

    table: Measurements
    question: Question
    judge: Judge
    samples: list[Sample]
    rewards: Tally
    scores: Tally  # the same or, with `happiness`, of whether each reward is good
    doubts: dict[str, list[Doubt]]
    arms: pd.DataFrame


def assess_table(table: Measurements, question: Question, anytime: bool) -> Assessed:
    refuse_senseless(table, question)
    judge, names = question.judge(anytime, table.outcomes), list(table.values)
    samples = [sample_of(table, name) for name in names]
    counts = None if table.weights is None else [sample.counts for sample in samples]
    rewards = scores = Tally.of([sample.rewards for sample in samples], counts)
    if question.happiness is not None:
        scores = Tally.of([judge.scores(sample.rewards) for sample in samples], counts)

    raised = [[*of_layout(table, *option, judge)] for option in zip(names, samples, strict=True)]
    if holds_means(table):  # within two limits, the gambler needs no spread
        scores = replace(scores, histograms=None)
        if judge.basis(scores) != "limits" or not all(judge.proves(scores)):
            raised = [[MEANS] if len(sample.rewards) else [] for sample in samples]
    verdicts, doubts = assess(judge, samples, scores, raised)

    tried = np.where(rewards.count > 0, 1, np.nan)
    columns = {
        "count": rewards.count.astype(np.int64),
        "missing": np.array(list(table.missing.values()), dtype=np.int64),
        "mean": rewards.mean * tried,
        "sd": rewards.sd,
    }
    if question.happiness is not None:
        columns["happy"] = scores.mean * tried
    arms = pd.DataFrame(columns | verdicts, index=pd.Index(names, name="arm"))
    by_name = dict(zip(names, doubts, strict=True))
    return Assessed(table, question, judge, samples, rewards, scores, by_name, arms)
