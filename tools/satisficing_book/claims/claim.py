"""What a claim is: a statement, a test of it, and what the test found."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from types import ModuleType

from satisficing_tables.text import Estimate

from .causes import Cause
from .judging import SIGNS, UNDECIDED
from .lab import Lab, TooFewRuns


@dataclass(frozen=True)
class Finding:
    """What a test found. Its text is Markdown, and must be true whatever the verdict.

    Attributes:
        reason: one short sentence with the deciding numbers, rounded, for the page's table.
        evidence: the measurements in full, with their margins.
        ratios: for a claim that sets a ceiling, each measurement over that ceiling, by label.
    """

    verdict: str
    reason: str
    evidence: str
    ratios: Mapping[str, Estimate] = field(default_factory=dict)


@dataclass(frozen=True)
class Statement:
    """What is claimed, the group that it is listed in, and the chapter that teaches it."""

    name: str
    says: str
    cause: Cause
    chapter: str


@dataclass(frozen=True)
class Claim:
    """A statement that has been judged."""

    statement: Statement
    test: str
    finding: Finding

    @property
    def name(self) -> str:
        return self.statement.name

    @property
    def verdict(self) -> str:
        return self.finding.verdict

    def box(self) -> str:
        parts = [
            f"**{SIGNS[self.verdict]} {self.name}: {self.verdict}**",
            f"*The claim.* {self.statement.says}",
            f"*Our test.* {self.test}",
            f"*We find.* {self.finding.evidence}",
        ]
        return "\n>\n".join(f"> {part}" for part in parts)


Procedure = Callable[[Lab], Finding]


@dataclass(frozen=True)
class Test:
    """A statement, and the procedure that judges it."""

    statement: Statement
    procedure: Procedure

    def run(self, lab: Lab) -> Claim:
        try:
            finding = self.procedure(lab)
        except TooFewRuns as shortage:
            finding = Finding(UNDECIDED, str(shortage), str(shortage))
        description = " ".join((self.procedure.__doc__ or "").split())
        return Claim(self.statement, description, finding)


def claim(name: str, says: str, cause: Cause, chapter: str) -> Callable[[Procedure], Test]:
    """Make a function the test of a statement. The page prints its docstring as "Our test"."""
    return lambda procedure: Test(Statement(name, says, cause, chapter), procedure)


def tests_in(module: ModuleType) -> list[Test]:
    """A module's tests, in the order in which they are written."""
    return [value for value in vars(module).values() if isinstance(value, Test)]
