"""Notes on what the verdicts allowed for, and on why one is unsure. None takes a verdict back."""

from collections.abc import Iterator

from satisficing.messages import Message
from satisficing.verdicts._intervals import LEAST_VARIED

from ._judgement import MEANS, Judgement
from ._reading.cells import quote


def notes(case: Judgement) -> list[str]:
    return [*case.table.notes, *_allowances(case), *_waits(case), *_meaning_of_more(case)]


def _allowances(case: Judgement) -> Iterator[str]:
    """A line for each doubt, and then what follows from them, once."""
    doubts = [(name, doubt) for name, own in case.doubts.items() for doubt in own]
    yield from (f"{quote(name)} {doubt.finding}." for name, doubt in doubts)
    yield from dict.fromkeys(doubt.remedy for _, doubt in doubts)
    if case.skewed:
        yield Message(
            "The rewards are skewed, so the intervals were widened on the side of the long tail. "
            "To assume no shape, give {limits}, or judge single rewards with {happiness}."
        )


def _waits(case: Judgement) -> Iterator[str]:
    seen = case.judged
    if case.withheld:
        yield Message(
            "{}, so every option is unsure. Give a row for each result, or leave out {weight} so "
            "that each mean counts as one. If you know the least and the most that one result can "
            "be, give those with {limits} instead.",
            MEANS,
        )
        return
    too_alike = case.judge.too_alike(seen)
    if (flat := too_alike & ~seen.varies & (seen.count > 1)).any():
        yield Message(
            "These options always paid the same: {}. They are unsure, since a rare, very "
            "different reward may yet come. If you know the least and the most that a reward "
            "can be, such as 0 and 1, give those with {limits}.",
            ", ".join(map(quote, case.arms.index[flat])),
        )
    if (early := too_alike & seen.varies).any():
        yield Message(
            "A verdict waits until {} of an option's rewards differ from its commonest one, "
            "in case they are skewed. These are waiting: {}. To decide sooner, give {limits} if "
            "the rewards have known limits, or {gaussian=True} if you know that they are "
            "Gaussian.",
            LEAST_VARIED,
            ", ".join(map(quote, case.arms.index[early])),
        )


def _meaning_of_more(case: Judgement) -> Iterator[str]:
    if (case.arms["more"] != 0).any():
        yield (
            f"'More {case.question.counting}' is about how many would settle an unsure option, if "
            "its mean and spread stayed as they are. A '?' means that the data cannot say."
        )
