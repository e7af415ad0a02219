"""The simulator: one loop over batches of runs, and the machinery around it."""

from ._batches import simulate
from .stepping import Runs

__all__ = ["Runs", "simulate"]
