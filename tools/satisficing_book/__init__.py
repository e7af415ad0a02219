"""What makes the book and runs it again: all that chapters share, and the command line."""

from satisficing.compatibility import aliases

__getattr__ = aliases.lookup_in(__name__)
