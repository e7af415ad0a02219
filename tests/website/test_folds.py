"""Folds, in a report or after a run in the browser, and in the PDF."""

from docutils import nodes
from docutils.utils import new_document

from satisficing_book._cli import markdown
from satisficing_tables import text
from website import plain_notebooks
from website.trees import raw_html


def test_a_fold_may_have_any_title():
    html = markdown.render("<details>\n<summary>Why $x$ <i></summary>\n\nSo.\n\n</details>")
    assert html == (
        '<details>\n<summary>Why <span class="math inline">\\(x\\)</span> &lt;i&gt;</summary>\n'
        "<p>So.</p>\n</details>\n"
    )


def test_a_link_to_a_section_stays_on_the_site_and_is_dropped_from_a_report():
    assert markdown.render("[Up](#lock-in)") == "<p>Up</p>\n"
    assert markdown.render("[Up](#lock-in)", ".html") == '<p><a href="#lock-in">Up</a></p>\n'


def test_a_users_text_closes_no_fold():
    assert markdown.render(text.markdown("</details>")) == "<p>&lt;/details&gt;</p>\n"


def test_nested_folds_become_boxes_that_print_with_their_titles():
    def fold(title, *content):
        start = raw_html(f"<details>\n<summary>{title}</summary>\n")
        return [start, *content, raw_html("</details>\n")]

    page = new_document("page")
    page += fold(r"Outer \* $n^2$", *fold("Inner", nodes.paragraph(text="Evidence")))
    plain_notebooks.folds(None, page)
    outer, inner = page.findall(nodes.admonition)
    assert page.children == [outer]
    assert [type(part) for part in outer[0]] == [nodes.Text, nodes.math]
    assert outer[0].astext() == "Outer * n^2"
    assert [part.astext() for part in inner] == ["Inner", "Evidence"]
    assert inner.parent is outer
