"""TeX as MathML, which browsers set without a script.

latex2mathml converts. The rest makes up for what it lacks, and for what browsers leave out.
"""

import re
import unicodedata
from contextlib import suppress
from html import escape, unescape
from xml.etree.ElementTree import Element, tostring

from latex2mathml.converter import convert_to_element

EQUATION_NUMBER = re.compile(r"\\tag\{([^{}]*)\}")
# What latex2mathml does not know, and another way to write it.
RESPELLINGS = {
    "{aligned}": "{align*}",
    r"\arg\max": r"\argmax",
    r"\arg\min": r"\argmin",
    "{,}": r"\text{,}",
}
# The values of `mathvariant`, and Unicode's names for those alphabets.
ALPHABETS = {
    "bold": "BOLD",
    "bold-italic": "BOLD ITALIC",
    "double-struck": "DOUBLE-STRUCK",
    "script": "SCRIPT",
}
OPENING, CLOSING = set("([{⌈⌊⟨"), set(")]}⌉⌋⟩|‖!")
THIN_SPACE = "0.167em"


def render(tex: str, display: bool) -> str:
    """A formula as HTML. One that cannot be converted is shown as it was written."""
    try:
        formula = _convert(EQUATION_NUMBER.sub("", tex), display)
    except Exception:  # latex2mathml's errors have no narrower class in common
        return f'<code class="tex">{escape(tex.strip())}</code>'
    # latex2mathml's own serialiser would let the contents of \text{} through as HTML.
    html = tostring(formula, encoding="unicode")
    if number := EQUATION_NUMBER.search(tex):
        html += f'<span class="equation-number">({escape(number[1])})</span>'
    return html


def _convert(tex: str, display: bool) -> Element:
    for unknown, known in RESPELLINGS.items():
        tex = tex.replace(unknown, known)
    formula = convert_to_element(tex, display="block" if display else "inline")
    for element in formula.iter():
        if {"href", "style"} & element.attrib.keys():
            raise ValueError("a formula may hold neither links nor styles")
        if element.text:
            element.text = _characters(element)
    for accented in formula.iter("mover"):
        if accented[-1].text == "\N{MACRON}":  # too faint to tell an average from a mean
            accented[-1].text = "\N{OVERLINE}"
            accented.set("accent", "true")
    for row in formula.iter():
        if row.tag in ("mrow", "mtd"):
            _space_as_tex_does(list(row))
    return formula


def _characters(element: Element) -> str:
    """What a symbol shows. Chromium ignores `mathvariant`, so a bold letter must be Unicode's."""
    text = unescape(element.text or "")
    if element.tag == "mtext":
        text = re.sub(r"\\([%&#_$])", r"\1", text)
    elif text == "&":
        raise ValueError("an alignment outside any known environment")
    if re.search(r"\\[a-zA-Z]", text):
        raise ValueError(f"an unknown command in {text}")
    if alphabet := ALPHABETS.get(element.get("mathvariant", "")):
        return "".join(_in_alphabet(character, alphabet) for character in text)
    return text


def _in_alphabet(character: str, alphabet: str) -> str:
    letter = re.sub("LATIN |GREEK |LETTER ", "", unicodedata.name(character, ""))
    for name in f"MATHEMATICAL {alphabet} {letter}", f"{alphabet} {letter}":
        with suppress(KeyError):
            return unicodedata.lookup(name)
    return character


def _space_as_tex_does(row: list[Element]) -> None:
    """Set names such as log apart from their neighbours, and close up signs, slashes and bars."""
    for before, element, after in zip([None, *row], row, [*row[1:], None], strict=False):
        has_scripts = element.tag in ("msub", "msup", "msubsup")
        symbol = element[0] if has_scripts else element
        text = symbol.text or ""
        follows_a_value = before is not None and (before.tag != "mo" or before.text in CLOSING)
        if symbol.tag in ("mi", "mo") and len(text) > 1 and text.isalpha():
            bracket_follows = after is not None and after.text in OPENING
            symbol.tag = "mo"
            symbol.set("lspace", THIN_SPACE if follows_a_value else "0")
            symbol.set("rspace", "0" if bracket_follows else THIN_SPACE)
        elif symbol.tag == "mi" and text == ":":
            symbol.tag = "mo"
        elif text in ("/", "|", ".") or (text == "−" and not follows_a_value):
            symbol.attrib |= {"lspace": "0", "rspace": "0"}
