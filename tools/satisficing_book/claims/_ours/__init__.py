"""The tests of the book's own claims, on cases chosen to break them."""

from . import anytime, certifier, lock_in, satisficer, threshold, ucl, verdicts, vigilant

SECTIONS = {
    "Lock-in": lock_in,
    "Anytime": anytime,
    "UCL": ucl,
    "Satisficer": satisficer,
    "The threshold": threshold,
    "Verdicts": verdicts,
    "Certifier": certifier,
    "Vigilant": vigilant,
}
