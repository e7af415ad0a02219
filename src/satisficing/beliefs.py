"""What an agent believes about the arms' means, for a batch of independent runs."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from . import _checks as check
from ._checks import Floats, Ints


@dataclass(frozen=True, eq=False, init=False)
class Prior:
    """A Gaussian prior on the arms' means, in reward units (also for the robust problems).

    `cov` is a positive definite matrix, or for independent arms one variance or one for each.
    """

    mean: Floats
    cov: Floats

    def __init__(self, mean: ArrayLike, cov: ArrayLike) -> None:
        centre, spread = check.vector("mean", mean), check.array("cov", cov)
        arms = len(centre)
        if spread.shape in ((), (arms,)):
            spread = np.eye(arms) * spread
        if spread.shape != (arms, arms):
            raise ValueError(f"cov must be {arms} by {arms} to match mean, not {spread.shape}")
        if np.abs(spread - spread.T).max() > 1e-10 * np.abs(spread).max():
            raise ValueError("cov must be symmetric")
        try:
            np.linalg.cholesky(spread)
        except np.linalg.LinAlgError:
            raise ValueError("cov must be positive definite") from None
        object.__setattr__(self, "mean", centre)
        object.__setattr__(self, "cov", check.array("cov", spread))

    def standardised(self, happiness: float, sds: ArrayLike) -> "Prior":
        """The same prior, on the standardised means (m - happiness) / sds of Lemma 5."""
        scale = check.sds(sds, len(self.mean))
        level = check.number("happiness", happiness)
        return Prior((self.mean - level) / scale, self.cov / np.outer(scale, scale))

    def beliefs(self, sds: Floats, runs: int) -> "Beliefs":
        """The beliefs before the first pull."""
        if len(sds) != len(self.mean):
            raise ValueError(f"prior describes {len(self.mean)} arms, but there are {len(sds)}")
        independent = np.count_nonzero(self.cov) == len(sds)
        return (IndependentBeliefs if independent else CorrelatedBeliefs)(sds, runs, self)


class Beliefs:
    """Gaussian beliefs from a flat prior: the mean is the average, and the sd is s / sqrt(n).

    Attributes:
        pulls: (runs, arms), how often each arm was pulled.
        mean: (runs, arms), the belief's centre, in reward units. It is 0 for an untried arm.
        sd: (runs, arms), the belief's spread. It is infinite for an untried arm.
        last: (runs,), the arm of the last step, or -1 before the first.
        sds: (arms,), the known sds of the rewards.
    """

    def __init__(self, sds: Floats, runs: int) -> None:
        self.sds = sds
        self.last: Ints = np.full(runs, -1)
        self.pulls, self.mean, self.sd = self.table(0), self.table(0), self.table(np.inf)
        self._runs = np.arange(runs)

    def table(self, value: ArrayLike) -> Floats:
        """A (runs, arms) array. Each arm's column is contiguous, which makes maxima fast."""
        return np.full((len(self.last), len(self.sds)), value, dtype=float, order="F")

    def cells(self, arms: Ints) -> Ints:
        """Where one arm of each run lies in `table.ravel("F")`."""
        return arms * len(arms) + self._runs

    def update(self, arms: Ints, rewards: Floats) -> None:
        """Learn from one pull in each run."""
        cells, pulls = self.cells(arms), self.pulls.ravel("F")
        pulls[cells] = n = pulls[cells] + 1.0
        self.learn(arms, cells, rewards, n)
        self.last = arms

    def learn(self, arms: Ints, cells: Ints, rewards: Floats, n: Floats) -> None:
        """Move the mean 1/n of the way to the reward, and set the sd to s / sqrt(n)."""
        mean, sd = self.mean.ravel("F"), self.sd.ravel("F")
        before = mean[cells]
        mean[cells] = before + (rewards - before) / n
        sd[cells] = self.sds[arms] / np.sqrt(n)


class IndependentBeliefs(Beliefs):
    """An independent prior, which counts as s^2 / sigma_0^2 earlier pulls of each arm."""

    def __init__(self, sds: Floats, runs: int, prior: Prior) -> None:
        super().__init__(sds, runs)
        self.mean[:], self.sd[:] = prior.mean, np.sqrt(prior.cov.diagonal())
        self._earlier = sds**2 / prior.cov.diagonal()

    def learn(self, arms: Ints, cells: Ints, rewards: Floats, n: Floats) -> None:
        super().learn(arms, cells, rewards, n + self._earlier[arms])


class CorrelatedBeliefs(Beliefs):
    """A correlated prior, kept as a square root L of the covariance L L'."""

    def __init__(self, sds: Floats, runs: int, prior: Prior) -> None:
        super().__init__(sds, runs)
        self.mean[:], self.sd[:] = prior.mean, np.sqrt(prior.cov.diagonal())
        self.root = np.tile(np.linalg.cholesky(prior.cov), (runs, 1, 1))

    def learn(self, arms: Ints, cells: Ints, rewards: Floats, n: Floats) -> None:
        """The rank-one update, with c = Sigma e_i and v = Sigma_ii + s_i^2.

        mu += c (r - mu_i) / v and Sigma -= c c' / v. The second is applied to L, so rounding
        cannot make a variance negative.
        """
        row, s = self.root[self._runs, arms], self.sds[arms]
        c = np.einsum("rij,rj->ri", self.root, row)
        v = c[self._runs, arms] + s**2
        self.mean += c * ((rewards - self.mean[self._runs, arms]) / v)[:, None]
        self.root -= np.einsum("ri,rj->rij", c / (v + s * np.sqrt(v))[:, None], row)
        # The pulled arm's row has a closed form, which loses no digits under a vague prior.
        self.root[self._runs, arms] = row * (s / np.sqrt(v))[:, None]
        self.sd[:] = np.sqrt(np.einsum("rij,rij->ri", self.root, self.root))


class EstimatedBeliefs(Beliefs):
    """Beliefs that ignore the known sds: `spread` holds each arm's sample sd instead."""

    def __init__(self, sds: Floats, runs: int) -> None:
        super().__init__(sds, runs)
        self.spread, self._squares = self.table(0), self.table(0)

    def learn(self, arms: Ints, cells: Ints, rewards: Floats, n: Floats) -> None:
        """Welford's sum of squared deviations equals q - n mean^2, without its cancellation."""
        squares = self._squares.ravel("F")
        squares[cells] += (rewards - self.mean.ravel("F")[cells]) ** 2 * (n - 1) / n
        super().learn(arms, cells, rewards, n)
        self.spread.ravel("F")[cells] = spread = np.sqrt(squares[cells] / np.maximum(n - 1, 1))
        self.sd.ravel("F")[cells] = np.where(n > 1, spread / np.sqrt(n), np.inf)


class CountingBeliefs(Beliefs):
    """Beliefs that also count `happy` pulls, and refuse a reward outside `support`."""

    def __init__(
        self, sds: Floats, runs: int, happiness: float | None, support: tuple[float, float] | None
    ) -> None:
        super().__init__(sds, runs)
        self.happy, self._happiness, self._support = self.table(0), happiness, support

    def update(self, arms: Ints, rewards: Floats) -> None:
        if self._support is not None:
            low, high = self._support
            if (outside := (rewards < low) | (rewards > high)).any():
                raise ValueError(
                    f"reward {rewards[outside][0]} lies outside the support [{low:g}, {high:g}]"
                )
        if self._happiness is not None:
            self.happy.ravel("F")[self.cells(arms)] += rewards >= self._happiness
        super().update(arms, rewards)

    def average(self) -> Floats:
        """The average of what is scored: the happiness indicator, or else the reward."""
        return self.mean if self._happiness is None else self.happy / np.maximum(self.pulls, 1)
