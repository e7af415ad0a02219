"""In words, what the verdicts rest on, what they allowed for, and what would overturn them."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from satisficing.messages import Message
from satisficing.verdicts import DEFAULT_RISK, half_width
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
_IF_GAUSSIAN = Message("To settle it, give {gaussian=True} if they are, or more rows and {limits}.")
_TO_BEGIN = Message("A yes or a no will need {limits} on the results{}.", _OR_GAUSSIAN)
_BY_STRETCH = "being independent, with roughly Gaussian averages, and on later ones being like them"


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
    arms, threshold = _with_early_verdicts(found), found.question.threshold
    good, bad = (arms[arms["verdict"] == word] for word in ("likely", "unlikely"))
    if len(good):  # the one with the most room speaks for them
        about = good.loc[[(good["unless"] - threshold).abs().fillna(0).idxmax()]]
        subject, extreme, whose = quote(about.index[0]), "worst", "its"
    elif arms["verdict"].isin(["no", "unlikely"]).all():
        about, subject, extreme, whose = bad, "no option", "best", "the"
    else:
        return "", _TO_BEGIN
    rest = [quote(name) for name in good.index if name not in about.index]
    also = f". {joined(rest)} {'look' if rest[1:] else 'looks'} good enough too" if rest else ""

    rewards = np.concatenate([found.table.values[name] for name in about.index])
    side = 1 if about["mean"].iloc[0] < threshold else -1  # 1 if the limit is above
    limit, seen = side * np.min(side * about["unless"].to_numpy()), side * np.max(side * rewards)
    claim, results = f"{subject} is good enough", f"{whose} {about['count'].sum():,}"
    if not side * limit >= side * seen:
        too_few = f"For other shapes, {results} results are too few to prove it"
        return f"{claim}, if the results are Gaussian. {too_few}{also}", _IF_GAUSSIAN
    where = beyond(limit, threshold, seen)
    shown = f"The {extreme} of {results} was {distinct(seen, threshold, limit)}"
    return f"{claim}, unless a result can be {where}. {shown}{also}", Message(
        "To settle it, give {limits} if you know that no result can be {} (the other limit may be "
        "{:g}){}.",
        where,
        -side * np.inf,
        _OR_GAUSSIAN if about["sd"].all() and not found.question.limits else "",
    )


def _with_early_verdicts(found: Assessed) -> pd.DataFrame:
    """Best first. While none is likely, as if no option had to wait for rewards that differ."""
    judge, seen, arms = found.judge, found.scores, found.arms
    with np.errstate(invalid="ignore"):
        margin = seen.sd * half_width(seen.count, judge.risk(seen), judge.anytime)
    only_waits = [bool(own) and not own[0].flaws for own in found.doubts.values()]
    early = only_waits & (abs(seen.mean - judge.threshold) > margin)
    if not arms["verdict"].eq("likely").any():
        leaning = np.where(judge.leans_to_pass(seen.mean), "likely", "unlikely")
        arms = arms.assign(verdict=np.where(early, leaning, arms["verdict"]))
    return found.question.best_first(arms)


def _first_doubt(found: Assessed) -> str:
    """That of the best unsure option that has one, and which others have any."""
    unsure = found.question.best_first(found.arms).query("verdict == 'unsure'")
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
    if any(sample.batches is not None and len(sample.batches) > 1 for sample in found.samples):
        proviso += f". If batches such as days differ, it rests on whole batches {_BY_STRETCH}"
    widened = [
        quote(name)
        for name, own in found.doubts.items()
        if any(isinstance(flaw, Stretches) for doubt in own for flaw in doubt.flaws)
    ]
    if widened:
        proviso += f". For {listing(widened, 5)} it is approximate, and rests instead on whole "
        proviso += f"stretches of rows {_BY_STRETCH}"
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
            "An option's mean is on the side of the threshold where it seems to be, 'unless' a "
            "result can lie so far out. For any shape, the chance that this is wrong is at "
            f"most {100 * (found.judge.delta or DEFAULT_RISK):.3g}%. 'Likely' claims no such bound."
        )
    if (found.arms["more"] != 0).any():
        yield (
            f"'More {counting}' is about how many would settle an unsure option, if its mean and "
            "spread stayed as they are. A '?' means that the data cannot say."
        )
