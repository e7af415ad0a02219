"""How the site reads: in the dark, on a phone, and with assistive technology."""

import colorsys
import io

import live
import pytest
from matplotlib.colors import to_rgb
from PIL import Image
from playwright.sync_api import expect

from satisficing_book.showing import plots
from satisficing_book.showing.fingerprint import fingerprint
from website import figures

pytestmark = pytest.mark.xdist_group("site")


def test_in_the_dark_a_figure_takes_the_pages_ground_and_keeps_its_hues(site, tab):
    colours = ["#ffffff", "#000000", *plots.OTHERS, *list(plots.COLOURS.values())[:7]]
    tab.emulate_media(color_scheme="dark")
    tab.goto(f"{site}/book/ucl.html")
    expect(tab.locator("html")).to_have_attribute("data-theme", "dark")
    stripes = "".join(
        f'<rect x="{i}" width="1" height="1" fill="{colour}"/>' for i, colour in enumerate(colours)
    )
    chart = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {len(colours)} 1">{stripes}</svg>'
    )
    image = tab.locator("figure.plot img").first
    image.evaluate("(i, svg) => (i.src = `data:image/svg+xml,${escape(svg)}`, i.decode())", chart)
    seen = Image.open(io.BytesIO(image.screenshot())).convert("RGB")
    places = [(int((i + 0.5) * seen.width / len(colours)), 9) for i in range(len(colours))]
    paper, ink, *others = (seen.getpixel(place) for place in places)

    ground = tab.evaluate("getComputedStyle(document.body).backgroundColor.match(/\\d+/g)")
    assert paper == pytest.approx(tuple(map(int, ground)), abs=2)
    assert min(ink) > 200
    for colour, shown in zip(colours[2:], others, strict=True):
        turn = colorsys.rgb_to_hsv(*shown)[0] - colorsys.rgb_to_hsv(*to_rgb(colour))[0]
        assert abs(turn) < 0.02, colour


def test_on_a_phone_equations_start_at_the_left_and_legends_can_be_read(site, tab):
    tab.set_viewport_size(live.PHONE)
    tab.goto(f"{site}/book/ucl.html")
    tab.evaluate("MathJax.startup.promise")
    starts = "all => all.map(formula => formula.getBoundingClientRect().left)"
    assert min(tab.locator("div.math > mjx-container > mjx-math").evaluate_all(starts)) >= 0

    figure = tab.locator("figure.plot:has(.legend)").first
    expect(figure.locator(".legend li").first).to_be_visible()
    expect(figure.locator(".legend li").first).to_have_css("font-size", "14px")
    figure.get_by_role("button", name="Enlarge").click()
    expect(figure.locator("img")).to_have_css("width", "720px")


def test_a_legend_as_text_has_the_figures_entries_and_keeps_users_text():
    figure, ax = plots.panels()
    ax.plot([0, 1], "--", color="#0072b2", label="Bound: $n^2$")
    ax.plot([0, 1], "^", color="#d55e00", label=plots.literal("<b>$1 or $2"))
    plots.add_legend(figure)
    first, second = figures.legend(f"name\n{fingerprint(figure)}").split("</li>")[:2]
    assert 'stroke="#0072b2" stroke-dasharray="6 3"' in first
    assert r'Bound: <span class="math">\(n^2\)</span>' in first
    assert "▲" in second
    assert "<span>&lt;b&gt;$1 or $2</span>" in second


def test_each_verdict_has_its_own_box(site, tab):
    tab.goto(f"{site}/book/claims.html")
    look = "box => (style => [style.borderLeftColor, style.borderLeftStyle])(getComputedStyle(box))"
    looks = [
        tab.locator(f".box.{kind}").first.evaluate(look) for kind in ("agrees", "caveat", "fails")
    ]
    colours, edges = zip(*looks, strict=True)
    assert len(set(colours)) == len(set(edges)) == 3


@pytest.mark.parametrize("name", ["index", "claims", "guide"])
@pytest.mark.skipif(*live.MARKS[0].args, reason="axe-core is a download")
def test_no_serious_fault_of_accessibility(name, site, tab):
    tab.goto(f"{site}/book/{name}.html")
    tab.evaluate("window.MathJax?.startup?.promise")
    live.assert_accessible(tab)
