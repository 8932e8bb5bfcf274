"""A build with a PDF. The stand-in is made up, and stand_ins.json has what it was drawn with."""

import json
import shutil

import pytest

from epirepro.base.config import load_config
from epirepro.base.errors import InputError
from epirepro.compat.plan import ReleasedPlan
from epirepro.pipeline.plan import Plan
from tests.helpers import ROOT

PRINTED = ROOT / "tests/files/printed"
HIDDEN = json.loads((PRINTED / "stand_ins.json").read_text(encoding="utf-8"))["sirim"]
SKIPPED = ["fig2", "fig3", "fig6", "fig7", "threshold", "bifurcation"]
CONFIG = f"papers: sirim\nfigures:\n  dpi: 60\n  skip: {[f'sirim/{name}' for name in SKIPPED]}\n"


def test_a_pdf_is_compared_replaced_and_removed_and_no_verdict_moves(project):
    home = project / "private home"
    home.mkdir()
    pdf = home / "imunização {1}.pdf"
    shutil.copyfile(PRINTED / "sirim_stand_in.pdf", pdf)
    project.write("config.yaml", f"{CONFIG}pdf:\n  sirim: ~/{pdf.name}\n")
    done = project.snakemake(HOME=str(home))
    assert done.returncode == 0, done.stderr
    assert "1 figure reproduces; Figure 5 is contradicted" in done.stderr.splitlines()[-1]

    printed = project.table("sirim/tables/printed.csv")
    assert set(printed.query("verdict == 'contradicted'").figure) == {"fig5"}
    inferred = project.table("sirim/tables/inferred.csv").set_index(["figure", "input"]).inferred
    for name in ("i", "delta", "until"):
        assert inferred["fig4", name] == pytest.approx(HIDDEN["fig4"][name], rel=0.03)
    suspect = project.table("sirim/tables/suspects.csv").set_index("input").loc["rho"]
    assert suspect.low <= HIDDEN["fig5"]["rho"] <= suspect.high
    page = project.read("results/report/sirim/index.html")
    assert "holds the authors' images" in page
    for view in ("print", "ours", "overlay"):
        assert f'src="printed/fig5.{view}.png"' in page
        assert (project / f"results/report/sirim/printed/fig5.{view}.png").exists()
    assert home.name not in page + project.read("results/manifest.json")
    claims = project.read("results/claims.csv")

    pdf.write_bytes(b"%PDF-1.7 and no more")
    done = project.snakemake(HOME=str(home))
    assert done.returncode == 0, done.stderr
    assert f"{pdf.name}: the PDF is damaged" in done.stderr.splitlines()[-1]
    assert home.name not in project.read("results/report/sirim/index.html")
    assert project.table("sirim/tables/suspects.csv").empty
    assert project.read("results/claims.csv") == claims

    project.write("config.yaml", CONFIG)
    assert project.snakemake(HOME=str(home)).returncode == 0
    page = project.read("results/report/sirim/index.html")
    assert "Against the print" not in page and "pdf: {sirim: FILE}" in page
    assert not (project / "results/report/sirim/tables/printed.csv").exists()


@pytest.mark.parametrize(
    ("plan", "entry", "message"),
    [
        (Plan, "sirim: ~nobody-at-all/a.pdf", "line 2: pdf.sirim: there is no file '~nobody"),
        (Plan, "sirimm: config.yaml", "line 2: pdf.sirimm: unknown paper .* 'sirim'"),
        (ReleasedPlan, "sirim: config.yaml", "line 1: pdf: .* 0.1.0.* upgrade"),
    ],
)
def test_a_wrong_entry_stops_the_plan(project, plan, entry, message):
    project.write("config.yaml", f"pdf:\n  {entry}\n")
    with pytest.raises(InputError, match=message):
        plan(*load_config())
