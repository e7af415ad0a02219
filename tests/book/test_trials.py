"""The rivals, arms and loops with which the book tests its own advice."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import satisficing as sf
from satisficing_book.experiments import hard_cases, races, threshold_grid
from satisficing_book.showing._figure_data import plotted


@pytest.mark.parametrize("threshold", [-5, 0.4, 9])
def test_once_every_arm_is_tried_the_unforced_rival_is_sat_ucb_plus(threshold):
    goal, sds, rng = sf.Objective(threshold), np.array([0.5, 1, 2]), np.random.default_rng(0)
    published, unforced = sf.SatUCBPlus(goal), hard_cases.UnforcedSatUCBPlus(goal)
    beliefs = published.start(sds, 50)
    for t in range(1, 60):
        arms = published.choose(beliefs, t, np.random.default_rng(t))
        if t > len(sds):
            assert (unforced.choose(beliefs, t, np.random.default_rng(t)) == arms).all()
        beliefs.update(arms, rng.normal(arms / 4, sds[arms]))


def test_the_unforced_rival_keeps_a_first_arm_that_looks_good():
    policy = hard_cases.UnforcedSatUCBPlus(sf.Objective(0))
    assert not sf.simulate(sf.GaussianBandit([9, 10, 11]), policy, 20).switches.any()


def test_misinformed_arms_pay_gaussian_rewards_whatever_they_tell():
    bandit = hard_cases.misinformed([0, 3], told=0.25)
    rewards = bandit.pull(np.ones(5000, dtype=int), np.random.default_rng(0))
    assert bandit.sds.tolist() == [0.25, 0.25]
    assert stats.kstest(rewards, stats.norm(3, 1).cdf).pvalue > 0.01


def test_a_typical_ratio_is_a_geometric_mean_of_the_situations_with_regret():
    regret = pd.DataFrame([[1, 16, 0], [2, 2, 5]], index=["top", "bottom"])
    assert races.typical_ratio(regret, "top", "bottom").value == pytest.approx(2)


def situation(**regrets):
    return {name: races.Entry(np.array(runs, dtype=float), None) for name, runs in regrets.items()}


def test_each_panel_draws_its_own_situations_mean_regret_on_its_interval():
    found = {f"Case {k}": situation(UCL=[k, 3 * k, 5 * k], RS=[9, 9, 9]) for k in range(1, 6)}
    figure = races.regret_panels(found)
    assert len(figure.axes) == 5
    points = plotted(figure).query("series == 'UCL' and panel == 3")
    low, high = stats.t.interval(0.95, df=2, loc=9, scale=stats.sem([3, 9, 15]))
    assert figure.axes[2].get_title() == "Case 3"
    assert list(points["x"]) == pytest.approx([low, 9, high])
    assert set(points["y_label"]) == {"UCL"}


def test_a_policy_is_set_against_the_best_of_the_others_in_each_situation():
    found = {
        "Ahead": situation(Ours=[1, 1], UCL=[4, 4], RS=[2, 2]),
        "Behind": situation(Ours=[9, 9], UCL=[3, 3], RS=[6, 6]),
    }
    points = plotted(races.against_the_best_rival(found, "Ours")).dropna(subset="y")
    ratios = points.groupby("y_label")["x"].median().to_dict()
    assert ratios == pytest.approx({"Ahead (RS)": 0.5, "Behind (UCL)": 3})


def test_the_grids_one_batch_agrees_with_a_simulation_for_each_threshold():
    means, runs, horizon = np.array([0, 0.5, 1.3]), 1500, 40
    thresholds = {2: 0.2, 5: 1.0}
    plays = threshold_grid.satisfice(thresholds, np.tile(means, (runs, 1)), horizon, seed=0)
    for rarity, threshold in thresholds.items():
        policy = sf.Satisficer(sf.Objective(threshold))
        result = sf.simulate(sf.GaussianBandit(means), policy, horizon, runs, seed=1)
        net = (result.reward - 3 * result.switches)[:, -1] / horizon - means.mean()
        assert stats.ttest_ind(net, plays[rarity].net(3), equal_var=False).pvalue > 0.01


def test_a_rule_that_never_searches_scores_nothing_in_every_cell():
    grid = threshold_grid.summary(threshold_grid.trial(lambda *_: 1, 20, runs=20, seed=0))
    assert len(grid) == 54
    assert (grid["rule"] == 0).all()
    assert (grid.loc[grid["spread"] > 1, "behind"] > threshold_grid.ALLOWANCE).mean() > 0.5
