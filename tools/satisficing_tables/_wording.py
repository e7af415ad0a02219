"""A table of verdicts as sentences, and as text for a reader."""

import numpy as np
import pandas as pd

from satisficing.verdicts import DEFAULT_RISK

from ._judgement import best_first
from ._reading.cells import listing, quote
from .question import Question
from .text import cell


def conclusion(arms: pd.DataFrame, question: Question) -> str:
    """What the verdicts come to, as a clause."""
    ranked = best_first(arms, question)
    good = [quote(name) for name in ranked.index[ranked["verdict"] == "yes"]]
    if len(good) == 1:
        return f"{good[0]} is good enough, with {question}"
    if good:
        names = listing(good, 5) if len(good) > 5 else f"{listing(good[:-1])} and {good[-1]}"
        return f"{names} are good enough, each with {question}"
    if (ranked["verdict"] == "unsure").any():
        doubts = f". {question.doubts}" if question.doubts else ""
        return f"the data cannot yet say that any option has {question}{doubts}"
    if question.unjudged:
        return f"none of the options judged has {question}, but {question.unjudged}"
    return f"no option is good enough, since none has {question}"


def assumptions(question: Question, anytime: bool) -> str:
    risk = f"{100 * (question.delta or DEFAULT_RISK):.3g}%"
    chance = f"The chance that any yes or no is wrong is at most {risk}"
    if anytime:
        return f"{chance}, however often you look{question.proviso}."
    return (
        f"{chance}{question.proviso}. The counts must not depend on the results, so if a policy "
        "chose what to try, use `next` instead."
    )


def as_text(arms: pd.DataFrame, question: Question) -> pd.DataFrame:
    """The table, best first, with digits enough to tell the intervals and the means apart."""
    ranked = best_first(arms, question).drop(columns="satisfies", errors="ignore")
    shown, centre = ranked.map(cell), "happy" if "happy" in arms else "mean"
    places = _places(ranked, centre, question.threshold)
    for column in centre, "low", "high", *(["sd"] if centre == "mean" else []):
        shown[column] = [f"{x:.{places}f}" if np.isfinite(x) else "n/a" for x in ranked[column]]
    shown["more"] = ["?" if np.isnan(n) else f"{n:,.0f}" if n else "" for n in ranked["more"]]
    if not ranked["missing"].any():
        shown = shown.drop(columns="missing")
    return shown.rename(columns={"more": f"more {question.counting}", "happy": "share good"})


def _places(arms: pd.DataFrame, centre: str, threshold: float) -> int:
    """Decimals for three digits of the narrowest interval, and of the span of the means."""
    points = np.append(arms[centre].dropna(), threshold)
    sizes = np.append(arms["high"] - arms["low"], [np.ptp(points), np.abs(points).max()])
    sizes = sizes[np.isfinite(sizes) & (sizes > 1e-12 * np.abs(points).max())]
    return max(0, 2 - int(np.floor(np.log10(sizes.min())))) if len(sizes) else 0
