"""Refuse a question that makes no sense of a table, where any answer would mislead."""

import numpy as np

from satisficing.messages import Message, Option, refusal
from satisficing.typing import Floats
from satisficing.verdicts._judging import LEAST_OUTCOMES, NO_LIMITS, refuse_beyond

from ._reading.cells import quote
from .measurements import Measurements
from .question import Question


def refuse_senseless(table: Measurements, question: Question) -> None:
    for name, rewards in table.values.items():
        refuse_beyond(question.limits, rewards, quote(name), (table.rows or {}).get(name))
    rewards = np.concatenate([np.zeros(0), *table.values.values()])
    option = Option("threshold" if question.happiness is None else "happiness")
    level = question.threshold if question.happiness is None else question.happiness
    least, most = question.limits or NO_LIMITS
    if not least <= level <= most:
        raise refusal("{} is {:g}, which lies outside {limits}. Correct one.", option, level)
    if np.isinf(most) and _are_counts(table, rewards, question):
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
    is_binary = largest <= 1 and np.isin(rewards, (0, 1)).all()
    seem_outcomes = is_binary and largest and len(rewards) >= LEAST_OUTCOMES and not question.limits
    if (table.outcomes or seem_outcomes) and not 0 <= level <= 1:
        return "every reward is 0 or 1. Write a rate of 2% as 2% or 0.02"
    if table.unit == "%" and not question.in_percent and 0 < largest < max(level / 10, level - 1):
        return "the rewards are percentages. Write it with a % sign"
    is_plain = table.unit != "%" and not is_binary
    if question.in_percent and is_plain and np.median(abs(rewards)) > 10 * abs(level):
        return f"the rewards have no % sign. Write {100 * level:g} or {level:g}, to match them"
    if table.point_assumed and abs(level) > 100 * largest:
        return Message("the rewards' points may mark thousands. Give {decimal=,} or {decimal=.}")
    return ""


def _are_counts(table: Measurements, rewards: Floats, question: Question) -> bool:
    """Whole numbers, held to a threshold under 1 that suits another column or lies far below."""
    if table.weights or table.unit or question.happiness is not None or rewards.max(initial=0) <= 1:
        return False
    if not 0 < (threshold := question.threshold) < 1 or rewards.min() < 0 or (rewards % 1).any():
        return False
    excess, misfits = rewards.mean() / threshold, abs(np.log(np.divide(table.rates, threshold)))
    suits_a_column = excess > 2 and (misfits < np.log(excess)).any()
    return bool(suits_a_column or np.median(rewards) > 100 * threshold)
