"""The rewards that an agent has seen, and its verdicts on them."""

from array import array

import numpy as np

from ..objectives import Objective
from ..typing import Floats, Ints
from ._assessment import assess
from ._doubts import Sample
from ._judging import Judge, Limits, refuse_beyond
from .tally import Tally

__all__: list[str] = []


class History:
    """Each arm's rewards, and the order in which the arms were pulled."""

    unordered = 0  # rewards that came before that order was kept, by an earlier release

    def __init__(self, arms: int) -> None:
        self._rewards = [array("d") for _ in range(arms)]
        self._pulled = array("I")
        self._true_or_false = True

    def add_arm(self) -> None:
        self._rewards.append(array("d"))

    def add(self, arm: int, reward: float, true_or_false: bool) -> None:
        self._rewards[arm].append(reward)
        self._pulled.append(arm)
        self._true_or_false &= true_or_false

    def in_order(self) -> tuple[Ints, np.ndarray]:
        """Each pull's arm and reward. The rewards are True or False if all were given so."""
        arms = np.array(self._pulled, dtype=np.intp)
        rewards = np.empty(len(arms), dtype=bool if self._true_or_false and len(arms) else float)
        rewards[arms.argsort(kind="stable")] = np.concatenate(self.samples())
        return arms, rewards

    def samples(self, happiness: float | None = None) -> list[Floats]:
        """Each arm's rewards or, with `happiness`, 1 for each that reaches it and else 0."""
        samples = [np.array(rewards) for rewards in self._rewards]
        return samples if happiness is None else [(r >= happiness).astype(float) for r in samples]

    def is_binary(self) -> bool:
        """Whether every reward is 0 or 1. A whole `tally` would sort them to tell."""
        return all(((sample == 0) | (sample == 1)).all() for sample in self.samples())

    def tally(self, happiness: float | None = None) -> Tally:
        return Tally.of(self.samples(happiness))

    def verdicts(self, goal: Objective, limits: Limits, gaussian: bool) -> dict[str, np.ndarray]:
        """The columns of `Agent.verdicts`."""
        if goal.threshold is None:
            raise ValueError("verdicts need an objective with a threshold")
        seen = self.tally(goal.happiness)
        if limits is not None and seen.count.any():
            rewards = seen if goal.happiness is None else self.tally()
            refuse_beyond(limits, np.array([rewards.least, rewards.most]), "an arm")
        judge = Judge(
            goal.threshold,
            goal.delta,
            outcomes=self._true_or_false,
            limits=limits,
            gaussian=gaussian,
            happiness=goal.happiness,
        )
        samples = [Sample(rewards, newest_last=True) for rewards in self.samples()]
        columns, doubts = assess(judge, samples, seen)
        notes = ["; ".join(doubt.finding for doubt in own) for own in doubts]
        mean = np.where(seen.count > 0, seen.mean, np.nan)
        return {"count": seen.count.astype(int), "mean": mean, **columns, "note": np.array(notes)}
