"""A Sphinx extension that lets a page load only what it uses."""

from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.typing import ExtensionMetadata

# Jupyter Book always loads these. The book uses none, and the first fails on every page.
UNUSED_EXTENSIONS = ("sphinx_thebe", "sphinx_togglebutton")
UNUSED_FILES = ("sphinx-thebe", "toggle", "sphinx-design", "design-tabs")
TEMPLATES = Path(__file__).with_name("templates")


def drop_unused_extensions(app: Sphinx) -> None:
    for listeners in app.events.listeners.values():
        for listener in list(listeners):
            if getattr(listener.handler, "__module__", "") in UNUSED_EXTENSIONS:
                app.disconnect(listener.id)


def _has_formulas(doctree: nodes.document | None) -> bool:
    return doctree is not None and any(
        doctree.findall(lambda node: isinstance(node, nodes.math | nodes.math_block))
    )


def drop_unused_files(
    app: Sphinx, pagename: str, template: str, context: dict[str, Any], doctree: nodes.document
) -> None:
    """Sphinx would give MathJax to the front page, since pages under it have formulas."""
    unused = UNUSED_FILES if _has_formulas(doctree) else (*UNUSED_FILES, "tex-chtml")
    for files in context["css_files"], context["script_files"]:
        files[:] = [file for file in files if not Path(file.filename or "").name.startswith(unused)]


def setup(app: Sphinx) -> ExtensionMetadata:
    drop_unused_extensions(app)
    app.connect("config-inited", lambda _, config: config.templates_path.insert(0, str(TEMPLATES)))
    app.connect("html-page-context", drop_unused_files, priority=900)
    return {"parallel_read_safe": True}
