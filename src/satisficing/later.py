"""Only for the pickles of release 0.1, which name these policies by this path."""

from .policies import UCB, SatUCB, SatUCBPlus, SimpleSat, Thompson

__all__: list[str] = []
