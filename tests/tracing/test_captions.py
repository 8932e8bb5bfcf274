"""Each plot here is known by the height at which its line ends."""

import numpy as np
import pytest

from epirepro.tracing.read import UntracedWarning, picture, read_figures
from tests.tracing.pages import plot, prose, text, write_pdf


@pytest.fixture
def heights(tmp_path):
    def read(*pages, wanted=None, **keys):
        figures = read_figures(write_pdf(tmp_path / "paper.pdf", *pages, **keys), wanted)
        return {
            figure.number: [round(panel.curves[0].points[1].max(), 1) for panel in figure.panels]
            for figure in figures
        }

    return read


@pytest.mark.parametrize(
    ("caption", "number"),
    [
        ("Figure 3: Cases.", "3"),
        ("Fig. 4.2 A model of cases", "4.2"),
        ("Fig. 2 a Cases, b deaths", "2"),
        ("FIGURA 3 \u2013 Casos", "3"),
        ("Gráfico 12 - Casos", "12"),
        ("FIG. S1. Cases", "S1"),
        ("Supplementary Figure 2 | Cases", "S2"),
        ("Figure 7", "7"),
    ],
)
def test_the_forms_of_a_caption(heights, caption, number):
    assert heights(plot(100, 100, 5) + text(caption, 100, 240)) == {number: [5]}


def test_captions_above_their_figures(heights):
    page = "".join(
        text(f"Figura {n} \u2013 Casos", 100, 170 * n)
        + plot(100, 170 * n + 15, n)
        + text("Fonte: os autores.", 100, 170 * n + 145)
        for n in (1, 2, 3)
    )
    assert heights(page) == {"1": [1], "2": [2], "3": [3]}
    assert heights(page, wanted=["2"]) == {"2": [2]}


def test_a_wide_figure_over_two_columns(heights):
    wide = plot(60, 50, 1) + plot(350, 50, 2) + text("Figure 1: Both.", 50, 190)
    left = plot(60, 230, 3) + plot(60, 370, 4) + text("Figure 2: Left.", 50, 510)
    right = plot(350, 230, 5) + text("Figure 3: Right.", 340, 362) + prose(340, 380)
    assert heights(wide + left + right) == {"1": [1, 2], "2": [3, 4], "3": [5]}


def test_mentions_and_a_list_of_figures_are_no_captions(heights):
    listed = text("Figure 1: Cases . . . . . . . . 2", 50, 100) + text("Figure 2: Deaths", 50, 130)
    page = (
        plot(100, 50, 1)
        + text("Figure 1: Cases.", 100, 190)
        + prose(50, 220, "Figure 8. It is clear that")
        + text("Figure 9 shows the deaths.", 50, 300)
        + plot(100, 350, 2)
        + text("Figure 2: Deaths.", 100, 490)
    )
    assert heights(listed, page) == {"1": [1], "2": [2]}


def test_numbers_that_repeat_are_kept_apart(heights):
    labels = ["Figura 1", "Gráfico 1", "Figura 1"]
    pages = [plot(99, 99, n) + text(f"{s}: Casos", 99, 240) for n, s in enumerate(labels, 1)]
    assert heights(*pages) == {"1": [1], "G1": [2], "1p3": [3]}


def test_a_plot_beyond_prose_is_named_and_can_be_asked_for(heights):
    page = plot(60, 50, 1) + prose(50, 200) + plot(60, 300, 2) + text("Figure 1: Cases.", 50, 440)
    with pytest.warns(UntracedWarning, match="page 1: .* no caption; try --figure p1"):
        assert heights(page) == {"1": [2]}
    assert heights(page, wanted=["p1"]) == {"p1": [1]}


def test_a_caption_on_the_next_page(heights):
    pages = prose(50, 100) + plot(60, 600, 3), text("Figure 1: Cases.", 50, 80) + prose(50, 120)
    assert heights(*pages) == heights(*pages, wanted=["1"]) == {"1": [3]}


def test_a_file_with_no_caption_is_figure_1(heights):
    assert heights(plot(60, 50, 3) + plot(300, 50, 4)) == {"1": [3, 4]}


@pytest.mark.parametrize(
    ("matrix", "keys"),
    [
        ("0 1 -1 0 800 0", "/MediaBox [0 0 800 600] /Rotate 90"),
        ("0 1 -1 0 800 0", "/MediaBox [0 0 800 600]"),
        ("0 -1 1 0 0 600", "/MediaBox [0 0 800 600]"),
        ("1 0 0 1 50 70", "/MediaBox [0 0 900 900] /CropBox [50 70 650 870]"),
    ],
    ids=["rotated", "sideways", "sideways the other way", "cropped"],
)
def test_a_page_is_read_as_a_reader_would_hold_it(tmp_path, matrix, keys):
    page = plot(100, 100, 5) + text("Figure 2: Cases.", 100, 240)
    upright = write_pdf(tmp_path / "upright.pdf", page)
    turned = write_pdf(tmp_path / "turned.pdf", f"{matrix} cm {page}", page_keys=keys)
    [expected], [figure] = read_figures(upright), read_figures(turned)
    assert figure.panels[0].frame == pytest.approx((100, 100, 250, 200), abs=0.01)
    assert figure.panels[0].curves[0].points[:, -1] == pytest.approx([8, 5], abs=0.01)
    ours, theirs = picture(turned, figure, 72), picture(upright, expected, 72)
    assert np.abs(np.asarray(ours, float) - np.asarray(theirs)).mean() < 1


def test_accents_that_are_set_apart_join_their_letters(tmp_path):
    # As TeX does, it steps back to print each accent on its letter.
    words = "[(Figura 1: Vacinac) 420 (\u00b8) -87 (a) 445 (\u02dc) -112 (o total)]"
    page = plot(100, 100, 5) + f"BT /F 9 Tf 100 560 Td {words} TJ ET\n"
    (figure,) = read_figures(write_pdf(tmp_path / "paper.pdf", page))
    assert figure.caption == "Figura 1: Vacinação total"
