from itertools import combinations

import numpy as np
import pytest

from epirepro.model.load import load_model
from epirepro.plots.diagram import draw_diagram
from epirepro.plots.style import house_style
from helpers import ROOT

FILES = [*ROOT.glob("data/papers/*/models/*.yaml"), *ROOT.glob("tests/models/*.yaml")]
FILES = sorted(file for file in FILES if file.stem not in ("linear", "two_groups"))


@pytest.mark.parametrize("file", FILES, ids=lambda file: file.stem)
def test_no_label_touches_another_label_or_an_arrow(file):
    """Measured on what matplotlib draws, not on the layout's own estimates."""
    with house_style():
        sheet = draw_diagram(load_model(file).system)
        sheet.finish("A diagram")
        axes = sheet.axes[0]
        boxes = [text.get_window_extent() for text in axes.texts if text.get_text()]
    points = np.vstack([axes.transData.transform(line.get_xydata()) for line in axes.lines])
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
    assert not any(box.count_contains(points) for box in boxes)
    assert all(sheet.figure.bbox.count_contains(box.corners()) == 4 for box in boxes)
