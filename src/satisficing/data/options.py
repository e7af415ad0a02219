"""Which of a table's options are good enough: the verdicts, in figures, words and a picture."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from .. import _checks as check
from .._advice import option
from .._checks import Floats
from ..objectives import Objective
from ..text import cell, printable
from ..verdicts import DEFAULT_RISK, Tally, judge
from .measurements import Measurements
from .reading.cells import listing, quote

WIDTH = 31  # characters in the picture of an interval


@dataclass(frozen=True)
class Question:
    """What good enough means. With `happiness`, the threshold is a share of the rewards."""

    threshold: float
    delta: float
    happiness: float | None
    lower_is_better: bool
    proviso: str = ""  # what the stated chance of a wrong verdict rests on

    def __post_init__(self) -> None:
        check.instance("lower_is_better", self.lower_is_better, bool)
        goal = Objective(check.number("threshold", self.threshold), self.delta, self.happiness)
        for name in "threshold", "delta", "happiness":
            object.__setattr__(self, name, getattr(goal, name))

    @property
    def sign(self) -> int:
        return -1 if self.lower_is_better else 1

    @property
    def judged_sign(self) -> int:
        """A share of good rewards should be high, whichever way the rewards are good."""
        return self.sign if self.happiness is None else 1

    def tally(self, table: Measurements, judged: bool = True) -> Tally:
        """Of what is judged, which with `happiness` is whether each reward is good."""
        samples = list(table.values.values())
        if judged and self.happiness is not None:
            samples = [1.0 * (self.sign * v >= self.sign * self.happiness) for v in samples]
        return Tally.of(samples, list(table.weights.values()) if table.weights else None)

    def about(self, table: Measurements) -> "Question":
        """With the proviso that this table's rewards call for."""
        if self.happiness is not None:
            return self
        if self.tally(table).is_rate(self.threshold):
            return replace(self, proviso=", given that a reward is always 0 or 1")
        rare = "Rare extreme values that the table does not hold yet could overturn them"
        return replace(self, proviso=f", if the rewards are roughly Gaussian. {rare}")

    def __str__(self) -> str:
        side = "at most" if self.lower_is_better else "at least"
        if self.happiness is None:
            return f"a mean of {side} {self.threshold:.10g}"
        return f"{100 * self.threshold:.10g}% or more of its rewards {side} {self.happiness:.10g}"


def arms_table(table: Measurements, question: Question, anytime: bool) -> pd.DataFrame:
    rewards, judged = question.tally(table, judged=False), question.tally(table)
    tried = np.where(rewards.count > 0, 1, np.nan)
    arms = pd.DataFrame(index=pd.Index(list(table.values), name="arm"))
    arms["count"], arms["missing"] = rewards.count.astype(np.int64), list(table.missing.values())
    arms["mean"], arms["sd"] = rewards.mean * tried, rewards.sd
    if question.happiness is not None:
        arms["happy"] = judged.mean * tried
    return arms.assign(
        **judge(judged, question.threshold, question.delta, anytime, question.judged_sign)
    )


def best_first(arms: pd.DataFrame, question: Question) -> pd.DataFrame:
    column = "happy" if "happy" in arms else "mean"
    return arms.sort_values(column, ascending=question.judged_sign < 0, kind="stable")


def answer(arms: pd.DataFrame, question: Question, anytime: bool) -> str:
    ranked = best_first(arms, question)
    yes, no, unsure = (
        [quote(name) for name in ranked.index[ranked["verdict"] == v]]
        for v in ("yes", "no", "unsure")
    )
    if yes:
        lead = f"{listing(yes, 5)} {'is' if len(yes) == 1 else 'are'} good enough"
    elif unsure:
        lead = "The data cannot yet say that any option is good enough"
    else:
        lead = "No option is good enough"
    counts = f"{len(yes)} yes, {len(no)} no and {len(unsure)} unsure"
    risk = f"{100 * (question.delta or DEFAULT_RISK):.3g}%{', however often you look' * anytime}"
    return (
        f"{lead}. Good enough means {question}. The verdicts are {counts}. "
        f"The chance that any yes or no is wrong is at most {risk}{question.proviso}."
    )


def as_text(arms: pd.DataFrame, question: Question) -> pd.DataFrame:
    """The table for a reader, best first, with digits enough to tell the intervals apart."""
    ranked = best_first(arms, question).drop(columns="satisfies", errors="ignore")
    shown = ranked.map(cell)
    widths = (ranked["high"] - ranked["low"]).to_numpy()
    if len(widths := widths[np.isfinite(widths) & (widths > 0)]):
        places = max(0, 2 - int(np.floor(np.log10(widths.min()))))
        for column in "happy" if "happy" in arms else "mean", "low", "high":
            shown[column] = [f"{x:.{places}f}" if np.isfinite(x) else "n/a" for x in ranked[column]]
    shown["more"] = [f"{n:,.0f}" if n > 0 else "?" * bool(np.isnan(n)) for n in ranked["more"]]
    shown = shown if ranked["missing"].any() else shown.drop(columns="missing")
    return shown.rename(columns={"more": "more rows", "happy": "share good"})


def window(arms: pd.DataFrame, question: Question) -> tuple[float, float]:
    """Limits for a picture, which hold the threshold and the means, and most of the intervals."""
    centres = arms["happy" if "happy" in arms else "mean"]
    widths = (arms["high"] - arms["low"]).replace(np.inf, np.nan)
    points = pd.concat([centres, pd.Series([question.threshold])])
    usual = arms.loc[widths <= 2 * widths.median(), ["low", "high"]].to_numpy().ravel()
    low, high = min([points.min(), *usual]), max([points.max(), *usual])
    room = (high - low) * (0.04 if len(usual) else 0.3) or abs(low) or 1
    return float(low - room), float(high + room)


def terminal(arms: pd.DataFrame, question: Question) -> str:
    """The table, with each interval drawn beside it."""
    left, right = window(arms, question)

    def place(x: float) -> int:
        return round(float(np.clip((x - left) / (right - left), 0, 1)) * (WIDTH - 1))

    pictures = []
    for _, row in best_first(arms, question).iterrows():
        line, low, high = [" "] * WIDTH, place(row["low"]), place(row["high"])
        line[low : high + 1] = "-" * (high + 1 - low)
        line[low], line[high] = "<["[int(row["low"] >= left)], ">]"[int(row["high"] <= right)]
        line[place(question.threshold)] = "|"
        if row["count"]:
            line[place(row.get("happy", row["mean"]))] = "o"
        pictures.append("".join(line))
    shown = as_text(arms, question).assign(**{f"| marks {question.threshold:g}": pictures})
    return shown.rename(index=printable).rename_axis(None).to_string()


def cautions(table: Measurements, arms: pd.DataFrame, question: Question) -> list[str]:
    """Notes on whatever should make the reader doubt the verdicts."""
    notes, seen = [], question.tally(table, judged=False)
    pool = np.concatenate([np.zeros(0), *table.values.values()])
    level = question.threshold if question.happiness is None else question.happiness
    counts = (
        f"If the rewards count successes, name the column of trials with {option('trials')}. "
        "If each row is an outcome with its count, give the outcome as the reward and the count "
        f"with {option('weight')}."
    )
    counted = table.weights is None and not (pool % 1).any() and seen.least >= 0 and seen.most > 1
    distance, span = max(seen.least - level, level - seen.most), seen.most - seen.least
    if counted and 0 < level < min(1, pool.mean() / 10):
        notes.append(
            f"The threshold {level:g} is far from every mean, and from every reward but 0. {counts}"
        )
    elif len(pool) and (not 0 <= level <= 1 if seen.binary else distance > 3 * span > 0):
        hint = "Write a rate of 2% as 0.02." if seen.binary else "Check the column and its units."
        notes.append(
            f"The threshold {level:g} is far from every reward: they run from {seen.least:g} to "
            f"{seen.most:g}. {hint}"
        )
    elif counted and seen.count.max() == 1:
        notes.append(f"Each option has one row, which gives no interval. {counts}")
    if question.happiness is None and not seen.is_rate(level):
        if flat := [quote(name) for name in arms.index[(seen.count > 1) & ~seen.varies]]:
            notes.append(
                f"These options always paid the same: {listing(flat, 5)}. Their intervals assume "
                "that any other reward would lie no further off than those of the table do."
            )
        if _skewed(table, seen):
            notes.append(
                "The rewards are skewed, so with this few rows the intervals may miss more often "
                f"than stated. To assume no shape, judge single rewards with {option('happiness')}."
            )
    if (arms["more"] != 0).any():
        notes.append(
            "'More rows' is about how many would settle an unsure option, if its mean and spread "
            "stayed as they are. A '?' means that the data cannot say."
        )
    return notes


def _skewed(table: Measurements, seen: Tally) -> bool:
    """Whether one arm, or all together, has a skewness g beyond chance and under 100 g^2 rows."""
    usable = np.flatnonzero((seen.count > 3) & seen.varies)
    if not len(usable):
        return False
    names, n = list(table.values), seen.count[usable]
    cubes: Floats = np.array(
        [
            np.average(
                ((table.values[names[i]] - seen.mean[i]) / seen.sd[i]) ** 3,
                weights=table.weights[names[i]] if table.weights else None,
            )
            for i in usable
        ]
    )
    skews = cubes * n**2 / ((n - 1) * (n - 2))
    precisions = (n - 2) * (n + 1) * (n + 3) / (6 * n * (n - 1))
    skews = np.append(skews, np.average(skews, weights=precisions))
    precisions, n = np.append(precisions, precisions.sum()), np.append(n, n.min())
    chance = np.append(np.full(len(usable), 12 + 2 * np.log(len(usable))), 6)  # z^2, to be notable
    return bool(((skews**2 * precisions > chance) & (n < 100 * skews**2)).any())
