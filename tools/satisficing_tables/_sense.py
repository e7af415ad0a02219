"""Refuse a question that makes no sense of a table, where any answer would mislead."""

from functools import partial

import numpy as np

from satisficing.messages import Message, Option, refusal
from satisficing.typing import Floats
from satisficing.verdicts._judging import LEAST_OUTCOMES, refuse_beyond

from ._reading.cells import quote
from .measurements import Measurements
from .question import Question


def refuse_senseless(table: Measurements, question: Question) -> None:
    def whose(name: str, i: int) -> str:
        return f"of {quote(name)}" + (f", in row {table.rows[name][i]}," if table.rows else "")

    for name, rewards in table.values.items():
        refuse_beyond(question.limits, rewards, partial(whose, name))
    rewards = np.concatenate([np.zeros(0), *table.values.values()])
    option = Option("threshold" if question.happiness is None else "happiness")
    level = question.threshold if question.happiness is None else question.happiness
    if question.limits and not question.limits[0] <= level <= question.limits[1]:
        raise refusal("{} is {:g}, which lies outside {limits}. Correct one.", option, level)
    if question.limits is None and _are_counts(table, rewards, question):
        raise refusal(
            "Name the column of trials with {trials}, since {:g} looks like a rate and the rewards "
            "like counts. If each row is an outcome and its count, give the count with {weight}. "
            "If each is one result, say how large one can be with {limits}.",
            level,
        )
    if fault := _other_scale(table, rewards, question, level):
        raise refusal("{} is {:g}, but {}.", option, level, fault)


def _other_scale(table: Measurements, rewards: Floats, question: Question, level: float) -> str:
    """Why the level seems to be on another scale than the rewards, if it does."""
    largest = abs(rewards).max(initial=0)
    is_binary = len(rewards) >= LEAST_OUTCOMES and largest == 1 and np.isin(rewards, (0, 1)).all()
    if (table.outcomes or (is_binary and question.limits is None)) and not 0 <= level <= 1:
        return "every reward is 0 or 1. Write a rate of 2% as 2% or 0.02"
    if table.unit == "%" and not question.in_percent and abs(level) > largest:
        return f"the rewards are percentages. Write it with a % sign, such as {level:g}%"
    if question.in_percent and table.unit != "%" and largest > 1:
        return "it was given with a % sign, and the rewards have none. Omit it"
    if table.point_assumed and abs(level) > 100 * largest:
        return Message(
            "the points in the rewards may be thousands. Give {decimal=,} or {decimal=.}"
        )
    return ""


def _are_counts(table: Measurements, rewards: Floats, question: Question) -> bool:
    """Whole numbers, far above a threshold under 1. Mostly zeros, and no 1, are rare sales."""
    if table.weights or table.unit or question.happiness is not None or rewards.max(initial=0) <= 1:
        return False
    are_whole = rewards.min() >= 0 and not (rewards % 1).any()
    are_sales = (rewards == 0).mean() >= 0.5 and 1 not in rewards
    return bool(
        are_whole and not are_sales and 0 < question.threshold < min(1, rewards.mean() / 10)
    )
