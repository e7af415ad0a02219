"""The simulations of one page. Each is run once, however many claims read it."""

import math
from typing import Any

import numpy as np

from satisficing import Bandit, Objective, Policy, Result, Runs, simulate
from satisficing._randomness import generator
from satisficing.typing import Floats, Generator, Mask

from ._measuring import LEAST_SAMPLES

HUNDREDTH, TENTH, HALF, END = range(4)  # of the horizon: the columns of a result's records


class TooFewRuns(Exception):
    """The sample would be too small to have a margin, so it could decide nothing."""


class Lab:
    """Each simulation has `size` times the page's number of runs."""

    def __init__(self, runs: int, seed: int) -> None:
        self._runs, self.seed = runs, seed
        self._done: dict[Any, Result] = {}

    def runs(self, size: float) -> int:
        count = int(size * self._runs)
        if count < LEAST_SAMPLES:
            needed = math.ceil(LEAST_SAMPLES / size)
            raise TooFewRuns(f"Not run, since it needs `runs` to be {needed:,} or more.")
        return count

    def rng(self) -> Generator:
        """A fresh stream, so that no claim's result depends on which claims came before."""
        return generator(self.seed)

    def play(
        self,
        policy: Policy,
        bandit: Bandit,
        steps: int,
        size: float = 1,
        goal: Objective | None = None,
    ) -> Result:
        """A simulation, scored against `goal` if that is not the policy's own."""
        key = policy, bandit, steps, size, goal
        if key not in self._done:
            times = [steps // 100, steps // 10, steps // 2, steps]
            runs = self.runs(size)
            self._done[key] = simulate(bandit, policy, steps, runs, self.seed, goal, times=times)
        return self._done[key]

    def regret(self, policy: Policy, bandit: Bandit, steps: int, size: float = 1) -> Floats:
        """Each run's regret at the last step."""
        return self.play(policy, bandit, steps, size).regret[:, END]

    def ends_badly(self, policy: Policy, bandit: Bandit, steps: int, size: float = 1) -> Mask:
        """Whether each run's last pull is of an arm that does not satisfy."""
        last = self.play(policy, bandit, steps, size).arms[:, END]
        return np.asarray(policy.objective.shortfalls(bandit)[last] > 0)

    def start(self, policy: Policy, bandit: Bandit, size: float) -> Runs:
        """Runs to step through, for a claim about the beliefs on the way."""
        return Runs(policy, bandit.sds, self.runs(size), self.rng())
