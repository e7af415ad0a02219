"""Names in any script are drawn with a font that has them, or else numbered."""

import warnings
from pathlib import Path

import pytest

import satisficing as sf
from satisficing_book.showing import _fonts, page, plots

TABLE = Path(__file__).parents[1] / "cases/cjk_names.csv"


def drawn(advice):
    """The labels of the figure's rows. Drawing a letter that the fonts lack is an error."""
    figure = plots.verdicts(advice.arms, advice.question, "重さ")
    page.picture(figure, "options")
    with warnings.catch_warnings(action="error"):
        figure.canvas.draw()
    return [label.get_text() for label in figure.axes[0].get_yticklabels()]


def test_no_name_is_drawn_as_boxes_whatever_fonts_there_are():
    advice = sf.next_trial(TABLE, "no", "2024-03-01", threshold=3)
    table = plots.with_key(advice.table())
    assert drawn(advice) == list(table.get("in the figure", table.index))
    assert {"Łódź", "Москва"} <= set(drawn(advice))


def test_a_name_that_no_font_has_is_a_number_that_the_table_explains():
    name = "\U0010fff0"  # for private use
    advice = sf.next_trial({"plain": [5], name: [3]}, threshold=3)
    assert drawn(advice) == ["plain", "Option no. 2"]
    assert plots.with_key(advice.table())["in the figure"][name] == "Option no. 2"


@pytest.mark.parametrize("name", ["\N{HIRAGANA LETTER NO}", "\N{MATHEMATICAL BOLD CAPITAL A}"])
def test_another_installed_font_is_used(name):
    """The STIX fonts, which come with matplotlib, have these letters, and the usual one has not."""
    assert _fonts.can_draw(name)
    assert drawn(sf.next_trial({name: [3]}, threshold=3)) == [name]
