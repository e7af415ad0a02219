"""Agents that earlier releases pickled."""

import math
from array import array
from dataclasses import replace
from typing import Any

import numpy as np

from ..beliefs import Beliefs, EstimatedBeliefs
from ..policies.learning import LearningBeliefs
from ..policies.vigilant import AlarmBeliefs
from ..verdicts import Tally
from ..verdicts.history import History

__all__: list[str] = []


def upgraded(stored: dict[str, Any]) -> dict[str, Any]:
    """An agent's attributes as they are today, from those of any release."""
    state = dict(stored)
    state.setdefault("_sds_due", math.inf if state.pop("_warned", False) else 0)
    # Release 0.1 kept nothing for the verdicts, 0.2 kept summaries, and 0.3 passed those on.
    history = state.setdefault("_history", History(len(state["arms"])))
    if "_history" not in stored or "_pulled" not in vars(history):
        _give_an_order(history, state)
    summaries = vars(history).pop("_earlier", None)
    if "_rewards" in state:
        summaries = state.pop("_rewards"), state.pop("_happy")
    if summaries:
        state["_history"] = SummarisedHistory(history, *summaries)
    if "_sds" not in state:  # up to release 0.4, only beliefs that use the sds held them
        beliefs = state["_beliefs"]
        sds = beliefs.sds[0].tolist()
        state["_sds"] = None if isinstance(beliefs, EstimatedBeliefs) else tuple(sds)
        state["_added_after"] = (0,) * len(sds)
        _fill_new_tables(beliefs, history)
    return state


def _fill_new_tables(beliefs: Beliefs, history: History) -> None:
    """Those that the beliefs of release 0.4 lacked, and can only guess without the rewards."""
    if isinstance(beliefs, LearningBeliefs):
        samples = history.samples(beliefs.happiness)
        beliefs.reached[0] = [np.sum(rewards >= beliefs.threshold) for rewards in samples]
    if isinstance(beliefs, AlarmBeliefs):
        for arm, rewards in enumerate(history.samples()):
            amounts = set(rewards[::-1][: int(beliefs.recent[0, arm])]) - {0}
            beliefs.prize[0, arm] = sum(amounts) if len(amounts) < 2 else np.nan


def _give_an_order(history: History, state: dict[str, Any]) -> None:
    """Up to release 0.3, the order across arms was not kept. Only the last arm is known."""
    last, counts = int(state["_beliefs"].last[0]), [len(sample) for sample in history.samples()]
    arms = sorted(range(len(counts)), key=lambda arm: arm == last)
    history._pulled = array("I", [arm for arm in arms for _ in range(counts[arm])])
    history.unordered = state["_step"] - 1


class SummarisedHistory(History):
    """A history whose first rewards are known only by each arm's count, mean and spread."""

    def __init__(self, since: History, rewards: Tally, happy: Tally) -> None:
        vars(self).update(vars(since), _true_or_false=False)
        self._summaries = rewards, happy

    def is_binary(self) -> bool:
        return self._summaries[0].binary and super().is_binary()

    def tally(self, happiness: float | None = None) -> Tally:
        earlier, since = self._summaries[happiness is not None], super().tally(happiness)
        added_arms = (0, len(since.count) - len(earlier.count))
        count, mean, squares = (
            np.pad(part, added_arms) for part in (earlier.count, earlier.mean, earlier.squares)
        )
        share = count / np.maximum(count + since.count, 1)
        apart = mean - since.mean
        return replace(
            since,
            count=since.count + count,
            mean=since.mean + share * apart,
            squares=since.squares + squares + since.count * share * apart**2,
            least=min(since.least, earlier.least),
            most=max(since.most, earlier.most),
            binary=since.binary and earlier.binary,
            histograms=None if count.any() else since.histograms,
        )
