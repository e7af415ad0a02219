"""Search, and above all for the paper's numbered items."""

import re

import live
import pytest
from playwright.sync_api import expect

from website import search

pytestmark = pytest.mark.xdist_group("site")

# The paper counts its results in one sequence, from 1 to 14.
RESULTS = "Remark Corollary Corollary Corollary Lemma Remark Theorem Theorem Lemma Theorem Theorem"
PAPER = [
    *(f"{kind} {n}" for n, kind in enumerate([*RESULTS.split(), *["Remark"] * 3], 1)),
    *(f"Definition {n}" for n in (1, 2)),
    *(f"Problem {n}" for n in range(1, 9)),
    *(f"Figure {n}" for n in range(1, 6)),
]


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
    ],
)
def test_the_items_that_a_text_names(text, names):
    assert search.named(text) == names


def test_every_item_of_the_paper_leads_first_to_a_place_that_names_it(site, tab, plain_tab):
    results(tab, site, "")
    first = "query => Search._performSearch(...Search._parseQuery(query)).at(-1)"
    places = sorted((tab.evaluate(first, item)[:3:2], item) for item in PAPER)
    for (page, anchor), item in places:
        plain_tab.goto(f"{site}/{page}.html{anchor}")
        place = plain_tab.locator(f":is(p, div, section):is({anchor}, :has(> span{anchor}))")
        expect(place).to_be_visible()
        opening = place.evaluate("place => (place.querySelector('h2, p') ?? place).textContent")
        assert item in search.named(opening)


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


@pytest.mark.parametrize("query", ["Figure 2.1", "Theorem 1", "floors"])
def test_other_queries_get_pages_whose_snippets_hold_no_tex(query, site, tab):
    found = results(tab, site, query)
    expect(tab.locator(".search-summary")).to_contain_text("Search finished")
    expect(found.filter(has_not=tab.locator(".context, a + span"))).to_have_count(0)
    assert not re.search(r"of the paper, in|\\[(\[a-z]", "".join(found.all_inner_texts()))
    assert found.locator("a[href*='lock_in.html']").count()
