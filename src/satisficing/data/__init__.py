"""Users' own tables: `reading` and `measurements` read them, and the rest draws conclusions."""

from .comparison import Comparison, compare
from .measurements import Measurements, read_history, read_measurements
from .next_trial import Advice, next_trial

__all__ = [
    "Advice",
    "Comparison",
    "Measurements",
    "compare",
    "next_trial",
    "read_history",
    "read_measurements",
]
