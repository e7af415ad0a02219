"""TeX as MathML, which browsers set without a script."""

import re
from html import escape, unescape
from xml.etree.ElementTree import tostring

from latex2mathml.converter import convert_to_element

# What latex2mathml or a browser would set badly, and another way to write it.
RESPELLINGS = {
    r"\{aligned\}": "{align*}",
    r"\\tag\{([^{}]*)\}": r"\\qquad\\text{(\1)}",
    r"\\(log|exp|sinh)(?![a-zA-Z])": r"\\operatorname{\1}",  # or no space would part it from T
    r"\\bar(?![a-zA-Z])": r"\\overline",  # or an average could hardly be told from a mean
    r"\{,\}": r"\\text{,}",
    r"\\boldsymbol\{\\mu\}": "𝝁",  # Chromium ignores MathML's own bold
    r"\\mathbf\{1\}": "𝟏",
}


def render(tex: str, display: bool) -> str:
    """A formula as HTML. One that cannot be converted is shown as it was written."""
    respelt = tex
    for pattern, better in RESPELLINGS.items():
        respelt = re.sub(pattern, better, respelt)
    try:
        formula = convert_to_element(respelt, display="block" if display else "inline")
    except Exception:  # latex2mathml's errors have no narrower class in common
        return f'<code class="tex">{escape(tex.strip())}</code>'
    # latex2mathml's own serialiser would let the contents of \text{} through as HTML.
    for element in formula.iter():
        element.text = element.text and unescape(element.text)
    return tostring(formula, encoding="unicode")
