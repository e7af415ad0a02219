"""A Sphinx extension: paper cannot fold code away, so the PDF leaves folded code out."""


def drop_folded_code(app, docname, source):
    if app.builder.format == "latex":
        source[0] = source[0].replace('"hide-input"', '"remove-input"')


def setup(app):
    app.connect("source-read", drop_folded_code)
    return {"parallel_read_safe": True}
