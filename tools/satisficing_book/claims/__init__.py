"""The tests behind the page of claims: those of the paper's claims, and those of our own.

To add a claim, write a function under `@claim` in a module of `_paper` or `_ours`. A new module
also needs a place in its package's `MODULES`. The page's table, figure and folds then show it.
"""

from collections.abc import Iterable
from types import ModuleType

from . import _ours, _paper
from ._claim import Cause, Claim, Statement
from ._judging import AGREES, CAVEAT, FAILS, SIGNS, UNDECIDED, UNTESTABLE
from ._lab import Lab


def judge(runs: int, seed: int) -> list[Claim]:
    """The paper's claims."""
    return _judge(_paper.MODULES, Lab(runs, seed))


def judge_ours(runs: int, seed: int) -> list[Claim]:
    """The book's own claims."""
    return _judge(_ours.MODULES, Lab(runs, seed))


def _judge(modules: Iterable[ModuleType], lab: Lab) -> list[Claim]:
    defined = [each for module in modules for each in vars(module).values()]
    return [each.run(lab) for each in defined if isinstance(each, Statement)]
