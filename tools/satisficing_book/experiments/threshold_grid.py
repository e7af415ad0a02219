"""A fixed grid of problems, on which a rule for choosing the threshold is put to the test.

The grid shares no spread and no number of arms with the problems that the book's rule was designed
on. Do not tune a rule on it, and do not change it to suit one.
"""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy.stats import expon, norm, uniform

from satisficing import UCL, Objective, Policy, Prior, Runs, Satisficer
from satisficing._randomness import generator
from satisficing.typing import Floats, Generator, Ints
from satisficing_tables.text import estimate

from ..showing import page, plots

SHAPES = {  # each has mean 0 and sd 1
    "Gaussian": norm(),
    "Uniform": uniform(-(3**0.5), 12**0.5),
    "Skewed": expon(-1),
}
SPREADS = (0.15, 0.6, 2.5)
ARMS = (6, 15, 40)
CHARGES = (0, 2, 8)
SHORT_SHARE = 0.15  # of the horizon
RARITIES = (1.25, 2, 4, 8, 16, 40)  # among which hindsight chooses
RIVALS_DOUBT = 0.05
ALLOWANCE = 0.2  # the spreads per step by which a rule may trail hindsight, and pass

Rule = Callable[[int, int, float, float], float]  # arms, horizon, charge, spread -> rarity


class Problem(NamedTuple):
    shape: str
    spread: float
    arms: int
    horizon: int
    charge: float

    @property
    def row(self) -> str:
        return f"{self.shape}, spread {self.spread:g}, {self.arms} arms"


class Cell(NamedTuple):
    """Each run's net reward per step over a blind pick's, in spreads."""

    rarity: float  # that the rule asked for
    best_rarity: float  # in hindsight
    rule: Floats
    hindsight: Floats
    rival: Floats


class Play(NamedTuple):
    """Each run's gain over a blind pick, and its switches, both per step."""

    gain: Floats
    switches: Floats

    def net(self, charge: float) -> Floats:
        return self.gain - charge * self.switches


def play(policy: Policy, means: Floats, horizon: int, seed: int) -> Play:
    """One run for each row of `means`, with rewards of sd 1.

    A run is credited with the means of the arms pulled, which is fair and spares it their noise.
    """
    runs, arms = means.shape
    batch, switches = Runs(policy, np.ones(arms), runs, seed), np.zeros(runs)

    def pull(chosen: Ints, rng: Generator) -> Floats:
        return np.asarray(means[np.arange(runs), chosen] + rng.standard_normal(runs))

    for _ in range(horizon):
        batch.unchecked_step(pull)
        switches += batch.switched()
    earned = (batch.beliefs.pulls * means).sum(axis=1) / horizon
    return Play(earned - means.mean(axis=1), switches / horizon)


def satisfice(
    thresholds: Mapping[float, float], means: Floats, horizon: int, seed: int
) -> dict[float, Play]:
    """`Satisficer` at the threshold of each rarity, and at rarity 1 a blind pick.

    Raising the threshold is the same as lowering the means, so one batch plays them all.
    """
    lowered = np.concatenate([means - threshold for threshold in thresholds.values()])
    together = play(Satisficer(Objective(0)), lowered, horizon, seed)
    gains, switches = (np.split(record, len(thresholds)) for record in together)
    blind = Play(np.zeros(len(means)), np.zeros(len(means)))
    return {1: blind} | dict(zip(thresholds, map(Play, gains, switches), strict=True))


def _priors() -> Iterator[tuple[str, float, int]]:
    """Every shape meets every spread, and each of them meets every number of arms once."""
    for i, spread in enumerate(SPREADS):
        for j, shape in enumerate(SHAPES):
            yield shape, spread, ARMS[(i + j) % len(ARMS)]


def trial(rule: Rule, horizon: int, runs: int, seed: int) -> dict[Problem, Cell]:
    """The rule, the best threshold in hindsight, and sufficing UCL, all on the same arms."""
    rng, cells = generator(seed), {}
    for shape, spread, arms in _priors():
        law: Any = SHAPES[shape]
        means = spread * law.rvs((runs, arms), rng)
        informed = UCL(Objective(delta=RIVALS_DOUBT), prior=Prior(np.zeros(arms), spread**2))
        for steps in max(round(SHORT_SHARE * horizon), 1), horizon:
            asked = {charge: rule(arms, steps, charge, spread) for charge in CHARGES}
            rarities = [rarity for rarity in (*RARITIES, *asked.values()) if rarity > 1]
            thresholds = {rarity: spread * law.isf(1 / rarity) for rarity in rarities}
            plays = satisfice(thresholds, means, steps, seed)
            rival = play(informed, means, steps, seed)
            for charge, rarity in asked.items():
                nets = {tried: outcome.net(charge) / spread for tried, outcome in plays.items()}
                best = list(nets)[np.argmax([net.mean() for net in nets.values()])]
                cell = Cell(rarity, best, nets[rarity], nets[best], rival.net(charge) / spread)
                cells[Problem(shape, spread, arms, steps, charge)] = cell
    return cells


def summary(cells: Mapping[Problem, Cell]) -> pd.DataFrame:
    """A row for each cell. A win or a loss against the rival must exceed its 95% margin."""
    rows = []
    for problem, cell in cells.items():
        lead = estimate(cell.rule - cell.rival)
        measured = {
            "rarity": cell.rarity,
            "rarity in hindsight": cell.best_rarity,
            "rule": cell.rule.mean(),
            "hindsight": cell.hindsight.mean(),
            "behind": (cell.hindsight - cell.rule).mean(),
            "lead": lead.value,
            "wins": lead.value > lead.margin,
            "loses": lead.value < -lead.margin,
        }
        rows.append(problem._asdict() | measured)
    return pd.DataFrame(rows)


def figure(cells: Mapping[Problem, Cell]) -> Figure:
    """The rule's lead over hindsight by the prior's shape, and over the rival by the charge."""
    grid = summary(cells)
    picture, (left, right) = plots.panels(2, height=2, gridspec_kw={"wspace": 0.08})
    panels = [
        (left, -grid["behind"], grid["shape"], "Against the best threshold"),
        (right, grid["lead"], grid["charge"].map("Cost {}".format), "Against sufficing UCL"),
    ]
    for ax, leads, groups, title in panels:
        rows, names = pd.factorize(groups)
        ax.plot(leads, rows, "o", alpha=0.5, color=plots.colour("Satisficer"), gid=title)
        ax.set_yticks(range(len(names)), names)
        ax.set(title=title, xlabel=r"Rule's gain per step ÷ $\tau$", ylim=(len(names) - 0.5, -0.5))
    left.axvline(-ALLOWANCE, color="black", linestyle=":", label="Largest loss that passes")
    return picture


def table(cells: Mapping[Problem, Cell]) -> None:
    rows = {
        f"{problem.row}, {problem.horizon:,} steps, cost {problem.charge:g}": {
            "Rarity": f"{cell.rarity:.1f}",
            "Best rarity": f"{cell.best_rarity:.1f}",
            "Rule": estimate(cell.rule).to_places(2),
            "Rule minus best threshold": estimate(cell.rule - cell.hindsight).to_places(2),
            "Rule minus sufficing UCL": estimate(cell.rule - cell.rival).to_places(2),
        }
        for problem, cell in cells.items()
    }
    page.table(rows, "Net reward per step, in sds of the prior")
