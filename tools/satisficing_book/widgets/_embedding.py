"""Put a widget, with its script and its data, on the page."""

import json
import math
from collections.abc import Mapping, Sequence
from importlib.resources import files
from typing import Any

from satisficing import Bandit

from ..showing import page


def publish(name: str, data: Mapping[str, Any], uses: Sequence[str] = ()) -> None:
    """Put the widget of `name`.js and `name`.css on the page. Show its still picture next.

    `uses` names any other widgets whose code it calls.
    """

    def joined(suffix: str) -> str:
        paths = (files(__package__) / f"{part}.{suffix}" for part in ("common", *uses, name))
        return "\n".join(path.read_text(encoding="utf-8") for path in paths)

    packed = json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", r"\u003c")
    html = (
        f'<div class="sf-widget" data-widget="{name}">\n'
        f"<style>\n{joined('css')}</style>\n"
        f'<script type="application/json">{packed}</script>\n'
        f'<script>\n(() => {{\n"use strict";\n{joined("js")}}})();\n</script>\n'
        "</div>"
    )
    # Print needs a form of every output, and sets a comment as nothing.
    page.publish({"text/html": html, "text/markdown": "<!-- A still picture follows. -->"})


def decimals(bandit: Bandit, digits: int) -> int:
    """The decimal places that show so many digits of the smallest sd."""
    return max(0, digits - 1 - math.floor(math.log10(bandit.sds.min())))
