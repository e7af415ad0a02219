"""A table of verdicts in a terminal, with each interval drawn beside its row."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from ._wording import as_text
from .question import Question
from .text import printable

WIDTH = 31  # characters in the picture of an interval


def window(arms: pd.DataFrame, question: Question) -> tuple[float, float]:
    """Limits for a picture, which hold the threshold and the means, and most of the intervals."""
    centres = arms["happy" if "happy" in arms else "mean"].dropna()
    widths = (arms["high"] - arms["low"]).replace(np.inf, np.nan).dropna()
    usual = widths.index[widths <= 2 * widths.median()] if len(widths) else widths.index
    points = [question.threshold, *centres, *arms["low"][usual], *arms["high"][usual]]
    low, high = min(points), max(points)
    room = (high - low) * (0.04 if len(usual) else 0.3) or abs(low) or 1
    return float(low - room), float(high + room)


def drawn_table(arms: pd.DataFrame, question: Question) -> str:
    left, right = window(arms, question)

    def place(x: float) -> int:
        return round(float(np.clip((x - left) / (right - left), 0, 1)) * (WIDTH - 1))

    pictures = []
    for _, row in question.best_first(arms).iterrows():
        line, low, high = [" "] * WIDTH, place(row["low"]), place(row["high"])
        line[low : high + 1] = "-" * (high + 1 - low)
        line[low] = "[" if row["low"] >= left else "<"
        line[high] = "]" if row["high"] <= right else ">"
        line[place(question.threshold)] = "|"
        if row["count"]:
            line[place(row.get("happy", row["mean"]))] = "o"
        pictures.append("".join(line))
    shown = as_text(arms, question).assign(**{f"| marks {question.threshold:g}": pictures})
    return shown.rename(index=printable).rename_axis(None).to_string()


def listed_notes(notes: Iterable[str]) -> str:
    return "\n".join(f"Note: {printable(note)}" for note in notes)
