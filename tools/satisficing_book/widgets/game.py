"""The front page's game: deals for the reader to play, and how two policies played them."""

from string import ascii_uppercase
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure
from numpy.random import Generator

from satisficing import UCL, GaussianBandit, Objective, Runs
from satisficing._randomness import generator
from satisficing.typing import Floats, Ints
from satisficing.verdicts._judging import DEFAULT_RISK, Judge
from satisficing.verdicts.tally import Tally

from ..showing import page, plots
from . import _embedding

PULLS = 30  # game.css lays out as many
DEALS = 8
DEALT = 100  # from which those are chosen
DIGITS = 2  # of the smallest sd
RIVALS = {"UCL": "which wants the best", "Satisficing UCL": "which wants good enough"}


class Deal(NamedTuple):
    """One game. Whoever pulls an option for the k-th time gets the k-th reward of its pile."""

    bandit: GaussianBandit
    piles: Floats  # (options, PULLS)


class Play(NamedTuple):
    options: list[int]
    rewards: list[float]


def deal(bandit: GaussianBandit, rng: Generator) -> Deal:
    """The bandit's arms in a random order, with rewards rounded as the reader will see them."""
    order = rng.permutation(len(bandit.means))
    shuffled = GaussianBandit(bandit.means[order], bandit.sds[order])
    piles = [shuffled.pull(np.full(PULLS, option), rng) for option in range(len(order))]
    return Deal(shuffled, np.round(piles, _embedding.decimals(bandit, DIGITS)) + 0.0)  # never -0.0


def play(dealt: Deal, policy: UCL, seed: int) -> Play:
    """A policy's game. It knows the sds, and sees only the rewards that it pulls."""
    run, made = Runs(policy, dealt.bandit.sds, 1, seed), Play([], [])

    def pull(options: Ints, _: Generator) -> Floats:
        (option,) = options.tolist()
        made.rewards.append(float(dealt.piles[option, made.options.count(option)]))
        made.options.append(option)
        return np.array(made.rewards[-1:])

    for _ in range(PULLS):
        run.step(pull)
    return made


def _reaches(average: float, threshold: float) -> bool:
    return bool(average >= threshold or np.isclose(average, threshold, rtol=1e-12, atol=0))


def won_in_turn(dealt: Deal, threshold: float) -> bool:
    """Whether pulling the options in turn, in some order, reaches the goal."""
    rounds, left = divmod(PULLS, len(dealt.piles))
    last_round = np.sort(dealt.piles[:, rounds : rounds + 1], axis=None)[::-1][:left]
    return _reaches((dealt.piles[:, :rounds].sum() + last_round.sum()) / PULLS, threshold)


def most_typical(plays: list[list[Play]]) -> int:
    """The deal in which each policy's average and switches lie nearest their medians, in sds."""
    outcomes = np.array(
        [
            [(np.mean(made.rewards), np.count_nonzero(np.diff(made.options))) for made in both]
            for both in plays
        ]
    )
    sds = outcomes.std(axis=0)
    distances = (outcomes - np.median(outcomes, axis=0)) / np.where(sds > 0, sds, 1)
    return int((distances**2).sum(axis=(1, 2)).argmin())


def chosen(deals: list[Deal], plays: list[list[Play]], threshold: float) -> list[int]:
    """The deals that the reader plays, in order. Each rule gives way if no deal meets it.

    The first is the most typical of those that the first option alone would lose. Each later one
    is the next whose best option is not that of the game before.
    """
    left = list(range(len(deals)))
    best = [dealt.bandit.means.argmax() for dealt in deals]
    fair = [n for n in left if not _reaches(deals[n].piles[0].mean(), threshold)] or left
    order = [fair[most_typical([plays[n] for n in fair])]]
    left.remove(order[0])
    while left and len(order) < DEALS:
        order.append(next((n for n in left if best[n] != best[order[-1]]), left[0]))
        left.remove(order[-1])
    return order


def _verdicts(dealt: Deal, threshold: float) -> list[list[list[object]]]:
    """Each option's verdict and interval, after 1, 2, ... of its pulls, for Gaussian rewards."""
    judge = Judge(threshold, DEFAULT_RISK, gaussian=True)
    decimals = _embedding.decimals(dealt.bandit, DIGITS)
    found: list[list[list[object]]] = [[] for _ in dealt.piles]
    for count in range(1, PULLS + 1):
        seen = Tally.of(list(dealt.piles[:, :count]))
        verdicts = np.select(list(judge.decide(seen)), ["yes", "no"], "unsure")
        for own, verdict, *ends in zip(found, verdicts, *judge.intervals(seen), strict=True):
            own.append([verdict, *(round(end, decimals) + 0.0 for end in ends if np.isfinite(end))])
    return found


def _name(option: int) -> str:
    """A to Z, and then A2 and so on."""
    lap, letter = divmod(option, len(ascii_uppercase))
    return ascii_uppercase[letter] + (str(lap + 1) if lap else "")


def _still(dealt: Deal, plays: list[Play], threshold: float) -> Figure:
    figure, axes = plots.panels(len(plays), height=2.7, sharey=True)
    for ax, (name, aim), made in zip(axes, RIVALS.items(), plays, strict=True):
        for option, mean in enumerate(dealt.bandit.means):
            (pulls,) = np.nonzero(np.equal(made.options, option))
            if len(pulls):
                label, colour = f"Option {_name(option)}, mean {mean:g}", plots.arm_colour(option)
                ax.plot(pulls + 1, np.take(made.rewards, pulls), "o", color=colour, label=label)
        ax.axhline(threshold, color="black", linestyle=":", label="Goal")
        ax.set(title=f"{name}, {aim}", xlabel="Pull")
    axes[0].set_ylabel("Reward")
    return figure


def show(bandit: GaussianBandit, threshold: float, delta: float, seed: int) -> None:
    """The game, and a still picture of the two policies playing its first deal."""
    rng = generator(seed)
    policies = UCL(), UCL(Objective(threshold, delta))
    all_dealt = [deal(bandit, rng) for _ in range(DEALT)]
    hard = [dealt for dealt in all_dealt if not won_in_turn(dealt, threshold)]
    deals = hard or all_dealt
    plays = [
        [play(dealt, policy, seed + number) for policy in policies]
        for number, dealt in enumerate(deals)
    ]
    order = chosen(deals, plays, threshold)
    options = range(len(bandit.means))
    written = np.format_float_positional(threshold, trim="-")
    data = {
        "names": [_name(option) for option in options],
        "colours": [plots.arm_colour(option) for option in options],
        "threshold": threshold,
        "decimals": _embedding.decimals(bandit, DIGITS),
        "length": PULLS,
        "risk": DEFAULT_RISK,
        "rivals": [{"name": name, "aim": aim} for name, aim in RIVALS.items()],
        "deals": [
            {
                "means": deals[number].bandit.means.tolist(),
                "piles": deals[number].piles.tolist(),
                "choices": [made.options for made in plays[number]],
                "verdicts": _verdicts(deals[number], threshold),
            }
            for number in order
        ],
    }
    _embedding.publish("game", data)
    page.show(
        _still(deals[order[0]], plays[order[0]], threshold),
        "game",
        f"""
        A game of {PULLS} pulls, whose goal is an average of {written} (the dotted line). Each dot
        is one reward.
        """,
    )
