"""The reader's own file, in the browser. The tests share one started Python."""

import live
import pandas as pd
import pytest
from command import satisficing
from live import change, ends, in_dock, run
from playwright.sync_api import expect

pytestmark = live.MARKS
NAMES = ["<img src=x onerror=alert(1)>", "[a](b.md) $x$"]
PINGS = pd.DataFrame(
    {"<i>server": NAMES * 200, "ms": [i % 2 * 90 + i * i % 23 for i in range(400)]}
)


@pytest.fixture(scope="module")
def started(open_tab, site):
    with open_tab() as tab:
        live.visit(tab, site, "own_data")
        yield tab
        assert {request.method for request in tab.requests} == {"GET"}


@pytest.fixture
def form(started):
    live.reset(started)
    return started


def choose(tab, path, state="done"):
    tab.set_input_files("#live-data", path)
    expect(tab.locator("details.settings .values")).to_contain_text(path.name)
    ends(tab, state)


def shrink_the_race(tab):
    more = tab.get_by_text("More settings")
    more.click()
    change(tab, runs=5, horizon=20)
    more.click()


def test_a_file_is_shown_judged_by_its_own_threshold_and_kept(form, tmp_path):
    PINGS.to_csv(tmp_path / "my pings.csv", sep=";", index=False)
    shrink_the_race(form)
    choose(form, tmp_path / "my pings.csv")
    expect(form.locator(".first-rows th")).to_have_text(list(PINGS))
    assert live.rows(form.locator(".first-rows")) == PINGS.head().astype(str).to_numpy().tolist()
    expect(form.get_by_label("Options", exact=True)).to_have_value("<i>server")
    expect(form.get_by_label("Results", exact=True)).to_have_value("ms")
    expect(form.locator(".field:visible")).to_have_count(8)
    expect(form.locator("figure.plot")).to_have_count(0)

    expect(form.get_by_label("Threshold", exact=True)).to_be_empty()
    run(form, "failed")
    expect(form.locator("#live-threshold-problem")).to_contain_text("Give the threshold")
    live.assert_accessible(form, ".settings, .dock")

    change(form, threshold=50)
    form.get_by_label("Lower is better").check()
    form.get_by_label("Limits", exact=True).fill("0, inf")
    run(form)
    verdicts = live.rows(form.locator(".cell_output table").first)
    assert [row[:2] for row in verdicts] == [[NAMES[0], "likely"], [NAMES[1], "no"]]
    expect(form.locator(".cell_output", has_text="To settle it").first).to_contain_text("“Limits”")
    assert "pings" not in form.evaluate("location.href")

    in_dock(form, "Results").click()
    kept, again = live.download(form, tmp_path / "kept"), tmp_path / "again"
    satisficing("run", "own_data", "-f", kept / "parameters.yml", "-o", again)
    assert (kept / "answer.txt").read_text() == (again / "answer.txt").read_text()


def test_a_refusal_clears_the_answer_for_the_file_before(form, tmp_path):
    PINGS.assign(site=["a", "a", "b", "b"] * 100).to_excel(tmp_path / "good.xlsx", index=False)
    (tmp_path / "bad.csv").write_text("server,ms\na,1\na,2\nb,3\nb,slow\n")
    (tmp_path / "empty.csv").write_text("")
    shrink_the_race(form)
    choose(form, tmp_path / "good.xlsx")
    form.get_by_label("Options", exact=True).select_option("<i>server")
    form.get_by_role("button", name="Add a column").click()
    form.get_by_label("Another column").select_option("site")
    form.get_by_label("Results", exact=True).select_option("ms")
    change(form, threshold=50)
    run(form)
    expect(form.locator(".cell_output table").first.locator("tbody tr")).to_have_count(4)

    choose(form, tmp_path / "bad.csv")
    expect(form.get_by_label("Threshold", exact=True)).to_be_empty()
    change(form, threshold=50)
    run(form, "failed")
    expect(form.locator(".problem:not(:empty)")).to_contain_text("slow")
    expect(form.locator(".cell_output :is(table, figure)")).to_have_count(0)
    expect(in_dock(form, "Results")).to_be_hidden()

    choose(form, tmp_path / "empty.csv", "failed")
    expect(form.locator("#live-data-problem")).not_to_be_empty()
    expect(form.locator(".first-rows")).to_be_hidden()


def test_a_file_that_grows_on_disk_is_asked_for_again_and_keeps_its_settings(form, tmp_path):
    path, header = tmp_path / "log.csv", "page,visitors,sales\n"
    path.write_bytes((header + "Süd,100,5\n").encode("cp1252"))
    shrink_the_race(form)
    choose(form, path)
    form.get_by_label("Options", exact=True).select_option("page")
    form.get_by_label("Results", exact=True).select_option("sales")
    change(form, threshold="2.5%")
    run(form, "failed")
    expect(form.locator("#live-trials-problem")).to_contain_text("“Trials”")
    form.get_by_label("Trials", exact=True).select_option("visitors")
    form.get_by_label("Lower is better").check()
    run(form)
    table = form.locator(".cell_output table").first
    assert live.rows(table)[0][:3] == ["Süd", "unsure", "100"]
    expect(form.locator("article")).to_contain_text("give “encoding”")

    with path.open("ab") as file:
        file.write("Süd,9000,9\n".encode("cp1252"))
    with form.expect_file_chooser() as chooser:
        run(form, "idle")
    expect(live.status(form)).to_contain_text("Your file has changed")
    expect(table).to_have_count(0)
    chooser.value.set_files(path)
    expect(table).to_contain_text("9,100", timeout=live.PATIENCE)
    ends(form)
    expect(form.locator("article")).to_contain_text("a mean of at most 0.025")

    form.set_input_files("#live-data", path)  # the same file, and unchanged
    expect(live.status(form)).to_contain_text("Check the columns", timeout=live.PATIENCE)
    expect(form.get_by_label("Trials", exact=True)).to_have_value("visitors")

    (tmp_path / "other.csv").write_text("page,visitors,ms\na,1,2\n")
    choose(form, tmp_path / "other.csv")
    for name, value in {"trials": "", "threshold": "", "arm": "", "runs": "1000"}.items():
        expect(form.locator(f"#live-{name}")).to_have_value(value)
    expect(form.get_by_label("Lower is better")).not_to_be_checked()


def test_only_another_header_clears_the_settings(form, tmp_path):
    with pd.ExcelWriter(tmp_path / "two.xlsx") as book:
        for sheet in "old", "new":
            PINGS.to_excel(book, sheet_name=sheet, index=False)
    choose(form, tmp_path / "two.xlsx", "failed")
    form.fill("#live-sheet", "new")
    form.locator("#live-sheet").blur()
    expect(form.locator(".first-rows th")).to_have_text(list(PINGS), timeout=live.PATIENCE)
    change(form, threshold=50)
    (tmp_path / "empty.csv").write_text("")
    choose(form, tmp_path / "empty.csv", "failed")
    PINGS.to_csv(tmp_path / "same.csv", index=False)
    choose(form, tmp_path / "same.csv")
    expect(form.locator("#live-sheet")).to_be_empty()
    expect(form.locator("#live-threshold")).to_have_value("50")

    (tmp_path / "plain.csv").write_text("dish,stars\nsoup,5\n")
    form.set_input_files("#live-data", tmp_path / "plain.csv")
    expect(form.locator(".first-rows th")).to_have_text(["dish", "stars"], timeout=live.PATIENCE)
    expect(form.locator("#live-threshold")).to_be_empty()


def test_run_reads_a_file_whose_preview_was_stopped(form, tmp_path):
    (tmp_path / "stars.csv").write_text("dish,stars\nsoup,5\n")
    live.unfold_settings(form)
    stop_at_once = """dock => new MutationObserver((_, observer) => {
        observer.disconnect();
        [...dock.querySelectorAll("button")].find((b) => b.textContent === "Stop").click();
    }).observe(dock, { attributeFilter: ["data-state"] })"""
    form.locator(".dock").evaluate(stop_at_once)
    form.set_input_files("#live-data", tmp_path / "stars.csv")
    expect(live.status(form)).to_contain_text("Press Run to read it")
    run(form)
    expect(form.get_by_label("Options", exact=True)).to_have_value("dish")
