"""A Sphinx extension that adapts the notebooks to the PDF."""

import json
import re

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.util.typing import ExtensionMetadata

from .trees import caption_of, code_cells

LONG_TABLE = 30  # rows, beyond which Sphinx lets a table cross pages, and stops wrapping its cells
WORDY_TABLE = 700  # letters, beyond which a table should do so too
LINE = 92  # letters across a table
# These keep their title, and the label that gives their page, with their first lines.
TITLED = nodes.admonition, nodes.field_list, addnodes.desc
END = r"\par\nopagebreak\noindent\hfil\rule{0.3\linewidth}{0.4pt}\par"  # of an opened fold
OPENING = r"""\chapter*{Introduction}\addcontentsline{toc}{chapter}{Introduction}
\markboth{Introduction}{Introduction}
\emph{This is the print edition of a book that runs. Its game, step-throughs and explorer are still
pictures here, and the text that it folds away is printed open, solutions included. For the rest,
run \texttt{make serve} in the book's repository.}\par\medskip"""
NO_CONTROLS = "*This chapter is written for the website. Print shows only a still picture.*"


def adapt(app: Sphinx, docname: str, source: list[str]) -> None:
    if app.builder.format != "latex":
        return
    source[0] = source[0].replace('"hide-input"', '"remove-input"')  # paper cannot fold code
    if docname == "book/explorer":
        source[0] = source[0].replace(r"# Explorer\n", rf"# Explorer\n\n{NO_CONTROLS}\n", 1)
    if docname == app.config.root_doc:  # or each section of the front page becomes a chapter
        notebook = json.loads(source[0])
        for cell in notebook["cells"]:
            if cell["cell_type"] == "markdown":
                text = "".join(cell["source"])
                cell["source"] = re.sub(r"(?m)^## (.*)", r":::{rubric} \1\n:::", text)
        source[0] = json.dumps(notebook)


def _tex(text: str) -> nodes.raw:
    return nodes.raw("", text, format="latex")


def typeset(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    if app.builder.format != "latex":
        return
    for fold in list(doctree.findall(nodes.admonition)):
        # TeX cannot break a box or a table that lies in a box, so such a fold becomes a heading.
        blocks = nodes.admonition | nodes.table | nodes.container  # the last is a cell of code
        holds_blocks = any(isinstance(part, blocks) for part in fold)
        if "fold" in fold["classes"] and holds_blocks:
            fold.parent.replace(
                fold, [nodes.rubric("", "", *fold[0].children), *fold[1:], _tex(END)]
            )
    for cell in code_cells(doctree):
        if cell.get("hide_mode") == "output":  # its fold's title says "Show the ..."
            cell.insert(
                0, nodes.rubric(text=cell["prompt_show"].removeprefix("Show ").capitalize())
            )
    for titled in list(doctree.findall(lambda node: isinstance(node, TITLED))):
        titled.parent.insert(titled.parent.index(titled), _tex(r"\par\Needspace{7\baselineskip}"))
    for image in list(doctree.findall(nodes.image)):
        _keep_with_caption(image)
    for table in doctree.findall(nodes.table):
        for entry in table.findall(nodes.entry):
            if not entry.astext():  # an empty paragraph would double its row's height
                entry.clear()
        text = table.astext()
        is_long = len(list(table.findall(nodes.row))) > LONG_TABLE or len(text) > WORDY_TABLE
        if is_long or "--" in text:  # TeX would leave a flag too little room
            _wrap_columns(table)
    for link in list(doctree.findall(nodes.reference)):  # after the tables, or its TeX gets room
        _say_where(link)
    for formula in list(doctree.findall(nodes.math_block)):
        if r"\tag" in (tex := formula.astext().strip()):  # Sphinx's wrapping allows no tag
            whole = rf"\begin{{equation*}}{tex}\end{{equation*}}"
            formula.replace_self(_tex(whole))
    next(doctree.findall(nodes.section)).insert(1, _tex(OPENING))


def _keep_with_caption(image: nodes.image) -> None:
    parent, place = image.parent, image.parent.index(image)
    if caption_of(image):
        parent.insert(place + 2, _tex(r"\end{minipage}\par\medskip"))
        parent.insert(place, _tex(r"\par\medskip\noindent\begin{minipage}{\linewidth}"))


def _say_where(link: nodes.reference) -> None:
    """A link gives its chapter or section, since what it names may lie pages into that.

    Only one to the API gives a page. Citations and the API's own types become plain text.
    """
    target = link.get("refuri", "")
    if "bibliography" in target or _gives_a_type(link):
        link.parent.replace(link, link.children)
    elif target.startswith("%book/glossary") and link.astext() != "glossary":
        link.parent.replace(link, [_tex(r"{\def\autopageref*#1{glossary}"), link, _tex("}")])
    elif target.startswith("%") and not target.startswith("%book/api#"):
        link.parent.replace(link, [_tex(r"{\let\autopageref\autoref"), link, _tex("}")])


def _gives_a_type(link: nodes.reference) -> bool:
    parent = link.parent
    while parent is not None and not isinstance(parent, addnodes.desc_signature | nodes.field_list):
        parent = parent.parent
    return parent is not None


def _wrap_columns(table: nodes.table) -> None:
    """Give each column room for its longest word, and share the rest by how much each holds."""
    rows = [[cell.astext() for cell in row] for row in table.findall(nodes.row)]
    columns = list(zip(*rows, strict=True))
    least = [3 + max(map(len, re.split(r"[ \n$\\]", " ".join(cells)))) for cells in columns]
    spare = max(LINE - sum(least), 0) / sum(len(cell) for row in rows for cell in row)
    for column, width, cells in zip(table.findall(nodes.colspec), least, columns, strict=True):
        column["colwidth"] = round(width + spare * sum(map(len, cells)))
    kept = set(table["classes"]) - {"colwidths-auto"}
    table["classes"] = [*kept, "colwidths-given", "longtable"]


def setup(app: Sphinx) -> ExtensionMetadata:
    app.connect("source-read", adapt)
    app.connect("doctree-resolved", typeset)
    return {"parallel_read_safe": True}
