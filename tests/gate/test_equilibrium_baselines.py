"""Baselines of equilibria."""

import pandas as pd
import pytest

from epirepro.gate.baselines import Baselines
from epirepro.gate.equilibrium_baseline import equilibria_difference
from epirepro.gate.table_baseline import ABSOLUTE, RELATIVE
from tests.gate.helpers import MODEL, draw, gathered, problems

POINTS = pd.DataFrame(
    {"scenario": "a", "stability": ["unstable", "stable"], "S": [2e8, 8e7], "I": [0.0, 30.0]}
)


@pytest.mark.parametrize(
    ("actual", "difference"),
    [
        (POINTS[::-1], ""),
        (POINTS.assign(I=[3e-8, 30.000001], D=None), ""),
        (POINTS.assign(I=[0, 30.01]), "has moved or is gone"),
        (POINTS.assign(scenario="b"), "has moved or is gone"),
        (POINTS[:1], "has moved or is gone"),
        (pd.DataFrame({"scenario": []}), "has moved or is gone"),
        (pd.concat([POINTS, POINTS[:1]]), "is new"),
        (POINTS.assign(stability="unstable"), "was stable, and is unstable"),
    ],
)
def test_only_order_and_rounding_may_differ(actual, difference):
    found = equilibria_difference(POINTS, actual, RELATIVE, ABSOLUTE)
    assert found.endswith(difference) and bool(found) == bool(difference)


@pytest.fixture
def accepted(project):
    project.add_paper()
    project.edit(MODEL, "flows:", "flows:\n  - {from: R, to: S, rate: 0.05*R}")
    draw()
    assert "no baseline" in problems()["equilibria"]
    assert "equilibria" in Baselines("tiny", []).accept()
    return project


def test_a_change_of_stability_fails_the_gate(accepted):
    accepted.edit(MODEL, "beta: 0.5", "beta: 0.1")
    draw()
    texts = [failure["text"] for failure in gathered(accepted, in_ci=False)["failures"]]
    assert any(text.startswith("tiny equilibria:") and "was unstable" in text for text in texts)
