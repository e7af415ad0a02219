"""What a page's scripts need to know of its chapter."""

from typing import Any

from satisficing_book.running.chapters import Chapter
from satisficing_book.showing.page import headline_in

from . import costs


def headline(chapter: Chapter) -> list[list[str]]:
    """The names and values of the book's own headline numbers, from the stored outputs."""
    outputs = [output for cell in chapter.notebook().cells for output in cell.get("outputs", [])]
    return [row for output in outputs for row in headline_in(output.get("data", {}))]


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
        "cost": costs.in_browser(chapter),
        "smaller": costs.smaller_size(chapter),
    }
