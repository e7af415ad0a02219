"""What a table holds, whatever its layout."""

from itertools import compress
from typing import NamedTuple

import numpy as np


class Records(NamedTuple):
    """Reward `rewards[i]`, NaN if missing, is in row `rows[i]` and belongs to `names[arms[i]]`."""

    names: list[str]
    arm_header: str
    reward_header: str
    rows: np.ndarray
    arms: np.ndarray
    rewards: np.ndarray
    weights: np.ndarray | None = None  # how often each reward occurred
    batches: np.ndarray | None = None  # for each row with trials: its arm, successes and trials
    outcomes: bool = False  # whether the table says that a reward is a success or a failure
    counted: tuple[str, ...] = ()  # the headers of the columns of counts

    def select(self, kept: np.ndarray) -> "Records":
        """Only the records where `kept` is true."""
        return self._replace(
            rows=self.rows[kept],
            arms=self.arms[kept],
            rewards=self.rewards[kept],
            weights=None if self.weights is None else self.weights[kept],
        )

    def without_arms(self, dropped: np.ndarray) -> "Records":
        """Only the arms where `dropped` is false."""
        rest, names = self.select(~dropped[self.arms]), list(compress(self.names, ~dropped))
        return rest._replace(names=names, arms=rest.arms - dropped.cumsum()[rest.arms])
