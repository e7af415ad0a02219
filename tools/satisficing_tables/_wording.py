"""A table of verdicts as sentences, and as text for a reader."""

import numpy as np
import pandas as pd

from satisficing.messages import Message

from ._reading.cells import listing, quote
from .question import Question
from .text import cell


def is_settled(arms: pd.DataFrame, good: str = "yes", bad: tuple[str, ...] = ("no",)) -> bool:
    """Whether one option has the good verdict, or all have a bad one."""
    return bool(arms["verdict"].eq(good).any() or arms["verdict"].isin(bad).all())


def joined(names: list[str]) -> str:
    if not 1 < len(names) <= 5:
        return listing(names, 5)
    return f"{listing(names[:-1])} and {names[-1]}"


def conclusion(arms: pd.DataFrame, question: Question) -> str:
    """What the verdicts come to, as a clause."""
    ranked = question.best_first(arms)
    if good := [quote(name) for name in ranked.index[ranked["verdict"] == "yes"]]:
        verb = "are good enough, each" if good[1:] else "is good enough,"
        return f"{joined(good)} {verb} with {question}"
    if question.conditional:
        return ". Note that ".join(filter(None, [question.conditional, question.unjudged]))
    if (ranked["verdict"] == "unsure").any():
        doubts = f". {question.doubts}" if question.doubts else ""
        return f"the data cannot yet say that any option has {question}{doubts}"
    if question.unjudged:
        return f"none of the options judged has {question}, but {question.unjudged}"
    return f"no option is good enough, since none has {question}"


def answer(first_line: str, question: Question, anytime: bool) -> str:
    """With a second line, on how to get a proof if one is lacking, and on what is assumed."""
    way, looks = question.way_to_proof, ", however often you look" if anytime else ""
    assumed = f"The chance that any yes or no is wrong is at most {question.risk}{looks}"
    assumed += f"{question.proviso}."
    if way and not question.limits:  # then there can be no yes or no
        assumed = f"All this assumes that{question.proviso.removeprefix(', if')}."
    if not anytime:
        assumed += " The counts must not depend on the results, so if a policy chose what to try, "
        assumed += "use `next` instead."
    first_line = first_line[0].upper() + first_line[1:]
    return Message("{}.\n{}{}{}", first_line, way, " " if way else "", assumed)


def beyond(limit: float, threshold: float, *others: float) -> str:
    """Such as "above 3,914". The limit is rounded towards the threshold, where it still holds."""
    word, inwards = ("above", np.floor) if limit > threshold else ("below", np.ceil)
    return f"{word} {distinct(limit, threshold, *others, rounding=inwards)}"


def distinct(value: float, *others: float, rounding: np.ufunc = np.rint) -> str:
    """With three digits or more, which tell it from the others."""
    sizes = np.abs([1, value / 100, *(np.subtract(others, value) / 10)])
    unit = 10 ** np.floor(np.log10(sizes[sizes > 0].min()))
    return f"{rounding(value / unit) * unit + 0.0:,.12g}"


def as_text(arms: pd.DataFrame, question: Question) -> pd.DataFrame:
    """The table, best first, with digits enough to tell the intervals and the means apart."""
    ranked = question.best_first(arms).drop(columns="satisfies", errors="ignore")
    shown, centre = ranked.map(cell), "happy" if "happy" in arms else "mean"
    places = _places(ranked, centre, question.threshold)
    for column in centre, "low", "high", *(["sd"] if centre == "mean" else []):
        shown[column] = [f"{x:.{places}f}" if np.isfinite(x) else "n/a" for x in ranked[column]]
    shown["more"] = ["?" if np.isnan(n) else f"{n:,.0f}" if n else "" for n in ranked["more"]]
    limits = ranked.get("unless", pd.Series()).dropna()  # earlier releases stored none
    shown["unless"] = limits.map(lambda limit: beyond(limit, question.threshold))
    shown["missing"] = shown["missing"] if ranked["missing"].any() else None
    shown = shown.dropna(axis="columns", how="all").fillna("")
    return shown.rename(columns={"more": f"more {question.counting}", "happy": "share good"})


def _places(arms: pd.DataFrame, centre: str, threshold: float) -> int:
    """Decimals for three digits of the narrowest interval, and of the span of the means."""
    points = np.append(arms[centre].dropna(), threshold)
    sizes = np.append(arms["high"] - arms["low"], [np.ptp(points), np.abs(points).max()])
    sizes = sizes[np.isfinite(sizes) & (sizes > 1e-12 * np.abs(points).max())]
    return max(0, 2 - int(np.floor(np.log10(sizes.min())))) if len(sizes) else 0
