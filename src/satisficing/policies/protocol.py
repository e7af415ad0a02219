"""What a policy is."""

from dataclasses import dataclass
from typing import cast

from .. import checks as check
from .. import choices
from ..beliefs import Beliefs
from ..indices import Index
from ..objectives import Objective
from ..typing import Floats, Generator, Ints


@dataclass(frozen=True)
class Policy:
    """An immutable rule for choosing arms. It never sees the true means.

    A new policy supplies `indices`, or `choose` if it does not take the highest index. Both
    handle a batch of runs at once, and draw any randomness from `rng`.
    """

    objective: Objective = Objective()  # noqa: RUF009 (it is immutable)

    def __post_init__(self) -> None:
        check.instance("objective", self.objective, Objective)

    def start(self, sds: Floats, runs: int) -> Beliefs:
        """The beliefs before the first pull. By default they come from a flat prior."""
        return Beliefs(sds, runs)

    def indices(self, beliefs: Beliefs, t: int, rng: Generator) -> Floats:
        """How attractive each arm is at step t = 1, 2, ..., as (runs, arms)."""
        raise NotImplementedError(f"{type(self).__name__} must define indices or choose")

    def choose(self, beliefs: Beliefs, t: int, rng: Generator) -> Ints:
        """The arm to pull in each run, counted from 0. By default, the highest index."""
        return choices.highest(beliefs.without_dropped(self.indices(beliefs, t, rng)), rng)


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
