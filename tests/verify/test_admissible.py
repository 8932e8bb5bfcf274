"""Varied inputs keep what their model keeps."""

import numpy as np
import pytest

from epirepro.model.load import load_model
from epirepro.verify.admissible import admissible, completed, shares_of
from tests.helpers import ROOT


def model_of(paper):
    return load_model(ROOT / "tests/files/papers" / paper / "models/m.yaml")


def arrays(**values):
    return {name: np.array([value], dtype=float) for name, value in values.items()}


@pytest.mark.parametrize(
    ("paper", "varied", "expected"),
    [
        ("typed_total", {"N": 100}, {"S": 99, "I": 1, "N": 100}),
        ("typed_total", {"I": 200}, {"S": 800, "N": 1000}),
        ("typed_total", {"S": 40}, {"I": 10, "N": 50}),
        ("derived_total", {"R": 90}, {"S": 900}),
        ("derived_total", {"S": 40}, {"I": 10, "R": 0}),
        ("two_totals", {"Im": 0.3, "Sf": 0.4}, {"Sm": 0.7, "If": 0.6}),
        ("dropped_eigenvalue", {"R": 0.5}, {"S": 0.49}),
    ],
)
def test_each_total_is_kept(paper, varied, expected):
    model = model_of(paper)
    inputs = completed(model, arrays(**varied))
    values = model.batch(inputs).values()
    assert {name: values[name][0] for name in expected} == pytest.approx(expected)
    assert admissible(model, inputs).all()


@pytest.mark.parametrize(
    ("paper", "varied"),
    [
        ("typed_total", {"I": 1001}),
        ("typed_total", {"gamma": -1}),
        ("dropped_eigenvalue", {"xi": -1}),
        ("share_above_one", {"u": 60, "x": 2, "y": 2}),
    ],
)
def test_a_negative_start_or_flow_and_a_share_above_one_do_not_count(paper, varied):
    model = model_of(paper)
    assert not admissible(model, completed(model, arrays(**varied))).any()


def test_what_is_taken_from_one_is_a_share():
    assert shares_of(model_of("share_above_one")) == {"u", "x", "y"}
