"""TeX as MathML, which browsers set without a script."""

import re
from html import escape, unescape
from xml.etree.ElementTree import tostring

from latex2mathml.converter import convert_to_element

# What latex2mathml or a browser would set badly, and another way to write it.
RESPELLINGS = {
    r"\{aligned\}": "{align*}",
    r"\\(log|exp|sinh)(?![a-zA-Z])": r"\\operatorname{\1}",  # or no space would part it from T
    r"\\bar(?![a-zA-Z])": r"\\overline",  # or an average could hardly be told from a mean
    r"\{,\}": r"\\text{,}",
    r"\\boldsymbol\{\\mu\}": "𝝁",  # Chromium ignores MathML's own bold
    r"\\mathbf\{1\}": "𝟏",
    r"(?<!\\left)(?<!\\right)(?<!\\)[|/]": r"\\text{\g<0>}",  # or each is spaced like a sign
    r"\\tag\{([^{}]*)\}": r"\\qquad\\text{(\1)}",
}


def _respelt(tex: str) -> str:
    """All but its words, which the split puts at the odd places."""
    parts = re.split(r"(\\text\{[^{}]*\})", tex)
    for pattern, better in RESPELLINGS.items():
        parts[::2] = [re.sub(pattern, better, part) for part in parts[::2]]
    return "".join(parts)


def render(tex: str, display: bool) -> str:
    """A formula as HTML. One that cannot be converted is shown as it was written."""
    try:
        formula = convert_to_element(_respelt(tex), display="block" if display else "inline")
    except Exception:  # latex2mathml's errors have no narrower class in common
        return f'<code class="tex">{escape(tex.strip())}</code>'
    # latex2mathml's own serialiser would let the contents of \text{} through as HTML.
    for element in formula.iter():
        element.text = element.text and unescape(element.text)
    return tostring(formula, encoding="unicode")
