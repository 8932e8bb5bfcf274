"""A student's outputs, as the report shows them in a browser with no network."""

from base64 import b64encode
from io import BytesIO

import nbformat
import pandas as pd
import pytest
import sympy
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from PIL import Image

from epirepro.report.markup import mathml
from epirepro.report.notebook_page import notebook_html
from tests.report.helpers import HOSTILE

CIRCLE = '<svg width="40" height="30"><circle r="9"/><script>alert(1)</script></svg>'


def png(width):
    image = BytesIO()
    Image.new("RGB", (width, 5)).save(image, "png")
    return b64encode(image.getvalue()).decode()


def cell_with(*bundles):
    return new_code_cell("x", outputs=[new_output("display_data", each) for each in bundles])


@pytest.fixture
def page_of(browser, tmp_path):
    def page_of(*cells):
        nbformat.write(new_notebook(cells=list(cells)), tmp_path / "n.ipynb")
        browser.set_content(notebook_html(tmp_path / "n.ipynb"))
        assert browser.problems == []
        return browser

    return page_of


def test_a_pandas_table_is_a_table_whose_text_stays_text(page_of):
    table = pd.DataFrame({"note": [HOSTILE], "peak": [0.25]})
    with pd.option_context("display.max_colwidth", None):
        page = page_of(cell_with({"text/html": table._repr_html_(), "text/plain": repr(table)}))
    assert page.locator("thead th").all_inner_texts() == ["", "note", "peak"]
    assert page.locator("tbody td").all_inner_texts() == [HOSTILE, "0.25"]
    assert "vertical-align" not in page.inner_text("body")


def test_images_show_at_their_own_size(page_of):
    pasted = new_markdown_cell("![A sketch](attachment:my%20sketch.png)")
    pasted["attachments"] = {"my sketch.png": {"image/png": png(7)}}
    outputs = cell_with({"image/svg+xml": CIRCLE}, {"text/html": CIRCLE}, {"image/png": png(12)})
    widths = page_of(outputs, pasted).evaluate("[...document.images].map(i => i.naturalWidth)")
    assert widths == [40, 40, 12, 7]


def test_latex_and_markdown_are_typeset(page_of):
    beta, gamma = sympy.symbols("beta gamma")
    aligned = r"\begin{aligned} a &= b \\ c &= d \end{aligned}"
    page = page_of(
        cell_with({"text/latex": (beta / gamma)._repr_latex_()}, {"text/markdown": "**Peak** $x$"}),
        new_markdown_cell(aligned),
    )
    assert page.locator("mfrac mi").all_text_contents() == ["β", "γ"]
    assert page.inner_text("strong") == "Peak"
    assert page.locator("math").count() == 3 and page.locator("mtr").count() == 2


def test_nothing_runs_and_nothing_is_fetched(page_of):
    html = '<b onclick="alert(1)">Kept</b><img src="missing.png"><script>alert(1)</script>'
    page = page_of(
        cell_with({"text/html": html}, {"text/latex": r"$\text{<script>alert(1)</script>}$"}),
        new_markdown_cell("![A map](https://example.invalid/map.png) <i>as typed</i>"),
    )
    assert page.locator("script, [onclick], [src], i").count() == 0
    assert page.inner_text("b") == "Kept" and page.inner_text("a") == "A map"
    assert page.text_content("mtext") == "<script>alert(1)</script>"


def test_an_interactive_output_gives_way_to_its_picture_or_to_a_note(page_of):
    chart = {"text/html": "<div id='chart'></div><script>draw()</script>"}
    page = page_of(cell_with(chart | {"image/png": png(9)}, chart))
    assert page.locator("img").count() == 1
    assert page.inner_text("body").count("Open the notebook in Jupyter") == 1


def test_printed_text_and_errors_lose_their_terminal_codes(page_of):
    printed = new_output("stream", text="\x1b[31m1 < 2\x1b[0m")
    error = new_output("error", ename="KeyError", evalue="'<I>'", traceback=[])
    page = page_of(new_code_cell("x", outputs=[printed, error]))
    assert page.locator("body > pre").all_inner_texts() == ["1 < 2", "KeyError: '<I>'"]


def test_latex_with_a_slip_is_shown_as_written():
    assert mathml("a<x_", "inline") == "<code>a&lt;x_</code>"
