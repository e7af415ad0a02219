"""A satisficer for arms that change."""

from dataclasses import dataclass
from typing import cast

import numpy as np

from ..beliefs import Beliefs
from ..typing import Floats
from .satisficer import Satisficer

__all__ = ["Vigilant"]

SLACK = 0.25  # the reference lies at least so many sds under an arm's average


class AlarmBeliefs(Beliefs):
    """Beliefs that watch for a fall in an arm's mean, and forget every arm when they see one.

    A forgotten arm keeps its `pulls`. Its `sd` is infinite, and a reward replaces its `mean`.

    Attributes:
        recent: (runs, arms), the pulls since the last alarm, on which `mean` and `sd` rest.
        deficit: (runs, arms), Page's cumulative sum of how far rewards fell under the reference.
    """

    COPIED = Beliefs.COPIED | {"recent": "by arm", "deficit": "by arm", "_needed": "never"}

    def __init__(self, sds: Floats, runs: int, needed: Floats) -> None:
        """`needed` is the mean that would satisfy, for each arm and in reward units."""
        super().__init__(sds, runs)
        self.recent, self.deficit = self.table(0), self.table(0)
        self._needed = needed

    def is_silent(self, arm: int, least: float) -> bool:
        """Whether, in the first run, no reward of at least `least` can add to this arm's deficit.

        An average under what is needed may be bad luck, so it is raised by two standard errors.
        """
        mean, needed = self.mean[0, arm], self._needed[arm]
        level = max(mean, min(needed, mean + 2 * self.sd[0, arm]))
        return bool(level - SLACK * self.sds[0, arm] <= least < needed)

    def learn(self, rewards: Floats, n: Floats) -> None:
        recent = self.at_last(self.recent) + 1
        self.set_last(self.recent, recent)
        super().learn(rewards, recent)

        sd = self.at_last(self.sds)
        reference = np.minimum(self._needed[self.last], self.at_last(self.mean) - SLACK * sd)
        deficit = np.maximum(self.at_last(self.deficit) + (reference - rewards) / sd, 0)
        self.set_last(self.deficit, deficit)

        limit = 2 * np.log(self.recent.sum(axis=1) + self.recent.shape[1])
        if (alarmed := deficit > limit).any():
            self.recent[alarmed] = self.deficit[alarmed] = 0
            self.sd[alarmed] = np.inf


@dataclass(frozen=True)
class Vigilant(Satisficer):
    """A `Satisficer` for arms that change: it starts afresh when the arm that it pulls falls.

    After a reward r from an arm with the sd s, that arm's deficit becomes
    max(0, deficit + (reference - r) / s). The reference is the threshold, or the arm's average
    less s/4 if that is lower. An alarm rings when a deficit passes 2 log(steps since the last
    alarm + N), for N arms. Every arm then counts as untried again.

    It is told neither when nor how often the arms change, and has nothing to tune. No bound on
    its regret is proved. It does not look for an arm that improves while it rests, which matters
    if no other arm satisfies. It needs the right sds. Too small a one, or a long lower tail,
    causes false alarms, and too large a one hides a fall. With rewards of 0 or 1 and their true
    sd, the alarm cannot ring at a rate under 1/17, and often misses a fall from a little above
    that. Common successes cause false alarms, and the more so the commoner they are.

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
