"""`observed_rates` on a paper with no vaccine, and its short form in a released paper file."""

from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

from epirepro import InputError
from epirepro.base.config import DataFile
from epirepro.figures.observed_rates import compare_rates
from epirepro.notebook.comparisons import show_observed
from epirepro.papers.paper import load_paper
from tests.figures.helpers import vaccination_file
from tests.releases import released_file

PAPER, MODEL = "data/papers/tiny/paper.yaml", "data/papers/tiny/models/sir.yaml"
SOURCE = DataFile(file="counts.csv")
SECTION = """\
observed_rates:
  scenario: base
  population: 100000
  date: day
  window: 7
  rates:
    gamma: {counts: [recovered], among: [cases], other_exits: [deaths]}
  credit: Made up.
"""


@pytest.fixture
def tiny(project):
    """Each day brings 100 cases. Of those who are ill, 10% recover and 2% die."""
    project.add_paper(figures=SECTION)
    rows, cases, recovered, deaths = ["day,cases,recovered,deaths"], 0, 0, 0
    for day in range(40):
        ill = cases - recovered - deaths
        cases, recovered, deaths = cases + 100, recovered + 0.1 * ill, deaths + 0.02 * ill
        rows.append(f"{date(2021, 1, 1) + timedelta(day)},{cases},{recovered:.6f},{deaths:.6f}")
    project.write(SOURCE.file, "\n".join(rows))
    return project


@pytest.mark.parametrize(("unit", "days"), [("days", 1), ("weeks", 7)])
def test_a_recovery_rate_is_measured_among_the_ill(tiny, unit, days):
    tiny.write(MODEL, f"{tiny.read(MODEL)}time_unit: {unit}\n")
    drawing, summary = compare_rates(load_paper("tiny"), SOURCE)
    np.testing.assert_allclose(drawing.table["gamma_rate"][7:], 0.1, rtol=1e-6)
    assert summary["parameter"][0] == "gamma"
    assert summary["in_the_paper"][0] == pytest.approx(0.2 / days)
    # SIR's number is beta/gamma, with gamma in the model's unit of time.
    last = drawing.table["reproduction_number"].iloc[-1]
    assert last == pytest.approx(0.5 / (0.1 * days), rel=1e-6)


def test_an_assumed_rate_is_not_given_as_the_papers(tiny):
    tiny.edit(PAPER, "until: 100", "until: 100, set: {gamma: {assumed: Why., range: [0.1, 1]}}")
    drawing, summary = compare_rates(load_paper("tiny"), SOURCE)
    assert summary["in_the_paper"].isna().all() and drawing.assumed == ["γ = 0.2"]


def test_a_model_with_no_reproduction_number_still_gets_its_rates(tiny):
    tiny.edit(PAPER, "until: 100", "until: 100, events: [{at: 9, set: {beta: 0.1}}]")
    show_observed({"observed": {"tiny": SOURCE.file}})
    table = pd.read_csv(tiny / "scratch/observed/tables/tiny.csv")
    assert table["gamma_rate"].iloc[-1] == pytest.approx(0.1)
    assert "Reproduction number" not in tiny.read("scratch/observed/figures/tiny.svg")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("gamma: {counts", "gama: {counts", r"line \d+: observed_rates.rates.gama: .*'gamma'"),
        ("scenario: base", "scenario: bass", "observed_rates.scenario: unknown scenario"),
        ("window: 7", "window: 70", "counts.csv: expected over 70 days of counts, not 40"),
        ("population: 100000", "population: 100", "counts.csv: recovered reaches"),
    ],
)
def test_a_wrong_section_is_named(tiny, old, new, message):
    tiny.edit(PAPER, old, new)
    with pytest.raises(InputError, match=message):
        compare_rates(load_paper("tiny"), SOURCE)


def test_the_released_coverage_section_gives_the_same_tables(project):
    source, file = DataFile(file=vaccination_file(project)), "data/papers/paraiba/paper.yaml"
    drawing, summary = compare_rates(load_paper("paraiba"), source)
    project.write(file, released_file("0.1.0", file))
    released_drawing, released_summary = compare_rates(load_paper("paraiba"), source)
    pd.testing.assert_frame_equal(released_drawing.table, drawing.table)
    pd.testing.assert_frame_equal(released_summary, summary)
    assert list(summary) == [
        *("dose", "in_the_paper", "last_coverage", "average_daily_rate", "highest_daily_rate")
    ]


def test_the_short_form_has_its_rates_checked(project):
    project.add_paper()
    file = "data/papers/tiny/paper.yaml"
    keys = "scenario: base, population: 9, date: d, credit: c, doses: {gama: [x]}"
    project.write(file, f"{project.read(file)}\ncoverage: {{{keys}}}\n")
    with pytest.raises(InputError, match=r"line \d+: coverage.doses.gama: .*did you mean 'gamma'"):
        load_paper("tiny")
