"""A satisficer for arms that change."""

from dataclasses import dataclass
from typing import Any, cast

import numpy as np

from ..beliefs import Beliefs
from ..typing import Floats, Mask
from .satisficer import Satisficer

__all__ = ["Vigilant"]

SLACK = 0.25  # the reference lies at least so many sds under an arm's average


def _halved_odds(rate: Floats, n: Floats, success: Mask) -> Floats:
    """The log likelihood ratio of half the odds against no change, after n outcomes at this rate.

    The rate is smoothed, so that neither outcome is impossible.
    """
    smoothed = (n * rate + 0.5) / (n + 1)
    return np.log(np.where(success, 1, 2) / (2 - smoothed))


class AlarmBeliefs(Beliefs):
    """Beliefs that watch for a fall in an arm's mean, and forget every arm when they see one.

    A forgotten arm keeps its `pulls`. Its `sd` is infinite, and a reward replaces its `mean`.

    Attributes:
        recent: (runs, arms), the pulls since the last alarm, on which `mean` and `sd` rest.
        deficit: (runs, arms), Page's cumulative sum of the evidence for a fall.
        prize: (runs, arms), the one reward besides 0 that an arm has paid since the last alarm.
            It is 0 if there was none, and NaN if there were several.
    """

    COPIED = Beliefs.COPIED | {
        **dict.fromkeys(["recent", "deficit", "prize"], "by arm"),
        "_needed": "never",
    }

    def __init__(self, sds: Floats, runs: int, needed: Floats) -> None:
        """`needed` is the mean that would satisfy, for each arm and in reward units."""
        super().__init__(sds, runs)
        self.recent, self.deficit, self.prize = self.table(0), self.table(0), self.table(0)
        self._needed = needed

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if "prize" not in state:  # as in the pickles of releases 0.3 and 0.4
            self.prize = self.table(np.nan)

    def is_silent(self, arm: int, least: float) -> bool:
        """Whether, in the first run, no reward of at least `least` can add to this arm's deficit.

        An average under what is needed may be bad luck, so it is raised by two standard errors.
        """
        mean, needed = self.mean[0, arm], self._needed[arm]
        level = max(mean, min(needed, mean + 2 * self.sd[0, arm]))
        silent = level - SLACK * self.sds[0, arm] <= least < needed
        return bool(silent and np.isnan(self.prize[0, arm]))

    def learn(self, rewards: Floats, n: Floats) -> None:
        recent = self.at_last(self.recent) + 1
        self.set_last(self.recent, recent)
        super().learn(rewards, recent)

        sd = self.at_last(self.sds)
        reference = np.minimum(self._needed[self.last], self.at_last(self.mean) - SLACK * sd)
        fall = (reference - rewards) / sd
        if not np.isnan(prize := self.at_last(self.prize)).all():
            self._weigh_successes(rewards, prize, recent - 1, fall)
        deficit = np.maximum(self.at_last(self.deficit) + fall, 0)
        self.set_last(self.deficit, deficit)

        limit = 2 * np.log(self.recent.sum(axis=1) + self.recent.shape[1])
        if (alarmed := deficit > limit).any():
            self.recent[alarmed] = self.deficit[alarmed] = self.prize[alarmed] = 0
            self.sd[alarmed] = np.inf

    def _weigh_successes(self, rewards: Floats, prize: Floats, n: Floats, fall: Floats) -> None:
        """Replace the Gaussian `fall` of each run whose arm has paid only 0 or its `prize`."""
        prize = np.where(prize == 0, rewards, prize)
        prize[(rewards != 0) & (rewards != prize)] = np.nan
        self.set_last(self.prize, prize)

        coins = (np.abs(prize) > 0) & (n > 0)
        prize = prize[coins]
        failure = np.minimum(prize, 0)  # a negative prize is a cost, so that 0 is the success
        rate = (self.last_mean[coins] - failure) / np.abs(prize)
        fall[coins] = 2 * _halved_odds(rate, n[coins], rewards[coins] > failure)


@dataclass(frozen=True)
class Vigilant(Satisficer):
    """A `Satisficer` for arms that change: it starts afresh when the arm that it pulls falls.

    After a reward r from an arm with the sd s, that arm's deficit becomes
    max(0, deficit + (reference - r) / s). The reference is the threshold, or the arm's average
    less s/4 if that is lower. An alarm rings when a deficit passes 2 log(steps since the last
    alarm + N), for N arms. Every arm then counts as untried again.

    An arm that has paid only 0 or 1 adds twice a log likelihood ratio instead: that of half the
    odds of success, against its smoothed rate so far. So does an arm that has paid only 0 or one
    other amount, such as a price.

    It is told neither when nor how often the arms change, and has nothing to tune. No bound on
    its regret is proved. It does not look for an arm that improves while it rests, which matters
    if no other arm satisfies. It needs the right sds. Too small a one, or a long lower tail,
    causes false alarms, and too large a one hides a fall. It also misses a fall in rare sales of
    varying size.

    In an `Agent`, give the rewards in the order in which they came. The verdicts use all the
    rewards, and hold only if the arms do not change. The agent does not check the sds. It
    warns if many rewards sit on a floor, such as 0, and a fall to that floor could not ring.

    See :doc:`/book/changing_arms`.

    Args:
        objective: one with a threshold, and a delta of 0. A robust one is standardised first.
        learn_sds: must be False, since a learnt sd would take a fall for noise.

    Example:
        >>> import satisficing as sf
        >>> bandit = sf.SwitchingBandit([[1, 4], [4, 1]], changes=[501])
        >>> goal = sf.Objective(threshold=2.5)
        >>> for policy in sf.Satisficer(goal), sf.Vigilant(goal):
        ...     regret = sf.simulate(bandit, policy).regret[:, -1].mean()
        ...     print(f"{type(policy).__name__}: mean regret {regret:.0f}")
        Satisficer: mean regret 740
        Vigilant: mean regret 16
    """

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.learn_sds:
            raise ValueError(
                "learn_sds must be False for Vigilant. Its alarm measures a fall in known sds, "
                "and a learnt sd would take the fall for noise"
            )

    def start(self, sds: Floats, runs: int) -> AlarmBeliefs:
        happiness = self.objective.happiness
        needed = np.full(len(sds), self.level)
        return AlarmBeliefs(sds, runs, needed if happiness is None else happiness + needed * sds)

    def remembered(self, beliefs: Beliefs) -> Floats:
        return cast(AlarmBeliefs, beliefs).recent


Watch = AlarmBeliefs  # as the pickles of release 0.3 name it
