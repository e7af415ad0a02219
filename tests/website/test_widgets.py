"""The game, the step-through and the explorer, against the library and the command line."""

import json
import re
from itertools import permutations

import live
import numpy as np
import pandas as pd
import pytest
from command import QUICK, satisficing
from playwright.sync_api import expect
from scipy.stats import norm

import satisficing as sf
from satisficing_book.experiments.examples import check_choices
from satisficing_book.showing import page
from satisficing_book.widgets import explorer, game, step_through

pytestmark = pytest.mark.xdist_group("site")

ARMS = sf.GaussianBandit([1, 2, 3, 4])
CHAPTERS = {
    "ucl": sf.Objective(),
    "satisfaction_ucl": sf.Objective(2.5),
    "sufficing_ucl": sf.Objective(delta=0.05),
    "satisficing_ucl": sf.Objective(2.5, 0.05),
}
FAR = {
    "twenty arms": (sf.GaussianBandit(np.linspace(-1, 0.9, 20)), 50, 10),
    "around 1e9": (sf.GaussianBandit([1e9, 1e9]), 1e9, 1),
    "tiny rewards": (sf.GaussianBandit([-1.004, -1.001], 0.01), -1.002, 5),
}


def visit(tab, built, name):
    """Open a page as a file, where Python cannot be downloaded, and return its widget."""
    tab.goto((built / f"book/{name}.html").as_uri())
    return tab.locator(".sf-live")


@pytest.fixture
def show(tab, monkeypatch):
    """Put on a bare page the widgets that the test has published so far."""
    monkeypatch.setattr(page, "publish", (outputs := []).append)
    monkeypatch.setattr(page, "show", lambda *_: None)
    monkeypatch.setattr(page, "say", lambda *_: None)

    def shown():
        tab.set_content("".join(output["text/html"] for output in outputs))
        expect(tab.locator(".sf-live")).to_have_count(len(outputs))
        return tab.locator(".sf-live").all()

    return shown


def numbers(locator):
    texts = locator.all_text_contents()
    return [float(t.replace("−", "-").replace(",", "").replace("∞", "inf")) for t in texts]


def play(widget, choices):
    widget.locator(".sf-options button").evaluate_all(
        "(buttons, choices) => choices.forEach(option => buttons[option].click())", choices
    )


def data_of(widget):
    return json.loads(widget.locator("script[type='application/json']").text_content())


def judged(tab, widget, threshold):
    """The downloaded history, once the page's verdicts have been checked against `next_trial`."""
    widget.get_by_text("Judge my pulls").click()
    with tab.expect_download() as started:
        widget.get_by_role("link", name="Download").click()
    history, names = pd.read_csv(started.value.path()), data_of(widget)["names"]
    untried = [name for name in names if name not in set(history["option"])]
    arms = sf.next_trial(history, threshold=threshold, gaussian=True, untried=untried).arms
    words = {"yes": "proved good enough", "no": "proved too low", "unsure": "unsure"}
    for name, line in zip(names, widget.locator(".sf-verdicts li").all_inner_texts(), strict=True):
        arm = arms.loc[name]
        assert line.startswith(f"{name}: {words[arm['verdict']]}. After {arm['count']} pull")
        ends = re.findall(r"-?\d+\.\d+", line.replace("−", "-").replace(",", ""))
        wanted = [end for end in (arm["low"], arm["high"]) if np.isfinite(end)]
        assert [*map(float, ends)] == pytest.approx(
            wanted, abs=0.5 / 10 ** data_of(widget)["decimals"]
        )
    return history


def test_a_game_by_keyboard_ends_in_a_result_and_in_the_librarys_verdicts(built, tab):
    widget = visit(tab, built, "index")
    first, status = data_of(widget)["deals"][0], widget.get_by_role("status")
    widget.get_by_role("button", name="Pull A").focus()
    for key in ["Enter", "Tab", "Space", "Space", "Shift+Tab", *["Enter"] * 26]:
        tab.keyboard.press(key)
    expect(status).to_contain_text("with 1 pull left")
    expect(widget).not_to_contain_text("true mean")
    for _ in range(2):  # one too many
        tab.keyboard.press("Enter")
    expect(widget.locator(".sf-options button").first).to_be_focused()
    assert numbers(widget.locator(".sf-mean b")) == first["means"]

    history = judged(tab, widget, 2.5)
    a, b = first["piles"][:2]
    assert history["reward"].tolist() == [a[0], b[0], b[1], *a[1:28]]
    result = "won!" if history["reward"].mean() >= 2.5 else "lost."
    expect(status).to_contain_text(f"You {result} You averaged {history['reward'].mean():.2f}")
    expect(widget.locator(".sf-outcome").first).to_contain_text("2 switches")

    widget.get_by_role("button", name="Play again").press("Enter")
    expect(widget.get_by_role("button", name="Pull A")).to_be_focused()
    expect(status).to_contain_text("Game 2")


def test_the_rivals_are_the_librarys_policies_on_the_readers_rewards(built, tab):
    widget = visit(tab, built, "index")
    deals = data_of(widget)["deals"]
    for deal in deals:
        assert sorted(deal["means"]) == [1, 2, 3, 4]
        assert np.mean(deal["piles"], axis=1) == pytest.approx(deal["means"], abs=4 / 30**0.5)
        play(widget, [0] * 30)
        rivals = widget.locator(".sf-player").all()[1:]
        for rival, goal in zip(rivals, (sf.Objective(), sf.Objective(2.5, 0.05)), strict=True):
            options = ["ABCD".index(name) for name in rival.locator(".sf-strip").text_content()]
            piles = [iter(pile) for pile in deal["piles"]]
            history = [(option, next(piles[option])) for option in options]
            check_choices(history, sf.UCL(goal), ARMS.sds)
            average = np.mean([reward for _, reward in history])
            assert numbers(rival.locator(".sf-outcome b")) == pytest.approx([average], abs=0.0051)
        widget.get_by_role("button", name="Play again").dispatch_event("click")
    assert len({str(deal["piles"]) for deal in deals}) == len(deals) > 1


def test_the_first_game_is_not_won_in_turn_and_shows_what_the_page_says(built, tab):
    widget = visit(tab, built, "index")
    for deal in data_of(widget)["deals"]:
        for order in permutations(range(4)):
            assert np.mean([deal["piles"][order[t % 4]][t // 4] for t in range(30)]) < 2.5
    play(widget, [0, 1, 2, 3] * 8)
    expect(widget.get_by_role("status")).to_contain_text("You lost.")
    expect(widget.locator(".sf-lesson")).to_contain_text("UCL earned more, but satisficing UCL met")
    judged(tab, widget, 2.5)


@pytest.mark.parametrize("seed", range(4))
def test_the_first_option_alone_loses_the_first_game_and_the_best_option_moves(seed, show):
    game.show(ARMS, 2.5, 0.05, seed)
    (widget,) = show()
    play(widget, [0] * 30)
    expect(widget.get_by_role("status")).to_contain_text("You lost.")
    best = [np.argmax(deal["means"]) for deal in data_of(widget)["deals"]]
    assert len(best) == game.DEALS
    assert np.diff(best).all()


def test_a_game_is_called_new_only_the_first_time(show):
    game.show(ARMS, 2.5, 0.05, 0)
    (widget,) = show()
    said = []
    for _ in range(game.DEALS + 1):
        play(widget, [0] * 30)
        widget.get_by_role("button", name="Play again").click()
        said.append(widget.get_by_role("status").inner_text())
    assert ["new" in each for each in said] == [True] * (game.DEALS - 1) + [False] * 2
    assert said[-2].startswith(f"Game 1 of {game.DEALS}, again.")


@pytest.mark.parametrize(
    ("last", "threshold", "said"),
    [
        (2.4, 2.5, "You lost. You averaged 2.497, short of the goal of 2.5."),
        (2.5, 2.5, "You won! You averaged 2.50, which meets the goal of 2.5."),
        (2.6, 2.503, "You won! You averaged 2.503, which meets the goal of 2.503."),
    ],
)
def test_an_average_is_never_rounded_across_the_goal(last, threshold, said, show, monkeypatch):
    piles = np.tile([*[2.5] * 29, last], (4, 1))
    monkeypatch.setattr(game, "deal", lambda *_: game.Deal(ARMS, piles))
    game.show(ARMS, threshold, 0.05, 0)
    (widget,) = show()
    play(widget, [0] * 30)
    expect(widget.get_by_role("status")).to_have_text(said)
    assert f"averaged {widget.locator('.sf-outcome b').first.inner_text()}," in said


def test_the_typical_deal_is_the_one_nearest_the_medians():
    def both(reward, switches):
        return [game.Play([0, 1] * switches, [reward]), game.Play([0], [1.0])]

    assert game.most_typical([both(1, 2), both(2, 9), both(2.1, 3), both(9, 3), both(2, 1)]) == 2


@pytest.mark.parametrize(
    ("means", "threshold", "lesson"),
    [([1, 2], 9, "missed the goal"), ([1, 99], 50, "saved it no"), ([9, 9], 0, "switches fewer")],
)
def test_the_lesson_follows_the_game(means, threshold, lesson, show):
    game.show(sf.GaussianBandit(means), threshold, 0.05, 0)
    (widget,) = show()
    lessons = []
    for _ in range(game.DEALS):
        play(widget, [0] * 30)
        lessons.append(widget.locator(".sf-lesson").inner_text())
        widget.get_by_role("button", name="Play again").click()
    assert any(lesson in each for each in lessons)


def test_a_deal_puts_the_best_arm_anywhere_and_keeps_its_sd():
    bandit, rng = sf.GaussianBandit([1, 2, 3, 4], [5, 6, 7, 8]), np.random.default_rng(0)
    dealt = [game.deal(bandit, rng).bandit for _ in range(400)]
    assert all((each.sds == each.means + 4).all() for each in dealt)
    places = np.bincount([each.means.argmax() for each in dealt])
    assert places == pytest.approx([100] * 4, abs=35)  # four sds


def assert_steps_follow(widget, goal, arms, rewards):
    """The first steps on the page are this run's, with indices from the paper's formulas."""
    slider, story = widget.get_by_role("slider", name="Step"), widget.locator(".sf-story")
    slider.fill("0")
    for step, (arm, reward) in enumerate(zip(arms[:12], rewards, strict=False), 1):
        widget.get_by_role("button", name="Next step").press("Enter")
        expect(story).to_contain_text(re.compile(rf"(arm {arm + 1}[, ]|Arm {arm + 1} was still)"))
        expect(story).to_contain_text(f"reward was {reward:.2f}".replace("-", "−"))
        z = norm.isf(goal.delta / (3 if goal.threshold else 2) or 1 / (step + 1))
        seen = [rewards[:step][arms[:step] == each] for each in range(4)]
        indices = [own.mean() + z / len(own) ** 0.5 if len(own) else np.inf for own in seen]
        assert numbers(widget.locator(".sf-index")) == pytest.approx(indices, abs=0.0051)
        standing = [
            "eligible" if index >= (goal.threshold or 0) else "ruled out" for index in indices
        ]
        expect(widget.locator(".sf-standing")).to_have_text(standing if goal.threshold else [])
    expect(widget.get_by_role("button", name="Next step")).to_be_focused()


@pytest.mark.parametrize(("name", "goal"), CHAPTERS.items())
def test_a_chapter_steps_through_the_librarys_run(name, goal, built, tab):
    result = sf.simulate(ARMS, sf.UCL(goal), step_through.STEPS, step_through.RUNS)
    run = result.switches[:, -1].argmax()
    rewards = np.diff(result.reward[run], prepend=0)
    assert_steps_follow(visit(tab, built, name), goal, result.arms[run], rewards)


@pytest.mark.parametrize(
    ("means", "choice", "step", "why"),
    [
        ([9, 9], "stay", 1, "untried and so had an infinite index"),
        ([9, 9], "stay", 2, "still eligible"),
        ([9, 9], "random", 2, "at random from the eligible arms"),
        ([9, 9], "highest", 3, "was the highest"),
        ([-9, -9], "stay", 2, "had fallen under the threshold"),
        ([-9, -9], "random", 3, "No arm was eligible"),
    ],
)
def test_a_step_gives_its_reason(means, choice, step, why, show):
    step_through.show(sf.GaussianBandit(means), sf.UCL(sf.Objective(0), choice), 3, 0, "UCL")
    (widget,) = show()
    widget.get_by_role("slider").fill(str(step))
    expect(widget.get_by_role("status")).to_contain_text(why)


@pytest.mark.parametrize(
    ("goal", "choice", "step", "verdicts"),
    [
        (None, "stay", 0, "✓✓✓"),  # all are untried
        (None, "stay", 1, "✓✓✗"),
        (None, "stay", 5, "✓✗✗"),
        (0, "stay", 1, "✓✗✗"),  # although two are untried
        (0, "random", 4, "✓✓✓"),
    ],
)
def test_a_guess_is_right_if_the_agent_could_have_pulled_that_arm(
    goal, choice, step, verdicts, show
):
    step_through.show(sf.GaussianBandit([9, 9, 9]), sf.UCL(sf.Objective(goal), choice), 6, 0, "UCL")
    (widget,) = show()
    said = []
    for arm in 1, 2, 3:
        widget.get_by_role("slider").fill(str(step))
        widget.get_by_role("button", name=f"Arm {arm}").click()
        said.append(widget.locator(".sf-verdict").inner_text())
        is_pulled = widget.locator(".sf-pulled .sf-label").inner_text() == f"Arm {arm}"
        assert (said[-1] == "✓ Right.") == is_pulled
    assert "".join(sorted(verdict[0] for verdict in said)) == verdicts


@pytest.fixture
def step_after(show, monkeypatch):
    """Shows a step-through that has just pulled arm 3, and that pulls arm 1 next."""

    def shown(indices, threshold=None):
        state = [step_through.ArmState(1, 0, 1, i, i >= (threshold or 0)) for i in indices]
        run = step_through.Run([2, 0], [0, 0], [state] * 3)
        monkeypatch.setattr(step_through, "record", lambda *_: [run])
        step_through.show(sf.GaussianBandit([0, 0, 0]), sf.UCL(sf.Objective(threshold)), 2, 0, "")
        return show()[0]

    return shown


@pytest.mark.parametrize(
    ("indices", "threshold", "verdict"),
    [
        ([3.002, 3.001, 1], None, "✓ Arm 2 had the same index"),
        ([3.002, 2.99, 1], None, "✗"),
        ([3.002, 3.001, 1], 2, "✓ Arm 2 had the same index"),
        ([3.002, 2.999, 1], 3, "✗"),  # the page shows it as ruled out
    ],
)
def test_a_guess_is_right_if_the_page_shows_a_tie(indices, threshold, verdict, step_after):
    widget = step_after(indices, threshold)
    widget.get_by_role("button", name="Arm 2").click()
    expect(widget.locator(".sf-verdict")).to_contain_text(verdict)


def test_an_index_is_not_said_to_fall_under_a_threshold_that_it_rounds_to(step_after):
    widget = step_after([4, 1, 2.999], 3)
    widget.get_by_role("button", name="Next step").click()
    expect(widget.get_by_role("status")).to_contain_text("fallen slightly under the threshold.")


def test_after_back_the_explorers_controls_are_those_of_its_plots(site, tab):
    tab.goto(f"{site}/book/explorer.html")
    for name, place in ("Threshold", "6"), ("Error probability", "0"), ("Step", "9"):
        tab.get_by_role("slider", name=name).fill(place)
    tab.get_by_label("Way of choosing").select_option("random")
    tab.goto(f"{site}/book/glossary.html")
    tab.go_back(wait_until="networkidle")
    widget = tab.locator(".sf-live")
    shown = widget.inner_text()
    tab.get_by_role("slider", name="Threshold").dispatch_event("input")  # draws what they say
    assert widget.inner_text() == shown


def test_on_a_phone_the_explorers_sliders_stay_in_view(built, tab):
    tab.set_viewport_size(live.PHONE)
    widget = visit(tab, built, "explorer")
    for changed in widget.locator(".sf-chart").last, widget.locator(".sf-arm").last:
        changed.scroll_into_view_if_needed()
        header = tab.locator(".bd-header-article").bounding_box()
        assert widget.locator(".sf-controls").bounding_box()["y"] >= header["y"] + header["height"]
        expect(widget.get_by_role("slider", name="Error probability")).to_be_in_viewport()


@pytest.mark.parametrize("policy", [sf.UCL(index=sf.UCB1()), sf.UCL(sf.Objective(happiness=1))])
def test_a_policy_that_the_step_through_would_misdraw_is_refused(policy):
    with pytest.raises(ValueError, match="policy must"):
        step_through.record(ARMS, policy, 5, 1, 0)


def test_the_explorer_scores_both_agents_on_one_goal(built, tab):
    widget = visit(tab, built, "explorer")
    for places, goal, choice in (
        ((8, 0), sf.Objective(), None),
        ((3, 0), sf.Objective(2.5), "stay"),
        ((5, 4), sf.Objective(3.5, 0.5), "random"),
    ):
        for name, place in zip(("Threshold", "Error probability"), places, strict=True):
            widget.get_by_role("slider", name=name).fill(str(place))
        if choice:
            widget.get_by_label("Way of choosing").select_option(choice)
        expect(widget.locator(".sf-summary")).to_contain_text(f"Problem {goal.problem}")
        chosen = sf.UCL(goal, choice or "stay")
        for policy, shown in (chosen, ".sf-end"), (sf.UCL(), ".sf-standard-end"):
            result = sf.simulate(ARMS, policy, 1000, 200, objective=goal)
            ends = [r[:, -1].mean() for r in (result.regret, result.reward / 1000, result.switches)]
            assert numbers(widget.locator(shown)) == pytest.approx(ends, rel=1e-3)
    run = sf.simulate(ARMS, chosen, explorer.STEPS, 1)
    assert_steps_follow(widget, goal, run.arms[0], np.diff(run.reward[0], prepend=0))


@pytest.mark.parametrize("setting", FAR)
def test_widgets_share_a_phone_far_from_the_defaults(setting, show, tab):
    bandit, threshold, horizon = FAR[setting]
    game.show(bandit, threshold, 1, 0)
    step_through.show(bandit, sf.UCL(sf.Objective(threshold)), horizon, 0, "UCL")
    step_through.show(bandit, sf.UCL(K=0.01), horizon, 0, "UCL")  # whose indices start at -∞
    explorer.show(explorer.compute(bandit, [threshold, None], [0, 1], horizon, 1, 0), "")
    tab.set_viewport_size(live.PHONE)
    board, first, second, _ = show()

    first.get_by_role("button", name="Back").click()
    expect(first.get_by_role("status")).to_contain_text("step 0 of")
    expect(second.get_by_role("status")).to_contain_text("step 1 of")
    second.get_by_role("button", name="Another run").click()
    expect(second.get_by_role("status")).to_contain_text("Run 2")

    play(board, [1] * 30)
    judged(tab, board, threshold)
    for drawn in tab.locator(".sf-live > div").all():
        assert not re.search("NaN|undefined|null|Infinity", drawn.inner_html())
    assert tab.evaluate("document.documentElement.scrollWidth") <= live.PHONE["width"]


def test_a_report_holds_a_game_with_its_own_settings(tab, tmp_path):
    settings = ["-p", "means", "5,7,9", "-p", "threshold", "6"]
    satisficing("run", "index", *QUICK, *settings, "-o", tmp_path)
    tab.goto((tmp_path / "report.html").as_uri())
    widget = tab.locator(".sf-live")
    expect(widget).to_contain_text("Can you average 6 or more")
    expect(tab.locator("img").first).to_be_hidden()
    expect(tab.locator("img").last).to_be_visible()
    play(widget, [0] * 30)
    assert sorted(numbers(widget.locator(".sf-mean b"))) == [5, 7, 9]


@pytest.mark.skipif(*live.MARKS[0].args, reason="built without the runtime")
def test_a_run_in_the_browser_deals_a_game_with_its_own_settings(site, tab):
    live.visit(tab, site, "index")
    live.change(tab, threshold=3.5, runs=2, horizon=5)
    live.run(tab)
    widget = tab.locator(".sf-live")
    expect(widget).to_contain_text("Can you average 3.5 or more")
    play(widget, [0])
    expect(widget.get_by_role("status")).to_contain_text("29 pulls left")
    live.reset(tab)
    expect(widget).to_contain_text("Can you average 2.5 or more")


@pytest.mark.parametrize("name", ["index", "ucl", "explorer"])
@pytest.mark.parametrize("scripts", [True, False])
def test_the_still_picture_stands_only_where_scripts_do_not_run(name, scripts, built, open_tab):
    with open_tab(java_script_enabled=scripts) as tab:
        expect(visit(tab, built, name)).to_have_count(int(scripts))
        figure = tab.locator(".cell_output:has(.sf-widget) figure")
        expect(figure.locator("img")).to_be_visible(visible=not scripts)
        expect(figure.get_by_text(re.compile(r"^Figure \d+\.\d"))).to_be_visible()


@pytest.mark.skipif(*live.MARKS[0].args, reason="axe-core is a download")
@pytest.mark.parametrize("name", ["index", "explorer"])  # which holds a step-through
def test_widgets_are_accessible(name, site, tab):
    tab.set_viewport_size(live.PHONE)
    tab.goto(f"{site}/book/{name}.html")
    if name == "index":
        play(tab.locator(".sf-live"), [0, 1, 2] * 10)
    live.assert_accessible(tab)
