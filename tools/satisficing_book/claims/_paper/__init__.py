"""The tests of the paper's claims, in a module for each subject."""

from . import doubt, equivalence, figures, lower_bounds, other_rewards, slips, upper_bounds

MODULES = doubt, lower_bounds, upper_bounds, equivalence, figures, other_rewards, slips
