"""The rules by which claims are judged, and the page's table, folds and links."""

import ast
import inspect
import re

import numpy as np
import pytest
from scipy.stats import norm

import satisficing as sf
from satisficing_book import claims
from satisficing_book._runner.chapters import BOOK, find
from satisficing_book.claims import _judging, _measuring, display
from satisficing_book.claims._floors import floors
from satisficing_book.claims._lab import Lab
from satisficing_book.claims._ours import anytime, lock_in, satisficer, threshold, ucl
from satisficing_book.showing import page
from satisficing_tables.text import Estimate


@pytest.fixture(scope="module")
def judged():
    """With one run, only the claims that need no sample are tested."""
    return claims.judge(1, 0) + claims.judge_ours(1, 0)


@pytest.mark.parametrize(("limit", "met"), [(1.6, True), (1.4, None), (0.6, None), (0.4, False)])
def test_a_criterion_is_decided_only_by_the_whole_interval(limit, met):
    assert _judging.below(Estimate(1, 0.5), limit) is met
    assert _judging.above(Estimate(-1, 0.5), -limit) is met


@pytest.mark.parametrize(
    ("criteria", "caveat_unless", "verdict"),
    [
        ([True, np.True_], True, claims.AGREES),
        ([True], False, claims.CAVEAT),
        ([True], None, claims.UNDECIDED),
        ([True, None], False, claims.UNDECIDED),
        ([None, np.False_], None, claims.FAILS),
    ],
)
def test_verdicts_follow_from_criteria(criteria, caveat_unless, verdict):
    assert _judging.verdict(_judging.every(*criteria), caveat_unless=caveat_unless) == verdict


def test_an_event_that_was_never_seen_is_rare_only_in_a_large_sample():
    assert _judging.below(_measuring.share(np.zeros(40, dtype=bool)), 0.05) is None
    assert _judging.below(_measuring.share(np.zeros(400, dtype=bool)), 0.05) is True


def test_a_sample_too_small_to_decide_is_not_drawn(monkeypatch):
    monkeypatch.setattr("satisficing_book.claims._lab.simulate", pytest.fail)
    claim = lock_in.formula.run(Lab(7, 0))
    assert claim.verdict == claims.UNDECIDED
    assert "`runs` to be 8 or more" in claim.finding.evidence


def test_floors_end_on_the_worse_arm_as_often_as_whole_runs_do():
    arms, delta, runs = sf.GaussianBandit([0, 0.5]), 0.5, 8000
    drawn = floors(arms.means, norm.isf(delta / 2), 1000, runs, np.random.default_rng(1))
    result = sf.simulate(arms, sf.UCL(sf.Objective(delta=delta)), 1000, runs, times=[1000])
    leapt, stepped = drawn.argmax(axis=1) == 0, result.arms[:, -1] == 0
    difference = _measuring.measured(leapt.astype(float) - stepped)
    assert abs(difference.value) < difference.margin < stepped.mean() / 4


def test_leaping_floors_are_as_low_as_those_that_look_at_every_pull():
    rng, z, n = np.random.default_rng(0), 2.0, np.arange(1, 5001)
    leapt = floors(np.zeros(1), z, n[-1], 20_000, rng)
    whole = [(rng.standard_normal(len(n)).cumsum() / n + z / n**0.5).min() for _ in range(20_000)]
    dips = [np.mean(np.ravel(lowest) < 0) for lowest in (leapt, whole)]
    assert dips[0] == pytest.approx(dips[1], abs=3 * (2 * dips[1] * (1 - dips[1]) / 20_000) ** 0.5)


def greedy(*_, **__):
    return sf.UCL(sf.Objective(delta=1))


@pytest.mark.parametrize(
    ("module", "test", "name", "wrong", "runs"),
    [
        (lock_in, "formula", "lock_in_probability", lambda *_: 0.05, 100),
        (anytime, "guarantee", "_anytime", greedy, 1000),
        (ucl, "proved_bound", "UCL", greedy, 400),
        (satisficer, "bound", "sf.Satisficer", lambda _: sf.UCL(sf.Objective(0, 1e-300)), 100),
    ],
)
def test_our_claims_fail_for_a_wrong_policy_or_formula(
    module, test, name, wrong, runs, monkeypatch
):
    monkeypatch.setattr(f"{module.__name__}.{name}", wrong)
    assert getattr(module, test).run(Lab(runs, 0)).verdict == claims.FAILS


def test_the_rule_on_trial_is_the_chapters():
    cells = [cell.source for cell in find("threshold").notebook().cells if cell.cell_type == "code"]
    nodes = [node for cell in cells for node in ast.parse(cell).body]
    (definition,) = [node for node in nodes if getattr(node, "name", "") == "rule"]
    exec(ast.unparse(definition), namespace := {"np": np})
    for problem in (20, 1000, 3, 0.1), (100, 500, 0, 0.6), (5, 9000, 1, 2), (9, 10, 50, 0.1):
        assert threshold.rule(*problem) == pytest.approx(namespace["rule"](*problem))


def test_each_claim_has_its_own_name_a_test_and_a_chapter(judged):
    assert len({claim.name for claim in judged}) == len(judged)
    for claim in judged:
        assert len(claim.statement.paragraphs()) in (2, 3), claim.name
        assert (BOOK / f"{claim.statement.chapter}.ipynb").exists(), claim.name


def test_a_claim_that_can_earn_a_caveat_says_by_what_stricter_test(judged):
    for claim in judged:
        can_earn = "caveat_unless" in inspect.getsource(claim.statement.test)
        assert can_earn == ("A stricter test" in claim.box()), claim.name


def test_each_claim_is_counted_once_in_the_table_and_is_once_in_a_fold(judged, monkeypatch):
    monkeypatch.setattr(page, "publish", (shown := []).append)
    display.table(judged)
    for cause in claims.Cause:
        display.evidence(judged, cause)
    table, *folds = (output["text/markdown"] for output in shown)
    for verdict, sign in claims.SIGNS.items():
        counted = sum(map(int, re.findall(rf"(\d+)\s\\?{re.escape(sign)}", table)))
        assert counted == sum(claim.verdict == verdict for claim in judged)
    for claim in judged:
        assert "".join(folds).count(f" {claim.name}: {claim.verdict}**") == 1


def test_the_page_has_a_heading_and_a_fold_for_each_group():
    source = "\n".join(cell.source for cell in find("claims").notebook().cells)
    for cause in claims.Cause:
        assert re.search(f"^## {cause.title}$", source, re.M)
        assert f"display.evidence(judged, Cause.{cause.name})" in source
