"""The tests of the paper's claims, in a module for each subject."""

from . import doubt, equivalence, figures, lower_bounds, other_rewards, slips, upper_bounds

SECTIONS = {
    "Accepting doubt": doubt,
    "Lower bounds": lower_bounds,
    "Seeking certainty": upper_bounds,
    "Equivalence": equivalence,
    "The five figures": figures,
    "Other rewards": other_rewards,
    "Slips": slips,
}
