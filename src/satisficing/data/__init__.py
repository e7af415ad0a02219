"""Users' own tables of measurements."""

from .comparison import Comparison, compare
from .measurements import Measurements, read_history, read_measurements

__all__ = ["Comparison", "Measurements", "compare", "read_history", "read_measurements"]
