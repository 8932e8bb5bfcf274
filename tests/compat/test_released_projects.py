"""A project made by release 0.1.0 passes under today's package, with its files unchanged."""

import json
import subprocess
import tarfile

import pytest

from epirepro.plots.style import DRAWING_VERSION
from tests.helpers import ROOT, Project, run

RELEASE = "f325e8b"
COMMAND = ("-c", "import sys; from epirepro.cli.main import main; sys.exit(main())")
WRONG_CLAIM = """\
  misprint:
    where: Section 4
    statement: The reproduction number is 3.
    measure: reproduction_number()
    printed: 3.0
    expect: contradicted
    finding: {kind: notation, instead: "It is {{ beta/gamma }}.", conclusion: None changes.}
"""


def succeeds(done):
    assert done.returncode == 0, done.stdout + done.stderr
    return done


def own_files(project):
    files = (file for file in project.root.rglob("*") if file.is_file())
    made = {"results", ".snakemake"}
    return {f: f.read_bytes() for f in files if f.relative_to(project.root).parts[0] not in made}


@pytest.fixture
def released(tmp_path):
    """Made, given a paper of the user's own, and accepted, all by the released code."""
    archive, old = tmp_path / "release.tar", tmp_path / "release"
    subprocess.run(["git", "archive", "--output", archive, RELEASE], cwd=ROOT, check=True)
    with tarfile.open(archive) as files:
        files.extractall(old, filter="data")
    then, project = {"PYTHONPATH": str(old / "workflow")}, Project(tmp_path / "review")
    where = succeeds(run("-c", "import epirepro; print(epirepro.__file__)", **then))
    assert where.stdout.startswith(str(old))
    succeeds(run(*COMMAND, "init", project.root, **then))
    succeeds(run(*COMMAND, "new", "mine", cwd=project.root, **then))
    claims = "data/papers/mine/claims.yaml"
    project.write(claims, project.read(claims) + WRONG_CLAIM)
    project.write(
        "config.yaml",
        project.read("config.yaml")
        + "\nwhat_if:\n  slower: {paper: mine, figure: fig2, set: {beta: 0.3}}\n",
    )
    succeeds(project.snakemake("accept_baselines", "--config", "papers=[mine]", **then))
    return project


@pytest.mark.parametrize(
    ("options", "count"),
    [
        (("--config", "papers=[mine,sirim,sirv]"), 4 + 35 + 20),
        pytest.param((), 4 + 255, marks=pytest.mark.slow),
    ],
    ids=["three papers", "all six"],
)
def test_a_released_project_still_passes(released, options, count):
    before = own_files(released)
    succeeds(run(*COMMAND, "run", released.root, *options, CI="true"))
    claims = released.table("claims.csv").set_index(["paper", "claim"])
    assert len(claims) == count
    assert claims.loc[("mine", "misprint"), "explanation"] == "It is 2.5."
    noted = "version of epirepro's drawing" in released.read("results/gate.passed")
    assert noted == (DRAWING_VERSION != 1)

    succeeds(released.snakemake("--forceall", "--config", "papers=[mine]", CI="true"))
    assert (released / "results/what_if/figures/slower.png").exists()
    assert own_files(released) == before


def test_our_own_baselines_are_of_todays_drawing():
    """Otherwise their pixels would go uncompared."""
    for index in ROOT.glob("data/baselines/*/index.json"):
        figures = json.loads(index.read_text(encoding="utf-8"))["figures"].values()
        assert {figure.get("drawing", 1) for figure in figures} == {DRAWING_VERSION}
