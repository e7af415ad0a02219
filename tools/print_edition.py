"""A Sphinx extension that adapts the notebooks to the PDF."""

import re


def adapt(app, docname, source):
    if app.builder.format != "latex":
        return
    source[0] = source[0].replace('"hide-input"', '"remove-input"')  # paper cannot fold code
    if docname == app.config.root_doc:  # or each section of the front page becomes a chapter
        source[0] = re.sub(r'"## (.*?)\\n"', r'":::{rubric} \1\\n:::\\n"', source[0])


def setup(app):
    app.connect("source-read", adapt)
    return {"parallel_read_safe": True}
