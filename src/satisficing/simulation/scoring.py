"""Turn a batch's choices and rewards into cumulative records, many steps at a time."""

from collections.abc import Callable

import numpy as np
from scipy.special import ndtri

from .._checks import Floats, Ints
from ..bandits import Bandit, GaussianBandit
from ..beliefs import Beliefs
from ..objectives import Objective
from ..results import TOTALS

CHUNK = 24_000  # pulls scored at once: few enough to stay in the processor's cache


def satisfying_means(bandit: Bandit, objective: Objective) -> Floats:
    """The mean that each arm would need to satisfy, in the eyes of a Gaussian belief."""
    target = objective.scores(bandit)[1]
    if objective.happiness is None:
        return np.full(len(bandit.means), target)
    x = target if isinstance(bandit, GaussianBandit) else float(ndtri(target))
    return objective.happiness + x * bandit.sds


class Scorer:
    """Collects the steps of one batch, and fills `totals`, by record, time and run."""

    def __init__(
        self, bandit: Bandit, objective: Objective, units: str | None, times: Ints, totals: Floats
    ) -> None:
        self.runs = runs = totals.shape[2]
        self.horizon, self.totals = int(times[-1]), totals.swapaxes(0, 1)
        self.arms = np.empty((len(times), runs), dtype=np.int32)
        self._times: list[int] = times.tolist()
        needed, self._forgives = satisfying_means(bandit, objective), objective.delta > 0
        happiness = needed[0] if objective.happiness is None else objective.happiness
        # Pr[m >= needed] > 1 - delta when (mu - needed) / sigma > Phi^-1(1 - delta).
        sure = -ndtri(objective.delta)
        self._rules = objective.shortfalls(bandit, units), needed, float(happiness), float(sure)
        size = max(1, CHUNK // runs)
        self._steps = np.zeros((len(TOTALS), size, runs))
        self._rewards = self._steps[TOTALS.index("reward")]
        self._arms = np.empty((size + 1, runs), dtype=np.intp)  # row 0 is the step before
        self._mean, self._sd = np.empty((2, size, runs))
        self._sums = np.zeros((len(TOTALS), runs))
        self._scored = self._waiting = self._recorded = 0

    def add(self, rewards: Floats, beliefs: Beliefs) -> None:
        """Note the step that `beliefs` have just taken in."""
        row = self._waiting
        self._waiting += 1
        self._arms[row + 1], self._rewards[row] = beliefs.last, rewards
        if self._forgives:
            self._mean[row], self._sd[row] = beliefs.last_mean, beliefs.last_sd
        if self._waiting == len(self._rewards) or self._scored + self._waiting == self.horizon:
            self.add_block(self._waiting)

    def next_block(self) -> tuple[Ints, Floats, Floats, Floats]:
        """Room for the next steps' arms and rewards, and the beliefs' means and sds before them."""
        size = min(len(self._rewards), self.horizon - self._scored)
        return self._arms[1 : size + 1], self._rewards[:size], self._mean[:size], self._sd[:size]

    def add_block(self, size: int, add_up: Callable[..., None] | None = None) -> None:
        """Score the steps that have been written there, in NumPy or with a compiled `add_up`."""
        if not self._scored:
            self._arms[0] = self._arms[1]  # the first pull is no switch
        if not add_up:
            self._score(size)
        start, steps = 0, (self._arms, self._rewards, self._mean, self._sd)
        while start < size:
            due = self._times[self._recorded] - self._scored
            stop = min(due, size)
            if add_up:
                add_up(steps, self._rules, start, stop, self._sums)
            else:
                self._sums += np.add.reduce(self._steps[:, start:stop], axis=1)
            if stop == due:
                self.totals[self._recorded], self.arms[self._recorded] = self._sums, self._arms[due]
                self._recorded += 1
            start = stop
        self._arms[0] = self._arms[size]
        self._scored, self._waiting = self._scored + size, 0

    def _score(self, size: int) -> None:
        shortfalls, needed, happiness, sure = self._rules
        regret, belief_regret, reward, switches, happy = self._steps[:, :size]
        before, arms = self._arms[:size], self._arms[1 : size + 1]
        if arms.min() < 0:
            raise IndexError("negative arm")
        belief_regret[:] = regret[:] = shortfalls[arms]
        switches[:] = arms != before
        happy[:] = reward >= happiness
        if self._forgives:
            costly = np.nonzero(regret > 0)
            with np.errstate(divide="ignore", invalid="ignore"):
                margin = (self._mean[costly] - needed[arms[costly]]) / self._sd[costly]
            belief_regret[costly] *= ~(margin > sure)
