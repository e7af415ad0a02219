"""`simulate`, which splits runs into batches, and the NumPy loop that defines each one."""

import math
import os
import warnings
from collections.abc import Iterator
from functools import partial

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from .. import _checks as check
from .._checks import Floats, Ints
from ..bandits import Bandit
from ..objectives import Objective
from ..policies import Policy
from ..results import TOTALS, Result
from . import engines
from .memory import require_memory
from .scoring import Scorer
from .workers import Report, execute

MOST_TIMES = 1000  # the longest horizon on which every step is recorded by default
BATCH = 2000  # the most runs that advance together


def simulate(
    bandit: Bandit,
    policy: Policy,
    horizon: int = 1000,
    runs: int = 100,
    seed: int = 0,
    objective: Objective | None = None,
    workers: int = 1,
    *,
    times: ArrayLike | None = None,
    units: str | None = None,
    progress: bool | None = None,
    engine: str = "auto",
) -> Result:
    """Run a policy on a bandit, in independent runs.

    For a given number of runs, one seed gives one result for any number of workers, and gives
    every policy the same reward noise.

    Args:
        bandit: the arms.
        policy: the rule that chooses among them.
        horizon: the steps in each run, at most 10^10.
        runs: the number of runs.
        seed: a whole number from 0 up.
        objective: the goal to score against, if not the policy's own.
        workers: joblib processes, or -1 for all that the active joblib backend has.
        times: the steps to record; the horizon is always added. By default every step, thinned
            to about 200 on horizons beyond 1,000.
        units: "probability" scores a robust problem in probability of happiness.
        progress: whether a long job shows a bar on standard error. By default it does, unless
            the environment variable SATISFICING_PROGRESS is 0.
        engine: "numpy", "compiled" (which needs the extra `fast`), or "auto" for the compiled
            loop wherever it applies and repays its start-up. All give the same result.
    """
    check.instance("bandit", bandit, Bandit)
    check.instance("policy", policy, Policy)
    horizon, runs = check.horizon(horizon), check.whole("runs", runs)
    seed = check.whole("seed", seed, least=0)
    workers = -1 if workers == -1 else check.whole("workers", workers)
    goal = policy.objective if objective is None else objective
    check.instance("objective", goal, Objective)
    steps = _recorded_steps(horizon, times)
    count = _batch_count(runs)
    require_memory(bandit, policy, runs, len(steps), math.ceil(runs / count), workers)
    engine = engines.resolve(engine, bandit, policy, horizon, runs)
    if goal.shortfalls(bandit, units).all():
        warnings.warn(
            f"no arm meets the threshold {goal.threshold:g}, so regret grows linearly", stacklevel=2
        )
    if progress is None:
        progress = os.environ.get("SATISFICING_PROGRESS") != "0"

    edges = [runs * i // count for i in range(count + 1)]
    totals = np.empty((len(TOTALS), len(steps), runs))
    rooms = np.split(totals, edges[1:-1], axis=2) if workers == 1 else [None] * count
    job = partial(_run_batch, bandit, policy, goal, units, steps, seed, engine)
    jobs = [partial(job, edges[i + 1] - edges[i], i, rooms[i]) for i in range(count)]
    arms = np.empty((len(steps), runs), dtype=np.int32)
    pulls = np.empty((runs, len(bandit.means)), dtype=np.intp)
    sizes = [int(size) * horizon for size in np.diff(edges)]
    for i, batch in enumerate(execute(jobs, sizes, workers, progress)):
        part = slice(edges[i], edges[i + 1])
        totals[:, :, part], arms[:, part], pulls[part] = batch
        del batch  # or it would sit in memory beside the next one
    records = {name: total.T for name, total in zip(TOTALS, totals, strict=True)}
    return Result(times=steps, arms=arms.T, pulls=pulls, **records)


def _run_batch(
    bandit: Bandit,
    policy: Policy,
    objective: Objective,
    units: str | None,
    times: Ints,
    seed: int,
    engine: str,
    runs: int,
    batch: int,
    totals: Floats | None,
    report: Report,
) -> tuple[Floats, np.ndarray, Floats]:
    """A batch in this process is given its part of the result to write in, which saves a copy."""
    totals = np.empty((len(TOTALS), len(times), runs)) if totals is None else totals
    noise, luck = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=[batch])).spawn(2)
    scorer, loop = Scorer(bandit, objective, units, times, totals), _steps
    if engine != "numpy":
        try:
            from .compiled import steps as loop
        except ImportError as error:  # a broken numba, or a worker that lacks it
            if engine == "compiled":
                raise ValueError(f"engine='compiled' cannot load numba: {error}") from error
    for t, pulls in loop(bandit, policy, scorer, noise, luck):  # noqa: B007 (the last is kept)
        report(t * runs)
    if not np.isfinite(totals[:, -1]).all():
        raise ValueError("the bandit's rewards, or their sum, were not finite")
    return totals, scorer.arms, pulls


def _steps(
    bandit: Bandit, policy: Policy, scorer: Scorer, noise: Generator, luck: Generator
) -> Iterator[tuple[int, Floats]]:
    """Choose, pull and learn. Now and then, gives the steps taken and the pulls so far."""
    beliefs = policy.start(bandit.sds, scorer.runs)
    for t in range(1, scorer.horizon + 1):
        arms = policy.choose(beliefs, t, luck)
        if t == 1:
            check.chosen(arms, scorer.runs, len(bandit.sds))
        try:
            rewards = bandit.pull(arms, noise)
            beliefs.update(arms, rewards)
            scorer.add(rewards, beliefs)
        except IndexError as error:
            raise ValueError(
                f"by step {t} the policy had chosen an arm outside 0 to {len(bandit.sds) - 1}"
            ) from error
        if t % 500 == 0 or t == scorer.horizon:
            yield t, beliefs.pulls


def _batch_count(runs: int) -> int:
    """Each batch has its own random stream, so the count must depend on `runs` alone.

    It is even, so that two workers finish together. A small job stays whole, since its time
    goes on Python's overhead, which every batch pays again.
    """
    return 1 if runs < 500 else 2 * math.ceil(runs / (2 * BATCH))


def _recorded_steps(horizon: int, times: ArrayLike | None) -> Ints:
    if times is not None:
        steps = check.vector("times", times)
        if (steps % 1).any() or steps.min() < 1 or steps.max() > horizon:
            raise ValueError(f"times must be whole numbers from 1 to the horizon, {horizon}")
    elif horizon <= MOST_TIMES:
        steps = np.arange(1.0, horizon)
    else:  # dense enough for both linear and logarithmic axes, and with every power of ten
        decades = math.log10(horizon)
        steps = np.concatenate(
            [
                np.linspace(0, horizon, 101)[1:],
                np.geomspace(1, horizon, 100),
                10 ** np.arange(0.0, decades),
            ]
        )
    return np.union1d(steps.round(), [horizon]).astype(np.intp)
