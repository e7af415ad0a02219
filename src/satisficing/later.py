"""The path by which the first release's pickles name these policies."""

from .policies import UCB, SatUCB, SatUCBPlus, SimpleSat, Thompson

__all__ = ["UCB", "SatUCB", "SatUCBPlus", "SimpleSat", "Thompson"]
