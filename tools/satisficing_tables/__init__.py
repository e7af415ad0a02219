"""Users' own tables: `_reading` and `measurements` read them, and the rest draws conclusions."""

from .advice import Advice, next_trial
from .comparison import Comparison, compare
from .measurements import Measurements, ReadingWarning, read_history, read_measurements

__all__ = [
    "Advice",
    "Comparison",
    "Measurements",
    "ReadingWarning",
    "compare",
    "next_trial",
    "read_history",
    "read_measurements",
]
