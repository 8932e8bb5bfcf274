"""The distance to a polyline, against a dense sample of its points."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from epirepro.analysis.polylines import distances_to_line

SAMPLES = 2001  # on each segment


@pytest.mark.parametrize("dimensions", [1, 2, 5])
def test_the_distance_is_that_to_the_nearest_point_of_the_line(dimensions):
    random = np.random.default_rng(dimensions)
    line = random.normal(size=(dimensions, 6))
    points = 2 * random.normal(size=(dimensions, 30))
    dense = np.linspace(line[:, :-1].T, line[:, 1:].T, SAMPLES).reshape(-1, dimensions)
    spacing = np.linalg.norm(np.diff(line), axis=0).max() / (SAMPLES - 1)
    expected = cdist(points.T, dense).min(axis=1)
    assert distances_to_line(points, line) == pytest.approx(expected, abs=spacing / 2)


def test_each_point_may_have_a_line_of_its_own():
    radii = np.random.default_rng(0).uniform(1, 9, 4)
    lines = radii[:, None] * np.eye(2)[:, None]  # from (r, 0) to (0, r)
    assert distances_to_line(np.zeros((2, 4)), lines) == pytest.approx(radii / np.sqrt(2))


def test_a_repeated_vertex_is_a_point_and_a_missing_one_is_a_gap():
    line = np.array([[3.0, 3.0, np.nan, -9.0, -9.0], [4.0, 4.0, np.nan, 0.0, 1.0]])
    assert distances_to_line(np.zeros((2, 1)), line) == pytest.approx([5])
