"""Single runs of UCL, with every belief and index, for the reader to step through."""

import warnings
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from satisficing import UCL, Bandit, simulate
from satisficing._randomness import generator
from satisficing.exceptions import OutOfReachWarning

from ..showing import page, plots
from . import _embedding

STEPS = 40
RUNS = 5
DIGITS = 3  # of the smallest sd


class ArmState(NamedTuple):
    """An arm as the policy sees it before a step. An untried arm's mean and sd mean nothing."""

    pulls: int
    mean: float
    sd: float
    limit: float  # the index
    eligible: bool


class Run(NamedTuple):
    """One run. `states[t]` holds all the arms after t steps, from t = 0."""

    arms: list[int]
    rewards: list[float]
    states: list[list[ArmState]]


def record(bandit: Bandit, policy: UCL, steps: int, runs: int, seed: int) -> list[Run]:
    """The runs of `simulate`, each with the beliefs and indices that the policy held."""
    if policy != UCL(policy.objective, policy.choice, policy.K, policy.exponent):
        raise ValueError("policy must have the flat prior and the credible limit as its index")
    if policy.objective.happiness is not None:
        raise ValueError("policy must not be robust, since its indices are drawn as rewards")
    # No regret is shown.
    with warnings.catch_warnings(action="ignore", category=OutOfReachWarning):
        result = simulate(bandit, policy, steps, runs, seed)
    return [
        _replay(bandit, policy, arms.tolist(), rewards.tolist())
        for arms, rewards in zip(result.arms, np.diff(result.reward, prepend=0), strict=True)
    ]


def _replay(bandit: Bandit, policy: UCL, arms: list[int], rewards: list[float]) -> Run:
    beliefs, unused = policy.start(bandit.sds, 1), generator(0)
    threshold = policy.objective.threshold

    def state(step: int) -> list[ArmState]:
        indices = policy.indices(beliefs, step, unused)[0]
        eligible = indices >= (-np.inf if threshold is None else threshold)
        columns = beliefs.pulls[0].astype(int), beliefs.mean[0], beliefs.sd[0], indices, eligible
        return [ArmState(*arm) for arm in zip(*(c.tolist() for c in columns), strict=True)]

    states = [state(1)]
    for step, (arm, reward) in enumerate(zip(arms, rewards, strict=True), 1):
        beliefs.update(np.array([arm]), np.array([reward]))
        states.append(state(step + 1))
    return Run(arms, rewards, states)


def _reason(policy: UCL, before: list[ArmState], last: int | None) -> str:
    """Which case of the policy's rule applied. The script has a sentence for each."""
    if policy.objective.threshold is None or policy.choice == "highest":
        return "top"
    if not any(arm.eligible for arm in before):
        return "none"
    if policy.choice == "random":
        return "random"
    if last is None:
        return "top"
    return "stay" if before[last].eligible else "leave"


def pack_arms(bandit: Bandit) -> dict[str, Any]:
    """What the script needs to know of the bandit."""
    return {
        "means": bandit.means.tolist(),
        "colours": [plots.arm_colour(arm) for arm in range(len(bandit.means))],
        "decimals": _embedding.decimals(bandit, DIGITS),
    }


def pack_run(bandit: Bandit, policy: UCL, run: Run) -> dict[str, Any]:
    """A run for the script. To keep it small, each state lists only the arms that changed."""
    decimals = _embedding.decimals(bandit, DIGITS)

    def number(value: float) -> float | str:
        if np.isinf(value):  # which JSON lacks
            return "Infinity" if value > 0 else "-Infinity"
        return round(value, decimals) + 0.0  # never -0.0

    def row(arm: int, state: ArmState) -> list[object]:
        belief = [number(state.mean), number(state.sd)] if state.pulls else [None, None]
        return [arm, state.pulls, *belief, number(state.limit), int(state.eligible)]

    tables = [[row(arm, each) for arm, each in enumerate(state)] for state in run.states]
    return {
        "threshold": policy.objective.threshold,
        "arms": run.arms,
        "rewards": [number(reward) for reward in run.rewards],
        "reasons": [
            _reason(policy, before, last)
            for before, last in zip(run.states[:-1], [None, *run.arms[:-1]], strict=True)
        ],
        "changes": [
            [each for each in table if each not in earlier]
            for table, earlier in zip(tables, [[], *tables[:-1]], strict=True)
        ],
    }


def _draw_state(ax: Axes, state: list[ArmState]) -> None:
    """A row for each arm, from the top down, with its bell and its index."""
    spread = np.linspace(-3, 3, 41)
    for row, arm in enumerate(state):
        name, colour, floor = f"Arm {row + 1}", plots.arm_colour(row), row + 0.35
        if not arm.pulls:
            ax.text(0.03, row, "untried", transform=ax.get_yaxis_transform(), size="small")
            continue
        x, bell = arm.mean + arm.sd * spread, floor - 0.7 * np.exp(-(spread**2) / 2)
        ax.fill_between(x, floor, bell, color=colour, alpha=0.35, gid=name)
        if np.isfinite(arm.limit):
            ax.plot([arm.limit], [floor - 0.05], "^", color=colour, gid=f"{name}, index")


def _still(run: Run, threshold: float | None) -> Figure:
    count, length = len(run.states[0]), len(run.arms)
    steps = sorted({max(1, length // 10), max(1, length // 3), length})
    figure, axes = plots.panels(
        len(steps), height=0.9 + 0.3 * count, sharex=True, sharey=True, squeeze=False
    )
    for ax, step in zip(axes[0], steps, strict=True):
        _draw_state(ax, run.states[step])
        if threshold is not None:
            ax.axvline(threshold, color="black", linestyle=":", label="Threshold")
        ax.set(title=f"After step {step}, on arm {run.arms[step - 1] + 1}", xlabel="Reward")
        ax.set_yticks(range(count), [f"Arm {arm + 1}" for arm in range(count)])
        ax.set_ylim(count - 0.4, -0.6)
        ax.grid(False, axis="y")
    return figure


def show(bandit: Bandit, policy: UCL, horizon: int, seed: int, name: str) -> None:
    """The first steps of a few runs, and a still picture of one. `name` is the algorithm's."""
    runs = record(bandit, policy, min(horizon, STEPS), RUNS, seed)
    runs.sort(key=lambda run: np.count_nonzero(np.diff(run.arms)), reverse=True)
    packed = [pack_run(bandit, policy, run) for run in runs]
    _embedding.publish("steps", pack_arms(bandit) | {"runs": packed})
    page.show(
        _still(runs[0], policy.objective.threshold),
        "step_through",
        f"""
        The start of a run of {name}. Each bell is the belief about one arm's mean, and the
        triangle is that arm's index.
        """,
    )
    page.say(f"""
        <details>
        <summary>How we picked this run</summary>

        The library simulated {RUNS} runs. The first one shown is the run with the most switches,
        since it shows best why the agent leaves an arm.

        </details>
        """)
