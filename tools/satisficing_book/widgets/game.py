"""The front page's game: deals for the reader to play, and how two policies played them."""

import warnings
from string import ascii_uppercase
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure
from numpy.random import Generator
from numpy.typing import NDArray

from satisficing import UCL, Agent, GaussianBandit, Objective
from satisficing.exceptions import WrongSdWarning
from satisficing.randomness import generator

from ..showing import page, plots
from . import embedding

PULLS = 30  # game.css lays out as many
DEALS = 8
DIGITS = 2  # of the smallest sd
RIVALS = {"UCL": "which wants the best", "Satisficing UCL": "which wants good enough"}


class Deal(NamedTuple):
    """One game. Whoever pulls an option for the k-th time gets the k-th reward of its pile."""

    bandit: GaussianBandit
    piles: NDArray[np.float64]  # (options, PULLS)


class Play(NamedTuple):
    options: list[int]
    rewards: list[float]


def deal(bandit: GaussianBandit, rng: Generator) -> Deal:
    """The bandit's arms in a random order, with rewards rounded as the reader will see them."""
    order = rng.permutation(len(bandit.means))
    shuffled = GaussianBandit(bandit.means[order], bandit.sds[order])
    piles = [shuffled.pull(np.full(PULLS, option), rng) for option in range(len(order))]
    return Deal(shuffled, np.round(piles, embedding.decimals(bandit, DIGITS)) + 0.0)  # never -0.0


def play(dealt: Deal, policy: UCL, seed: int) -> Play:
    """A policy's game. It is told the sds, and sees only the rewards that it pulls."""
    agent = Agent(policy, range(len(dealt.piles)), dealt.bandit.sds, seed)
    made = Play([], [])
    # The sds are the true ones.
    with warnings.catch_warnings(action="ignore", category=WrongSdWarning):
        for _ in range(PULLS):
            option = agent.arms.index(agent.choose())
            reward = float(dealt.piles[option, made.options.count(option)])
            agent.observe(option, reward)
            made.options.append(option)
            made.rewards.append(reward)
    return made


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
    deals = [deal(bandit, rng) for _ in range(DEALS)]
    plays = [
        [play(dealt, policy, seed + number) for policy in policies]
        for number, dealt in enumerate(deals)
    ]
    options = range(len(bandit.means))
    written = np.format_float_positional(threshold, trim="-")
    data = {
        "names": [_name(option) for option in options],
        "colours": [plots.arm_colour(option) for option in options],
        "threshold": threshold,
        "decimals": embedding.decimals(bandit, DIGITS),
        "length": PULLS,
        "flags": ["--threshold", written, "--gaussian"],  # for `satisficing next`
        "rivals": [{"name": name, "aim": aim} for name, aim in RIVALS.items()],
        "deals": [
            {
                "means": dealt.bandit.means.tolist(),
                "piles": dealt.piles.tolist(),
                "choices": [made.options for made in both],
            }
            for dealt, both in zip(deals, plays, strict=True)
        ],
    }
    embedding.publish("game", data)
    page.show(
        _still(deals[0], plays[0], threshold),
        "game",
        f"""
        A game of {PULLS} pulls, whose goal is an average reward of {written} (the dotted line).
        Each dot is one reward. Two versions of the upper credible limit algorithm (UCL), which
        this book teaches, play it too, starting with a blind guess.
        """,
    )
