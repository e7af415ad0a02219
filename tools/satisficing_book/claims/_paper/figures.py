"""What Section VII says of the paper's five figures. We read our versions at step 1,000."""

import numpy as np

from satisficing import UCL, Bandit, Objective, Result, lock_in_probability, regret_bound
from satisficing.typing import Floats
from satisficing_tables.text import Estimate, number

from .._claim import Cause, Finding, claim
from .._growth import decades, in_words, late_slope, logarithmic
from .._instances import DELTA, HAPPINESS, P1, P2, P3, P4, P5, P7, PAPER, RISKY, THRESHOLD
from .._judging import above, below, between, every, verdict
from .._lab import END, HALF, HUNDREDTH, TENTH, Lab
from .._measuring import measured, ratio
from .sufficing import sufficing_runs

CHAPTER = "numerical_examples"
STEPS = 1000


def _share_of_bound(lab: Lab, goal: Objective, bandit: Bandit, size: float = 1) -> Estimate:
    regret = lab.regret(UCL(goal, "random"), bandit, STEPS, size)
    return measured(regret / regret_bound(bandit, goal, STEPS, as_printed=True))


@claim("Figure 1, bounds", Cause.STANDS, CHAPTER)
def figure_1_bounds(lab: Lab) -> Finding:
    """The bounds with δ = 0 are conservative.

    Regret must be under half of its bound, both for UCL and for satisfaction UCL.
    """
    standard, satisfaction = (_share_of_bound(lab, goal, PAPER) for goal in (P1, P2))
    return Finding(
        verdict(every(below(standard, 0.5), below(satisfaction, 0.5))),
        f"The ratio of regret to bound is {standard} for UCL, and {satisfaction} for "
        "satisfaction UCL.",
    )


@claim("Figure 1, growth", Cause.ONE_GOOD_ARM, CHAPTER)
def figure_1_growth(lab: Lab) -> Finding:
    """Regret grows logarithmically, with or without a threshold.

    Both regrets must grow logarithmically, when the agent draws among eligible arms at random.

    An agent that stays with an eligible arm must also keep losing. From step 1,000 to 10,000, it
    must add at least a tenth as much regret.
    """
    standard = lab.play(UCL(), PAPER, 10_000)
    drawing = lab.play(UCL(P2, "random"), PAPER, 10_000, size=0.5)
    staying = lab.play(UCL(P2, "stay"), PAPER, 10_000, size=0.25)
    drawn, stayed = measured(decades(drawing)[1]), measured(decades(staying)[1])
    return Finding(
        verdict(
            every(logarithmic(*decades(standard)), logarithmic(*decades(drawing))),
            caveat_unless=above(stayed, drawn.value / 10),
        ),
        f"UCL adds {in_words(standard)}. Satisfaction UCL adds {in_words(drawing)}. The agent "
        f"that stays adds {stayed} from step 1,000 to 10,000.",
    )


@claim("Figure 2, bounds", Cause.LOCK_IN, CHAPTER)
def figure_2_bounds(lab: Lab) -> Finding:
    """The bounds with δ > 0 are conservative.

    Regret must be under half of its bound, both for sufficing and for satisficing UCL.

    Regret must have stopped growing, or it will pass a constant bound later.
    """
    sufficing = _share_of_bound(lab, P3, PAPER, size=10)  # its rare runs need the larger sample
    satisficing = _share_of_bound(lab, P4, PAPER)
    slope = late_slope(sufficing_runs(lab))
    return Finding(
        verdict(
            every(below(sufficing, 0.5), below(satisficing, 0.5)), caveat_unless=below(slope, 0)
        ),
        f"The ratio of regret to bound is {sufficing} for sufficing UCL, and {satisficing} for "
        f"satisficing UCL. Sufficing UCL still adds {slope} a step.",
    )


@claim("Figure 2, plateau", Cause.LOCK_IN, CHAPTER)
def figure_2_plateau(lab: Lab) -> Finding:
    """Average regret over 100 runs levels off.

    Most samples of 100 runs must hold no lock-in, and satisficing UCL must add under 1 from step
    500 to 1,000.

    Over 99% of samples must hold no lock-in.
    """
    either = lock_in_probability(PAPER, DELTA) + lock_in_probability(PAPER, DELTA, THRESHOLD)
    clean = (1 - either) ** 100
    regret = lab.play(UCL(P4, "random"), PAPER, STEPS).regret
    added = measured(regret[:, END] - regret[:, HALF])
    return Finding(
        verdict(every(clean > 0.5, below(added, 1)), caveat_unless=clean > 0.99),
        f"The share of samples with no lock-in is {clean:.2f}, and satisficing UCL adds {added}.",
    )


@claim("Figure 3, reward", Cause.DETAILS, CHAPTER)
def figure_3_reward(lab: Lab) -> Finding:
    """Sufficing earns nearly the same as UCL: insignificantly less.

    The difference must be within 1% of UCL's reward.

    Sufficing must be the one that earns less.
    """
    certain, sufficing = (
        lab.play(UCL(goal), PAPER, STEPS, size=2).reward[:, END] for goal in (P1, P3)
    )
    change, total = measured(sufficing - certain), certain.mean()
    return Finding(
        verdict(between(change, -total / 100, total / 100), caveat_unless=below(change, 0)),
        f"Sufficing's reward minus UCL's is {change}, out of {number(total)}.",
    )


@claim("Figure 3, switches", Cause.DETAILS, CHAPTER)
def figure_3_switches(lab: Lab) -> Finding:
    """Sufficing needs roughly half the switches.

    The ratio must be between 1/3 and 2/3 at step 1,000.

    That horizon is our choice, so the same must be true at steps 100 and 10,000.
    """
    certain, sufficing = (lab.play(UCL(goal), PAPER, 10_000).switches for goal in (P1, P3))
    early, middle, late = (
        ratio(sufficing[:, at], certain[:, at]) for at in (HUNDREDTH, TENTH, END)
    )
    return Finding(
        verdict(
            between(middle, 1 / 3, 2 / 3),
            caveat_unless=every(between(early, 1 / 3, 2 / 3), between(late, 1 / 3, 2 / 3)),
        ),
        f"The ratio is {early} at step 100, {middle} at step 1,000 and {late} at step 10,000.",
    )


@claim("Figure 4, instance", Cause.STANDS, CHAPTER)
def figure_4_instance(lab: Lab) -> Finding:
    """Arm 3 has the best chance of happiness.

    Calculation must give the paper's standardised means, −1, 0, 1 and 2/3, and give arm 3 the
    highest chance of happiness.
    """
    standardised = RISKY.standardised(HAPPINESS).means
    best = RISKY.happiness_probability(HAPPINESS).argmax() + 1
    return Finding(
        verdict(np.allclose(standardised, [-1, 0, 1, 2 / 3]) and best == 3),
        f"The standardised means are {', '.join(map(number, standardised))}, and arm {best} has "
        "the highest chance.",
    )


@claim("Figure 4, regret", Cause.STANDS, CHAPTER)
def figure_4_regret(lab: Lab) -> Finding:
    """Robust UCL's regret grows logarithmically, under its bound.

    Growth must be logarithmic, and regret must be under the bound.
    """
    result = lab.play(UCL(P5), RISKY, 10_000, size=2)
    used = _share_of_bound(lab, P5, RISKY)
    return Finding(
        verdict(every(logarithmic(*decades(result)), below(used, 1))),
        f"Robust UCL adds {in_words(result)}. The ratio of regret to bound is {used}.",
    )


def _figure_5(lab: Lab) -> list[Result]:
    """The standard agent, the robust one, and the robust sufficing one."""
    return [lab.play(UCL(goal), RISKY, STEPS, goal=P5) for goal in (P1, P5, P7)]


def _extra_happy_steps(lab: Lab) -> list[Floats]:
    """By run, what each of the two robust agents gains over the standard agent."""
    standard, *robust = _figure_5(lab)
    return [result.happy[:, END] - standard.happy[:, END] for result in robust]


@claim("Figure 5, happiness", Cause.STANDS, CHAPTER)
def figure_5_happiness(lab: Lab) -> Finding:
    """Robust agents are happy more often.

    Both robust agents must have more happy steps than the standard agent.
    """
    certain, sufficing = map(measured, _extra_happy_steps(lab))
    return Finding(
        verdict(every(above(certain, 0), above(sufficing, 0))),
        f"Robust UCL has {certain} more, and robust sufficing UCL has {sufficing} more.",
    )


@claim("Figure 5, sufficing", Cause.STANDS, CHAPTER)
def figure_5_sufficing(lab: Lab) -> Finding:
    """Sufficing keeps the robust agent's gain.

    Robust sufficing UCL must keep nine tenths of robust UCL's gain in happy steps.
    """
    certain, sufficing = _extra_happy_steps(lab)
    kept = ratio(sufficing, certain)
    return Finding(
        verdict(above(kept, 0.9)),
        f"The ratio of their gains is {kept}.",
    )


@claim("Figure 5, switches", Cause.STANDS, CHAPTER)
def figure_5_switches(lab: Lab) -> Finding:
    """On these arms robustness costs switches, and sufficing wins much of that cost back.

    Robust UCL must switch more than standard UCL. Robust sufficing UCL must save over half of the
    excess.
    """
    standard, certain, sufficing = (result.switches[:, END] for result in _figure_5(lab))
    excess = measured(certain - standard)
    won_back = ratio(certain - sufficing, certain - standard)
    return Finding(
        verdict(every(above(excess, 0), above(won_back, 0.5))),
        f"The excess is {excess}, and the share won back is {won_back}.",
    )
