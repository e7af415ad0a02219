"""What we say of `Vigilant`, for which nothing is proved."""

from satisficing.typing import Floats

from ...experiments import schedules
from ...experiments.changing_races import CONTENDERS, race
from .._claim import Cause, Finding, claim
from .._judging import all_below, below, every, verdict
from .._lab import Lab
from .._measuring import listed, measured, ratio

CHAPTER = "changing_arms"


def _regret(lab: Lab, name: str, races: dict[str, Floats], steps: int) -> dict[str, Floats]:
    """One contender's regret in each run of each situation, at its best setting there."""
    entries = race(races, steps, lab.seed, {name: CONTENDERS[name]})
    return {case: row[name].regret for case, row in entries.items()}


def _shuffles(lab: Lab, stages: int, size: float) -> dict[str, Floats]:
    stage, rng = schedules.evenly(stages, lab.runs(size)), lab.rng()
    return {
        f"in “{situation}”": schedules.shuffled(means, stage, rng)
        for situation, means in schedules.SITUATIONS.items()
    }


@claim("Vigilant, its lead", Cause.OUR_ADVICE, CHAPTER)
def lead(lab: Lab) -> Finding:
    """When arms change rarely, `Vigilant` has at most 0.4 of the regret of UCB on a sliding window.

    In the chapter's four situations we shuffle the means every 2,000 steps, for 8,000 steps. The
    window gets its best width in each, and every ratio must be under 0.4.

    On the cook's four arms, `Vigilant` must also beat a tuned CUSUM-UCB, which detects changes too.
    """
    races, steps = _shuffles(lab, stages=4, size=0.03), 8000
    own, window = (_regret(lab, name, races, steps) for name in ("Vigilant", "Window UCB"))
    ratios = {case: ratio(own[case], window[case]) for case in races}
    cooks = next(iter(races))
    detector = _regret(lab, "CUSUM-UCB", {cooks: races[cooks]}, steps)
    tuned = ratio(own[cooks], detector[cooks])
    return Finding(
        verdict(all_below(ratios, 0.4), caveat_unless=below(tuned, 1)),
        f"The ratio to the window is {listed(ratios)}. The ratio to CUSUM-UCB is {tuned}.",
    )


@claim("Vigilant, its price", Cause.OUR_ADVICE, CHAPTER)
def price(lab: Lab) -> Finding:
    """When nothing changes, the alarm costs little.

    We run the same four situations for 4,000 steps, with no change and the right sd. In each,
    regret must be under 3 times `Satisficer`'s, or under 10 more if that is larger.
    """
    races = _shuffles(lab, stages=1, size=0.09)
    own, calm = (_regret(lab, name, races, 4000) for name in ("Vigilant", "Satisficer"))
    extra = {case: measured(own[case] - calm[case]) for case in races}
    criteria = [below(extra[case], max(2 * calm[case].mean(), 10)) for case in races]
    return Finding(
        verdict(every(*criteria)),
        f"The extra regret is {listed(extra)}.",
    )
