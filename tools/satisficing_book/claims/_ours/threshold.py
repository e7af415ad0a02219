"""Our rule of thumb for choosing a threshold."""

import math

from satisficing.typing import Floats

from ...experiments.threshold_grid import ALLOWANCE, SHAPES, Problem, satisfice
from .._claim import Cause, Finding, claim
from .._judging import above, below, every, verdict
from .._lab import Lab
from .._measuring import measured

ALIKE = Problem("Gaussian", spread=0.1, arms=20, horizon=1000, charge=3)
LONG_TAIL = Problem("Skewed", spread=0.6, arms=100, horizon=500, charge=0)


def rule(arms: int, horizon: int, charge: float, spread: float) -> float:
    """The chapter's rule, for rewards of sd 1: aim for one arm in so many."""
    rarity = spread * math.sqrt(horizon / (spread + 1) / (spread + 1 + charge))
    return max(1, min(arms, rarity))


def _net_rewards(lab: Lab, problem: Problem) -> tuple[Floats, Floats]:
    """By run and in spreads per step: the rule's net reward, and that of thrice its rarity."""
    law = SHAPES[problem.shape]
    means = problem.spread * law.rvs((lab.runs(0.25), problem.arms), lab.rng())
    asked = rule(problem.arms, problem.horizon, problem.charge, problem.spread)
    thresholds = {rarity: problem.spread * law.isf(1 / rarity) for rarity in (asked, 3 * asked)}
    plays = satisfice(thresholds, means, problem.horizon, lab.seed + 1)
    own, choosier = (plays[rarity].net(problem.charge) / problem.spread for rarity in thresholds)
    return own, choosier


@claim("The rule for the threshold", Cause.OUR_ADVICE, "threshold")
def rule_of_thumb(lab: Lab) -> Finding:
    """With six arms or more, the rule usually comes close to the best threshold.

    We try two problems that the rule finds hard. The first has 20 arms much alike (spread 0.1),
    1,000 steps and a switching cost of 3. The second has 100 arms from a skewed prior (spread 0.6),
    500 steps and free switches. On both, the rule must beat an arm picked at random. On the first,
    it must also come within the chapter's tolerance of a threshold that a third as many arms reach.

    It must come within that tolerance on the second problem too.
    """
    alike, alike_choosier = _net_rewards(lab, ALIKE)
    skewed, skewed_choosier = _net_rewards(lab, LONG_TAIL)
    earned = measured(alike), measured(skewed)
    behind = measured(alike_choosier - alike), measured(skewed_choosier - skewed)
    return Finding(
        verdict(
            every(*(above(gain, 0) for gain in earned), below(behind[0], ALLOWANCE)),
            caveat_unless=below(behind[1], ALLOWANCE),
        ),
        f"The rule gains {earned[0]} over a random arm on the arms that are alike, and {earned[1]} "
        f"on the skewed ones. The higher threshold changes those gains by {behind[0]} and "
        f"{behind[1]}. All four are per step, in sds of the prior.",
    )
