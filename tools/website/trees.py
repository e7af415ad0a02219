"""What the extensions share for working on a page's tree of nodes."""

from docutils import nodes
from sphinx.application import Sphinx


def is_notebook(app: Sphinx, docname: str) -> bool:
    return str(app.env.doc2path(docname)).endswith(".ipynb")


def code_cells(doctree: nodes.document) -> list[nodes.container]:
    return [box for box in doctree.findall(nodes.container) if box.get("nb_element") == "cell_code"]


def caption_of(image: nodes.image) -> nodes.block_quote | None:
    """`page.show` writes it as a quotation, just after the picture."""
    after = image.next_node(descend=False, siblings=True)
    return after if isinstance(after, nodes.block_quote) else None


def raw_html(html: str) -> nodes.raw:
    return nodes.raw("", html, format="html")
