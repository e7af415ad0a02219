"""What an agent's rewards show to be wrong with the sds that it was told, or with its alarm."""

from collections.abc import Hashable, Mapping

import numpy as np

from ._probing import sds_decide, uses_sds
from .beliefs import Beliefs, EstimatedBeliefs
from .exceptions import SilentAlarmWarning, WrongSdWarning
from .policies import Policy
from .policies.vigilant import AlarmBeliefs
from .typing import Floats
from .verdicts import Tally
from .verdicts._intervals import LEAST_VARIED

FALSE_ALARMS = 0.01  # the most chance, over all arms and looks, of calling a right sd too small
STAKES = 0.5, 0.05, 0.005  # shares of a fortune; the small ones are for rare rewards
OVERSTATED = 8  # an sd of so many times the rewards' own is doubted, though never refuted,
LONG_WAIT = 1000  # after so many of them, when a timeout with a chance of 1% would have shown
LEAST_PULLS = 50  # of one arm, before a low reward is taken for a floor

Samples = Mapping[Hashable, Floats]  # each arm's label, and its rewards in order


def diagnose(policy: Policy, beliefs: Beliefs, t: int, samples: Samples) -> Warning | None:
    """The first fault that shows in one run, at step t."""
    if isinstance(beliefs, AlarmBeliefs):  # it expects changes, which would pass for noise
        return _silent_alarm(beliefs, samples)
    if isinstance(beliefs, EstimatedBeliefs):
        return None
    for arm, (label, rewards) in enumerate(samples.items()):
        in_play = beliefs.off_limits is None or not beliefs.off_limits[0, arm]
        if in_play and (fault := _wrong_sd(label, rewards, beliefs.sds[0, arm], len(samples))):
            matters = sds_decide(policy, beliefs, t) or uses_sds(policy, len(samples))
            return fault if matters else None
    return None


def _wrong_sd(label: Hashable, rewards: Floats, given: float, arms: int) -> Warning | None:
    seen = Tally.of([rewards])
    sd = seen.sd[0]
    settled = len(rewards) >= LONG_WAIT and seen.varied[0] >= LEAST_VARIED
    if sd > 2 * given and _log_fortune(rewards, given) > np.log(arms / FALSE_ALARMS):
        advice = "The policy's choices rest on sds, so correct it"
    elif settled and sd < given / OVERSTATED:
        advice = "Unless rare, extreme rewards are still to come, that is too large"
    else:
        return None
    return WrongSdWarning(
        f"the rewards of arm {label!r} have sd {sd:.2g}, but sds gives it {given:.2g}. {advice}"
    )


def _log_fortune(rewards: Floats, sd: float) -> float:
    """The average over `STAKES`, of a gambler who bets that each pair of rewards is further apart.

    If `sd` is right, their squared difference has the mean 2 sd^2, whatever their shape. The bets
    are then fair, and by Ville's inequality her fortune ever reaches k with a chance under 1 / k.
    """
    payoffs = ((rewards[1::2] - rewards[:-1:2]) / sd) ** 2 / 2
    fortunes = [np.log1p(stake * (payoffs - 1)).sum() for stake in STAKES]
    return float(np.logaddexp.reduce(fortunes) - np.log(len(STAKES)))


def _silent_alarm(beliefs: AlarmBeliefs, samples: Samples) -> Warning | None:
    """Look at the arm most pulled since an alarm, if a tenth of its rewards sit on a floor."""
    arm = int(beliefs.without_dropped(beliefs.recent)[0].argmax())
    label, rewards = list(samples.items())[arm]
    if beliefs.recent[0, arm] < LEAST_PULLS or len(rewards) < LEAST_PULLS:
        return None
    floor = float(np.quantile(rewards, 0.01, method="lower"))  # past the odd refund
    if np.mean(rewards == floor) < 0.1 or not beliefs.is_silent(arm, floor):
        return None
    return SilentAlarmWarning(
        f"Vigilant's alarm cannot ring for arm {label!r}, unless a reward falls under {floor:g}. "
        f"Its average is within a quarter of its sd, {beliefs.sds[0, arm]:.2g}, of that floor. If "
        "that sd is right, observe the averages of large batches instead, and give their sd"
    )
