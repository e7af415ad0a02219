"""What a chapter puts on its page: sentences, tables and figures, all computed."""

import base64
import io
import os
import re
import warnings
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd
from IPython.display import publish_display_data
from matplotlib.figure import Figure

from .. import text
from ..text import Estimate
from . import parameters, plots
from .figure_data import plotted
from .fingerprint import fingerprint

OUTPUT_VARIABLE = "SATISFICING_OUTPUT"  # the folder for figures and data, when there is one


def begin(namespace: dict[str, Any]) -> None:
    """Check a chapter's parameters, and turn any that came as text into values, in place."""
    given = {name: namespace[name] for name in parameters.READERS if name in namespace}
    namespace.update(parameters.read(given))
    os.environ.setdefault("SATISFICING_PROGRESS", "0")
    seen: set[str] = set()

    def once(message: Warning | str, *_: Any, **__: Any) -> str:
        """A page shows each warning once, and without a file's path."""
        repeated = str(message) in seen
        seen.add(str(message))
        return "" if repeated else f"Warning: {message}\n"

    warnings.formatwarning = once


def publish(content: dict[str, Any]) -> None:
    """Send one output, by media type, to the notebook."""
    publish_display_data(content)


def say(markdown: str) -> None:
    """A paragraph. Pass anything that a user wrote through `text.markdown` first."""
    publish({"text/markdown": markdown.replace(" ± ", "\N{NO-BREAK SPACE}±\N{NO-BREAK SPACE}")})


def table(rows: Mapping[str, Mapping[str, Any]] | pd.DataFrame, corner: str = "") -> None:
    """A table from {row: {column: entry}} or a frame. Everything in it is shown as text."""
    if isinstance(rows, pd.DataFrame):
        rows = {
            str(k): {str(c): v for c, v in row.items()} for k, row in rows.to_dict("index").items()
        }
    columns = list(dict.fromkeys(column for row in rows.values() for column in row))
    lines = [
        [corner, *columns],
        *([name, *(row.get(c, "") for c in columns)] for name, row in rows.items()),
    ]
    header, *body = (" | ".join(text.markdown(text.cell(c)) for c in line) for line in lines)
    # A column of numbers is set to the right, and one of words to the left.
    entries = [[text.cell(row.get(column, "")) for row in rows.values()] for column in columns]
    numeric = [all(re.fullmatch(r"[-\d.,e+ ±]*", entry) for entry in column) for column in entries]
    rule = " | ".join([":--", *("--:" if numbers else ":--" for numbers in numeric)])
    say("\n".join(f"| {line} |" for line in [header, rule, *body]))


def attempt(calculation: Callable[..., float], *arguments: Any) -> str:
    """A bound's value in words or, where it does not apply, the reason."""
    try:
        return text.number(calculation(*arguments))
    except ValueError as reason:
        return f"not available ({reason})"


def picture(figure: Figure, name: str) -> dict[str, Any]:
    """A figure as an output. Its plain text is its fingerprint, which nbval compares."""
    plots.add_legend(figure)
    png = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the tables still show such names
        figure.savefig(png, format="png", dpi=130, facecolor="white", metadata={"Software": None})
        if folder := os.environ.get(OUTPUT_VARIABLE):
            figures = Path(folder, "figures")
            figures.mkdir(exist_ok=True)
            (figures / f"{name}.png").write_bytes(png.getvalue())
            figure.savefig(figures / f"{name}.pdf", metadata={"CreationDate": None})
            text.write_csv(plotted(figure), figures / f"{name}.csv")
    return {
        "image/png": base64.b64encode(png.getvalue()).decode(),
        "text/plain": f"{name}\n{fingerprint(figure)}",
    }


def show(figure: Figure, name: str, caption: str) -> None:
    """A figure and its caption. `name` names its files when the chapter is run again."""
    publish(picture(figure, name))
    say(f"> {caption}")


def headline(numbers: Mapping[str, Estimate | float]) -> None:
    """The chapter's main numbers, which `satisficing run` saves and `sweep` collects."""
    if folder := os.environ.get(OUTPUT_VARIABLE):
        rows = [(k, *(v if isinstance(v, Estimate) else (v, None))) for k, v in numbers.items()]
        frame = pd.DataFrame(rows, columns=["quantity", "value", "margin"])
        text.write_csv(frame, Path(folder, "headline.csv"))
