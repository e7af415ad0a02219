"""The tests of the book's own claims, on cases chosen to break them."""

from . import anytime, certifier, lock_in, satisficer, threshold, ucl, verdicts, vigilant

MODULES = lock_in, anytime, ucl, satisficer, threshold, verdicts, certifier, vigilant
