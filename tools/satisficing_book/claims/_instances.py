"""The arms and goals that several claims share."""

from satisficing import GaussianBandit

from ..experiments.examples import four_goals

DELTA = 0.05
THRESHOLD = 2.5
HAPPINESS = 2

PAPER = GaussianBandit([1, 2, 3, 4])  # the paper's Figures 1 to 3
RISKY = GaussianBandit([1, 2, 3, 4], [1, 1, 1, 3])  # its Figures 4 and 5
CLOSE = GaussianBandit([0, 0.1])
TWO_NOISY_GOOD = GaussianBandit([0, 1, 1], [0.1, 100, 100])

# The paper's Problems 1 to 8.
P1, P2, P3, P4 = four_goals(THRESHOLD, DELTA)
P5, P6, P7, P8 = four_goals(0.7, DELTA, HAPPINESS)
