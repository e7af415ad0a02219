"""The built site in a real browser. It is built from the stored outputs, which nbval checks."""

import re
from functools import cache
from urllib.parse import unquote, urlsplit

import nbformat
import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect

from satisficing_book._runner.chapters import BOOK, all_chapters, find

PAGES = sorted(path.stem for path in BOOK.iterdir() if path.suffix in (".md", ".ipynb"))
PHONE = {"width": 375, "height": 700}


pytestmark = pytest.mark.xdist_group("site")


def assert_dressed(tab, chapter):
    """The notebook's plain Markdown has become folds, boxes, citations and figures."""
    cells = chapter.notebook().cells
    stored = [output.get("data", {}) for cell in cells for output in cell.get("outputs", [])]
    prose = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    text = "\n".join([prose, *(data.get("text/markdown", "") for data in stored)])
    pictures = [data for data in stored if "image/png" in data and "text/html" not in data]
    for selector, count in {
        "details.fold:not(form *)": text.count("<summary>"),
        ".box.fails": len(re.findall(r"(?m)^> \*\*✗", text)),
        ".box.caveat": len(re.findall(r"(?m)^> \*\*≈", text)),
        ".box.agrees": len(re.findall(r"(?m)^> \*\*✓", text)),
        "a[href*='bibliography.html#']": prose.count("](references.bib#"),
        "figure.plot": len(pictures),
    }.items():
        expect(tab.locator(f"article {selector}")).to_have_count(count)


@pytest.fixture(scope="module")
def phone(open_tab):
    """One tab for all the pages, since opening one costs as much as loading a page."""
    with open_tab(viewport=PHONE) as tab:
        yield tab


@pytest.mark.parametrize("name", PAGES)
def test_page_is_whole_and_fits_a_phone(name, site, built, phone):
    tab = phone
    tab.problems.clear()
    tab.goto(f"{site}/book/{name}.html")
    if formulas := tab.locator("article .math").count():
        tab.evaluate("MathJax.startup.promise")
        assert tab.locator("article .math mjx-container").count() == formulas
        assert tab.locator("mjx-merror, mjx-mtext[style*=red]").count() == 0
    assert tab.locator("script[src*='tex-chtml']").count() == bool(formulas)
    assert "Headline numbers" not in tab.inner_text("article")
    assert "$" not in tab.inner_text("article")
    pictures = "[...document.images].map(i => (i.loading = 'eager', i.decode().then(() => i.alt)))"
    assert all(len(alt) > 20 for alt in tab.evaluate(f"Promise.all({pictures})"))
    expect(tab.locator("html")).to_have_js_property("scrollWidth", PHONE["width"])
    if (BOOK / f"{name}.ipynb").exists():
        download = tab.get_attribute("a.btn-download-source-button", "href")
        assert nbformat.read(built / "book" / download, 4).cells == find(name).notebook().cells
        assert_dressed(tab, find(name))
    assert tab.problems == []


@cache
def parsed(page):
    return BeautifulSoup(page.read_bytes(), "html.parser")


def follow(page, link):
    """The file that a link within the site leads to, and its fragment."""
    parts = urlsplit(link["href"])
    target = (page.parent / unquote(parts.path)).resolve() if parts.path else page
    return target, unquote(parts.fragment)


def test_every_link_of_every_page_leads_to_a_file_and_to_its_fragment(built):
    pages = [page for page in built.rglob("*.html") if "_static" not in page.parts]
    assert built / "_modules/satisficing/bounds.html" in pages
    ids = {page: {each["id"] for each in parsed(page).select("[id]")} for page in pages}
    dead = []
    for page in pages:
        for link in parsed(page).select("a[href]:not([href*=':'])"):
            target, fragment = follow(page, link)
            if not target.is_file() or (fragment and fragment not in ids[target]):
                dead.append((page.name, link["href"]))
    assert dead == []


def test_the_source_leads_back_to_the_entry_that_led_to_it(built):
    reference = built / "book/api.html"
    labels = parsed(reference).select("dt .viewcode-link")
    assert labels
    for label in labels:
        source, name = follow(reference, label.parent)
        back = parsed(source).find(id=name).select_one(".viewcode-back")
        assert follow(source, back) == (reference, label.find_parent("dt")["id"])


def test_the_reference_shows_types_and_leads_to_the_source(site, tab):
    tab.goto(f"{site}/book/api.html")
    entry = tab.locator("dt[id='satisficing.Agent']")
    expect(entry).to_contain_text("sds: ArrayLike | None = None")
    assert not re.search("_SupportsArray|dtype", tab.inner_text("article"))
    assert (
        tab.locator("dl:is(.class, .function) > dt:first-child:not(:has(.viewcode-link))").count()
        == 0
    )
    entry.get_by_text("[source]").click()
    expect(tab.locator(":target")).to_contain_text("class Agent:")


def test_the_contents_button_opens_on_a_phone(site, tab):
    tab.set_viewport_size(PHONE)
    tab.goto(f"{site}/index.html", wait_until="commit")  # it only leads on
    tab.wait_for_url("**/book/index.html")
    link = tab.locator(".bd-sidebar-primary").locator("a[href='objectives.html']")
    expect(link).to_be_hidden()
    tab.locator(".primary-toggle:visible").first.click()
    link.click()
    tab.wait_for_url("**/objectives.html")
    tab.go_back()
    expect(link).to_be_hidden()


@pytest.mark.parametrize(("side", "name"), [("secondary", "Recap"), ("primary", "bandit problem")])
def test_on_a_phone_a_tap_on_a_link_closes_the_contents(side, name, site, tab):
    tab.set_viewport_size(PHONE)
    tab.goto(f"{site}/book/bandits.html")
    link = tab.locator(f".bd-sidebar-{side}").get_by_text(name)
    tab.locator(f".{side}-toggle:visible").first.click()
    link.click()
    expect(link).not_to_be_in_viewport()
    tab.locator(f".{side}-toggle:visible").first.click()
    expect(link).to_be_in_viewport()


@pytest.mark.parametrize("width", [390, 1280])
def test_the_front_page_is_light(width, site, tab):
    tab.set_viewport_size({"width": width, "height": 20_000})  # all of it is in view
    tab.goto(f"{site}/book/index.html", wait_until="networkidle")
    assert sum("_images" in request.url for request in tab.requests) == 1  # and no still picture
    assert sum(len(request.response().body()) for request in tab.requests) <= 1_500_000


def test_chapters_have_the_numbers_of_their_figures(site, tab):
    tab.goto(f"{site}/book/index.html")
    for chapter in all_chapters()[1:]:
        link = tab.locator(f".bd-sidebar-primary a[href='{chapter.name}.html']")
        expect(link).to_have_text(re.compile(rf"^{chapter.number()}\. "))
    expect(tab.locator(".bd-sidebar-primary a[href='api.html']")).to_have_text(re.compile(r"^\D"))
