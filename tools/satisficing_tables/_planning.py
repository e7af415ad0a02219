"""Which options a running experiment should try next."""

import numpy as np

from satisficing import Certifier, Objective
from satisficing._lookahead import allot
from satisficing._randomness import generator
from satisficing.typing import Floats, Ints, Mask
from satisficing.verdicts import DEFAULT_RISK

from ._assessed import Assessed
from ._reading.cells import quote


def plan(found: Assessed, count: int, seed: int) -> tuple[list[str], list[str]]:
    """The next trials, among the options that more rows can settle, and any note on them."""
    names, seen, judge = found.arms.index, found.scores, found.judge
    in_play = (found.arms["verdict"] == "unsure").to_numpy(copy=True)
    in_play &= [not any(doubt.blocks for doubt in own) for own in found.doubts.values()]
    if not in_play.any():
        return [], []
    # Certifier only estimates the rows to a yes, so the table's figure overrules it, unless an
    # option has so few results that it may be better than it looks.
    looks_good = judge.sign * (seen.mean - judge.threshold) > 0
    needs = np.where(in_play & looks_good, found.arms["more"], np.nan)
    nearest = int(np.nan_to_num(needs, nan=np.inf).argmin())
    slower = (needs > needs[nearest]) & (2 * seen.count > seen.count[nearest])
    waiting = np.maximum(judge.waiting(seen), np.where(slower, needs, 0))
    chosen = _by_certifier(found, in_play, waiting, count, seed)
    if slower[chosen[0]]:
        chosen[0] = nearest

    first, remarks = chosen[0], []
    if seen.count[first] and needs[nearest] > 0 and needs[first] != needs[nearest]:
        remarks.append(
            f"{quote(names[nearest])} is nearest to a yes as things stand, but "
            f"{quote(names[first])} comes first, since it may be better than it looks so far."
        )
    return list(names[chosen]), remarks


def _by_certifier(found: Assessed, in_play: Mask, waiting: Floats, count: int, seed: int) -> Ints:
    seen, judge = found.scores, found.judge
    delta = (judge.delta or DEFAULT_RISK) * in_play.mean()  # each option keeps its share
    policy = Certifier(Objective(judge.sign * judge.threshold, delta))
    evidence = policy.start(seen.working_sds()[in_play], 1)
    summary = seen.count, judge.sign * seen.mean, seen.squares, judge.sign * seen.skewness, waiting
    evidence.recall(*(part[in_play] for part in summary))
    step = int(seen.count[in_play].sum()) + 1
    return np.flatnonzero(in_play)[allot(policy, evidence, step, count, generator([seed, step]))]
