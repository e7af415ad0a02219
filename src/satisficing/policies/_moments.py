"""The mean, spread and skew of rewards that come one at a time."""

from typing import NamedTuple

import numpy as np

from ..typing import Floats


class Moments(NamedTuple):
    """Arrays of one shape, with an entry for each stream of rewards. They all start at 0."""

    n: Floats
    mean: Floats
    squares: Floats  # the sum of squared deviations from the mean
    cubes: Floats  # the sum of cubed deviations

    def after(self, rewards: Floats) -> "Moments":
        """With one more reward in each stream: Welford's update, with a third moment."""
        n = self.n + 1
        step = (rewards - self.mean) / n
        squares = step**2 * n * (n - 1)
        cubes = step * (squares * (n - 2) - 3 * self.squares)
        return Moments(n, self.mean + step, self.squares + squares, self.cubes + cubes)

    @property
    def skewness(self) -> Floats:
        """The third moment over the cube of the sd, or 0 if the rewards do not vary."""
        n, _, squares, cubes = self
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(squares > 0, cubes / squares * np.sqrt(n / squares), 0)
