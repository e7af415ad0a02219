"""The one source of random numbers."""

from collections.abc import Sequence
from copy import copy

from numpy.random import PCG64, Generator, SeedSequence

from . import _checks as check


def generator(seed: int | Sequence[int] | SeedSequence) -> Generator:
    """A generator on PCG64, which is named so that a new default in NumPy changes no run."""
    return Generator(PCG64(seed))


def streams(seed: int | Sequence[int] | SeedSequence | Generator) -> list[Generator]:
    """One generator for rewards and one for choices, so that all policies meet the same noise.

    A generator that is given as the seed serves as both.
    """
    if isinstance(seed, Generator):
        return [seed, seed]
    if isinstance(seed, list | tuple):
        seed = [check.whole("seed", part, least=0) for part in seed]
    elif not isinstance(seed, SeedSequence):
        seed = check.whole("seed", seed, least=0)
    return generator(copy(seed)).spawn(2)  # spawning changes a SeedSequence
