"""Whether a policy's choices rest on the sds. It may be a user's own, so we try it and see."""

from contextlib import suppress
from copy import copy
from dataclasses import replace

import numpy as np

from ._randomness import generator
from .beliefs import Beliefs, EstimatedBeliefs
from .policies import Certifier, Policy, Satisficer, SimpleSat
from .typing import Floats

STEPS = 20  # of an imagined run, once every arm has been tried
REPEATS = 20  # of a difference, since a policy with its own random numbers may show one by chance


def sds_are_needed(policy: Policy) -> ValueError:
    return ValueError(
        f"{type(policy).__name__} needs the sd of each arm's rewards. Give sds, or use a policy "
        "that learns them: Satisficer(..., learn_sds=True), or UCL(index=UCB1Normal())"
    )


def without_sds(policy: Policy, arms: int) -> Policy:
    """The policy of an agent that is given no sds."""
    if type(policy) is Satisficer:
        return replace(policy, learn_sds=True)
    if uses_sds(policy, arms):
        raise sds_are_needed(policy)
    return policy


def sds_decide(policy: Policy, beliefs: Beliefs, t: int) -> bool:
    """Whether other sds would change this choice, as they may long after `uses_sds` has looked."""

    def choices() -> list[bytes]:
        states = beliefs, with_other_sds(beliefs, t)
        return [np.asarray(policy.choose(state, t, generator(t))).tobytes() for state in states]

    given, other = first = choices()
    return given != other and all(choices() == first for _ in range(REPEATS))


def with_other_sds(beliefs: Beliefs, t: int) -> Beliefs:
    other, factors = copy(beliefs), np.roll(_unequal_sds(beliefs.sds.shape[1]), t)
    other.sds, other.sd = factors * beliefs.sds, factors * beliefs.sd
    return other


def _unequal_sds(arms: int) -> Floats:
    return np.asarray(10 ** np.linspace(3, -3.1, arms))


def uses_sds(policy: Policy, arms: int) -> bool:
    """Whether other sds change what it does, on zeros and ones or on rewards near its goal."""
    goal, ones = policy.objective, np.ones(arms)
    if isinstance(policy, SimpleSat):  # it shows an upper limit, but chooses by the averages
        return goal.happiness is not None
    if isinstance(policy, Certifier):  # its first pulls of an arm are the same for any sds
        return goal.happiness is None
    if isinstance(policy.start(ones, 1), EstimatedBeliefs):
        return False

    rng, count = generator(0), arms + STEPS
    hope = goal.threshold if goal.happiness is None else goal.happiness
    other = _unequal_sds(arms)
    for rewards in rng.integers(2, size=count).astype(float), rng.normal(hope or 0, 1, count):
        with suppress(Exception), np.errstate(all="ignore"):  # it may be made for other rewards
            first, again, changed = (_conduct(policy, sds, rewards) for sds in (ones, ones, other))
            if first == again != changed:
                return True
    return False


def _conduct(policy: Policy, sds: Floats, rewards: Floats) -> list[bytes]:
    """Its choices and any indices, as the arms take turns to pay these rewards."""
    beliefs, rng, shown = policy.start(sds, 1), generator(0), []
    for step, reward in enumerate(rewards.clip(*beliefs.reward_limits())):
        if step >= len(sds):
            shown.append(policy.choose(beliefs, step + 1, rng).tobytes())
            with suppress(NotImplementedError):
                shown.append(policy.indices(beliefs, step + 1, rng).tobytes())
        beliefs.update(np.array([step % len(sds)]), np.array([reward]))
    return shown
