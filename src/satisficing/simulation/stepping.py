"""The loop's one step: choose, pull and learn, in every run of a batch."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.random import Generator, SeedSequence

from .. import checks as check
from ..policies import Policy
from ..policies.protocol import checked_policy
from ..randomness import streams
from ..typing import ArrayLike, Floats, Ints, Mask

Pull = Callable[[Ints, Generator], Floats]


class Runs:
    """DOC"""

    def __init__(
        self,
        policy: Policy,
        sds: ArrayLike,
        runs: int = 100,
        seed: int | Sequence[int] | SeedSequence | Generator = 0,
    ) -> None:
        self.policy, self._sds = checked_policy(policy), check.vector("sds", sds)
        if self._sds.min() < 0:
            raise ValueError(f"sds must not be negative, but holds {self._sds.min():g}")
        self.beliefs = policy.start(self._sds, check.whole("runs", runs))
        self.t = 1
        self._reward_rng, self._choice_rng = streams(seed)
        self._previous = self.beliefs.last

    def step(self, pull: Pull) -> tuple[Ints, Floats]:
        """DOC"""
        beliefs, previous = self.beliefs, self.beliefs.last
        arms = self.policy.choose(beliefs, self.t, self._choice_rng)
        if self.t == 1:  # only then, since it is slow
            check.chosen(arms, len(previous), len(self._sds))
        if beliefs.off_limits is not None:
            self._refuse_dropped(arms, beliefs.off_limits)
        try:
            rewards = pull(arms, self._reward_rng)
            if getattr(rewards, "shape", None) != previous.shape:
                rewards = _one_for_each_run(rewards, len(previous))
            beliefs.update(arms, rewards)
        except IndexError as error:
            if np.min(arms) < 0 or np.max(arms) >= len(self._sds):
                raise no_such_arm(self.t, len(self._sds)) from error
            raise
        self._previous = previous
        self.t += 1
        return arms, rewards

    @property
    def switched(self) -> Mask:
        """Whether each run's last step changed its arm. The first pull is no switch."""
        return np.asarray((self.beliefs.last != self._previous) & (self._previous >= 0))

    def drop_arms(self, dropped: ArrayLike) -> None:
        """DOC"""
        marked = check.mask("dropped", dropped, self.beliefs.pulls.shape)
        if not self.beliefs.pulls[marked].all():
            raise ValueError("dropped must mark only arms that have been tried")
        if self.beliefs.off_limits is not None:
            marked |= self.beliefs.off_limits
        if marked.all(axis=1).any():
            raise ValueError("dropped must leave each run an arm to pull")
        self.beliefs.off_limits = marked

    def _refuse_dropped(self, arms: Ints, dropped: Mask) -> None:
        if dropped[np.arange(len(arms)), arms].any():
            raise ValueError(
                f"{type(self.policy).__name__} chose an arm that was dropped. Its choose should "
                "rank the arms by beliefs.without_dropped(...)"
            )

    def keep_runs(self, kept: ArrayLike) -> None:
        """DOC"""
        numbers = np.flatnonzero(check.mask("kept", kept, self._previous.shape))
        if not len(numbers):
            raise ValueError("kept must mark at least one run")
        fewer = self.policy.start(self._sds, len(numbers))
        self.beliefs = self.beliefs.copied_into(fewer, numbers)
        self._previous = self._previous[numbers]


def _one_for_each_run(rewards: ArrayLike, runs: int) -> Floats:
    """NumPy would spread one reward over all the runs, and they would not be independent."""
    paid = np.atleast_1d(rewards)
    if paid.shape != (runs,):
        raise ValueError(
            f"pull must return one reward for each of the {runs:,} runs, as an array with the "
            f"shape of arms, but what it returned has the shape {np.shape(rewards)}"
        )
    return paid


def no_such_arm(t: int, count: int) -> ValueError:
    return ValueError(f"by step {t} the policy had chosen an arm outside 0 to {count - 1}")
