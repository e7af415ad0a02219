"""A policy driven one step at a time, for a live experiment."""

import math
import warnings
from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING, Any, overload

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike
from scipy.special import chdtr

from . import checks as check
from .beliefs import CountingBeliefs, EstimatedBeliefs
from .compatibility.agents import upgraded
from .exceptions import WrongSdWarning
from .lookahead import allot
from .policies import Policy
from .policies.protocol import checked_policy
from .policies.vigilant import AlarmBeliefs
from .randomness import generator
from .verdicts.history import History
from .verdicts.judging import checked_limits

if TYPE_CHECKING:
    import pandas as pd


class Agent:
    """A policy at work in your own experiment: it suggests an arm, and you tell it the reward.

    Its next choice depends only on the policy, the seed and the history, so replaying the
    history restores it. Asking for a choice, the beliefs or the verdicts changes nothing.

    See :doc:`/book/live_experiment`.

    Args:
        policy: the rule that chooses.
        arms: the arms' labels.
        sds: the known sd of the rewards: one number, or one for each arm. `choose` warns, once,
            if the rewards contradict it.
        seed: decides ties and any other random choice.

    Example:
        >>> import satisficing as sf
        >>> policy = sf.Satisficer(sf.Objective(threshold=4))
        >>> agent = sf.Agent(policy, arms=["soup", "pie"], sds=0.5)
        >>> agent.observe("soup", 3.1)
        >>> agent.choose()
        'pie'
        >>> for stars in 4.8, 4.6, 4.9, 4.7, 4.8, 4.7, 4.9:
        ...     agent.observe("pie", stars)
        >>> agent.choose(count=3)
        ['pie', 'pie', 'pie']
        >>> agent.verdicts(gaussian=True)["verdict"].to_dict()
        {'soup': 'unsure', 'pie': 'yes'}
    """

    def __init__(
        self, policy: Policy, arms: Iterable[Hashable], sds: ArrayLike = 1.0, seed: int = 0
    ) -> None:
        self.policy = checked_policy(policy)
        if isinstance(arms, str) or not isinstance(arms, Iterable):
            raise TypeError(f"arms must be a list of labels, not {arms!r}")
        self.arms = tuple(arms)
        self._numbers = {label: i for i, label in enumerate(self.arms)}
        if not self.arms or len(self._numbers) < len(self.arms):
            raise ValueError(f"arms must be one or more distinct labels, not {list(self.arms)}")
        self._seed = check.whole("seed", seed, least=0)
        self._beliefs = policy.start(check.sds(sds, len(self.arms)), 1)
        self._step = 1
        self._history = History(len(self.arms))
        self._sds_due: float = 0  # the step from which `choose` will next check the sds

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(upgraded(state))

    def observe(self, arm: Hashable, reward: float) -> None:
        """Learn from a reward of any arm, whether or not the agent chose it.

        True and False are 1 and 0. A label read from a file, such as "1", names the arm 1.
        """
        number, true_or_false = self._number(arm), isinstance(reward, bool | np.bool_)
        reward = float(reward) if true_or_false else check.number("reward", reward)
        self._beliefs.update(np.array([number]), np.array([reward]))
        self._history.add(number, reward, true_or_false)
        self._step += 1

    def _number(self, arm: Hashable) -> int:
        if arm in self._numbers:
            return self._numbers[arm]
        for i, label in enumerate(self.arms):
            if str(label).removesuffix(".0") == str(arm).removesuffix(".0"):
                return i
        raise ValueError(f"arm {arm!r} is not one of {list(self.arms)}. Use add_arm for a new one")

    def add_arm(self, arm: Hashable, sd: float | None = None) -> None:
        """Add an untried arm. Its `sd` may be left out if all the others share one.

        Adding a k-th arm raises the chance of a wrong verdict by at most delta / k.
        """
        if arm in self._numbers:
            raise ValueError(f"arm {arm!r} is already one of {list(self.arms)}")
        sds = self._beliefs.usable_sds()
        if sd is None and np.ptp(sds) and not isinstance(self._beliefs, EstimatedBeliefs):
            raise ValueError("sd is needed, since the other arms have different sds")
        sds = np.append(sds, sds[0] if sd is None else check.positive("sd", sd))
        self._beliefs = self._beliefs.copied_into(self.policy.start(sds, 1))
        self._numbers = self._numbers | {arm: len(self.arms)}
        self.arms = (*self.arms, arm)
        self._history.add_arm()

    @overload
    def choose(self, count: None = None) -> Hashable: ...
    @overload
    def choose(self, count: int) -> list[Hashable]: ...
    def choose(self, count: int | None = None) -> Hashable | list[Hashable]:
        """Say which arm to pull next or, with `count`, which arms to pull before any result is in.

        Such a list shares the pulls out as the policy would, on average over imagined results.
        Those are Gaussian for the library's policies. Your own gets zeros and ones if the rewards
        so far hold both and nothing else, or if they allow it and it fails on Gaussian ones.

        Returns:
            An arm's label or, with `count`, a list of so many labels.
        """
        self._doubt_sds()
        size = 1 if count is None else count
        numbers = allot(self.policy, self._beliefs, self._step, size, self._rng(), self._history)
        labels = [self.arms[i] for i in numbers]
        return labels[0] if count is None else labels

    def _doubt_sds(self) -> None:
        """Warn of a sample sd that is off by a factor of two, and by more than chance."""
        # The first two use no sds. The third expects changes, which would pass for noise.
        exempt = isinstance(self._beliefs, EstimatedBeliefs | CountingBeliefs | AlarmBeliefs)
        if exempt or self._step < self._sds_due:
            return
        self._sds_due = 1.1 * self._step  # the check reads every reward
        seen, given = self._history.tally(), self._beliefs.sds[0]
        quantile = chdtr(np.maximum(seen.count - 1, 1), seen.squares / given**2)
        beyond_chance = (quantile < 1e-4) | (quantile > 1 - 1e-4)
        far_off = (seen.sd < given / 2) | (seen.sd > 2 * given)
        telling = (seen.count >= 10) | (seen.squares > 0)  # a few equal rewards say nothing
        if (doubted := beyond_chance & far_off & telling).any():
            i = int(doubted.argmax())
            self._sds_due = math.inf
            warnings.warn(
                f"the rewards of arm {self.arms[i]!r} have sd {seen.sd[i]:.2g}, but sds gives it "
                f"{given[i]:.2g}. The policy's choices rest on sds, so correct it",
                WrongSdWarning,
                stacklevel=3,
            )

    def beliefs(self) -> "pd.DataFrame":
        """Show what the agent believes about each arm.

        The index is in the policy's units (standardised, for robust UCL). An untried arm has
        no mean under a flat prior, and a policy that only defines `choose` has no index.

        Returns:
            By arm, its `pulls`, the belief's `mean` and `sd` in reward units, and its next `index`.
        """
        state = self._beliefs
        try:
            index = self.policy.indices(state, self._step, self._rng())[0]
        except NotImplementedError:
            index = np.full(len(self.arms), np.nan)
        unknown = (state.pulls[0] == 0) & np.isinf(state.sd[0])
        mean = np.where(unknown, np.nan, state.mean[0])
        return self._frame(pulls=state.pulls[0].astype(int), mean=mean, sd=state.sd[0], index=index)

    def verdicts(
        self, limits: tuple[float, float] | None = None, gaussian: bool = False
    ) -> "pd.DataFrame":
        """Say which arms are good enough, as far as the rewards can tell yet.

        However often you ask, the chance of any wrong verdict is at most the objective's delta,
        or 0.05 if that is 0, provided that the rewards are independent and the arms do not
        change. That is a theorem for rewards of 0 or 1, and for a robust objective, which judges
        the share of happy rewards. For other rewards it rests by default on two guards against
        skew, which an occasional outlier can defeat while the rewards are few. If an arm's rewards
        show a trend or clumps, its interval is widened by how much their stretches differ, which
        is a heuristic too. The verdicts use neither `sds` nor a prior.

        Args:
            limits: the least and the most that a reward can be. The verdicts then assume no
                shape, and a reward outside the limits is refused.
            gaussian: take the rewards to be Gaussian. Verdicts then come sooner.

        Returns:
            By arm, its `count` and `mean`, an interval from `low` to `high`, and a `verdict` of
            "yes", "no" or "unsure". For an unsure arm, `more` is about how many more rewards
            would settle it, and `note` names any flaw, and whatever stands in the way.
        """
        limits = checked_limits(limits, gaussian)
        return self._frame(**self._history.verdicts(self.policy.objective, limits, gaussian))

    def _frame(self, **columns: np.ndarray) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(columns, index=pd.Index(self.arms, name="arm", tupleize_cols=False))

    def _rng(self) -> Generator:
        return generator([self._seed, self._step])
