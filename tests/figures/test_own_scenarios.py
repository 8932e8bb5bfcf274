"""What-if scenarios, Portuguese labels, real data and a new paper's template."""

import re

import numpy as np
import pytest

from epirepro.base.config import Config, DataFile
from epirepro.cli.main import main
from epirepro.figures.observed_rates import compare_rates
from epirepro.papers.paper import load_paper
from epirepro.papers.spec import read_paper_spec
from epirepro.plots.translation import read_glossary
from epirepro.verify.judge import Judge
from tests.figures.helpers import POPULATION, vaccination_file
from tests.helpers import ROOT


def test_a_constant_rate_is_recovered_from_a_file_of_every_state(project):
    drawing, summary = compare_rates(
        load_paper("paraiba"), DataFile(file=vaccination_file(project))
    )
    np.testing.assert_allclose(drawing.table["f1_rate"].dropna(), 0.01, rtol=1e-4)
    assert summary["last_coverage"][0] == pytest.approx(1 - 0.99**59, rel=1e-6)
    # With first doses only, the susceptible share is (π + τ1)/(π + τ1 + f1).
    expected = 0.4215 / 0.074 * 0.613 / 0.623
    assert drawing.table["reproduction_number"].iloc[-1] == pytest.approx(expected, rel=1e-5)


def test_the_real_extract(project, public_data):
    source = DataFile(file=str(public_data / "paraiba_daily.csv"))
    summary = compare_rates(load_paper("paraiba"), source)[1]
    last_row = np.array([3504137 + 85650, 3190519 + 85650, 1860903])
    np.testing.assert_allclose(summary["last_coverage"], last_row / POPULATION)


def test_own_comparisons_in_portuguese_leave_the_verdicts_alone(built, project):
    project.write(
        "config.yaml",
        "papers: [sirv]\nlanguage: pt\nfigures: {skip: [sirv/fig2]}\n"
        f"observed: {{paraiba: {vaccination_file(project)}}}\n"
        "what_if:\n  more: {paper: paraiba, figure: fig4_5, set: {f3: '0,05'}}\n"
        "  slower: {paper: sirv, figure: fig3, set: {b: 2}}\n",
    )
    done = project.snakemake()
    assert done.returncode == 0, done.stderr
    assert "language is pt" in done.stderr
    own = [
        line for line in built.read("results/claims.csv").splitlines() if line.startswith("sirv")
    ]
    assert project.read("results/claims.csv").splitlines()[1:] == own
    labels = re.findall(r"<!-- (.*) -->", project.read("results/sirv/figures/fig3.svg"))
    assert {"Suscetíveis, s", "0,1", "O modelo adimensional"} <= set(labels)
    original, changed = project.table("what_if/tables/more.summary.csv")["reproduction_number"]
    assert original > 1 > changed
    assert set(project.table("what_if/tables/more.csv")["run"]) == {"booster", "booster_changed"}
    assert "The limits of this comparison" in project.read(
        "results/report/observed/notebooks/observed.html"
    )
    assert "fig2.png" not in project.read("results/report/sirv/index.html")


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        (
            "what_if: {a: {paper: paraiba, figure: fig4_5, set: {f4: 1}}}",
            "what_if.a.set.f4: unknown",
        ),
        (
            "what_if: {a: {paper: paraiba, figure: fig4_1, set: {f3: 1}}}",
            "unknown figure with runs",
        ),
        ("observed: {paraiba: nowhere.csv}", "observed.paraiba: there is no file"),
    ],
)
def test_a_wrong_comparison_stops_the_run_before_any_job(project, entry, message):
    project.write("config.yaml", entry)
    assert message in project.snakemake().stderr and not (project / "results").exists()


@pytest.mark.parametrize(
    "paper", sorted(folder.name for folder in (ROOT / "data/papers").iterdir())
)
def test_every_title_has_its_portuguese(project, paper):
    titles = {figure.title for figure in read_paper_spec(paper)[0].figures.values()}
    assert titles <= set(read_glossary("pt", project / f"data/papers/{paper}"))


def test_a_new_paper_starts_out_working(project):
    assert main(["new", "mine"]) == 0
    assert {row["verdict"] for row in Judge(load_paper("mine"), Config()).rows()} == {"reproduced"}
    assert "run_mine_paper" in project.pending()
