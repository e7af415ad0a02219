"""What a chapter puts on its page: sentences, tables and figures, all computed."""

import base64
import io
import math
import re
import sys
import textwrap
import warnings
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import matplotlib
import pandas as pd
from matplotlib.figure import Figure

from satisficing.messages import Message, Option
from satisficing_tables import text
from satisficing_tables.text import Estimate

from .._runner import in_kernel, option_styles
from .._runner.chapters import Chapter
from .._runner.protocol import ANSWER, UNSEEN
from . import _fonts, _notices, plots
from ._destination import Destination, Saver
from ._figure_data import plotted
from ._fingerprint import fingerprint
from ._spreadsheets import write_csv

NUMERIC = re.compile(r"(over )?[-\d.,e+ ±%?]*|n/a|-?inf")
DPI = 130
# A user's own settings could otherwise give a figure a layout engine when it should have none.
NO_LAYOUT: dict[Any, bool] = {"figure.autolayout": False, "figure.constrained_layout.use": False}
HEADLINE = "Headline numbers"  # the first line of the output that holds them


class Markup(str):
    """Our own Markdown, such as a link or a formula, which `table` leaves as it is."""


_destination = Destination()
_chapter_number = 0
_figure_numbers: dict[str, int] = {}  # by name, so that a cell which runs again keeps its numbers


def send_to(destination: Destination) -> None:
    """For all later outputs."""
    global _destination
    _destination = destination


def begin(namespace: dict[str, Any], name: str) -> bool:
    """Start the chapter of this name, whose parameters are in `namespace`.

    Returns whether they are the book's own, for which the takeaways were written.
    """
    chapter = Chapter(name)
    changed = _read_parameters(namespace, chapter)
    _number_figures_from_one(chapter)
    _notices.hide_progress_bars()
    _notices.shorten_warnings()
    if changed:
        say(
            f"*This run changes {', '.join(f'`{name}`' for name in changed)}. Its figures and "
            "tables are its own. The book's takeaways describe the book's settings, so they are "
            "left out.*"
        )
    return not changed


def _read_parameters(namespace: dict[str, Any], chapter: Chapter) -> list[str]:
    """Check them, and turn any text into values, in place. Returns the names of those changed."""
    usual = chapter.parameters({})
    values = chapter.read({name: namespace[name] for name in usual if name in namespace})
    namespace.update(values)
    return [name for name, value in values.items() if value != usual[name]]


def _number_figures_from_one(chapter: Chapter) -> None:
    global _chapter_number, _figure_numbers
    _chapter_number, _figure_numbers = chapter.number(), {}


def publish(content: dict[str, Any]) -> None:
    """Send one output, by media type, to the notebook."""
    _destination.publish(content)


def save(saver: Saver) -> None:
    """Have `saver` write its files, if the run has a folder."""
    _destination.save(saver)


def say(markdown: str) -> None:
    """A paragraph. Pass anything that a user wrote through `text.markdown` first."""
    markdown = textwrap.dedent(markdown).strip()
    publish({"text/markdown": markdown.replace(" ± ", "\N{NO-BREAK SPACE}±\N{NO-BREAK SPACE}")})


def remark(plain: str, escape: Callable[[str], str] = text.markdown) -> str:
    """A note as Markdown. All stays text, but for the options that it names, which become code."""

    def code(option: Option) -> str:
        return f"`{option_styles.STYLES[in_kernel.style()](option).strip('`=')}`"

    return Message("{}", plain).worded(_destination.name_option or code, escape)


def lines(plain: str) -> list[str]:
    """The same for each line of an answer."""
    return remark(plain, lambda part: "\n".join(map(text.markdown, part.split("\n")))).split("\n")


def notes(remarks: Sequence[str]) -> None:
    """A list of such notes."""
    if remarks:
        say("\n".join(f"- {remark(plain)}" for plain in remarks))


def takeaway(markdown: str, *borne_out: object) -> None:
    """What to see in a result at the book's settings, with the checks that it is there."""
    failed = [str(i) for i, holds in enumerate(borne_out, 1) if not holds]
    if failed or not borne_out:  # anything on standard error fails the build and the tests
        start = " ".join(markdown.split())[:60]
        print(
            f"This run does not bear out “{start}…” (check {', '.join(failed)}).", file=sys.stderr
        )
    else:
        say(markdown)


def tex(value: float) -> Markup:
    """A number as `text.number` gives it, but with any power of ten set as mathematics."""
    digits, _, power = text.number(value).partition("e")
    if not power:
        return Markup(digits)
    factor = "" if digits == "1" else rf"{digits} \times "
    return Markup(f"${factor}10^{{{int(power)}}}$")


def _decimals(values: Sequence[float]) -> int | None:
    """The decimals that suit all these numbers, if they are of a like size."""
    written = [text.number(value) for value in values]
    sizes = [abs(value) for value in values if value]
    if not sizes or max(sizes) > 100 * min(sizes) or any("e" in digits for digits in written):
        return None
    return max(len(digits.partition(".")[2]) for digits in written)


def _column(entries: Sequence[object]) -> list[str]:
    """A column's entries as Markdown. Its numbers share their decimals, if they can."""
    places = [e.places for e in entries if isinstance(e, Estimate) and e.places is not None]
    alike = places and max(places) - min(places) <= 2  # so every margin keeps a digit
    shared = (max(places) + min(places)) // 2 if alike else None

    decimals = _decimals([e for e in entries if isinstance(e, float) and math.isfinite(e)])

    def written(entry: object) -> str:
        if isinstance(entry, Markup):
            return entry
        if isinstance(entry, float) and math.isfinite(entry) and decimals is not None:
            return f"{entry + 0.0:,.{decimals}f}"
        if isinstance(entry, Estimate) and shared is not None:
            return entry.to_places(shared)
        return tex(entry) if isinstance(entry, float) else text.markdown(text.cell(entry))

    return [written(entry) for entry in entries]


def table(rows: Mapping[str, Mapping[str, Any]] | pd.DataFrame, corner: str = "") -> None:
    """A table from {row: {column: entry}} or a frame. All but `Markup` is shown as text."""
    if isinstance(rows, pd.DataFrame):
        rows = {
            str(k): {str(c): v for c, v in row.items()} for k, row in rows.to_dict("index").items()
        }
    headings = list(dict.fromkeys(heading for row in rows.values() for heading in row))
    columns = [[row.get(heading, "") for row in rows.values()] for heading in headings]
    # A column of numbers is set to the right, and one of words to the left.
    numeric = [all(NUMERIC.fullmatch(text.cell(entry)) for entry in column) for column in columns]
    rule = [":--", *("--:" if numbers else ":--" for numbers in numeric)]
    body = zip(*map(_column, [list(rows), *columns]), strict=True)
    lines = [_column([corner, *headings]), rule, *body]
    say("\n".join(f"| {' | '.join(line)} |" for line in lines))


def attempt(calculation: Callable[..., float], *arguments: Any) -> str:
    """A bound's value in words or, where it does not apply, the reason."""
    try:
        return text.number(calculation(*arguments))
    except ValueError as reason:
        return f"not available ({reason})"


def _rendered(figure: Figure, kind: str, dpi: int = DPI, **options: Any) -> bytes:
    """Left to itself, `savefig` would draw the figure twice: once to lay it out."""
    content, engine, own_dpi = io.BytesIO(), figure.get_layout_engine(), figure.dpi
    with warnings.catch_warnings(), matplotlib.rc_context(NO_LAYOUT):
        # Of text that the user chose. Matplotlib gives this warning no class of its own.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.set(dpi=dpi, layout_engine=None)
        try:
            if engine and kind == "png":  # a PDF follows its PNG, and keeps that layout
                engine.execute(figure)
            figure.savefig(content, format=kind, dpi=dpi, facecolor="white", **options)
        finally:
            figure.set(dpi=own_dpi, layout_engine=engine)
    return content.getvalue()


def png(figure: Figure, dpi: int = DPI, **options: Any) -> bytes:
    return _rendered(figure, "png", dpi, metadata={"Software": None}, **options)


def pdf(figure: Figure, **options: Any) -> bytes:
    return _rendered(figure, "pdf", metadata={"CreationDate": None}, **options)


def picture(figure: Figure, name: str) -> dict[str, Any]:
    """A figure as an output. Its plain text is its fingerprint, which nbval compares."""
    plots.add_legend(figure)
    _fonts.add_fallbacks(figure)
    drawn = png(figure)

    def write(folder: Path) -> None:
        (figures := folder / "figures").mkdir(exist_ok=True)
        (figures / f"{name}.png").write_bytes(drawn)
        (figures / f"{name}.pdf").write_bytes(pdf(figure))
        write_csv(plotted(figure), figures / f"{name}.csv")

    save(write)
    described = f"{name}\n{fingerprint(figure)}"
    _destination.on_figure(figure, described)
    return {"image/png": base64.b64encode(drawn).decode(), "text/plain": described}


def show(figure: Figure, name: str, caption: str = "") -> None:
    """A figure and its numbered caption. `name` names its files when the chapter is run again."""
    publish(picture(figure, name))
    if figure.canvas.manager:  # made by pyplot, which would show it a second time
        sys.modules["matplotlib.pyplot"].close(figure)
    if caption:
        place = _figure_numbers.setdefault(name, len(_figure_numbers) + 1)
        say(f"> **Figure {_chapter_number}.{place}.** {' '.join(caption.split())}")


def headline(numbers: Mapping[str, Estimate | float]) -> None:
    """The chapter's main numbers, which `satisficing run` saves and `sweep` collects.

    They are also kept, unseen, among the outputs, for the site to set beside a reader's own.
    """
    lines = [f"{text.printable(name)}: {text.cell(number)}" for name, number in numbers.items()]
    publish({"text/markdown": UNSEEN, "text/plain": "\n".join([HEADLINE, *lines])})
    rows = [(k, *(v if isinstance(v, Estimate) else (v, None))) for k, v in numbers.items()]
    frame = pd.DataFrame(rows, columns=["quantity", "value", "margin"])
    save(lambda folder: write_csv(frame, folder / "headline.csv"))


def headline_in(output: Mapping[str, Any]) -> list[list[str]]:
    """The names and written values in an output of `headline`. Any other output has none."""
    title, *lines = output.get("text/plain", "").split("\n")
    return [line.rsplit(": ", 1) for line in lines] if title == HEADLINE else []


def answer(whole: object) -> None:
    """Save the answer about a user's table as the terminal shows it, when there is a folder."""
    worded = option_styles.answer(whole, in_kernel.style())
    save(lambda folder: (folder / ANSWER).write_text(f"{worded}\n", encoding="utf-8"))
