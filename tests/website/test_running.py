"""A chapter runs in the browser, with the real runtime. The tests share one started Python."""

import re

import live
import pandas as pd
import pytest
from command import satisficing
from live import change, ends, in_dock, run, status, write
from playwright.sync_api import expect

from satisficing_book._runner.chapters import all_chapters, find
from satisficing_tables.text import Estimate
from website.live import manifest

pytestmark = live.MARKS
LESSON = find("ucl")
SMALL = {"runs": 7, "horizon": 50, "means": "3 1 2"}


@pytest.fixture(scope="module")
def started(open_tab, site):
    with open_tab() as tab:
        live.visit(tab, site, LESSON.name)
        yield tab


@pytest.fixture
def lesson(started):
    live.reset(started)
    return started


@pytest.mark.skipif(not live.EVERY, reason="EVERY_CHAPTER=1 runs every chapter in the browser")
@pytest.mark.parametrize("name", [chapter.name for chapter in all_chapters()])
def test_every_chapter_gives_its_native_outputs(name, site, tab):
    tab.set_viewport_size(live.PHONE)  # where each figure is also laid out again
    live.visit(tab, site, name)
    live.unfold_settings(tab)
    tab.click("form.live [type=submit]")
    if in_dock(tab, "Run anyway").count():
        in_dock(tab, "Run anyway").click()
    ends(tab)
    live.assert_native(tab, name)


def test_the_books_settings_give_the_books_results_and_the_keyboard_keeps_its_place(lesson):
    button = lesson.locator(".dock .primary")
    button.press("Enter")
    ends(lesson)
    expect(button).to_be_focused()
    live.assert_native(lesson, LESSON.name)
    book = manifest.headline(LESSON)
    assert book, "run `make refresh`"
    assert live.rows(lesson.locator(".dock table")) == [[name, x, x] for name, x in book]
    expect(lesson.locator(".dock")).to_contain_text("Every figure is the same as the book's.")
    expect(lesson.locator(".flip")).to_have_count(0)


def test_a_run_is_set_beside_the_book_and_a_terminal_repeats_it(lesson, tmp_path):
    before = lesson.locator("figure.plot").evaluate_all("all => all.map(f => f.dataset.digest)")
    change(lesson, **SMALL)
    run(lesson)
    shown = live.rows(lesson.locator(".dock table"))
    live.assert_accessible(lesson, ".dock, .flip")
    expect(in_dock(lesson, "Download")).to_be_in_viewport(ratio=1)

    kept, again = live.download(lesson, tmp_path / "kept"), tmp_path / "again"
    satisficing("run", LESSON.name, "-f", kept / "parameters.yml", "-o", again)
    assert (kept / "parameters.yml").read_text() == (again / "parameters.yml").read_text()
    files = [path.relative_to(again) for path in (again / "figures").iterdir()]
    assert {path.relative_to(kept) for path in (kept / "figures").iterdir()} == set(files)
    for name in "headline.csv", *(file for file in files if file.suffix == ".csv"):
        pd.testing.assert_frame_equal(pd.read_csv(kept / name), pd.read_csv(again / name))
    numbers = pd.read_csv(again / "headline.csv").itertuples(index=False)
    assert [row[:2] for row in shown] == [[name, str(Estimate(*rest))] for name, *rest in numbers]
    assert [[row[0], row[2]] for row in shown] == manifest.headline(LESSON)

    links = lesson.locator(".dock li a")
    expect(links).to_have_count(lesson.locator(".flip").count())
    flip = lesson.locator(".flip").last
    expect(links.last).to_have_text(re.compile(r"^Figure 5\.\d, in “Priors that help"))
    links.last.click()
    expect(flip).to_be_in_viewport()
    figure = flip.locator("figure:visible")
    assert figure.get_attribute("data-digest") not in before
    own_axes = figure.locator("img").get_attribute("src")
    flip.get_by_role("button", name="This run").click()
    assert figure.locator("img").get_attribute("src") != own_axes
    flip.get_by_role("button", name="The book").click()
    assert figure.get_attribute("data-digest") in before
    in_dock(lesson, "Results").click()
    expect(lesson.locator(".dock table")).to_be_visible()

    change(lesson, runs="many")
    expect(status(lesson)).to_contain_text("out of date")
    run(lesson, "failed")
    in_dock(lesson, "Results").click()
    expect(lesson.locator(".dock .if-stale")).to_be_visible()
    assert live.rows(lesson.locator(".dock table")) == shown
    change(lesson, **SMALL)
    expect(lesson.locator(".stale:visible, .if-stale:visible, .problem:not(:empty)")).to_have_count(
        0
    )


def test_a_bad_value_is_explained_beside_its_field_and_changes_nothing(lesson):
    figures = lesson.locator("figure.plot").count()
    change(lesson, means="<img src=x onerror=alert(1)>")
    run(lesson, "failed")
    expect(lesson.locator("#live-means-problem")).to_contain_text("must be one number, not '<img'")
    expect(lesson.locator("#live-means")).to_be_focused()
    expect(lesson.locator("figure.plot img[src*=_images]")).to_have_count(figures)


def test_edited_code_runs_with_its_mathematics_folds_and_errors(lesson):
    change(lesson, **SMALL)
    cell = lesson.locator(".cell:has(> .cell_input)").first
    fold = r"<details>\n<summary>Why</summary>\n\n> **✗ No**\n>\n> It is $x^2$.\n\n</details>"
    write(cell, f"page.say('{fold}')\nprint('<b> $y$', sum(means))\nmeans[9]")
    cell.get_by_role("textbox").press("Control+Enter")
    ends(lesson, "failed")
    expect(cell.locator(".cell_output pre")).to_have_text(
        ["<b> $y$ 6.0", "IndexError: list index out of range Line 3: means[9]"]
    )
    cell.locator(".cell_output summary").click()
    expect(cell.locator(".cell_output details .box.fails mjx-container")).to_be_visible()
    expect(lesson.locator(".cell_output.stale figure").last).to_be_visible()
    cell.get_by_role("button", name="Start again").click()
    expect(cell.locator(".live-error")).to_have_count(0)


MODULES = "import math\nimport pandas as pd\n"
MEDDLING = f"{MODULES}alias = math\nalias.tau = 1\npd.set_option('display.max_rows', 3)"
EFFECTS = f"{MODULES}print(round(math.tau), pd.get_option('display.max_rows'))"


def run_code(cell, code=None, state="done"):
    if code:
        write(cell, code)
    cell.get_by_role("button", name="Run this code").click()
    ends(cell.page, state)


def test_an_edit_acts_and_shows_only_while_it_is_on_the_screen(lesson):
    cell = lesson.locator(".cell:has(> .cell_input)", has_text="check_choices").first
    cell = lesson.locator(f"#{cell.get_attribute('id')}")
    output = cell.locator(".cell_output")
    books = output.text_content()
    run_code(cell, f"{MEDDLING}\nmeans = [9]\nprint(means)")
    expect(output).to_have_text("[9]")
    cell.get_by_role("button", name="Start again").click()
    expect(output).to_have_text(books)
    expect(lesson.locator(".stale:visible")).to_have_count(0)
    run_code(cell, f"print(sum(means))\n{EFFECTS}")
    expect(output).to_have_text("10.0 6 60")


def test_an_error_is_at_the_cell_that_failed_until_its_cause_goes(lesson):
    first, last = (lesson.locator(".cell:has(> .cell_input)").nth(i) for i in (0, -1))
    write(first, "1 / 0")
    run_code(last, "pass", "failed")
    expect(first.locator(".live-error")).to_be_in_viewport()
    expect(last.get_by_role("status")).to_have_text(
        "The run stopped at an error in an earlier cell."
    )
    write(first, "1 / 1")
    expect(lesson.locator(".live-error:visible")).to_have_count(0)
    expect(last.get_by_role("status")).to_be_empty()


def test_an_exercise_says_whether_an_answer_passes(lesson):
    prose = "\n".join(c.source for c in LESSON.notebook().cells if c.cell_type == "markdown")
    solution = re.search(r"```python\n((?:(?!```).)*?)^# Checks$", prose, re.S | re.M)[1]
    change(lesson, means="9 9")  # an exercise keeps to the book's settings
    exercise = lesson.locator(".answer:has(> .highlight-python)").first
    check = exercise.get_by_role("button", name="Check my answer")
    exercise.get_by_role("button", name="Write your answer").click()
    expect(exercise.get_by_role("textbox")).to_contain_text("...")
    check.click()
    ends(lesson, "failed")
    expect(exercise.locator(".live-error")).to_have_text(re.compile(r"^Hint: .*Your code:", re.S))
    write(exercise, "another = 1")
    expect(exercise.locator(".stale .live-error")).to_be_visible()
    expect(exercise.get_by_role("status")).to_be_empty()

    write(exercise, solution)
    check.click()
    ends(lesson)
    expect(exercise.get_by_role("status")).to_have_text("✓ Passed all the checks.")
    exercise.get_by_role("button", name="Start again").click()
    expect(exercise.get_by_role("status")).to_be_empty()
    expect(exercise.locator(".cell_output")).to_be_hidden()

    for code in MEDDLING, EFFECTS:
        write(exercise, code)
        check.click()
        ends(lesson, "failed")
    expect(exercise.locator(".cell_output")).to_contain_text("6 60")


def test_stop_keeps_the_editor_in_place_and_the_last_run_at_hand(lesson, tmp_path):
    change(lesson, **SMALL)
    run(lesson)
    shown = live.rows(lesson.locator(".dock table"))
    in_dock(lesson, "Close").click()
    cell = lesson.locator(".cell:has(> .cell_input)").last
    write(cell, "sf.simulate(sf.GaussianBandit(means), sf.UCL(), 10**9, 1, times=[1])")
    cell.get_by_role("textbox").press("Control+Enter")
    place = cell.bounding_box()["y"]
    expect(status(lesson)).to_contain_text("of this simulation", timeout=live.PATIENCE)
    in_dock(lesson, "Stop").click()
    ends(lesson, "idle")
    assert cell.bounding_box()["y"] == pytest.approx(place, abs=2)

    in_dock(lesson, "Results").click()
    assert live.rows(lesson.locator(".dock table")) == shown
    numbers = pd.read_csv(live.download(lesson, tmp_path) / "headline.csv").itertuples(index=False)
    assert [row[:2] for row in shown] == [[name, str(Estimate(*rest))] for name, *rest in numbers]


def test_a_long_run_asks_first_and_stops_from_anywhere(lesson):
    change(lesson, horizon="1e8", runs=1)
    lesson.locator("article h2").last.scroll_into_view_if_needed()
    in_dock(lesson, "Run").click()
    in_dock(lesson, "Run anyway").click()
    expect(status(lesson)).to_contain_text("of this simulation", timeout=live.PATIENCE)
    for advancing in status(lesson), lesson.get_by_role("timer"):
        expect(advancing).not_to_have_text(advancing.text_content())
    expect(lesson.get_by_role("progressbar")).to_be_in_viewport()
    in_dock(lesson, "Stop").press("Enter")
    ends(lesson, "idle")
    expect(lesson.locator(".dock .primary")).to_be_focused()
    expect(lesson.locator(".cell_output:not(.stale) img[src*=_images]")).to_have_count(0)
