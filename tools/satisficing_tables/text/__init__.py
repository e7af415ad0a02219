"""Numbers with their uncertainty, and users' text kept as text."""

from .escaping import markdown, printable, write_csv
from .estimates import Estimate, cell, estimate, leaders, margin, number

__all__ = [
    "Estimate",
    "cell",
    "estimate",
    "leaders",
    "margin",
    "markdown",
    "number",
    "printable",
    "write_csv",
]
