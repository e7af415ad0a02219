"""In words, what the verdicts rest on, what they allowed for, and what would overturn them."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from satisficing.messages import Message
from satisficing.verdicts._doubts import FEW_DIFFER, NO_SPREAD
from satisficing.verdicts._stretches import Stretches

from ._assessed import Assessed
from ._reading.cells import listing, quote
from ._wording import beyond, distinct, is_settled, joined
from .question import Question

SHAPES = {
    "outcomes": ", and if a reward is always 0 or 1",
    "limits": ", and if no reward can lie outside {0:.10g} to {1:.10g}",
    "gaussian": ", and if the rewards are Gaussian",
    "nothing": "",
}
_OR_GAUSSIAN = Message(", or {gaussian=True} if you know that the results are Gaussian")
_TO_BEGIN = Message("A yes or a no will need {limits} on the results{}.", _OR_GAUSSIAN)


def explain(found: Assessed) -> tuple[Question, tuple[str, ...]]:
    """The question with the phrases for its answer, and the notes."""
    table = found.table
    unjudged = [
        f"{quote(name)} {'has too few results' if count else 'is untested'}"
        for name, count in (table.left_out or {}).items()
    ]
    lacks_proof = not all(found.judge.proves(found.scores)) and not is_settled(found.arms)
    conditional, way_to_proof = _conditional(found) if lacks_proof else ("", "")
    question = replace(
        found.question,
        counting="rows" if table.weights is None else "trials" if table.outcomes else "results",
        unjudged=listing(unjudged, 5),
        doubts=_first_doubt(found),
        conditional=conditional,
        way_to_proof=way_to_proof,
        proviso=_proviso(found),
    )
    return question, tuple(_notes(found, question.counting))


def _conditional(found: Assessed) -> tuple[str, str]:
    """The conclusion that lacks only a statement about the rewards, if any, and how to make it."""
    arms, threshold = _outlook(found), found.question.threshold
    knows_nothing = not found.question.limits and found.scores.histograms is not None
    unsettled = "", _TO_BEGIN if knows_nothing else ""
    good, bad = (arms[arms["verdict"] == word] for word in ("likely", "unlikely"))
    if len(good):  # the one with the most room speaks for them
        about = good.loc[[(good["unless"] - threshold).abs().fillna(0).idxmax()]]
        subject, extreme, whose = quote(about.index[0]), "worst", "its"
    elif arms["verdict"].isin(["no", "unlikely"]).all():
        about, subject, extreme, whose = bad, "no option", "best", "the"
    else:
        return unsettled
    side = 1 if about["mean"].iloc[0] < threshold else -1  # 1 if the limit is above
    seen = side * max((side * found.table.values[name]).max() for name in about.index)
    limit = side * np.min(side * about["unless"].to_numpy())
    # Limits hold for the whole table, in which another option may have gone further.
    fits = side * limit >= max(side * found.rewards.least, side * found.rewards.most)

    results = f"{whose} {about['count'].sum():,}"
    way = Message("more results, and {limits} on how {} one can be", "high" if side > 0 else "low")
    if side * limit >= side * seen:
        where, which = beyond(limit, threshold, seen), "a result" if fits else "a result of its own"
        condition = f"unless {which} can be {where}. The {extreme} of {results} was "
        condition += distinct(seen, threshold, limit)
        if fits:
            known = f"{where.replace(',', '')} (the other limit may be {-side * np.inf})"
            way = Message("{limits} if you know that no result can be {}", known)
    elif about["if_gaussian"].all():
        condition = f"if the results are Gaussian. For other shapes, {results} are too few to say"
    else:
        return unsettled
    if rest := [quote(name) for name in good.index if name not in about.index]:
        condition += f". {joined(rest)} {'look' if rest[1:] else 'looks'} good enough too"
    or_else = _OR_GAUSSIAN if about["if_gaussian"].all() and knows_nothing else ""
    way = Message("To settle it, give {}{}.", way, or_else)
    return f"{subject} is good enough, {condition}", way


def _outlook(found: Assessed) -> pd.DataFrame:
    """Best first. While none is likely, an option that a statement would settle counts as such."""
    judge, seen, arms = found.judge, found.scores, found.arms
    gaussian = replace(judge, limits=None, gaussian=True)
    clears = np.logical_or(*gaussian.decide(replace(seen, binary=False)))
    flawless = [not any(doubt.flaws for doubt in own) for own in found.doubts.values()]
    guessed = arms["verdict"].isin(["likely", "unlikely"])
    arms = arms.assign(if_gaussian=guessed | (clears & flawless & (judge.waiting(seen) > 0)))
    if not arms["verdict"].eq("likely").any():
        leaning = np.where(judge.leans_to_pass(seen.mean), "likely", "unlikely")
        near = arms["if_gaussian"] | arms["unless"].notna()
        arms["verdict"] = np.where(near, leaning, arms["verdict"])
    return found.question.best_first(arms)


def _first_doubt(found: Assessed) -> str:
    """That of the best unsure option that has one, and which others have any."""
    unsure = found.question.best_first(found.arms[found.arms["verdict"] == "unsure"])
    names = [name for name in unsure.index if any(doubt.flaws for doubt in found.doubts[name])]
    if not names:
        return ""
    finding = max(found.doubts[names[0]], key=lambda doubt: doubt.blocks).finding
    others = f". The notes give the doubts on {listing([*map(quote, names[1:])], 5)}"
    return f"{quote(names[0])} {finding}{others if names[1:] else ''}"


def _proviso(found: Assessed) -> str:
    table, question = found.table, found.question
    proviso = ", if the results are independent and the options do not change"
    if question.happiness is None and not table.outcomes:
        proviso += SHAPES[found.judge.basis(found.scores)].format(*question.limits or ())
    if any(table.missing.values()):
        proviso += ". Missing results must have been lost by chance"
    if table.weights and not table.outcomes:
        proviso += ". Rows with counts are pooled, and must be single outcomes, not averages"
    flaws = [flaw for own in found.doubts.values() for doubt in own for flaw in doubt.flaws]
    days = [len(sample.batches) for sample in found.samples if sample.batches is not None]
    if 1 in days and table.outcomes:
        proviso += ". One row of counts cannot show whether days differ"
    if max(days, default=0) > 1 or Stretches in map(type, flaws):
        proviso += ". If days or other stretches differ, it rests instead on their averages "
        proviso += "being independent and roughly Gaussian, and on later ones being like them"
    return proviso


def _notes(found: Assessed, counting: str) -> Iterator[str]:
    """The reader's notes, a line for each doubt, their remedies, and what the columns mean."""
    yield from found.table.notes
    doubts = [(quote(name), doubt) for name, own in found.doubts.items() for doubt in own]
    yield from (f"{name} {doubt.finding}." for name, doubt in doubts if doubt.flaws)
    yield from dict.fromkeys(doubt.remedy for _, doubt in doubts if doubt.flaws)
    for wait in NO_SPREAD, FEW_DIFFER:
        if names := [name for name, doubt in doubts if doubt is wait]:
            yield Message("{} {}. {}", ", ".join(names), wait.finding, wait.remedy)
    if found.arms["unless"].notna().any():
        yield (
            "Either an option's mean is on the same side of the threshold as its average, or a "
            "result of it can lie beyond the limit under 'unless'. For any shape of results, the "
            f"chance that this is wrong is at most {found.question.risk}."
        )
    if (found.arms["more"] != 0).any():
        yield (
            f"'More {counting}' is about how many would settle an unsure option, if its mean and "
            "spread stayed as they are. A '?' means that the data cannot say."
        )
