"""Only for the pickles of releases 0.1 to 0.3, which name five modules under this path."""

import sys

from satisficing_tables import advice, comparison, measurements, question

__all__: list[str] = []

sys.modules["satisficing.data.comparison"] = comparison
sys.modules["satisficing.data.measurements"] = measurements
sys.modules["satisficing.data.next_trial"] = advice
sys.modules["satisficing.data.options"] = question
sys.modules["satisficing.data.question"] = question
