"""The simulator: one loop over batches of runs, and the machinery around it."""

from .running import simulate

__all__ = ["simulate"]
