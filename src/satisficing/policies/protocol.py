"""What a policy is."""

from dataclasses import dataclass
from typing import cast

from .. import _checks as check
from .. import _choices
from ..beliefs import Beliefs
from ..indices import Index
from ..objectives import Objective
from ..typing import Floats, Generator, Ints

__all__ = ["Policy"]


@dataclass(frozen=True)
class Policy:
    """The base class of all policies: a rule for choosing the next arm from the rewards so far.

    A new policy supplies `indices`, or `choose` if it does not take the highest index. Both
    handle a batch of runs at once, and draw any randomness from `rng`.

    A policy never changes, and never sees the true means. Give it settings as the fields of a
    frozen dataclass, and keep what it learns in its `Beliefs`, which it reads and never writes.

    See :doc:`/book/later_algorithms`.

    Args:
        objective: what counts as good enough. `simulate` scores the runs by it.

    Example:
        >>> import satisficing as sf
        >>> from dataclasses import dataclass
        >>> @dataclass(frozen=True)
        ... class Optimist(sf.Policy):
        ...     z: float = 2.0
        ...
        ...     def indices(self, beliefs, t, rng):
        ...         return beliefs.mean + self.z * beliefs.sd
        >>> result = sf.simulate(sf.GaussianBandit([1, 2]), Optimist(z=3))
        >>> result.pulls.mean(axis=0).round()  # of each arm
        array([  8., 992.])
    """

    objective: Objective = Objective()  # noqa: RUF009 (it is immutable)

    def __post_init__(self) -> None:
        check.instance("objective", self.objective, Objective)

    def start(self, sds: Floats, runs: int) -> Beliefs:
        """Make the beliefs of so many `runs`, on arms with these known `sds`.

        Returns:
            The beliefs before the first pull. By default they come from a flat prior.
        """
        return Beliefs(sds, runs)

    def indices(self, beliefs: Beliefs, t: int, rng: Generator) -> Floats:
        """Say how attractive each arm is at step t = 1, 2, ...

        Returns:
            A (runs, arms) array, with no NaN.
        """
        raise NotImplementedError(f"{type(self).__name__} must define indices or choose")

    def choose(self, beliefs: Beliefs, t: int, rng: Generator) -> Ints:
        """Pick the arm to pull at step t: by default the highest index, with ties drawn at random.

        Returns:
            An int array with the arm of each run, counted from 0.
        """
        return _choices.highest(beliefs.without_dropped(self.indices(beliefs, t, rng)), rng)


def checked_policy(policy: object) -> Policy:
    """The argument `policy`, or an error that says how to make a policy of it."""
    kind = policy if isinstance(policy, type) else type(policy)
    if issubclass(kind, Index):
        raise TypeError(
            f"policy must be a Policy, and {kind.__name__} is an index, which UCL ranks arms by. "
            f"Pass UCL(index={kind.__name__}(...))"
        )
    return check.instance("policy", policy, Policy)


@dataclass(frozen=True)
class ThresholdPolicy(Policy):
    """A policy that needs a threshold, and has no form for delta > 0."""

    def __post_init__(self) -> None:
        super().__post_init__()
        name = type(self).__name__
        if self.objective.threshold is None:
            raise ValueError(f"{name} needs an objective with a threshold")
        if self.objective.delta:
            raise ValueError(f"delta must be 0 for {name}, which has no delta form")

    @property
    def level(self) -> float:
        """The threshold, standardised if the objective is robust."""
        return cast(float, self.objective.standardised_threshold)
