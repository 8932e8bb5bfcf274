"""Baselines of release 0.1.0, which read peaks off a grid and kept no equilibria."""

import json

import pytest

from epirepro.base.tables import read_table
from epirepro.gate.baselines import Baselines
from tests.gate.helpers import MODEL, draw, gathered, problems

FOLDER = "data/baselines/tiny"
SUMMARY = f"{FOLDER}/results.csv.gz"


@pytest.fixture
def released(project):
    project.add_paper()
    project.edit(MODEL, "flows:", "flows:\n  - {from: R, to: S, rate: 0.05*R}")
    draw()
    Baselines("tiny", []).accept()
    index = json.loads(project.read(f"{FOLDER}/index.json"))
    del index["measures"]
    del index["figures"]["fig1"]["drawing"]
    project.write(f"{FOLDER}/index.json", json.dumps(index))
    (project / f"{FOLDER}/equilibria.csv.gz").unlink()
    return project


def test_they_pass_with_a_note_until_they_are_renewed(released):
    results = read_table(released / SUMMARY)
    results.assign(reproduction_number=2.4).to_csv(SUMMARY, index=False)
    assert "reproduction_number moved" in problems()["results"]

    results.assign(reproduction_number=None, equilibria=None).to_csv(SUMMARY, index=False)
    checks = gathered(released, in_ci=True)
    assert not checks["failures"]
    assert "Nor were the equilibria" in checks["notices"][0]
    assert "not 1)" in checks["notices"][1]  # the version of their drawing

    assert Baselines("tiny", []).accept() == ["fig1", "results", "equilibria"]
    checks = gathered(released, in_ci=True)
    assert not checks["failures"] and not checks["notices"]


def test_their_peaks_hold_to_a_thousandth(released):
    results = read_table(released / SUMMARY)
    results.assign(peak_infected=results.peak_infected * 0.9995).to_csv(SUMMARY, index=False)
    assert problems() == {}
    results.assign(peak_infected=results.peak_infected * 0.998).to_csv(SUMMARY, index=False)
    assert "peak_infected moved" in problems()["results"]
