"""What `Satisficer` keeps, and the variances that it uses, when it is told no sds."""

import numpy as np

from ..beliefs import EstimatedBeliefs
from ..typing import Floats, Ints

__all__: list[str] = []

TINY = np.finfo(float).tiny  # is added to a variance, so that 0 / 0 is 0


class LearningBeliefs(EstimatedBeliefs):
    """Beliefs about what is judged: the reward or, with `happiness`, 1 if it is happy and else 0.

    Attributes:
        variance: (runs, arms), the mean squared deviation from the arm's average.
        top: (runs,), the most that any arm has given, or the threshold if that is more.
    """

    COPIED = EstimatedBeliefs.COPIED | {
        "variance": "by arm",
        "top": "by run",
        **dict.fromkeys(["threshold", "happiness"], "never"),
    }

    def __init__(self, arms: int, runs: int, threshold: float, happiness: float | None) -> None:
        super().__init__(arms, runs)
        self.threshold, self.happiness = threshold, happiness
        self.variance, self.top = self.table(0), np.full(runs, threshold)

    def update(self, arms: Ints, rewards: Floats) -> None:
        if self.happiness is None:
            super().update(arms, rewards)
        else:
            super().update(arms, (rewards >= self.happiness).astype(float))
            self.last_mean.fill(np.nan)  # belief regret asks for a belief about the mean reward

    def learn(self, rewards: Floats, n: Floats) -> None:
        """Welford's update. The belief's `sd` is the usual standard error."""
        step = (rewards - self.last_mean) / n
        error_squared = self.at_last(self.variance) / n + step * step
        self.set_last(self.mean, self.last_mean + step)
        self.set_last(self.variance, (n - 1) * error_squared)
        self.set_last(self.sd, np.where(n > 1, np.sqrt(error_squared), np.inf))
        self.top = np.maximum(self.top, rewards)

    def z_scores(self) -> Floats:
        """Each arm's lead over the threshold, in standard errors.

        An arm that falls short may only have missed some top rewards, which would add to its
        variance. Half of that is allowed for. For an arm that leads, the term keeps it above 0.
        """
        lead = self.mean - self.threshold
        variance = np.minimum(self.mean, self.threshold)  # which is built up in place, for speed
        np.subtract(self.top[:, None], variance, out=variance)
        variance *= np.abs(lead)
        variance *= 0.5
        variance += self.variance
        variance += TINY
        squared = lead * lead  # so that first rewards tie exactly, while none reaches the threshold
        squared *= self.pulls
        squared /= variance
        return np.asarray(np.copysign(np.sqrt(squared, out=squared), lead))

    def evidence(self) -> Floats:
        """That each arm is not the best, in Student's form, which allows for a variance's error.

        No arm is taken to be steadier than the most pulled one, or than it would be with two
        imaginary rewards as good as the best mean.
        """
        pulls = self.without_dropped(self.pulls)
        most_pulled = pulls == np.maximum.reduce(pulls, axis=1, keepdims=True)
        least = np.maximum.reduce(self.variance * most_pulled, axis=1, keepdims=True)
        best = np.maximum.reduce(self.without_dropped(self.mean), axis=1, keepdims=True)
        evidence = np.square(best - self.mean)  # which is built up in place, for speed
        with np.errstate(over="ignore"):  # the next step bounds it
            evidence /= np.maximum(self.variance, least + TINY)
        half = 0.5 * self.pulls
        np.log1p(np.minimum(evidence, half, out=evidence), out=evidence)
        evidence *= half - 0.5
        return np.asarray(evidence)
