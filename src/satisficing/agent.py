"""A policy driven one step at a time, for a live experiment."""

from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from . import _checks as check
from .policies import Policy

if TYPE_CHECKING:
    import pandas as pd


class Agent:
    """A batch of one run, whose rewards come from you.

    Its next choice depends only on the policy, the seed and the history, so replaying the
    history restores it. Asking for a choice or for the beliefs changes nothing.

    Args:
        policy: the rule that chooses.
        arms: the arms' labels.
        sds: the known sd of the rewards: one number, or one for each arm.
        seed: decides ties and any other random choice.
    """

    def __init__(
        self, policy: Policy, arms: Iterable[Hashable], sds: ArrayLike = 1.0, seed: int = 0
    ) -> None:
        self.policy = check.instance("policy", policy, Policy)
        if isinstance(arms, str) or not isinstance(arms, Iterable):
            raise TypeError(f"arms must be a list of labels, not {arms!r}")
        self.arms = tuple(arms)
        self._numbers = {label: i for i, label in enumerate(self.arms)}
        if not self.arms or len(self._numbers) < len(self.arms):
            raise ValueError(f"arms must be one or more distinct labels, not {list(self.arms)}")
        self._seed = check.whole("seed", seed, least=0)
        self._beliefs = policy.start(check.sds(sds, len(self.arms)), 1)
        self._step = 1

    def observe(self, arm: Hashable, reward: float) -> None:
        """Learn from a reward of any arm, whether or not the agent chose it."""
        if arm not in self._numbers:
            raise ValueError(f"arm {arm!r} is not one of {list(self.arms)}")
        reward = check.number("reward", reward)
        self._beliefs.update(np.array([self._numbers[arm]]), np.array([reward]))
        self._step += 1

    def choose(self) -> Hashable:
        """The label of the arm to pull next."""
        arms = self.policy.choose(self._beliefs, self._step, self._rng())
        check.chosen(arms, 1, len(self.arms))
        return self.arms[int(arms[0])]

    def beliefs(self) -> "pd.DataFrame":
        """By arm: its pulls, the belief's mean and sd in reward units, and the next index.

        The index is in the policy's units (standardised, for robust UCL). An untried arm has
        no mean under a flat prior, and a policy that only defines `choose` has no index.
        """
        import pandas as pd

        state = self._beliefs
        try:
            index = self.policy.indices(state, self._step, self._rng())[0]
        except NotImplementedError:
            index = np.nan
        unknown = (state.pulls[0] == 0) & np.isinf(state.sd[0])
        columns = {
            "pulls": state.pulls[0].astype(int),
            "mean": np.where(unknown, np.nan, state.mean[0]),
            "sd": state.sd[0],
            "index": index,
        }
        return pd.DataFrame(columns, index=pd.Index(self.arms, name="arm", tupleize_cols=False))

    def _rng(self) -> Generator:
        return np.random.default_rng([self._seed, self._step])
