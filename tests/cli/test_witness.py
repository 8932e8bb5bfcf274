"""`epirepro witness`, on an SIR model whose reproduction number is β/γ = 2.5."""

import shlex

import pytest

from epirepro.base.config import Config
from epirepro.cli.main import main
from epirepro.papers.paper import load_paper
from epirepro.verify.judge import Judge

CLAIMS = """\
  right: {where: x, statement: y, measure: reproduction_number(), printed: 2.5}
  wrong: {where: x, statement: y, measure: reproduction_number(), printed: 3.5}
  broken: {where: x, statement: y, hold: beta > 0}"""


@pytest.fixture(autouse=True)
def paper(project):
    project.add_paper(CLAIMS)


def test_the_command_of_a_verdict_shows_both_computations(project, monkeypatch, capsys):
    witness = Judge(load_paper("tiny"), Config()).row("wrong")["witness"]
    monkeypatch.chdir(project / "notebooks")
    assert main(shlex.split(witness.partition("epirepro ")[2])) == 0
    lines = dict(line.split(": ", 1) for line in capsys.readouterr().out.splitlines())
    assert lines["Verdict"] == "contradicted"
    for label in ("First computation", "Second computation"):
        assert float(lines[label]) == pytest.approx(2.5, rel=1e-3)


def test_a_claim_that_reproduces_has_no_witness(capsys):
    assert main(["witness", "tiny", "right"]) == 0
    shown = capsys.readouterr().out
    assert "Verdict: reproduced" in shown and "Witness" not in shown


@pytest.mark.parametrize(
    ("paper_name", "claim", "cause"),
    [
        ("tinny", "right", "unknown paper 'tinny'; did you mean 'tiny'?"),
        ("tiny", "rigth", "unknown claim 'rigth'; did you mean 'right'?"),
        ("tiny", "broken", "line 4: claims.broken.hold: unknown key"),
    ],
)
def test_bad_input_is_named(capsys, paper_name, claim, cause):
    assert main(["witness", paper_name, claim]) == 2
    assert cause in capsys.readouterr().err
