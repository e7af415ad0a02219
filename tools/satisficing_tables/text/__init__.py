"""Numbers with their uncertainty, and users' text kept as text."""

from .escaping import markdown, printable, write_csv
from .estimates import Estimate, cell, estimate, margin, number
