"""The tests behind the page of claims: those of the paper's claims, and those of our own.

To add a claim, write a function under `@claim` in a module of `_paper` or `_ours`. A new module
also needs a line in its package's `SECTIONS`. The page's table, figure and folds then show it.
"""

from collections.abc import Mapping
from types import ModuleType

from . import _ours, _paper
from ._claim import Cause, Claim, Statement
from ._judging import AGREES, CAVEAT, FAILS, SIGNS, UNDECIDED, UNTESTABLE
from ._lab import Lab


def judge(runs: int, seed: int) -> dict[str, list[Claim]]:
    """The paper's claims, by subject."""
    return _judge(_paper.SECTIONS, Lab(runs, seed))


def judge_ours(runs: int, seed: int) -> dict[str, list[Claim]]:
    """The book's own claims, by subject."""
    return _judge(_ours.SECTIONS, Lab(runs, seed))


def _judge(sections: Mapping[str, ModuleType], lab: Lab) -> dict[str, list[Claim]]:
    judged = {}
    for subject, module in sections.items():
        statements = [each for each in vars(module).values() if isinstance(each, Statement)]
        judged[subject] = [statement.run(lab) for statement in statements]
    return judged
