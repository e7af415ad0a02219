"""What a table holds, whatever its layout."""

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

    def select(self, kept: np.ndarray) -> "Records":
        """Only the records where `kept` is true."""
        return self._replace(
            rows=self.rows[kept],
            arms=self.arms[kept],
            rewards=self.rewards[kept],
            weights=None if self.weights is None else self.weights[kept],
        )

    def without_arm(self, arm: int) -> "Records":
        rest = self.select(self.arms != arm)
        names = self.names[:arm] + self.names[arm + 1 :]
        return rest._replace(names=names, arms=rest.arms - (rest.arms > arm))
