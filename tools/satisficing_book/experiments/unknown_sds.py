"""Rewards of many shapes, on which a policy that learns the sds meets one that knows them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure
from scipy.special import ndtri, stdtrit

from satisficing import Bandit, Beliefs, EmpiricalBandit, Objective, Policy, Satisficer
from satisficing.beliefs import EstimatedBeliefs
from satisficing.typing import ArrayLike, Floats, Generator

from ..showing import plots
from .races import Entry, Races, geometric_ratio, race

# Arms resample their quantiles, since the compiled loop can run arms of that kind.
QUANTILES = (np.arange(10_000) + 0.5) / 10_000
TOLD, LEARNS, HALF = "Knows the sds", "Learns the sds", "Assumes half the true sds"
THOMPSON = "Thompson sampling"
WITHIN, BEYOND = "Within reach", "Out of reach"
LOOKS = {  # colour, marker, and offset within a row
    LEARNS: (plots.colour("Satisficer"), "o", 0),
    THOMPSON: (plots.colour(THOMPSON), "s", -0.2),
    HALF: (plots.GREY, "x", 0.2),
}


class Case(NamedTuple):
    rewards: Floats  # a row for each arm, of equally likely rewards
    within_reach: float  # a threshold that some arm meets
    out_of_reach: float | None = None  # and one that none does
    slowness: int = 1  # how many times the usual number of steps it needs

    def bandit(self, told: float = 1) -> Bandit:
        """A policy is told so many times the true sds."""
        return EmpiricalBandit(dict(enumerate(self.rewards)), told * self.rewards.std(axis=1))


def _column(values: ArrayLike) -> Floats:
    return np.array(values, dtype=float).reshape(-1, 1)


def gaussian(means: ArrayLike, sds: ArrayLike = 1) -> Floats:
    return _column(means) + _column(sds) * ndtri(QUANTILES)


def student(means: ArrayLike) -> Floats:
    """With 3 degrees of freedom, and scaled to an sd of 1."""
    return np.asarray(_column(means) + stdtrit(3, QUANTILES) / np.sqrt(3))


def lognormal(means: ArrayLike) -> Floats:
    """Sigma is 1. An arm with a negative mean has its long tail below, as minus a delay has."""
    return np.asarray(_column(means) * np.exp(ndtri(QUANTILES) - 1 / 2))


def sales(rates: ArrayLike) -> Floats:
    """Such a share of visitors pays an exponential amount, with a mean of 50. The rest pay 0."""
    return np.asarray(-50 * np.log(np.minimum(QUANTILES / _column(rates), 1)))


def ratings(percentages: Sequence[Sequence[int]]) -> Floats:
    """Each arm gives 1 to 5 stars, so many times in a hundred."""
    return np.array([np.repeat([1.0, 2, 3, 4, 5], shares) for shares in percentages])


def successes(rates: ArrayLike) -> Floats:
    return (_column(rates) > QUANTILES).astype(float)


def cases() -> dict[str, Case]:
    stars = [[20, 15, 25, 25, 15], [15, 5, 5, 25, 50], [2, 3, 20, 55, 20], [4, 2, 6, 28, 60]]
    return {
        "Gaussian, three arms": Case(gaussian([0, 0.5, 1]), 0.75, 1.5),
        "Gaussian, the cook's arms": Case(gaussian([1, 2, 3, 4]), 2.5, 4.5),
        "Gaussian, twenty arms": Case(gaussian(np.arange(20) / 20), 0.8),
        "Gaussian, very noisy best": Case(gaussian([-1, 1], [1, 10]), 0),
        "Heavy tails": Case(student([0, 0.5, 1]), 0.75, 1.5),
        "Skewed delays": Case(lognormal([-80, -110, -130, -200]), -100, -60),
        "Skewed earnings": Case(lognormal([10, 14, 20]), 17),
        "Rare sales": Case(sales([0.02, 0.03, 0.05]), 2, 3.5, slowness=3),
        "Ratings": Case(ratings(stars), 4.2, 4.6),
        "Successes, 30% to 70%": Case(successes([0.3, 0.5, 0.6, 0.7]), 0.65, 0.8),
        "Successes, 90% to 99%": Case(successes([0.9, 0.95, 0.99]), 0.97),
        "Successes, 1% to 3.5%": Case(successes([0.01, 0.02, 0.02, 0.035]), 0.028, 0.06, 4),
    }


def awkward_cases() -> dict[str, Case]:
    return {
        "tie": Case(gaussian([0, 0.5, 1]), 1),
        "tail": Case(lognormal([1] * 9 + [5]), 3, 8),
        "dead": Case(successes([0.0001, 0.3, 0.5]), 0.4, 0.7),
    }


def share_stuck(horizon: int, runs: int, seed: int) -> dict[str, dict[str, float]]:
    """The share of runs that end on a poor arm, when the good one pays 300 once in 200 pulls.

    With "sales", the poor arm pays 10 once in 20 pulls. With "tips", the good arm also pays up to
    0.2 each time. With "small sums", the poor arm pays up to 1 each time, and the good one 0.6.
    """
    jackpot, cheap = 300 * successes([0, 0.005]), 10 * successes([0.05, 0])
    shops = {
        "sales": jackpot + cheap,
        "tips": jackpot + cheap + _column([0, 0.2]) * QUANTILES,
        "small sums": jackpot + _column([1, 0.6]) * QUANTILES,
    }

    def forms(goal: Objective) -> dict[str, Policy]:
        return {TOLD: Satisficer(goal), LEARNS: Satisficer(goal, learn_sds=True)}

    found = {}
    for shop, rewards in shops.items():
        entries = race(Case(rewards, 1).bandit(), 1, forms, horizon, runs, seed)
        found[shop] = {name: float(np.mean(e.result.arms == 0)) for name, e in entries.items()}
    return found


@dataclass(frozen=True)
class UntoldThompson(Policy):
    """Thompson sampling that needs no sds either. All its priors are flat.

    It takes rewards for `coins`, or else for Gaussian ones of unknown sd. It then first pulls each
    arm until it has three rewards that are not all equal.
    """

    coins: bool = False

    def start(self, sds: Floats, runs: int) -> Beliefs:
        return EstimatedBeliefs(len(sds), runs)

    def indices(self, beliefs: Beliefs, t: int, rng: Generator) -> Floats:
        n, mean = beliefs.pulls, beliefs.mean
        if self.coins:
            return rng.beta(1 + n * mean, 1 + n * (1 - mean))
        ready, freedom = (n > 2) & (beliefs.sd > 0), np.maximum(n - 2, 1)
        scale = np.where(ready, beliefs.sd, 0) * np.sqrt((freedom + 1) / freedom)
        return np.where(ready, mean + scale * rng.standard_t(freedom), np.inf)


def trial(
    chosen: dict[str, Case], horizon: int, runs: int, seed: int
) -> dict[tuple[str, str], dict[str, Entry]]:
    """Each case's races, under the threshold's reach and the case's name."""
    found = {}
    for name, case in chosen.items():
        coins = bool(np.isin(case.rewards, (0, 1)).all())
        right, understated = case.bandit(), case.bandit(told=1 / 2)

        def contenders(goal: Objective, coins: bool = coins) -> dict[str, Policy]:
            return {
                TOLD: Satisficer(goal),
                LEARNS: Satisficer(goal, learn_sds=True),
                THOMPSON: UntoldThompson(coins=coins),
            }

        for reach, threshold in (WITHIN, case.within_reach), (BEYOND, case.out_of_reach):
            if threshold is not None:
                size = horizon * case.slowness, runs, seed
                entries = race(right, threshold, contenders, *size, thin=10)
                misled = race(understated, threshold, lambda g: {HALF: Satisficer(g)}, *size)
                found[reach, name] = entries | misled
    return found


def figure(found: Races) -> Figure:
    """Each policy's regret in a `trial` over that with known sds, with a 95% interval."""
    names = list(dict.fromkeys(name for _, name in found))
    picture, axes = plots.panels(2, height=3.6, sharex=True, sharey=True)
    for ax, panel in zip(axes, (WITHIN, BEYOND), strict=True):
        shown = {name: entries for (reach, name), entries in found.items() if reach == panel}
        ax.axvline(1, color="black", linestyle=":", label=TOLD)
        for policy, (colour, marker, offset) in LOOKS.items():
            rows = [names.index(name) + offset for name in shown]
            ratios, margins = np.transpose(
                [geometric_ratio({name: shown[name]}, policy, TOLD) for name in shown]
            )
            factors = np.exp(margins / ratios)  # the margin is for the logarithm
            ax.hlines(rows, ratios / factors, ratios * factors, color=colour, linewidth=1)
            ax.plot(ratios, rows, marker, color=colour, markersize=4.5, label=policy)
        ax.set(title=panel, xlabel="Regret ÷ that with known sds")
        plots.ratio_ticks(ax)
    plots.name_rows(axes[0], names, size="small")
    return picture
