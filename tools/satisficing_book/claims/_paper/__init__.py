"""The tests of the paper's claims, in a module for each subject."""

from . import equivalence, figures, lower_bounds, other_rewards, slips, sufficing, upper_bounds

MODULES = sufficing, lower_bounds, upper_bounds, equivalence, figures, other_rewards, slips
