"""How the site reads: in the dark, on a phone, and with assistive technology."""

import colorsys
import io

import live
import pytest
from matplotlib.colors import to_rgb
from PIL import Image
from playwright.sync_api import expect

from satisficing_book.showing import plots
from website import narrow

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
    image.scroll_into_view_if_needed()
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


def test_on_a_phone_equations_start_at_the_left(site, tab):
    tab.set_viewport_size(live.PHONE)
    tab.goto(f"{site}/book/ucl.html")
    tab.evaluate("MathJax.startup.promise")
    starts = "all => all.map(formula => formula.getBoundingClientRect().left)"
    assert min(tab.locator("div.math > mjx-container > mjx-math").evaluate_all(starts)) >= 0


def test_a_phone_gets_the_narrow_picture(site, tab):
    tab.goto(f"{site}/book/index.html")
    image = tab.locator("figure.plot img").last
    image.scroll_into_view_if_needed()
    expect(image).to_have_js_property("naturalWidth", 936)
    tab.set_viewport_size({"width": 390, "height": 844})
    expect(image).to_have_js_property("naturalWidth", round(narrow.WIDTH * narrow.DPI))
    pixels_a_point = image.bounding_box()["width"] / narrow.WIDTH / 72
    assert 8.5 * pixels_a_point > 11  # the smallest type in a figure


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
