"""A Sphinx extension that executes several chapters at once. Jupyter Book has no flag for that."""

from collections.abc import Sequence

import joblib
from sphinx import builders
from sphinx.application import Sphinx
from sphinx.util.typing import ExtensionMetadata

from satisficing_book._runner.chapters import all_chapters

SLOWEST = ["book/satisficer", "book/claims", "book/stopping", "book/changing_arms", "book/lock_in"]


def chunks(pages: Sequence[str], processes: int) -> list[list[str]]:
    """A task for each chapter, and one for all other pages, so that the processes end together.

    Sphinx starts the first tasks at once, and then takes the rest from the end.
    """
    notebooks = {f"book/{chapter.name}" for chapter in all_chapters()}
    slow = [[page] for page in SLOWEST if page in pages]
    quick = [[page] for page in pages if page in notebooks and page not in SLOWEST]
    prose = [page for page in pages if page not in notebooks]
    tasks = [task for task in (*slow, prose, *quick) if task]
    return tasks[:processes] + tasks[processes:][::-1]


def allow(app: Sphinx) -> None:
    app.parallel = min(joblib.cpu_count(), 4)
    vars(builders)["make_chunks"] = chunks  # Sphinx's own are a few long runs of the alphabet
    # These say nothing of themselves, but both act only after all pages have been read.
    for name in ("sphinx_multitoc_numbering", "sphinx-mathjax-offline"):
        app.extensions[name].parallel_read_safe = True


def setup(app: Sphinx) -> ExtensionMetadata:
    app.connect("builder-inited", allow)
    app.connect("env-updated", lambda app, env: setattr(app, "parallel", 1))  # writing is quick
    return {"parallel_read_safe": True}
