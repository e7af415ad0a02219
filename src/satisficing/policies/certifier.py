"""A policy that seeks a verdict, and not reward."""

from dataclasses import dataclass
from typing import cast

import numpy as np

from ..beliefs import Beliefs
from ..objectives import Objective
from ..typing import Floats, Generator, Ints
from ..verdicts import DEFAULT_RISK
from ..verdicts._intervals import LEAST_VARIED, guarded_widths
from ._moments import Moments
from .protocol import Policy

__all__ = ["HOPE", "Certifier", "pulls_to_confirm"]

HOPE = 4.0  # how far to give an arm that has had less than its share of pulls the benefit of doubt


class Evidence(Beliefs):
    """Beliefs that also follow the default intervals. With `happiness`, those judge happy pulls.

    Attributes:
        lead: by how much each arm's average, of what is judged, beats the threshold.
        unit: the known sd of what is judged.
        squares: the sum of squared deviations from that average.
        cubes: the sum of cubed deviations.
        waiting: the pulls that the verdicts' guards still ask for.
        ceiling: the top of each arm's interval, less the threshold.
    """

    COPIED = Beliefs.COPIED | {
        **dict.fromkeys(["lead", "unit", "squares", "cubes", "waiting", "ceiling"], "by arm"),
        **dict.fromkeys(["_threshold", "_happiness", "_delta"], "never"),
    }

    def __init__(self, sds: Floats, runs: int, goal: Objective) -> None:
        super().__init__(sds, runs)
        self._threshold, self._happiness = cast(float, goal.threshold), goal.happiness
        self._delta = goal.delta or DEFAULT_RISK
        self.lead, self.squares, self.cubes = self.table(0), self.table(0), self.table(0)
        self.ceiling = self.table(np.inf)
        if self._happiness is None:
            self.unit, self.waiting = self.table(sds), self.table(LEAST_VARIED + 1)
        else:
            self.unit = self.table(np.sqrt(self._threshold * (1 - self._threshold)))
            self.waiting = self.table(0)

    @property
    def risk(self) -> float:
        """Each arm's share of the error probability."""
        return self._delta / int(self.pulls.shape[1])

    def recall(
        self, pulls: Floats, mean: Floats, squares: Floats, skewness: Floats, waiting: Floats
    ) -> None:
        """Start from a summary of each arm's rewards, none of which has ruled its arm out."""
        self.pulls[:], self.mean[:], self.squares[:] = pulls, mean, squares
        self.lead[:], self.waiting[:] = np.where(pulls > 0, mean - self._threshold, 0), waiting
        self.cubes[:] = skewness * squares * np.sqrt(squares / np.maximum(pulls, 1))
        with np.errstate(divide="ignore"):
            self.sd[:] = self.sds / np.sqrt(self.pulls)

    def update(self, arms: Ints, rewards: Floats) -> None:
        super().update(arms, rewards)
        judged = rewards if self._happiness is None else (rewards >= self._happiness).astype(float)
        tables = self.lead, self.squares, self.cubes
        before = Moments(self.at_last(self.pulls) - 1, *map(self.at_last, tables))
        n, lead, squares, cubes = moments = before.after(judged - self._threshold)
        waiting = np.maximum(self.at_last(self.waiting) - 1, 0)

        with np.errstate(divide="ignore", invalid="ignore"):
            sd = np.where(squares > 0, np.sqrt(squares / (n - 1)), self.at_last(self.unit))
        above = sd * guarded_widths(n, moments.skewness, self.risk)[1]
        self.set_last(self.ceiling, np.where(waiting > 0, np.inf, lead + above))
        self.set_last(self.lead, lead)
        self.set_last(self.squares, squares)
        self.set_last(self.cubes, cubes)
        self.set_last(self.waiting, waiting)


def pulls_to_confirm(n: Floats, lead: Floats, hope: Floats, risk: float) -> Floats:
    """The x that solves n d + x h = z sqrt(n + x), for a `lead` d so far and `hope` h from now on.

    z^2 = 2 log(1 / risk) + log(n + 1 + 1/h^2) is about what the verdicts will ask for.
    """
    z_squared = np.log((n + 1 + 1 / hope**2) / risk**2)
    root = (np.sqrt(z_squared) + np.sqrt(z_squared + 4 * hope * n * (hope - lead))) / (2 * hope)
    return np.asarray(root**2 - n)


@dataclass(frozen=True)
class Certifier(Policy):
    """A policy that ends an experiment in few pulls, by confirming one arm or ruling out all.

    It pulls the arm that could be confirmed soonest, if that arm is as good as it plausibly is.
    The verdicts are those of `Agent.verdicts`. It ignores regret.

    An arm with n pulls and the sd s leads the threshold S by d = (mean - S) / s. At step t, among
    N arms, it may lead by h = d + sqrt(4 max(0, log(t / (N n))) / n). Untried arms come first.
    Then, among the arms that are not ruled out and have h > 0, it pulls the one that needs the
    fewest further pulls. If there is none, it pulls the highest h that is not ruled out. Once all
    are ruled out, it pulls the highest d sqrt(n).

    See :doc:`/book/stopping`

    Args:
        objective: one with a threshold. Its delta is the verdicts' risk, and 0 stands for 0.05.

    Example:
        >>> import satisficing as sf
        >>> policy = sf.Certifier(sf.Objective(threshold=2.5, delta=0.05))
        >>> bandit = sf.GaussianBandit([1, 2, 3, 4])
        >>> result = sf.simulate(bandit, policy, horizon=30)
        >>> result.pulls.mean(axis=0).round()  # of each arm
        array([ 1.,  1.,  4., 24.])
    """

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.objective.threshold is None:
            raise ValueError("Certifier needs an objective with a threshold")

    def start(self, sds: Floats, runs: int) -> Evidence:
        return Evidence(sds, runs, self.objective)

    def indices(self, beliefs: Beliefs, t: int, rng: Generator) -> Floats:
        evidence = cast(Evidence, beliefs)
        n, lead = np.maximum(evidence.pulls, 1), evidence.lead / evidence.unit
        neglect = np.maximum(np.log(t / n.shape[1] / n), 0)
        hope = lead + np.sqrt(HOPE * neglect / n)
        in_play = evidence.without_dropped(evidence.ceiling) >= 0
        hopeful = in_play & (hope > 1e-9)

        needed = pulls_to_confirm(n, lead, np.maximum(hope, 1e-9), evidence.risk)
        index = np.where(hopeful, -np.maximum(needed, evidence.waiting), -np.inf)
        if (hopeless := ~hopeful.any(axis=1, keepdims=True)).any():
            index = np.where(hopeless & in_play, hope, index)
            index = np.where(in_play.any(axis=1, keepdims=True), index, lead * np.sqrt(n))
        return np.where(evidence.pulls > 0, index, np.inf)
