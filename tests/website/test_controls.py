"""The form, the dock and the editor, as far as they go without starting Python."""

import re
import subprocess
import sys
from pathlib import Path

import live
import pytest
from live import change, in_dock, run, status, visit, write
from playwright.sync_api import expect

from satisficing.policies import CHOICES
from satisficing_book._runner.chapters import all_chapters, find
from website import downloads
from website.live import assets, runtime

pytestmark = live.MARKS


def fetched(tab, pattern):
    return [request.url for request in tab.requests if re.search(pattern, request.url)]


def test_the_form_is_one_line_and_at_hand_from_anywhere(site, tab):
    tab.set_viewport_size(live.PHONE)
    visit(tab, site, "ucl")
    assert tab.locator("details.settings").bounding_box()["height"] < 50
    assert 30 < int(re.search(r"(\d+) MB", in_dock(tab, "Run").inner_text())[1]) <= 55
    expect(in_dock(tab, "Run")).to_be_in_viewport(ratio=1)

    heading = tab.locator("article h2").last
    heading.scroll_into_view_if_needed()
    expect(tab.locator(".dock")).not_to_be_in_viewport()  # it would cover the text
    tab.mouse.wheel(0, -50)
    expect(tab.locator(".dock")).to_be_in_viewport(ratio=1)
    in_dock(tab, "Settings").click()
    expect(tab.locator("#live-means")).to_be_focused()
    expect(tab.locator("#live-means")).to_be_in_viewport()
    tab.keyboard.press("Escape")
    expect(in_dock(tab, "Settings")).to_be_focused()
    expect(heading).to_be_in_viewport()
    assert fetched(tab, "runtime|bundle|worker|codemirror") == []


def test_the_front_page_offers_a_run_only_with_its_settings(site, tab):
    visit(tab, site, "index")
    expect(tab.locator(".dock")).to_be_hidden()
    live.unfold_settings(tab)
    expect(tab.locator(".dock")).to_be_visible()
    change(tab, runs=1, horizon=1)
    expect(tab.locator(".estimate")).to_have_text("Roughly 20 seconds, with Python's start-up")


def test_the_address_holds_the_settings_and_choices_have_menus(site, tab):
    name = next(c.name for c in all_chapters() if {"choice", "runs"} <= c.defaults().keys())
    visit(tab, site, name, "?runs=7")
    expect(tab.locator("details.settings mark")).to_have_text("runs = 7")
    change(tab, seed=3)
    expect(tab.locator("#live-choice option")).to_have_text(list(CHOICES))
    expect(tab).to_have_url(f"{site}/book/{name}.html?runs=7&seed=3")
    live.reset(tab)
    expect(tab).to_have_url(f"{site}/book/{name}.html")


def test_the_warning_follows_the_horizon_the_runs_and_the_arms(site, tab):
    visit(tab, site, "ucl")
    warning = tab.locator(".dock [role=alert]")

    def hours(**settings):
        change(tab, **settings)
        tab.locator(".dock .primary").click()
        return float(re.search(r"([\d,]+) hours", warning.inner_text())[1].replace(",", ""))

    first = hours(horizon="1e8")
    change(tab, horizon=10)
    expect(warning).to_be_hidden()
    assert hours(horizon="100_000_000") == first
    longer, wider = hours(horizon="1e9"), hours(runs=5000)
    assert 5 * first < longer < wider < hours(means=" ".join("1" * 90))
    assert fetched(tab, "worker") == []

    tab.route("**/live/worker.js", lambda route: route.abort())
    in_dock(tab, "Use a smaller size").click()
    live.ends(tab, "failed")
    assert float(tab.input_value("#live-horizon")) < 1e5
    expect(status(tab)).to_contain_text("satisficing run ucl")


def test_on_a_phone_edit_covers_no_code(site, tab):
    tab.set_viewport_size(live.PHONE)
    visit(tab, site, "ucl")
    cell = tab.locator(".cell > .cell_input").first
    edit = cell.get_by_role("button", name="Edit").bounding_box()
    assert edit["y"] + edit["height"] <= cell.locator("pre .kn").first.bounding_box()["y"]


def test_outputs_are_stale_for_as_long_as_the_screen_differs(site, tab):
    visit(tab, site, "ucl", "?seed=1")
    figures, stale = tab.locator("figure.plot"), tab.locator(".stale figure.plot")
    expect(stale).to_have_count(figures.count())
    change(tab, seed=0)
    expect(stale).to_have_count(0)

    cell = tab.locator(".cell > .cell_input").last
    later = cell.locator("xpath=following::figure").count()
    assert 0 < later < figures.count()
    write(cell, "pass")
    expect(stale).to_have_count(later)
    tab.reload()
    expect(stale).to_have_count(later)
    expect(status(tab)).to_contain_text("out of date")
    cell.get_by_role("button", name="Start again").click()
    expect(stale).to_have_count(0)
    expect(status(tab)).to_be_empty()


def test_an_answer_outlives_start_again_and_a_second_tab(site, browser):
    with browser.new_context() as window:
        tabs = window.new_page(), window.new_page()
        for tab in tabs:
            visit(tab, site, "ucl")
        first, second = (tab.locator(".answer").first for tab in tabs)
        write(first, "mine = 1")
        first.get_by_role("button", name="Start again").click()
        expect(first.get_by_role("textbox")).not_to_contain_text("mine")
        first.get_by_role("button", name="Bring mine back").click()
        expect(second.get_by_role("textbox")).to_have_text("mine = 1")
        second.get_by_role("textbox").press("Control+End")
        tabs[1].keyboard.insert_text("2")
        expect(first.get_by_role("textbox")).to_have_text("mine = 12")


def test_back_within_the_page_leaves_the_settings_in_the_address(site, tab):
    visit(tab, site, "ucl")
    tab.locator("article h2").first.hover()
    tab.locator("article h2 .headerlink").first.click()
    change(tab, seed=3)
    tab.go_back()
    expect(tab).to_have_url(f"{site}/book/ucl.html?seed=3")


def test_a_double_click_does_not_stop_and_one_python_loads_at_a_time(site, tab):
    tab.route("**/live/worker.js", lambda route: route.fulfill(content_type="text/javascript"))
    visit(tab, site, "ucl")  # whose Python is never ready
    with tab.expect_worker():
        in_dock(tab, "Run").dblclick(position={"x": 15, "y": 10})
    expect(tab.locator(".dock")).to_have_attribute("data-state", "running")
    in_dock(tab, "Stop").click()
    live.ends(tab, "idle")
    in_dock(tab, "Run").click()
    expect(in_dock(tab, "Stop")).to_be_visible()
    assert len(fetched(tab, "worker")) == len(tab.workers) == 1


def test_the_editor_indents_can_be_left_and_outlives_a_reload(site, tab):
    visit(tab, site, "ucl")
    cell, answer = tab.locator(".cell > .cell_input").first, tab.locator(".answer").first
    write(answer, "my_answer = 42")
    write(cell, "def f():")
    tab.keyboard.press("Enter")
    tab.keyboard.type("return 1")
    expect(cell.locator(".tok-keyword")).to_have_text(["def", "return"])
    assert cell.locator(".cm-line").last.text_content() == "    return 1"
    tab.keyboard.press("Escape")
    tab.keyboard.press("Tab")
    expect(cell.get_by_role("button", name="Run this code")).to_be_focused()
    live.unfold_settings(tab)
    live.assert_accessible(tab, ".settings, .dock, .answer, .editable:has(.cm-editor)")

    tab.reload()
    expect(cell.get_by_role("textbox")).to_contain_text("def f():")
    live.unfold_settings(tab)
    tab.get_by_role("button", name="Reset").click()
    in_dock(tab, "Keep my edits").click()
    expect(cell.get_by_role("textbox")).to_contain_text("def f():")
    live.reset(tab)
    tab.reload()
    expect(answer.get_by_role("textbox")).to_have_text("my_answer = 42")
    expect(cell.get_by_role("button", name="Edit")).to_be_visible()


@pytest.mark.parametrize("name", ["bandits", "stopping"])
def test_each_exercise_with_checks_starts_from_its_stub(name, site, tab):
    cells = find(name).notebook().cells
    checked = sum(cell.source.count("\n# Checks\n") for cell in cells)
    assert checked
    visit(tab, site, name)
    expect(tab.locator(".answer .primary", has_text="Check my answer")).to_have_count(checked)


def test_an_old_browser_is_told_so_before_any_download(site, tab):
    tab.add_init_script("WebAssembly.validate = () => false")
    visit(tab, site, "ucl")
    run(tab, "failed")
    expect(status(tab)).to_contain_text("Chrome or Edge 137, Firefox 131 or Safari 18.4")
    assert fetched(tab, "runtime|bundle|worker") == []


@pytest.mark.parametrize(("flag", "answer"), [("--", "true"), ("--no-", "false")])
def test_the_check_of_a_browser_agrees_with_the_runtime_itself(flag, answer):
    support = Path(runtime.__file__).parents[1] / "browser/scripts/support.js"
    program = f"""{support.read_text()}
        import {{ readFileSync }} from "fs";
        import {{ gunzipSync }} from "zlib";
        const python = gunzipSync(readFileSync(process.argv[1]));
        console.log(isSupported(), WebAssembly.validate(python));"""
    node = [Path(sys.executable).with_name("node"), f"{flag}experimental-wasm-exnref"]
    words = ["--input-type=module", "-e", program, runtime.folder() / "python.bin"]
    assert subprocess.check_output([*node, *words], text=True).split() == [answer, answer]


def test_python_sleeps_until_the_time_that_it_names():
    """The clock moves a second whenever it is read, from 1,000 seconds."""
    program = """
        import { createReadStream } from "fs";
        import { Readable } from "stream";
        import { createGunzip } from "zlib";
        const load = async (name) =>
            Readable.toWeb(createReadStream(`${process.argv[1]}/${name}`).pipe(createGunzip()));
        const python = await start(load, console.log);
        let now = 1e6;
        performance.now = () => (now += 1000);
        python.run("import time; time.sleep(30); print(int(time.monotonic()), flush=True)");"""
    script = (assets.BROWSER / "scripts/runtime.js").read_text(encoding="utf-8") + program
    node = [Path(sys.executable).with_name("node"), "--experimental-wasm-exnref"]
    words = ["--input-type=module", "-e", script, runtime.folder()]
    woke = subprocess.check_output([*node, *words], cwd=downloads.node_modules().parent)
    assert 1030 <= int(woke) < 1060


def test_without_javascript_the_page_still_reads(site, open_tab):
    with open_tab(java_script_enabled=False) as tab:
        tab.goto(f"{site}/book/ucl.html")
        expect(tab.locator("figure.plot img").first).to_be_visible()
        tab.locator("details.settings > summary").press("Enter")
        expect(tab.get_by_text("satisficing run ucl -p NAME VALUE")).to_be_visible()
        solution = tab.locator("details.fold:not(form *)").last
        solution.locator("summary").press("Enter")
        expect(solution.locator("p").first).to_be_visible()


def test_the_licences_are_text(built):
    text = (built / "_static/live/licences.txt").read_text(encoding="utf-8")
    assert not re.search(r"[\x00-\x08]", text)
    for holder in "Python Software Foundation", "@codemirror/view", "SIL Open Font License":
        assert holder in text
    for name in re.findall(r"The source code is in (\S+),", text):
        assert (built / "_static/live" / name).exists()
