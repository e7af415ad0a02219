"""What `Satisficer` keeps, and the formulas that it uses, when it is told no sds.

The formulas take numbers or arrays, so that both engines call them.
"""

from typing import Any

import numpy as np

from ..beliefs import EstimatedBeliefs
from ..typing import Floats, Ints, Mask, Real

__all__: list[str] = []

TINY = np.finfo(float).tiny  # is added to a variance, so that 0 / 0 is 0


def welford(mean: Real, variance: Real, n: Real, reward: Real) -> tuple[Real, Real, Real]:
    """An arm's average, variance and standard error, after its n-th reward."""
    step = (reward - mean) / n
    error_squared = variance / n + step * step
    return mean + step, (n - 1) * error_squared, np.sqrt(error_squared)


def z_score(mean: Real, variance: Real, n: Real, top: Real, threshold: float) -> Real:
    """An arm's lead over the threshold, in standard errors.

    An arm that falls short may only have missed some top rewards, which would add to its
    variance. Half of that is allowed for. For an arm that leads, the term keeps it above 0.
    """
    lead = mean - threshold
    allowed = top - np.minimum(mean, threshold)  # which is built up in place, for speed
    allowed *= np.abs(lead)
    allowed *= 0.5
    allowed += variance
    allowed += TINY
    squared = lead * lead  # so that first rewards tie exactly, while none reaches the threshold
    squared *= n
    squared /= allowed
    return np.copysign(np.sqrt(squared), lead)


def student_imed(behind: Real, variance: Real, busiest: Real, n: Real, log_n: Real) -> Any:
    """IMED's index in Student's form, which allows for a variance's error.

    No arm is taken to be steadier than the most pulled one, whose variance is `busiest`, or than
    it would be with two imaginary rewards as good as the best mean. The index is rounded, so that
    ties are ties on every machine.
    """
    half = 0.5 * n
    ratio = np.minimum(behind * behind / np.maximum(variance, busiest + TINY), half)
    return np.float32(np.log1p(ratio) * (half - 0.5) + log_n)


def has_yet_to_pay(behind: Real, variance: Real, busiest: Real, n: Real, reached: Any) -> Any:
    """Whether an arm's rewards say too little about a rare large one.

    That is so if none has `reached` the threshold, and they are all equal, or lie close to the
    best average beside the noise of the most pulled arm.
    """
    steady = (variance == 0) | (variance + behind * behind < busiest / 4)
    return steady & (n > 1) & (reached == 0)


def pulls_owed(t: float, arms: Real, behind: Real, shortfall: Real) -> Any:
    """To an arm that has yet to pay, and lies `behind` a best average that has this `shortfall`.

    An arm that falls short by over twice as much is owed fewer, so that they cost no more regret.
    The number is rounded, so that a whole one stays whole.
    """
    return np.float32((t / arms) ** 0.9 * np.minimum(2 * shortfall / (shortfall + behind), 1))


class LearningBeliefs(EstimatedBeliefs):
    """Beliefs about what is judged: the reward or, with `happiness`, 1 if it is happy and else 0.

    Attributes:
        variance: (runs, arms), the mean squared deviation from the arm's average.
        reached: (runs, arms), how many of the arm's rewards have reached the threshold.
        top: (runs,), the most that any arm has given, or the threshold if that is more.
    """

    COPIED = EstimatedBeliefs.COPIED | {
        **dict.fromkeys(["variance", "reached"], "by arm"),
        "top": "by run",
        **dict.fromkeys(["threshold", "happiness"], "never"),
    }

    def __init__(self, arms: int, runs: int, threshold: float, happiness: float | None) -> None:
        super().__init__(arms, runs)
        self.threshold, self.happiness = threshold, happiness
        self.variance, self.reached = self.table(0), self.table(0)
        self.top = np.full(runs, threshold)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if "reached" not in state:  # as in the pickles of release 0.4
            self.reached = self.table((self.mean >= self.threshold) & (self.pulls > 0))

    def update(self, arms: Ints, rewards: Floats) -> None:
        if self.happiness is None:
            super().update(arms, rewards)
        else:
            super().update(arms, (rewards >= self.happiness).astype(float))
            self.last_mean.fill(np.nan)  # belief regret asks for a belief about the mean reward

    def learn(self, rewards: Floats, n: Floats) -> None:
        mean, variance, error = welford(self.last_mean, self.at_last(self.variance), n, rewards)
        self.set_last(self.mean, mean)
        self.set_last(self.variance, variance)
        self.set_last(self.sd, np.where(n > 1, error, np.inf))
        self.set_last(self.reached, self.at_last(self.reached) + (rewards >= self.threshold))
        self.top = np.maximum(self.top, rewards)

    def z_scores(self) -> Floats:
        top = self.top[:, None]
        return np.asarray(z_score(self.mean, self.variance, self.pulls, top, self.threshold))

    def ranked_again(self, scores: Floats, short: Mask, hopeless: Mask, t: int) -> Floats:
        """The `scores`, with others in the runs that owe pulls, or else are `hopeless`.

        Only a run that is `short`, in which no average satisfies, owes any. Both are columns.
        """
        pulls = self.without_dropped(self.pulls)
        most_pulled = pulls == np.maximum.reduce(pulls, axis=1, keepdims=True)
        busiest = np.maximum.reduce(self.variance * most_pulled, axis=1, keepdims=True)
        best = np.maximum.reduce(self.without_dropped(self.mean), axis=1, keepdims=True)
        behind = best - self.mean

        if np.count_nonzero(hopeless):
            log_n = np.log(np.maximum(self.pulls, 1))
            with np.errstate(over="ignore"):  # the ratio is bounded afterwards
                index = student_imed(behind, self.variance, busiest, self.pulls, log_n)
            scores = np.where(hopeless, self.without_dropped(-index), scores)

        unpaid = short & has_yet_to_pay(behind, self.variance, busiest, pulls, self.reached)
        if self.happiness is None and np.count_nonzero(unpaid):
            arm, run = np.divmod(np.flatnonzero(unpaid.T), len(pulls))  # these are few
            in_play = np.count_nonzero(pulls[run] >= 0, axis=1)
            due = pulls_owed(t, in_play, behind[run, arm], self.threshold - best[run, 0])
            owed = pulls[run, arm] < due
            run, arm, scores = run[owed], arm[owed], scores.copy(order="F")
            scores[run] = -np.inf
            scores[run, arm] = -pulls[run, arm]
        return scores
