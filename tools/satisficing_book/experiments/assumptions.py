"""What each assumption about the rewards costs, in rows until a verdict."""

from typing import NamedTuple

import numpy as np

from satisficing.verdicts import DEFAULT_RISK, Judge, Tally

from .peeking import Draw, latencies, sales

SPACING = 1.05  # each look has so many times the rows of the one before


class Case(NamedTuple):
    """Rewards with known limits, whose mean passes the threshold."""

    draw: Draw
    limits: tuple[float, float]
    threshold: float
    lower_is_better: bool = False


def _stars(*chances: float) -> Draw:
    return lambda rng, size: rng.choice([3.0, 4, 5], size, p=chances)


CASES = {
    "Stars, mostly 4": Case(_stars(0.1, 0.6, 0.3), (1, 5), 4),
    "Stars, nearly all 5": Case(_stars(0, 0.1, 0.9), (1, 5), 4.5),
    "Latencies near 100": Case(latencies(0.3), (0, 1000), 120, lower_is_better=True),
    "Sales to one in 25": Case(sales(0.04, 50), (0, 500), 1.2),
}


def rows_to_a_yes(case: Case, horizon: int, runs: int, seed: int) -> dict[str, float]:
    """For each assumption, the look by which half the lone arms have passed, or else inf."""
    rewards = case.draw(np.random.default_rng(seed), (runs, horizon)).clip(*case.limits)
    asked = case.threshold, DEFAULT_RISK * runs, case.lower_is_better  # a whole risk each
    judges = {
        "Likely": Judge(*asked),
        "Yes, with limits": Judge(*asked, limits=case.limits),
        "Yes, with gaussian": Judge(*asked, gaussian=True),
    }
    found, passed = dict.fromkeys(judges, np.inf), np.zeros((len(judges), runs), bool)
    looks = np.geomspace(1, horizon, 1 + int(np.log(horizon) / np.log(SPACING)))
    for rows in np.unique(looks.round().astype(int)):
        seen = Tally.of(list(rewards[:, :rows]))
        for had_yes, (name, judge) in zip(passed, judges.items(), strict=True):
            if found[name] == np.inf:
                had_yes |= judge.decide(seen)[0]
                found[name] = rows if had_yes.mean() >= 0.5 else np.inf
        if np.inf not in found.values():
            break
    return found
