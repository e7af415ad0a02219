"""Numbers with their uncertainty, and users' text kept as text."""

from ._escaping import markdown, printable
from ._estimates import Estimate, cell, estimate, margin, number

__all__ = ["Estimate", "estimate", "markdown", "number"]
