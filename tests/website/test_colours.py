"""The figures' colours as the browser shows them: light and dark, and to colour-blind readers."""

import colorsys
import io
import re
from itertools import combinations, product

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from satisficing_book._runner.chapters import all_chapters
from satisficing_book.showing import plots

pytestmark = pytest.mark.xdist_group("site")

SCHEMES = "light", "dark"
# The least distance between two colours in Oklab, from 0 to 100. About 2 is just noticeable.
APART = {"none": 10, "protanopia": 6, "deuteranopia": 6, "tritanopia": 6}
WHITE, BLACK = "#ffffff", "#000000"
TO_CONES = [[0.4122, 0.5363, 0.0514], [0.2119, 0.6807, 0.1074], [0.0883, 0.2817, 0.6300]]
TO_OKLAB = [[0.2105, 0.7936, -0.0041], [1.9780, -2.4286, 0.4506], [0.0259, 0.7828, -0.8087]]


def oklab(pixel):
    rgb = np.divide(pixel, 255)
    linear = np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)
    return 100 * (TO_OKLAB @ np.cbrt(TO_CONES @ linear))


def distance(first, second):
    return np.linalg.norm(oklab(first) - oklab(second))


def stored_figures():
    """Each figure's name and colours, from its fingerprint."""
    for chapter in all_chapters():
        outputs = [
            output for cell in chapter.notebook().cells for output in cell.get("outputs", [])
        ]
        for output in outputs:
            if "image/png" in output.get("data", {}):
                name, _, rest = output.data["text/plain"].partition("\n")
                yield f"{chapter.name}/{name}", re.findall(r"#[0-9a-f]{6}", rest)


@pytest.fixture(scope="module")
def pairs():
    """Two colours that share a figure, or may with other settings, and one place where they do."""
    groups = {"problems": plots.COLOURS.values(), "arms": plots.OTHERS}
    groups |= {name: [colour, plots.GREY, BLACK] for name, colour in plots.POLICIES.items()}
    groups |= dict(stored_figures())
    return {
        pair: name
        for name, colours in groups.items()
        for pair in combinations(sorted({colour.lower() for colour in colours}), 2)
    }


@pytest.fixture(scope="module")
def seen(pairs, site, open_tab):
    """Each colour's pixel in a figure's place on the page, by scheme and deficiency of vision."""
    colours = sorted({WHITE}.union(*pairs))
    stripes = "".join(
        f'<rect x="{i}" width="1" height="1" fill="{colour}"/>' for i, colour in enumerate(colours)
    )
    chart = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {len(colours)} 1">{stripes}</svg>'
    )
    found = {}
    for scheme in SCHEMES:
        with open_tab(color_scheme=scheme) as tab:
            tab.goto(f"{site}/book/index.html")
            expect(tab.locator("html")).to_have_attribute("data-theme", scheme)
            image = tab.locator("figure.plot img").last
            image.scroll_into_view_if_needed()
            draw = "(i, svg) => (i.src = `data:image/svg+xml,${escape(svg)}`, i.decode())"
            image.evaluate(draw, chart)
            tools = tab.context.new_cdp_session(tab)
            for vision in APART:
                tools.send("Emulation.setEmulatedVisionDeficiency", {"type": vision})
                shot = Image.open(io.BytesIO(image.screenshot())).convert("RGB")
                found[scheme, vision] = {
                    colour: shot.getpixel((int((i + 0.5) * shot.width / len(colours)), 9))
                    for i, colour in enumerate(colours)
                }
    return found


def test_in_the_dark_a_figure_takes_the_pages_ground_and_keeps_its_hues(seen, site, tab):
    tab.emulate_media(color_scheme="dark")
    tab.goto(f"{site}/book/index.html")
    ground = tab.evaluate("getComputedStyle(document.body).backgroundColor.match(/\\d+/g)")
    light, dark = seen["light", "none"], seen["dark", "none"]
    assert dark[WHITE] == pytest.approx(tuple(map(int, ground)), abs=2)
    assert min(dark[BLACK]) > 200
    for colour in light.keys() - {WHITE, BLACK, plots.GREY}:
        turn = colorsys.rgb_to_hsv(*dark[colour])[0] - colorsys.rgb_to_hsv(*light[colour])[0]
        assert abs(turn) < 0.02, colour


def test_the_browser_does_simulate_colour_blindness(seen):
    orange, olive = plots.COLOURS[3].lower(), plots.OTHERS[3].lower()
    usual, without = seen["light", "none"], seen["light", "deuteranopia"]
    assert distance(without[orange], without[olive]) < distance(usual[orange], usual[olive]) / 2


@pytest.mark.parametrize(("scheme", "vision"), list(product(SCHEMES, APART)))
def test_colours_that_share_a_figure_are_told_apart(scheme, vision, pairs, seen):
    pixels = seen[scheme, vision]
    close = {
        (a, b): name
        for (a, b), name in pairs.items()
        if distance(pixels[a], pixels[b]) < APART[vision]
    }
    assert close == {}


def test_no_two_colours_trade_places_in_the_dark(pairs, seen):
    """Black and grey are ink, which is meant to turn light."""
    light, dark = seen["light", "none"], seen["dark", "none"]

    def is_traded(a, b):
        kept = distance(dark[a], light[a]) + distance(dark[b], light[b])
        return distance(dark[a], light[b]) + distance(dark[b], light[a]) < kept

    coloured = {pair: name for pair, name in pairs.items() if not {BLACK, plots.GREY} & set(pair)}
    assert {pair: name for pair, name in coloured.items() if is_traded(*pair)} == {}
