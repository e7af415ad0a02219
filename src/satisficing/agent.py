"""A policy driven one step at a time, for a live experiment."""

import math
import threading
import warnings
from collections.abc import Hashable, Iterable, Sequence
from contextlib import suppress
from copy import deepcopy
from decimal import Decimal, InvalidOperation
from functools import partial
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self, overload

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from . import _checks as check
from . import _saving
from ._descriptions import built, described, refuse_another
from ._diagnosis import diagnose
from ._lookahead import allot
from ._probing import sds_are_needed, sds_decide, with_other_sds, without_sds
from ._randomness import generator
from .beliefs import Beliefs, EstimatedBeliefs
from .compatibility.agents import upgraded
from .policies import Policy
from .policies.protocol import checked_policy
from .typing import Floats, Ints
from .verdicts._judging import checked_limits
from .verdicts.history import History

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["Agent"]


def _spells(text: str, label: Hashable) -> bool:
    """Whether a file may give the label back as this text. The number 1 may be "1" or "1.00"."""
    if not isinstance(label, str):
        with suppress(InvalidOperation):
            return Decimal(text) == Decimal(str(label))
    return text == str(label)


class Agent:
    """A policy at work in your own experiment: it suggests an arm, and you tell it the reward.

    Its next choice depends only on the policy, the seed, the arms and the history, which `save`
    keeps. Asking for a choice, the beliefs or the verdicts changes nothing. So `choose()` repeats
    itself until a result comes: for several pulls at once, use `choose(count)`. Several threads
    may share an agent.

    See :doc:`/book/live_experiment`.

    Args:
        policy: the rule that chooses.
        arms: the arms' labels.
        sds: the known sd of the rewards: one number, or one for each arm. Without them, a
            `Satisficer` learns them, and any other policy that uses them is refused, here or at
            the first choice that they would decide. `choose` warns, once, if the rewards
            contradict sds that the policy uses.
        seed: decides ties and any other random choice.

    Attributes:
        arms: the labels of the arms that have not been retired.

    Example:
        >>> import satisficing as sf
        >>> policy = sf.Satisficer(sf.Objective(threshold=4))
        >>> agent = sf.Agent(policy, arms=["soup", "pie", "stew"])
        >>> agent.observe("soup", 3.1)
        >>> agent.choose() == agent.choose()  # no result has come in between
        True
        >>> agent.choose(count=4)
        ['pie', 'stew', 'stew', 'pie']
        >>> for stars in 4.8, 4.6, 4.9, 4.7, 4.8, 4.7, 4.9:
        ...     agent.observe("pie", stars)
        >>> agent.remove_arm("stew")
        >>> agent.verdicts(gaussian=True)["verdict"].to_dict()
        {'soup': 'unsure', 'pie': 'yes'}
    """

    def __init__(
        self, policy: Policy, arms: Iterable[Hashable], sds: ArrayLike | None = None, seed: int = 0
    ) -> None:
        checked_policy(policy)
        if isinstance(arms, str) or not isinstance(arms, Iterable):
            raise TypeError(f"arms must be a list of labels, not {arms!r}")
        self.arms = tuple(arms)
        self._numbers = {label: i for i, label in enumerate(self.arms)}  # retired ones too
        if not self.arms or len(self._numbers) < len(self.arms):
            raise ValueError(f"arms must be one or more distinct labels, not {list(self.arms)}")
        self._seed = check.whole("seed", seed, least=0)
        self._sds = None if sds is None else tuple(check.sds(sds, len(self.arms)).tolist())
        self.policy = without_sds(policy, len(self.arms)) if sds is None else policy
        self._beliefs = self._start(self._sds, len(self.arms))
        self._added_after = (0,) * len(self.arms)  # so many rewards
        self._step = 1
        self._history = History(len(self.arms))
        self._sds_due: float = 0  # the step from which `choose` will next look for a fault
        self._lock = threading.RLock()

    def _start(self, sds: tuple[float, ...] | None, arms: int) -> Beliefs:
        return self.policy.start(check.sds(sds or 1, arms), 1)

    @property
    def _lacks_sds(self) -> bool:
        """Whether the beliefs' sds only hold their place, so that nothing may rest on them."""
        return self._sds is None and not isinstance(self._beliefs, EstimatedBeliefs)

    def __getstate__(self) -> dict[str, Any]:
        with self._lock:  # and copied, since a thread may observe while the state is written out
            changing = {"_beliefs": deepcopy(self._beliefs), "_history": deepcopy(self._history)}
            return {name: part for name, part in vars(self).items() if name != "_lock"} | changing

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(upgraded(state), _lock=threading.RLock())

    def observe(self, arm: Hashable, reward: float) -> None:
        """Learn from a reward of any arm, whether or not the agent chose it, or has retired it.

        True and False are 1 and 0. Labels are exact, except that an arm whose label is not text
        also answers to that label as a file gives it back: "1" and "1.0" name the arm 1.
        """
        with self._lock:
            number, true_or_false = self._number(arm), isinstance(reward, bool | np.bool_)
            reward = float(reward) if true_or_false else check.number("reward", reward)
            self._beliefs.update(np.array([number]), np.array([reward]))
            self._history.add(number, reward, true_or_false)
            self._step += 1

    def _label(self, arm: Hashable) -> Hashable:
        """The label that `arm` spells, if it is text for just one. Otherwise `arm` itself."""
        if arm in self._numbers or not isinstance(arm, str):
            return arm
        spelt = [label for label in self._numbers if _spells(arm, label)]
        return spelt[0] if len(spelt) == 1 else arm

    def _number(self, arm: Hashable, advice: str = ". Use add_arm for a new one") -> int:
        if (label := self._label(arm)) not in self._numbers:
            raise ValueError(f"arm {arm!r} is not one of {list(self.arms)}{advice}")
        return self._numbers[label]

    def add_arm(self, arm: Hashable, sd: float | None = None) -> None:
        """Add an untried arm, or bring back a retired one with its rewards and its sd.

        A new arm's `sd` may be left out if all the others share one, or the agent uses none.
        Adding a k-th arm raises the chance of a wrong verdict by at most delta / k. Retired arms
        count for both.
        """
        with self._lock:
            if (arm := self._label(arm)) in self.arms:
                raise ValueError(f"arm {arm!r} is already one of {list(self.arms)}")
            if arm not in self._numbers:
                self._make_room(arm, None if sd is None else check.positive("sd", sd))
            elif sd is not None:
                raise ValueError(f"arm {arm!r} was retired, and keeps its sd. Leave sd out")
            self._keep({*self.arms, arm})

    def _make_room(self, arm: Hashable, sd: float | None) -> None:
        sds, count = self._sds, len(self._numbers)
        if sds is not None:
            if sd is None and len(set(sds)) > 1 and not isinstance(self._beliefs, EstimatedBeliefs):
                raise ValueError("sd is needed, since the other arms have different sds")
            sds = (*sds, sd or sds[0])
        self._beliefs = self._beliefs.copied_into(self._start(sds, count + 1))
        self._sds, self._numbers = sds, self._numbers | {arm: count}
        self._added_after += (self._step - 1,)
        self._history.add_arm()

    def remove_arm(self, arm: Hashable) -> None:
        """Retire an arm. It is chosen no more, and leaves `arms`, the beliefs and the verdicts.

        Its rewards stay in the `history`, and late ones are still taken. It keeps its share of
        delta, so the verdicts keep their guarantee, whatever made you retire it. A `Satisficer`
        that learns its sds still remembers its highest reward. To undo a mistyped reward, correct
        it in the saved file, and `load` that.
        """
        with self._lock:
            label = list(self._numbers)[self._number(arm, advice="")]
            if label not in self.arms:
                raise ValueError(f"arm {arm!r} has already been retired")
            if len(self.arms) == 1:
                raise ValueError(f"arm {arm!r} is the last one. Add another before you retire it")
            self._keep(set(self.arms) - {label})

    def _keep(self, labels: set[Hashable]) -> None:
        self.arms = tuple(label for label in self._numbers if label in labels)
        retired = np.array([[label not in labels for label in self._numbers]])
        self._beliefs.off_limits = retired if retired.any() else None

    @overload
    def choose(self, count: None = None) -> Hashable: ...
    @overload
    def choose(self, count: int) -> list[Hashable]: ...
    def choose(self, count: int | None = None) -> Hashable | list[Hashable]:
        """Say which arm to pull next or, with `count`, which arms to pull before any result is in.

        Without `count`, it gives the same arm again and again until the agent observes a result.

        A list shares the pulls out as the policy would, on average over imagined results. Those
        are Gaussian for the library's policies. Your own gets zeros and ones if the rewards so far
        hold both and nothing else, or if they allow it and it fails on Gaussian ones. Without
        `sds`, the imagined results have the spread of the real ones. Untried arms that the policy
        ranks alike share their pulls evenly.

        Returns:
            An arm's label or, with `count`, a list of so many labels.
        """
        with self._lock:
            if told := not self._lacks_sds:
                self._warn_of_a_fault()
            elif sds_decide(self.policy, self._beliefs, self._step):
                raise sds_are_needed(self.policy)
            size, rng, labels = 1 if count is None else count, self._rng(), list(self._numbers)
            chosen = allot(self.policy, self._beliefs, self._step, size, rng, self._history, told)
            check.not_dropped(self.policy, self._beliefs.off_limits, 0, chosen)
        return labels[chosen[0]] if count is None else [labels[i] for i in chosen]

    def _warn_of_a_fault(self) -> None:
        if self._step < self._sds_due:
            return
        self._sds_due = 1.1 * self._step  # the check reads every reward
        samples = dict(zip(self._numbers, self._history.samples(), strict=True))
        if fault := diagnose(self.policy, self._beliefs, self._step, samples):
            self._sds_due = math.inf
            warnings.warn(fault, stacklevel=3)

    def history(self) -> "pd.DataFrame":
        """Give every reward so far, in order, with those of retired arms.

        Returns:
            A row for each pull, with the columns "arm" and "reward".
        """
        import pandas as pd

        with self._lock:
            (pulls, rewards), labels = self._in_order(), list(self._numbers)
        arms = pd.Series(labels, dtype=object).to_numpy()[pulls]
        return pd.DataFrame({"arm": pd.Series(arms, dtype=object), "reward": rewards})

    def _in_order(self) -> tuple[Ints, np.ndarray]:
        if self._history.unordered:
            warnings.warn(
                f"an earlier release stored this agent, without the order of its first "
                f"{self._history.unordered:,} rewards. Any that it kept come arm by arm, so a "
                "replay may not restore it",
                stacklevel=3,
            )
        return self._history.in_order()

    def save(self, path: str | PathLike[str]) -> None:
        """Keep the whole experiment in a JSON file, which every later release can `load`.

        It holds the policy, the sds, the seed, every reward, and the arms that were added or
        retired. An earlier file is replaced only once the new one is whole. Labels must be text,
        numbers, or tuples of those. Its format is in :doc:`/book/file_formats`.
        """
        with self._lock:  # throughout, so that an older state cannot replace a newer one
            pulls, rewards = self._in_order()
            if lost := self._step - 1 - len(pulls):
                raise ValueError(
                    f"an earlier release stored this agent without its first {lost:,} rewards, so "
                    "only a pickle can hold it"
                )
            in_play = set(self.arms)
            arms = [
                _saving.Arm(label, after, label not in in_play)
                for label, after in zip(self._numbers, self._added_after, strict=True)
            ]
            policy = described(self.policy)
            parts = policy, self._sds, self._seed, arms, pulls.tolist(), rewards.tolist()
            _saving.write(_saving.Experiment(*parts), Path(path))

    @classmethod
    def load(cls, path: str | PathLike[str], policy: Policy | None = None) -> Self:
        """Go on with an experiment that was saved. No code is run from the file.

        Args:
            path: the file that `save` wrote.
            policy: needed only if it, or its index, is your own. It must be the one that was saved.
                Its class's name is checked, and so are dataclass fields of numbers or text.

        Returns:
            An agent that chooses just as the saved one would have.
        """
        file, given = Path(path), None if policy is None else checked_policy(policy)
        try:
            saved = _saving.read(file)
            agent = _saving.replay(saved, partial(cls, given or built(saved.policy)))
            if given is not None:
                refuse_another(saved.policy, described(agent.policy))
        except (ValueError, TypeError, KeyError, OverflowError, RecursionError) as error:
            raise ValueError(f"cannot load {str(file)!r}: {error}") from error
        return agent

    def beliefs(self) -> "pd.DataFrame":
        """Show what the agent believes about each arm.

        The index is in the policy's units (standardised, for robust UCL). An untried arm has
        no mean under a flat prior, and a policy that only defines `choose` has no index. With
        `happiness`, a `Satisficer` that learns its sds shows the share of happy rewards. Whatever
        rests on sds that were neither given nor learnt is NaN.

        Returns:
            By arm, its `pulls`, the belief's `mean` and `sd` in reward units, and its next `index`.
        """
        with self._lock:
            state, index = self._beliefs, self._indices(self._beliefs)
            pulls, sd = state.pulls[0].astype(int), state.sd[0]
            mean = np.where((pulls == 0) & np.isinf(sd), np.nan, state.mean[0])
            if self._lacks_sds:
                other = with_other_sds(state, self._step)
                sd = np.where(np.isinf(sd), sd, np.nan)
                index = np.where(index == self._indices(other), index, np.nan)
            return self._frame(pulls=pulls, mean=mean, sd=sd, index=index)

    def _indices(self, beliefs: Beliefs) -> Floats:
        try:
            return np.asarray(self.policy.indices(beliefs, self._step, self._rng())[0])
        except NotImplementedError:
            return np.full(len(self._numbers), np.nan)

    def verdicts(
        self, limits: Sequence[float] | None = None, gaussian: bool = False
    ) -> "pd.DataFrame":
        """Say which arms are good enough, as far as the rewards can tell yet.

        A "yes" or a "no" comes only with a proof: for rewards of 0 or 1, for a robust objective,
        or with `limits` or `gaussian`. However often you ask, the chance of any wrong one is at
        most the objective's delta, or 0.05 if that is 0, provided that the rewards are independent
        and the arms do not change. Other rewards get "likely" or "unlikely", which claim no risk.
        The verdicts are those of `next_trial`, and use neither `sds` nor a prior.

        Args:
            limits: the least and the most that a reward can be. A reward outside them is refused.
                One may be infinite or None. The lower is enough for a "yes".
            gaussian: whether the rewards are known to be Gaussian.

        Returns:
            By arm, its `count` and `mean`, an interval from `low` to `high`, and a `verdict`. For
            an unsure arm, `more` is about how many more rewards would settle it. `unless` is the
            furthest limit that would give the proof that it lacks, or NaN. `note` names any flaw,
            such as a trend, and whatever stands in the way.
        """
        limits = checked_limits(limits, gaussian)
        with self._lock:
            return self._frame(**self._history.verdicts(self.policy.objective, limits, gaussian))

    def _frame(self, **columns: np.ndarray) -> "pd.DataFrame":
        import pandas as pd

        rows = [self._numbers[arm] for arm in self.arms]
        index = pd.Index(self.arms, name="arm", tupleize_cols=False)
        return pd.DataFrame({name: column[rows] for name, column in columns.items()}, index=index)

    def _rng(self) -> Generator:
        return generator([self._seed, self._step])
