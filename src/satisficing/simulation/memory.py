"""Refuse a simulation that cannot fit in memory, before it starts."""

import math
import os
from pathlib import Path

import numpy as np

from .._advice import in_python
from ..bandits import Bandit
from ..policies import Policy
from ..results import TOTALS

RECORD_BYTES = 8 * len(TOTALS) + 4  # one run at one recorded step: the totals and the arm


def available_bytes() -> int:
    """Free memory, within the container's limit where Linux sets one."""
    import psutil

    limit = Path("/sys/fs/cgroup/memory.max")
    text = limit.read_text().strip() if limit.exists() else ""
    free: int = psutil.virtual_memory().available
    return min(free, int(text)) if text.isdigit() else free


def require_memory(
    bandit: Bandit, policy: Policy, runs: int, times: int, batch: int, workers: int
) -> None:
    state = vars(policy.start(bandit.sds, 1)).values()
    # A step makes temporary copies of the beliefs.
    beliefs = 3 * sum(part.nbytes for part in state if isinstance(part, np.ndarray))
    busy = min(math.ceil(runs / batch), workers if workers > 0 else os.cpu_count() or 1)
    records = runs * (times * RECORD_BYTES + 8 * len(bandit.sds))
    needed = records + busy * batch * (times * RECORD_BYTES + beliefs)
    if needed > (free := available_bytes()):
        others = " or workers, or record fewer steps with times=[...]" * in_python()
        raise ValueError(
            f"runs={runs:,} with {times:,} recorded steps and {len(bandit.sds):,} arms needs about "
            f"{needed / 1e9:,.1f} GB of memory, and {free / 1e9:,.1f} GB is free. "
            f"Lower runs{others}"
        )
