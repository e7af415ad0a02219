"""Wrong verdicts and needless doubts on flawed tables, by simulation. `-s` prints the rates."""

import numpy as np
import pytest

from satisficing.verdicts import _assessment
from satisficing.verdicts._independence import FALSE_ALARMS, pattern
from satisficing_tables import Measurements
from satisficing_tables._assessed import assess_table
from satisficing_tables.question import Question

pytestmark = pytest.mark.slow
DELTA, RATE = 0.05, 0.05
TABLES = {False: 600, True: 150}  # for one look, and for many


@pytest.fixture(autouse=True)
def without_estimates_of_more_rows(monkeypatch):
    """They take most of the time, and play no part in a verdict."""
    monkeypatch.setattr(_assessment, "_more", lambda _, seen, flaws: np.zeros(len(seen.count)))


def days(sizes, sd=0.01, first=5, every=2):
    """Days whose rates vary about 5%. Each look's table, the mean, and its standard error."""

    def draw(rng, anytime):
        trials = rng.permutation(sizes)
        batches = np.c_[rng.binomial(trials, rng.normal(RATE, sd, len(trials))), trials]
        for k in range(first, len(trials) + 1, every) if anytime else [len(trials)]:
            won, tried = batches[:k].sum(axis=0)
            counts = {"weights": {"a": np.array([won, tried - won], float)}}
            yield table([1, 0], **counts, batches={"a": batches[:k]}, outcomes=True)

    return draw, RATE, np.sqrt(np.mean(sd**2 + RATE * (1 - RATE) / np.array(sizes)) / len(sizes))


def users(count, rows=10, first=20):
    """Each user has a taste of sd 1, and gives several rows with as much noise again."""

    def draw(rng, anytime):
        rewards = rng.normal(rng.normal(size=count).repeat(rows))
        for n in range(first, count + 1, 5) if anytime else [count]:
            yield table(rewards[: n * rows])

    return draw, 0, np.sqrt((1 + 1 / rows) / count)


def table(rewards, **fields):
    return Measurements({"a": np.array(rewards, float)}, {"a": 0}, (), "arm", "reward", **fields)


def rates(case, anytime):
    """How often a tie with the threshold ever passes, and ever fails; and the share of last
    looks that are unsure, though the mean leads by eight of its true standard errors."""
    (draw, mean, error), rng, found = case, np.random.default_rng(0), []
    question = Question(mean, DELTA, None, False)
    for _ in range(TABLES[anytime]):
        looks = [assess_table(look, question, anytime).arms for look in draw(rng, anytime)]
        said = {arms["verdict"]["a"] for arms in looks}
        passed, failed = bool(said & {"yes", "likely"}), bool(said & {"no", "unlikely"})
        found.append([passed, failed, looks[-1]["low"]["a"] < mean - 8 * error])
    return np.mean(found, axis=0)


SOUND = {
    "equal days": days([1000] * 31),
    "equal days that are alike": days([1000] * 31, sd=0),
    "a busy day": days([1000] * 30 + [50_000]),
    "a busy day among small ones": days([200] * 30 + [10_000]),
    "a busy day among days that are alike": days([1000] * 30 + [50_000], sd=0),
    "traffic of all sizes": days(np.geomspace(100, 20_000, 31).astype(int)),
    "forty users": users(40),
}


@pytest.mark.parametrize("anytime", [False, True], ids=["one look", "many looks"])
@pytest.mark.parametrize("name", SOUND)
def test_wrong_verdicts_are_rare_and_so_are_needless_doubts(name, anytime):
    yes, no, unsure = rates(SOUND[name], anytime)
    print(f"{name}: wrong yes {yes:.1%}, wrong no {no:.1%}, needlessly unsure {unsure:.1%}")
    assert max(yes, no) <= DELTA
    assert unsure <= 0.05


@pytest.mark.parametrize("anytime", [False, True], ids=["one look", "daily looks from the second"])
@pytest.mark.parametrize("sizes", [[2000] * 2, [2000] * 3, [1000] * 7, [20_000] * 30], ids=len)
def test_however_few_the_days_wrong_verdicts_stay_within_delta(sizes, anytime):
    yes, no, _ = rates(days(sizes, first=2, every=1), anytime)
    print(f"wrong yes {yes:.1%}, wrong no {no:.1%}")
    assert max(yes, no) <= DELTA


@pytest.mark.parametrize(
    ("case", "anytime"),
    [(users(2, rows=50), False), (users(50, rows=3), False), (users(20, first=5), True)],
    ids=["two users", "three rows each", "looks from the fifth user"],
)
def test_but_a_handful_of_users_can_defeat_the_rule_as_the_manual_says(case, anytime):
    yes, no, _ = rates(case, anytime)
    print(f"wrong yes {yes:.1%}, wrong no {no:.1%}")
    assert DELTA < max(yes, no) < 0.5


def test_looking_after_every_row_keeps_false_alarms_near_their_risk():
    """At a larger risk than the real one, so that a hundred arms can show it."""
    risk, arms = 0.05, np.random.default_rng(0).normal(size=(100, 300))
    flagged = [any(pattern(arm[:n], risk, anytime=True) for n in range(301)) for arm in arms]
    assert 0 < np.mean(flagged) <= risk * 0.01 / FALSE_ALARMS
