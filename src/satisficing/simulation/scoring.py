"""Turn a batch's choices and rewards into cumulative records, many steps at a time."""

import numpy as np
from scipy.special import ndtri

from .._checks import Floats, Ints, Mask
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
    """Collects the steps of one batch, and keeps the totals at `times`."""

    def __init__(
        self, bandit: Bandit, objective: Objective, units: str | None, times: Ints, runs: int
    ) -> None:
        self.runs, self.horizon = runs, int(times[-1])
        self.totals = np.empty((len(times), len(TOTALS), runs))
        self.arms = np.empty((len(times), runs), dtype=np.int32)
        self._times: list[int] = times.tolist()
        self._shortfalls = objective.shortfalls(bandit, units)
        self._needed = satisfying_means(bandit, objective)
        self._happiness = self._needed[0] if objective.happiness is None else objective.happiness
        self._delta = objective.delta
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
        if self._delta:
            self._mean[row], self._sd[row] = beliefs.last_mean, beliefs.last_sd
        if self._waiting == len(self._rewards) or self._scored + self._waiting == self.horizon:
            self.add_block(self._waiting)

    def next_block(self) -> tuple[Ints, Floats, Floats, Floats]:
        """Room for the next steps' arms and rewards, and the beliefs' means and sds before them."""
        size = min(len(self._rewards), self.horizon - self._scored)
        return self._arms[1 : size + 1], self._rewards[:size], self._mean[:size], self._sd[:size]

    def add_block(self, size: int) -> None:
        """Score the steps that have been written there."""
        self._waiting = size
        self._score()
        self._record()

    def _score(self) -> None:
        regret, belief_regret, reward, switches, happy = self._steps[:, : self._waiting]
        if not self._scored:
            self._arms[0] = self._arms[1]  # the first pull is no switch
        before, arms = self._arms[: self._waiting], self._arms[1 : self._waiting + 1]
        if arms.min() < 0:
            raise IndexError("negative arm")
        belief_regret[:] = self._shortfalls.take(arms, out=regret, mode="wrap")  # the fast mode
        switches[:] = arms != before
        happy[:] = reward >= self._happiness
        if self._delta:
            costly = np.flatnonzero(regret > 0)
            belief_regret.put(costly[self._forgiven(arms.take(costly), costly)], 0)

    def _forgiven(self, arms: Ints, pulls: Ints) -> Mask:
        """Pr[m >= needed] > 1 - delta, that is (mu - needed) / sigma > Phi^-1(1 - delta)."""
        with np.errstate(divide="ignore", invalid="ignore"):
            margin = (self._mean.take(pulls) - self._needed[arms]) / self._sd.take(pulls)
        return np.asarray(margin > -ndtri(self._delta))

    def _record(self) -> None:
        start, end = 0, self._waiting
        while start < end:
            due = self._times[self._recorded] - self._scored
            stop = min(due, end)
            self._sums += np.add.reduce(self._steps[:, start:stop], axis=1)
            if stop == due:
                self.totals[self._recorded], self.arms[self._recorded] = self._sums, self._arms[due]
                self._recorded += 1
            start = stop
        self._arms[0] = self._arms[end]
        self._scored, self._waiting = self._scored + end, 0
