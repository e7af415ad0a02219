"""A Sphinx extension that shows array types by their names, and not as NumPy spells them out."""

import re

from sphinx.application import Sphinx
from sphinx.util.typing import ExtensionMetadata, stringify_annotation

from satisficing import Objective
from satisficing.typing import ArrayLike, Floats, Ints, Mask
from satisficing_tables._reading.pipeline import Source

TYPES = {"ArrayLike": ArrayLike, "Source": Source, "Floats": Floats, "Ints": Ints, "Mask": Mask}
SHORT = {stringify_annotation(kind, "smart"): name for name, kind in TYPES.items()}


def shorten(app: Sphinx, *details: str | None) -> tuple[str, ...]:
    """The last two details are a signature and what it returns."""
    # The docstring lists the options of reading.
    texts = [re.sub(r"(?<=\*\*reading): [^)]*", "", text or "") for text in details[-2:]]
    for spelt_out, name in (SHORT | {repr(Objective()): "Objective()"}).items():
        texts = [text.replace(spelt_out, name) for text in texts]
    return tuple(texts)


def setup(app: Sphinx) -> ExtensionMetadata:
    app.connect("autodoc-process-signature", shorten)
    return {"parallel_read_safe": True}
