"""Search, and above all for the paper's numbered items."""

import re

import live
import pytest
from playwright.sync_api import expect

from satisficing_book._runner.chapters import ROOT
from website import paper_items

pytestmark = pytest.mark.xdist_group("site")

# The paper counts its results in one sequence, from 1 to 14.
RESULTS = "Remark Corollary Corollary Corollary Lemma Remark Theorem Theorem Lemma Theorem Theorem"
PAPER = [
    *(f"{kind} {n}" for n, kind in enumerate([*RESULTS.split(), *["Remark"] * 3], 1)),
    *(f"Definition {n}" for n in (1, 2)),
    *(f"Problem {n}" for n in range(1, 9)),
    *(f"Figure {n}" for n in range(1, 6)),
]
PARTS = {
    "I": "",
    "II": "ABCDE",
    "III": "AB",
    "IV": "AB",
    "V": "ABCD",
    "VI": "ABCDE",
    "VII": "",
    "VIII": "",
}
SECTIONS = [
    *(f"Section {whole}" for whole in PARTS),
    *(f"Section {whole}-{part}" for whole, parts in PARTS.items() for part in parts),
]
TABLES = ["Table I", "Table II"]
FIRST = "query => Search._performSearch(...Search._parseQuery(query)).at(-1)"


@pytest.fixture
def plain_tab(open_tab):
    """With no scripts, and so no wait for formulas."""
    with open_tab(java_script_enabled=False) as tab:
        yield tab


def results(tab, site, query):
    tab.goto(f"{site}/search.html?q={query}")
    return tab.locator("#search-results li")


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("≈ Theorem 10 (sufficing), by Lemma 9.", ["Theorem 10", "Lemma 9"]),
        ("Corollaries 3 and 4", ["Corollary 3", "Corollary 4"]),
        ("Problems 5 to 7", ["Problem 5", "Problem 6", "Problem 7"]),
        ("Figure 2.1 and Figure 13.2", []),
        ("Tables I and II, in Section III-B.", ["Table I", "Table II", "Section III-B"]),
        ("Section Various", []),
    ],
)
def test_the_items_that_a_text_names(text, names):
    assert paper_items.named(text) == names


def test_every_item_of_the_paper_leads_first_to_a_place_that_names_it(site, tab, plain_tab):
    results(tab, site, "")
    places = sorted((tab.evaluate(FIRST, item)[:3:2], item) for item in [*PAPER, *TABLES])
    for (page, anchor), item in places:
        plain_tab.goto(f"{site}/{page}.html{anchor}")
        place = plain_tab.locator(f":is(p, div, section):is({anchor}, :has(> span{anchor}))")
        expect(place).to_be_visible()
        opening = place.evaluate("place => (place.querySelector('h2, p') ?? place).textContent")
        assert item in paper_items.named(opening)


def test_the_map_lists_the_whole_paper():
    assert set(paper_items.places(ROOT)) == {*PAPER, *SECTIONS, *TABLES}


def test_the_map_and_search_lead_to_the_same_places(site, tab, plain_tab):
    plain_tab.goto(f"{site}/book/paper_map.html")
    links = plain_tab.locator("article table a").evaluate_all(
        "links => links.map(link => [link.textContent, link.href])"
    )
    linked = {items[0]: url for text, url in links if (items := paper_items.named(text))}
    assert {*SECTIONS, "Table I", "Theorem 8", "Figure 5"} <= linked.keys()
    results(tab, site, "")
    for item, url in linked.items():
        page, _, fragment, *_ = tab.evaluate(FIRST, item)
        assert url == f"{site}/{page}.html{fragment}"
        assert fragment or item in SECTIONS  # only a section may fill a chapter


@pytest.mark.parametrize(
    ("item", "page", "queries"),
    [
        ("Table I", "objectives", ["Table I", "table 1", "Tables I and II"]),
        ("Table II", "objectives", ["table 2", "tab. ii"]),
        ("Section V", "ucl", ["section 5", "Sec. V", "§5"]),
        ("Section V-D", "ucl", ["the proof in section 5d"]),
        ("Section VI-C", "satisficing_ucl", ["Section VI-C", "VI-C", "sec vi.c", "section 6.3"]),
        ("Section VI-D", "robust_ucl", ["subsection VI-D2", "section 6 D"]),
        ("Section VII", "numerical_examples", ["section vii", "Section VII-A", "section 7 code"]),
    ],
)
def test_a_table_or_section_is_found_however_it_is_written(item, page, queries, site, tab):
    for query in queries:
        link = results(tab, site, query).first.get_by_role("link")
        expect(link).to_contain_text(f"{item} of the paper")
        expect(link).to_have_attribute("href", re.compile(rf"book/{page}\.html"))


@pytest.mark.parametrize(
    ("query", "opening"),
    [
        ("Theorem 8", "Theorem 8 (regret of satisfaction UCL)"),
        ("proof of thm. 10", "Theorem 10 (sufficing UCL)"),
        ("rmk14", "Remarks 13 and 14"),
        ("fig 3", "Figure 3: what sufficing saves"),
    ],
)
def test_the_first_result_shows_the_item_and_brings_it_into_view(query, opening, site, tab):
    tab.set_viewport_size(live.PHONE)
    first = results(tab, site, query).first
    expect(first.locator(".context")).to_contain_text(opening)
    first.get_by_role("link").click()
    tab.wait_for_url("**/book/*")
    tab.evaluate("window.MathJax?.startup?.promise")
    expect(tab.locator("article :is(h2, p)", has_text=opening).first).to_be_in_viewport()


def test_a_sections_letter_is_not_marked_wherever_it_stands(site, tab):
    first = results(tab, site, "Section VI-C").first
    expect(first.locator(".context")).to_be_visible()
    expect(tab.locator(".highlighted")).to_have_count(0)
    assert tab.evaluate("localStorage.sphinx_highlight_terms") is None  # for the next page


@pytest.mark.parametrize("query", ["Figure 2.1", "Theorem 1", "floors"])
def test_other_queries_get_pages_whose_snippets_hold_no_tex(query, site, tab):
    found = results(tab, site, query)
    expect(tab.locator(".search-summary")).to_contain_text("Search finished")
    expect(found.filter(has_not=tab.locator(".context, a + span"))).to_have_count(0)
    assert not re.search(r"of the paper, in|\\[(\[a-z]", "".join(found.all_inner_texts()))
    assert found.locator("a[href*='lock_in.html']").count()
