"""What `Satisficer` finds hard: a rival with its own head start, and arms chosen to break it."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from matplotlib.figure import Figure
from scipy.special import ndtri

from satisficing import Bandit, Beliefs, EmpiricalBandit, GaussianBandit
from satisficing.policies.maximisers import ucb_z
from satisficing.policies.protocol import ThresholdPolicy
from satisficing.typing import Floats, Generator

from ..showing import plots
from .races import Entry

QUANTILES = 20_000  # that stand in for a Gaussian


@dataclass(frozen=True)
class UnforcedSatUCBPlus(ThresholdPolicy):
    """Sat-UCB+ with no first round: an untried arm has a z-score of 0, as in `Satisficer`.

    F is 1 + z / width, capped at 2, so the highest F is the highest z-score, capped at `width`.
    """

    def indices(self, beliefs: Beliefs, t: int, rng: Generator) -> Floats:
        if self.objective.happiness is not None:
            raise ValueError("UnforcedSatUCBPlus has no robust form, so happiness must be None")
        width, z = ucb_z(float(t)), (beliefs.mean - self.level) / beliefs.sd
        scores = np.minimum(z, width)
        hopeless = z.max(axis=1) < -width  # no interval reaches the threshold
        scores[hopeless] = beliefs.mean[hopeless] + width * beliefs.sd[hopeless]
        return np.asarray(scores)


def misinformed(means: list[float], told: float) -> Bandit:
    """Arms with sd 1, of which a policy is `told` another sd.

    They resample a Gaussian's quantiles, since the compiled loop can run arms of that kind.
    """
    noise = ndtri((np.arange(QUANTILES) + 0.5) / QUANTILES)
    return EmpiricalBandit({arm: mean + noise for arm, mean in enumerate(means)}, told)


def cases() -> dict[str, tuple[Bandit, float]]:
    """Each case's arms and threshold."""
    return {
        "Best arm at the threshold": (GaussianBandit([0, 0.5, 1]), 1),
        "Very noisy best arm": (GaussianBandit([-1, 1], [1, 10]), 0),
    }


def tails(*races: Mapping[str, Entry]) -> Figure:
    """A panel for each race: the share of each policy's runs whose regret is at least so much."""
    figure, axes = plots.panels(len(races), height=2.6, sharey=True, squeeze=False)
    for ax, entries in zip(axes[0], races, strict=True):
        for name, entry in entries.items():
            values, counts = np.unique(entry.regret, return_counts=True)
            at_least = counts[::-1].cumsum()[::-1] / len(entry.regret)
            ax.plot(values, at_least, drawstyle="steps-pre", label=name, color=plots.colour(name))
        plots.log_scale(ax, "x")
        ax.set(yscale="log", xlabel="Regret")
    axes[0, 0].set_ylabel("Share of runs that reach it")
    return figure
