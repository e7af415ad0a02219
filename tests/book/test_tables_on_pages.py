"""The tables that chapters print."""

from satisficing_book.showing import page
from satisficing_tables.text import Estimate


def printed(monkeypatch, **columns):
    monkeypatch.setattr(page, "publish", (shown := []).append)
    rows = zip(*columns.values(), strict=True)
    page.table({str(i): dict(zip(columns, row, strict=True)) for i, row in enumerate(rows)})
    lines = shown[0]["text/markdown"].replace("\N{NO-BREAK SPACE}", " ").splitlines()[1:]
    return [line.strip("| ").split(" | ")[1:] for line in lines]


def test_a_column_shares_its_decimals_unless_its_sizes_differ_widely(monkeypatch):
    means = [Estimate(4.68, 0.19), Estimate(46.5, 1.5)]
    assert printed(monkeypatch, like=[1.9, 12.25], unlike=[1.8e-8, 1010.4], means=means) == [
        ["--:", "--:", "--:"],
        ["1.9", r"$1.8 \times 10^{-8}$", "4.7 ± 0.2"],
        ["12.2", "1,010", "46.5 ± 1.5"],
    ]


def test_only_our_own_markup_is_left_as_it_is(monkeypatch):
    rows = printed(monkeypatch, text=["[a](b) $x$", page.Markup("[a](b) $x$")])
    assert rows == [[":--"], [r"\[a\](b) \$x\$"], ["[a](b) $x$"]]
