"""Numbers with their uncertainty, and users' text kept as text."""

from satisficing.messages import number

from ._escaping import markdown, printable
from ._estimates import Estimate, cell, estimate, margin

__all__ = ["Estimate", "estimate", "markdown", "number"]
