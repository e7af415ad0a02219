"""What a page's scripts need to know of its chapter."""

from typing import Any

from satisficing_book._runner.chapters import Chapter
from satisficing_book.showing._fingerprint import axes_in
from satisficing_book.showing.page import headline_in

from . import costs


def _stored(chapter: Chapter) -> list[dict[str, Any]]:
    cells = chapter.notebook().cells
    return [output.get("data", {}) for cell in cells for output in cell.get("outputs", [])]


def headline(chapter: Chapter) -> list[list[str]]:
    """The names and values of the book's own headline numbers, from the stored outputs."""
    return [row for output in _stored(chapter) for row in headline_in(output)]


def axes(chapter: Chapter) -> dict[str, list[tuple[str, float, float]]]:
    """Those of the book's own figures, by name."""
    described = [output["text/plain"] for output in _stored(chapter) if "image/png" in output]
    return {text.partition("\n")[0]: axes_in(text) for text in described}


def describe(chapter: Chapter) -> dict[str, Any]:
    notebook = chapter.notebook()
    cells = [
        {
            "index": index,
            "source": cell.source,
            "tags": cell.metadata.get("tags", []),
            "alt": cell.metadata.get("mystnb", {}).get("image", {}).get("alt"),
        }
        for index, cell in enumerate(notebook.cells)
        if cell.cell_type == "code" and "parameters" not in cell.metadata.get("tags", [])
    ]
    return {
        "name": chapter.name,
        "cells": cells,
        "headline": headline(chapter),
        "axes": axes(chapter),
        "cost": costs.in_browser(chapter),
        "smaller": costs.smaller_size(chapter),
    }
