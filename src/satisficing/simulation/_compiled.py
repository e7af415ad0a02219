"""Run a batch in the compiled loop: put the job in the kernel's terms, and feed it block by block.

NumPy prepares what it does best, or alone can do to the bit: the noise, the numbers that break
ties, and whatever depends only on the step.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.random import Generator, SeedSequence

from .._choices import NO_ARM
from .._randomness import streams
from ..bandits import Bandit, BernoulliBandit, EmpiricalBandit, GaussianBandit, LocationScaleBandit
from ..indices import CredibleLimit
from ..policies import RS, UCB, UCL, Policy, Satisficer, SatUCB, SatUCBPlus, SimpleSat
from ..policies.maximisers import ucb_z
from ..policies.satisficer import out_of_reach
from ..typing import Floats, Real
from . import _kernel, _progress
from ._scoring import Scorer

Schedule = Callable[[Floats], Real]  # from steps to the kernel's z at each
UCL_CHOICES = {"highest": _kernel.HIGHEST, "random": _kernel.RANDOM, "stay": _kernel.STAY}
PLUS_FORMS = {"code": _kernel.PLUS_AS_CODED, "printed": _kernel.PLUS_AS_PRINTED}
PLAIN_POLICIES: dict[type[Policy], tuple[int, int, Schedule]] = {
    UCB: (_kernel.LIMIT, _kernel.HIGHEST, ucb_z),
    SimpleSat: (_kernel.AVERAGE, _kernel.SIMPLE_SAT, np.zeros_like),
    SatUCB: (_kernel.LIMIT, _kernel.SAT_UCB, ucb_z),
    RS: (_kernel.REFERENCE, _kernel.HIGHEST, np.zeros_like),
    Satisficer: (_kernel.PROMISE, _kernel.HIGHEST, out_of_reach),
}


def play(bandit: Bandit, policy: Policy, scorer: Scorer, seed: SeedSequence) -> Floats:
    """Fill the scorer, and return the pulls."""
    reward_rng, choice_rng = streams(seed)
    runs, count = scorer.runs, len(bandit.sds)
    rule, schedule = _rule(policy)
    arms, known = _arms(bandit), _no_knowledge(rule, count, runs)
    ranking = _kernel.Ranking(np.zeros((count, runs)), *np.zeros((4, runs)))
    choice = _kernel.Choice(*np.full((3, runs), -1, dtype=np.intp))
    several_runs = runs if runs > 1 else None
    unused = np.empty(0)

    scorer.score_by(bandit)
    for done in range(0, scorer.horizon, scorer.block_size):
        block = scorer.next_block()
        size = len(block.arms)
        if len(unused) < size * runs:  # enough for a tie in every run at every step
            unused = np.concatenate([unused, choice_rng.random(size * runs)])
        draws = _kernel.Draws(
            z=np.full(size, schedule(np.arange(done + 1.0, done + size + 1))),
            noise=_noise(bandit, reward_rng, size * runs).reshape(size, runs),
            tie_breakers=unused,
        )
        used = _kernel.take_steps(rule, arms, known, ranking, choice, draws, block, several_runs)
        if used == _kernel.STUCK:
            raise ValueError(NO_ARM)
        unused = unused[used:]
        # NumPy adds a lone run's steps in pairs, so only its own sums match it to the last bit.
        scorer.add_block(size, _kernel.add_up if several_runs else None)
        _progress.advance(size * runs)
    return known.pulls.T


def _rule(policy: Policy) -> tuple[_kernel.Rule, Schedule]:
    goal = policy.objective
    schedule: Schedule
    if isinstance(policy, UCL):
        choice = _kernel.HIGHEST if goal.threshold is None else UCL_CHOICES[policy.choice]
        if policy.index is None:
            limit = CredibleLimit(policy.K, policy.exponent, None)
            ranking, schedule = _kernel.LIMIT, partial(limit.z, goal)
        else:
            ranking, schedule = _kernel.ANYTIME, np.zeros_like
    elif isinstance(policy, SatUCBPlus):
        ranking, choice, schedule = _kernel.LIMIT, PLUS_FORMS[policy.form], ucb_z
    else:
        ranking, choice, schedule = PLAIN_POLICIES[type(policy)]
    level, robust = goal.standardised_threshold or 0.0, goal.happiness is not None
    return _kernel.Rule(ranking, choice, level, robust, goal.happiness or 0.0, goal.delta), schedule


def _arms(bandit: Bandit) -> _kernel.Arms:
    if isinstance(bandit, EmpiricalBandit):
        payment = _kernel.RESAMPLED
        observations, counts = np.concatenate(bandit.samples), bandit.counts
    else:
        payment = _kernel.COIN if isinstance(bandit, BernoulliBandit) else _kernel.SCALED
        observations, counts = np.zeros(0), np.zeros(0, dtype=np.intp)
    # These copies are writable. numba would compile the loop a second time for read-only arrays.
    means, sds = np.array(bandit.means), np.array(bandit.sds)
    return _kernel.Arms(payment, means, sds, observations, np.cumsum(counts) - counts, counts)


def _no_knowledge(rule: _kernel.Rule, count: int, runs: int) -> _kernel.Knowledge:
    known = _kernel.Knowledge(*np.zeros((len(_kernel.Knowledge._fields), count, runs)))
    known.sd[:] = known.spread[:] = np.inf
    known.score[:] = 0 if rule.ranking == _kernel.PROMISE else np.inf  # that of an untried arm
    return known


def _noise(bandit: Bandit, rng: Generator, size: int) -> Floats:
    """What the bandit's own `pull` would draw."""
    if isinstance(bandit, GaussianBandit):
        normals = np.empty(size)
        _kernel.fill_with_normals(rng, normals)
        return normals
    return bandit.noise(rng, size) if isinstance(bandit, LocationScaleBandit) else rng.random(size)
