"""Vigilant's rivals, which forget by a sliding window or by an alarm of their own.

Each has settings to tune. A setting is one number or one for each run, so that a single batch
can try many. They are for races on rewards, and know nothing of `happiness`.
"""

from dataclasses import dataclass
from typing import cast

import numpy as np

from satisficing import Beliefs, Policy, Satisficer
from satisficing.typing import ArrayLike, Floats, Generator, Ints


class Window(Beliefs):
    """Beliefs from each run's last `width` steps, in which an arm had `recent` pulls."""

    def __init__(self, sds: Floats, runs: int, width: ArrayLike) -> None:
        super().__init__(sds, runs)
        self.recent, self._totals = self.table(0), self.table(0)
        self._width = np.broadcast_to(width, runs).astype(int)
        self._kept_arms = np.zeros((self._width.max(), runs), dtype=np.int16)
        self._kept_rewards = np.zeros((self._width.max(), runs), dtype=np.float32)
        self._steps = 0

    def learn(self, rewards: Floats, n: Floats) -> None:
        slot = self._steps % self._width, self._runs  # the oldest step gives way to the newest
        oldest_arms = self._kept_arms[slot].astype(np.intp)
        self._count(oldest_arms, -1.0 * (self._steps >= self._width), -self._kept_rewards[slot])
        kept = rewards.astype(np.float32)
        self._count(self.last, 1.0, kept)
        self._kept_arms[slot], self._kept_rewards[slot] = self.last, kept
        self._steps += 1

    def _count(self, arms: Ints, pulls: ArrayLike, rewards: ArrayLike) -> None:
        cells = arms * len(arms) + self._runs
        recent, totals = self.recent.ravel("F"), self._totals.ravel("F")
        recent[cells] = n = recent[cells] + pulls
        totals[cells] = total = totals[cells] + rewards
        self.mean.ravel("F")[cells] = total / np.maximum(n, 1)
        with np.errstate(divide="ignore"):
            self.sd.ravel("F")[cells] = self.sds.ravel("F")[cells] / np.sqrt(n)


@dataclass(frozen=True)
class WindowUCB(Policy):
    """Pull the highest average + s sqrt(log(width) / n), over the last `width` steps."""

    width: ArrayLike = 400

    def start(self, sds: Floats, runs: int) -> Window:
        return Window(sds, runs, self.width)

    def indices(self, beliefs: Beliefs, t: int, rng: Generator) -> Floats:
        z = np.sqrt(np.log(self.width)).reshape(-1, 1)
        return np.asarray(beliefs.mean + z * beliefs.sd)


@dataclass(frozen=True)
class WindowSatisficer(Satisficer):
    """`Satisficer` on the last `width` steps: a window that knows the threshold."""

    width: ArrayLike = 400

    def start(self, sds: Floats, runs: int) -> Window:
        return Window(sds, runs, self.width)

    def remembered(self, beliefs: Beliefs) -> Floats:
        return cast(Window, beliefs).recent


class Detector(Beliefs):
    """Beliefs that start afresh when an arm's rewards stray from its average, either way."""

    def __init__(self, sds: Floats, runs: int, slack: ArrayLike, limit: ArrayLike) -> None:
        super().__init__(sds, runs)
        self.recent, self._fall, self._rise = self.table(0), self.table(0), self.table(0)
        self.age = np.zeros(runs)
        self._slack, self._limit = np.asarray(slack), np.asarray(limit)

    def learn(self, rewards: Floats, n: Floats) -> None:
        recent = self.at_last(self.recent) + 1
        self.set_last(self.recent, recent)
        super().learn(rewards, recent)
        self.age += 1

        surprise = (rewards - self.at_last(self.mean)) / self.at_last(self.sds)
        fall = np.maximum(self.at_last(self._fall) - surprise - self._slack, 0)
        rise = np.maximum(self.at_last(self._rise) + surprise - self._slack, 0)
        self.set_last(self._fall, fall)
        self.set_last(self._rise, rise)
        if (alarmed := np.maximum(fall, rise) > self._limit).any():
            self.recent[alarmed] = self._fall[alarmed] = self._rise[alarmed] = 0
            self.age[alarmed], self.sd[alarmed] = 0, np.inf


@dataclass(frozen=True)
class CusumUCB(Policy):
    """UCB since the last alarm of a two-sided CUSUM, after Liu, Lee and Shroff.

    Theirs also gives a share of the steps to arms drawn at random. Here the bonus does all the
    exploring.

    Args:
        slack: how far a reward may stray from the average without counting, in sds.
        limit: the sum that raises the alarm.
        optimism: c in the bonus s sqrt(c log(steps since the alarm + 2) / n).
    """

    slack: ArrayLike = 0.25
    limit: ArrayLike = 15
    optimism: ArrayLike = 1

    def start(self, sds: Floats, runs: int) -> Detector:
        return Detector(sds, runs, self.slack, self.limit)

    def indices(self, beliefs: Beliefs, t: int, rng: Generator) -> Floats:
        z = np.sqrt(np.log(cast(Detector, beliefs).age + 2) * self.optimism)
        return np.asarray(beliefs.mean + z[:, None] * beliefs.sd)
