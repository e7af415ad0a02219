"""What a claim is: a statement, a test of it, and what the test found."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import Enum
from functools import partial
from inspect import getdoc

from satisficing_tables.text import Estimate

from ._judging import SIGNS, UNDECIDED
from ._lab import Lab, TooFewRuns


class Cause(Enum):
    """A group of claims that one fact explains: its heading on the page, and what they share."""

    STANDS = "What stands", "The equivalence lemma, and most of what is said of the figures."
    LOCK_IN = "Lock-in", "Fixed optimism can write off a good arm for ever."
    ONE_GOOD_ARM = "One good arm is enough", "An agent that knows the threshold can stop exploring."
    PROOF_GAP = "A gap in the proofs", "One step is invalid, but the logarithmic bounds are true."
    DETAILS = "Details and slips", "No algorithm or conclusion depends on these."
    UNTESTED = "Beyond simulation", "No finite experiment could contradict these."
    OUR_FORMULAS = "Our formulas", "They hold under their conditions."
    OUR_ADVICE = "Our advice", "It rests on simulations, and rivals sometimes do better."
    OUR_VERDICTS = "Our verdicts on data", "Given limits on a reward, they seldom err."
    OUR_LIMITS = "Where our methods fail", "Wrong sds and outliers break them, as we warn."

    def __init__(self, title: str, gist: str) -> None:
        self.title, self.gist = title, gist

    @property
    def anchor(self) -> str:
        return "#" + self.title.lower().replace(" ", "-")


@dataclass(frozen=True)
class Finding:
    """What a test found. Its text is Markdown, and must be true whatever the verdict.

    Attributes:
        evidence: the measurements in full, with their margins.
        ratios: for a claim that sets a ceiling, each measurement over that ceiling, by label.
    """

    verdict: str
    evidence: str
    ratios: Mapping[str, Estimate] = field(default_factory=dict)


@dataclass(frozen=True)
class Statement:
    """What is claimed, its group, the chapter that teaches it, and the test that judges it."""

    name: str
    cause: Cause
    chapter: str
    test: Callable[[Lab], Finding]

    def run(self, lab: Lab) -> "Claim":
        try:
            finding = self.test(lab)
        except TooFewRuns as shortage:
            finding = Finding(UNDECIDED, str(shortage))
        return Claim(self, finding)

    def paragraphs(self) -> list[str]:
        """The claim, our test and, if there is one, the stricter test."""
        return [" ".join(part.split()) for part in (getdoc(self.test) or "").split("\n\n")]


@dataclass(frozen=True)
class Claim:
    """A statement that has been judged."""

    statement: Statement
    finding: Finding

    @property
    def name(self) -> str:
        return self.statement.name

    @property
    def verdict(self) -> str:
        return self.finding.verdict

    def box(self) -> str:
        says, test, *stricter = self.statement.paragraphs()
        parts = [
            f"**{SIGNS[self.verdict]} {self.name}: {self.verdict}**",
            f"*[The claim]({self.statement.chapter}.ipynb).* {says}",
            f"*Our test.* {test}",
            *(f"*A stricter test.* {each}" for each in stricter),
            f"*We find.* {self.finding.evidence}",
        ]
        return "\n>\n".join(f"> {part}" for part in parts)


def claim(name: str, cause: Cause, chapter: str) -> Callable[..., Statement]:
    """Make a function the test of a claim. Its docstring's paragraphs are printed in its box."""
    return partial(Statement, name, cause, chapter)
